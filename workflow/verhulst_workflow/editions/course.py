"""The student edition: the notebooks without solutions, with all that they need beside them."""

import re
import shutil
import tomllib
from pathlib import Path

import nbformat
from nbconvert import NotebookExporter
from nbconvert.preprocessors import ClearOutputPreprocessor, TagRemovePreprocessor

from verhulst_workflow import environment
from verhulst_workflow.pipeline import declared
from verhulst_workflow.pipeline.layout import copy_files, copy_package
from verhulst_workflow.pipeline.notebooks import of_week
from verhulst_workflow.pipeline.parameters import supplement_of
from verhulst_workflow.pipeline.storing import SCRIPTS

_STUDENT = Path(__file__).with_name("student")  # what goes to the top of the edition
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
    listed = project["dependencies"] + project["optional-dependencies"]["lab"]
    needed = [line for line in listed if re.split(r"[<>=]", line)[0] not in _NOT_FOR_STUDENTS]
    return "\n".join(needed) + "\n"


def build(target: Path, notebooks: list[Path], week: int | None = None) -> None:
    """Write the student edition, or one week of it.

    A single week has every week's data, since students move the later notebooks into its folder.
    """
    exporter = NotebookExporter(
        preprocessors=[
            TagRemovePreprocessor(remove_cell_tags={"solution", *SCRIPTS}),
            ClearOutputPreprocessor(),
        ]
    )
    supplements = filter(Path.exists, map(supplement_of, notebooks))
    copy_files(declared.public_with([*notebooks, *supplements]), Path(), target)
    copy_package(target / "verhulst")
    for file in (
        "requirements.lock",
        "LICENSE",
        _STUDENT / "README.md",
        _STUDENT / "start.py",
        environment.__file__,
    ):
        shutil.copy(file, target)
    (target / "requirements.txt").write_text(_requirements(), "utf-8")
    for notebook in notebooks if week is None else of_week(week, notebooks):
        text, _resources = exporter.from_filename(str(notebook))
        (target / notebook.name).write_text(str(text), "utf-8")
        if supplement_of(notebook).exists():
            supplement = nbformat.read(supplement_of(notebook), as_version=4)
            supplement.cells.insert(1, nbformat.v4.new_code_cell(_FIND_LIBRARY, id="find-library"))
            text, _resources = exporter.from_notebook_node(supplement)
            (target / "supplements").mkdir(exist_ok=True)
            supplement_of(target / notebook.name).write_text(str(text), "utf-8")
