import importlib
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import settings
from numpy._core._multiarray_umath import __cpu_dispatch__

from verhulst import read_counts
from verhulst_workflow.pipeline import agreement, notebooks, storing
from verhulst_workflow.pipeline.parameters import supplement_of

ROOT = Path(__file__).resolve().parents[1]
ENTRIES = yaml.safe_load((ROOT / "config.yaml").read_text("utf-8"))["notebooks"]
NOTEBOOKS = {key: ROOT / entry["file"] for key, entry in ENTRIES.items()}
PAPERS = [key for key in NOTEBOOKS if (ROOT / "data" / "published" / f"{key}.csv").exists()]
SUPPLEMENTS = {key: own for key, file in NOTEBOOKS.items() if (own := supplement_of(file)).exists()}
QUICKEST_PAPER = "pelinovsky2022"
# A notebook is held to the course's standards once it has its own file of settings to try.
CHAPTERS = [key for key in NOTEBOOKS if (ROOT / "tests" / "notebooks" / "chapters" / f"{key}.py").exists()]
CLASSES = [key for key in CHAPTERS if key != "your_outbreak"]
OWN_PAPERS = [key for key in PAPERS if key in CHAPTERS]
PACKAGES = ["lib", "outbreak", "workflow"]
WORKFLOW = [*PACKAGES, "Snakefile", "requirements.lock"]
FOR_STUDENTS = ["pyproject.toml", "LICENSE"]

# The trials install much that they never import. Python compiles the rest on first use.
os.environ.setdefault("PIP_COMPILE", "false")

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Long tests start first, so that no core idles at the end."""
    for item in items:
        if item.path.parent.name == "trials":
            item.add_marker("trial")
    longest = ["test_course", "test_notebooks", "test_cli"]
    items.sort(
        key=lambda item: (
            item.path.suffix == ".py" and item.path.stem not in longest and item.path.parent.name != "trials"
        )
    )


def _folder(variable):
    if not os.environ.get(variable):
        pytest.skip(f"{variable} does not name a folder of public files, which are not distributed here")
    return Path(os.environ[variable])


@pytest.fixture(scope="session")
def samples():
    return _folder("VERHULST_SAMPLES")


@pytest.fixture(scope="session")
def downloads():
    return _folder("VERHULST_DOWNLOADS")


@pytest.fixture(scope="session")
def shaken_run(tmp_path_factory):
    """A full run from nothing, as another processor would make it: no vector code in NumPy, and other last bits.

    The trials that use it are in the xdist group "shaken run", so that it is made once.
    """
    project = copy_project(copy_project(tmp_path_factory.mktemp("fresh clone")), ["docs", *FOR_STUDENTS])
    shake, rng = 1e-12, np.random.default_rng(1)
    for file in (project / "data" / "counts").glob("*.csv"):
        table = pd.read_csv(file, keep_default_na=False, na_values=[""])
        for column in table.columns.intersection(["cases", "deaths"]):
            table[column] = table[column] * (1 + shake * rng.uniform(-1, 1, len(table)))
        table.to_csv(file, index=False)
    file = "data/counts/your_outbreak.csv"
    assert 0 < (read_counts(project / file) / read_counts(ROOT / file) - 1).abs().max() < 2 * shake
    snakemake(project, NPY_DISABLE_CPU_FEATURES=" ".join(__cpu_dispatch__))
    return project


@pytest.fixture(scope="session")
def editions(shaken_run):
    """That project, with its PDFs, its slides and its book."""
    snakemake(shaken_run, "pdf", "slides", "book")
    return shaken_run


@contextmanager
def no_room(size):
    """No file can grow beyond `size` bytes, as on a disk that fills up."""
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def chapter(key):
    """The settings and the wrong answers to try on a notebook."""
    return importlib.import_module(f"chapters.{key}")


def printed_by(cell):
    """Joined up, since how a stream is cut into pieces depends on timing."""
    return "".join(output.get("text", "") for output in cell.outputs)


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def write_notebook(file, *sources):
    """A notebook of these cells of code, the first of which holds its parameters."""
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    cells[0].metadata.tags = ["parameters"]
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata={"language_info": {"name": "python"}}), file
    )


def copy_project(target, parts=(*WORKFLOW, "notebooks", "data", "config.yaml")):
    """Times and compiled modules are copied too, so that Python need not compile the library again."""
    for part in parts:
        (target / part).parent.mkdir(parents=True, exist_ok=True)
        if (ROOT / part).is_dir():
            shutil.copytree(ROOT / part, target / part)
        else:
            shutil.copy(ROOT / part, target / part)
    return target


def python(*args, cwd=None, through=(), **variables):
    """Run `python -m ...`, with the packages of the project in `cwd` if it has its own."""
    own = {"PYTHONPATH": os.pathsep.join(str(cwd / folder) for folder in PACKAGES)} if cwd else {}
    env = os.environ | own | variables
    done = subprocess.run(
        [*through, sys.executable, "-m", *map(str, args)],
        cwd=cwd,
        env=env,
        capture_output=True,
        encoding="utf-8",
    )
    done.text = done.stdout + done.stderr
    return done


def snakemake(project, *targets, **variables):
    done = python("snakemake", "--cores", "all", "--scheduler", "greedy", *targets, cwd=project, **variables)
    assert done.returncode == 0, done.text


def console(project, *args, **variables):
    """What ./run does once it has set up."""
    return python("verhulst_workflow", *args, cwd=project, **variables)


def student_edition(folder):
    """Built elsewhere and then moved to `folder`, as a student's copy is."""
    project = copy_project(copy_project(folder.with_name("built")), FOR_STUDENTS)
    snakemake(project, "course")
    return shutil.move(project / "build" / "course", folder)


def keep_only(project, key):
    """For a trial of the machinery, to which one notebook is as good as seven."""
    (project / "config.yaml").write_text(yaml.safe_dump({"notebooks": {key: {"file": ENTRIES[key]["file"]}}}))


def executed(project, key):
    """A stored notebook and any supplement, each with its run in `project`."""
    sources = [NOTEBOOKS[key], SUPPLEMENTS[key]] if key in SUPPLEMENTS else [NOTEBOOKS[key]]
    return {source: storing.tidied(project / "build" / source.relative_to(ROOT)) for source in sources}


def last_places(project, key):
    runs = executed(project, key).values()
    return {name: places for run in runs for name, places in notebooks.last_places(run).items()}


def differences_from_stored(project, keys=NOTEBOOKS):
    """Where the results of a run in `project` disagree with figures/ and with the stored outputs."""
    found = {}
    for key in keys:
        folders = ROOT / "figures" / key, project / "figures" / key
        for name, reason in agreement.folder_differences(*folders, last_places(project, key)).items():
            found[f"{key}/{name}"] = reason
        if ENTRIES[key].get("parameters"):
            continue  # the stored outputs are for the notebook's own values
        for source, fresh in executed(project, key).items():
            for old, new in zip(nbformat.read(source, 4).cells, fresh.cells, strict=True):
                outputs = old.get("outputs", []), new.get("outputs", [])
                if reason := agreement.outputs_difference(*outputs, new.source):
                    found[f"{source.relative_to(ROOT)}, In [{new.execution_count}]"] = reason
    return found
