"""The student edition: the notebooks without solutions, with all that they need beside them."""

import re
import shutil
import tomllib
from pathlib import Path

import nbformat
from nbconvert import NotebookExporter
from nbconvert.preprocessors import ClearOutputPreprocessor, TagRemovePreprocessor

from verhulst._files import drafts
from verhulst_workflow import declared, folders
from verhulst_workflow.layout import copy_files, copy_package
from verhulst_workflow.notebooks import of_week
from verhulst_workflow.parameters import supplement_of
from verhulst_workflow.receipts import signing
from verhulst_workflow.storing import SCRIPTS

_README = """# Verhulst: student edition

Each numbered notebook is the reading for one class, and runs to its end as it stands. The first six close with
exercises. A coding exercise is followed by a cell that checks your answer and gives a hint.
`supplements/` has derivations and checks for whoever wants more. Run a notebook before its supplement.

Keep this folder together: the notebooks use `data/`, `verhulst/` and `verhulst_outbreak/`.
If you get a folder each week, move its notebook and supplement into the first, to save installing again.
Put a homework's folder in here too, and any notebook that you download from the book.

## On a laptop

You need Python 3.11 to 3.14, which python.org has. Open a terminal in this folder, and type:

    python3 start.py

On Windows, type `py start.py`. If you have several Pythons, name one: `python3.13 start.py`, or `py -3.13 start.py`.
The first time, that installs what the notebooks need into `.venv`. Each time, it opens JupyterLab in your browser.
Leave the terminal open while you work, and press Ctrl+C in it to stop.

## On a JupyterHub

Upload this folder as a zip file, and choose *File*, *New*, *Terminal*.
Unpack it there with `python3 -m zipfile -e NAME.zip .`, then `cd` into the folder, and type once:

    python3 start.py --kernel

That installs the same packages, and adds them to your hub as the kernel *Verhulst*. Reload the page. In each notebook,
choose it under *Kernel*, *Change Kernel*. If your lecturer has installed the packages, skip this step.

## In a notebook

Choose *Run All Cells* from the *Run* menu.
A slider moves with the mouse, or with Shift and an arrow key.
The figures and tables that you make are saved in `build/scratch/`.
"""
# The packages that only the workflow and the report use. Students get all the others, and JupyterLab.
_NOT_FOR_STUDENTS = {
    "jinja2",
    "latex2mathml",
    "markdown-it-py",
    "mdit-py-plugins",
    "nbconvert",
    "nbformat",
    "papermill",
    "pooch",
    "snakemake",
    "tqdm",
}
_FIND_LIBRARY = 'import sys\n\nsys.path.insert(0, "..")  # where this edition has the library'


def _requirements() -> str:
    project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["lab"]
    needed = [line for line in declared if re.split(r"[<>=]", line)[0] not in _NOT_FOR_STUDENTS]
    return "\n".join(needed) + "\n"


def build(target: Path, notebooks: list[Path], week: int | None = None) -> None:
    """A single week has every week's data, since students move the later notebooks into its folder."""
    exporter = NotebookExporter(
        preprocessors=[
            TagRemovePreprocessor(remove_cell_tags={"solution", *SCRIPTS}),
            ClearOutputPreprocessor(),
        ]
    )
    supplements = filter(Path.exists, map(supplement_of, notebooks))
    copy_files(declared.public_with([*notebooks, *supplements]), Path(), target)
    copy_package("verhulst", target)
    copy_package("verhulst_outbreak", target, without=["report.py"])  # for notebooks 6 and 7
    for file in ("requirements.lock", "LICENSE"):
        shutil.copy(file, target)
    shutil.copy(Path(__file__).with_name("start.py"), target)
    (target / "requirements.txt").write_text(_requirements(), "utf-8")
    (target / "README.md").write_text(_README, "utf-8")
    for notebook in notebooks if week is None else of_week(week, notebooks):
        text, _resources = exporter.from_filename(str(notebook))
        (target / notebook.name).write_text(str(text), "utf-8")
        if supplement_of(notebook).exists():
            supplement = nbformat.read(supplement_of(notebook), as_version=4)
            supplement.cells.insert(1, nbformat.v4.new_code_cell(_FIND_LIBRARY, id="find-library"))
            text, _resources = exporter.from_notebook_node(supplement)
            (target / "supplements").mkdir(exist_ok=True)
            supplement_of(target / notebook.name).write_text(str(text), "utf-8")


if __name__ == "__main__":
    job = globals()["snakemake"]
    target, week = Path(job.output[0]).parent, job.wildcards.get("week")
    with signing(job) as receipt, drafts(target.parent) as fresh:
        build(fresh, list(map(Path, job.params.settings)), int(week) if week else None)
        receipt.wrote = folders.update(fresh, target)
        for line in folders.others(target):
            print(line)
