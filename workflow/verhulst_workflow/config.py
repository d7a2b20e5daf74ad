"""Check config.yaml against its schema, and against the notebooks' own parameter cells."""

import os
import re
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.utils import validate

from verhulst import InputError
from verhulst_workflow.notebooks import supplement_of
from verhulst_workflow.parameters import cells_of, checked, defaults

_SCHEMA = Path(__file__).with_name("config.schema.yaml")


def _files_of(key: str, notebook: Path) -> list[str]:
    """Those of its paper, and any that its code names. Those of its parameters can be changed, and are left out."""
    cells = [cell for cell in cells_of(notebook) if "parameters" not in cell["metadata"].get("tags", [])]
    code = "".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    words = ["", *re.findall(r'"(\w+)"', code)]  # any might fill in f"data/counts/{name}.csv"
    paths = {re.sub(r"{\w+}", word, path) for path in re.findall(r"data/[\w/.{}-]+", code) for word in words}
    for paper in {key, *re.findall(r'Paper\("(\w+)"', code)}:  # a second entry has a key of its own
        for pattern in (f"published/{paper}.*", f"counts/{paper}.csv", f"counts/{paper}_*"):
            paths.update(file.as_posix() for file in Path("data").glob(pattern))
    return sorted(filter(os.path.isfile, paths))


def data_of(key: str, job: dict[str, Any], given: dict[str, Any]) -> list[str]:
    """The files that a notebook may read: any that a parameter names, and its `other_files`."""
    files = []
    for name, default in job["defaults"].items():
        value = given.get(name, default)
        file = os.path.expanduser(value) if isinstance(value, str) else ""
        if os.path.isfile(file):
            files.append(file)
        elif str(default).startswith("data/"):
            raise InputError(f"{key}: the file {value} does not exist.")
    return list(dict.fromkeys(files + job["other_files"]))


def _job(key: str, entry: dict[str, Any]) -> dict[str, Any]:
    notebook = Path(entry["file"])
    if not notebook.is_file():
        raise InputError(f"{key}.file: {notebook} does not exist.")

    known = defaults(notebook)
    known.pop("out", None)  # the pipeline chooses it
    given = checked(key, entry.get("parameters") or {}, known)
    supplement = list(filter(Path.exists, [supplement_of(notebook)]))
    job = {"file": notebook, "supplement": supplement, "defaults": known, "parameters": given}
    job["other_files"] = [file for source in (notebook, *supplement) for file in _files_of(key, source)]
    return job | {"data": data_of(key, job, given)}


def validated(config: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """For each key: its notebook, any supplement, its parameters, its data files, and where its run goes."""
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
