"""Check config.yaml against its schema, and against the notebooks' own parameter cells."""

import os
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.utils import validate

from verhulst import InputError
from verhulst_workflow.pipeline import declared
from verhulst_workflow.pipeline.parameters import checked, defaults, supplement_of

TRY = "try"  # the name of the experiment that ./run try makes
COMMANDS = {"homework", "lab", "mark", "new", "test", "trials"}  # commands of ./run that are not rules
_SCHEMA = Path(__file__).with_name("config.schema.yaml")


def require_file(place: str, value: Any, default: Any) -> None:
    """Refuse the value of a parameter whose default is a file in data/, unless it names a file too."""
    if str(default).startswith("data/") and not os.path.isfile(os.path.expanduser(str(value))):
        raise InputError(f"{place}: the file {value} does not exist.")


def _job(key: str, entry: dict[str, Any]) -> dict[str, Any]:
    notebook = Path(entry["file"])
    if not notebook.is_file():
        raise InputError(f"{key}.file: {notebook} does not exist.")

    known = defaults(notebook)
    known.pop("out", None)  # the pipeline chooses it
    given = checked(key, entry.get("parameters") or {}, known)
    supplement = list(filter(Path.exists, [supplement_of(notebook)]))
    for name, default in known.items():
        require_file(f"{key}.{name}", given.get(name, default), default)
    return {
        "file": notebook,
        "supplement": supplement,
        "defaults": known,
        "parameters": given,
        "data": declared.files_of_run(notebook, supplement, given),
    }


def validated(config: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Check the configuration, and give a job for each notebook's key.

    A job holds the notebook, any supplement, its parameters, its data files and the path of its executed copy.
    """
    try:
        validate(config, str(_SCHEMA))
    except WorkflowError as error:
        # Snakemake's message quotes the whole schema. The error behind it knows the place and its rule.
        fault: Any = error.__context__
        place = ".".join(map(str, fault.absolute_path)) or "The file"
        raise InputError(f"{place} {fault.schema['description']}: {fault.message}.") from None
    jobs, names = {}, set()
    for key, entry in config["notebooks"].items():
        job = jobs[key] = _job(key, entry)
        name = job["file"].name
        if name in names:  # a second entry for one notebook
            name = f"{job['file'].stem}_{key}.ipynb"
        names.add(name)
        job["executed"] = Path("build/notebooks", name)
    return jobs
