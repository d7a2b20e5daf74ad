"""A homework as its author wrote it, its questions, and the notebook that students get."""

import logging
import re
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from nbgrader import preprocessors, utils
from nbgrader.nbgraderformat import MetadataValidator

from verhulst import InputError
from verhulst_workflow.homework import draws
from verhulst_workflow.pipeline.parameters import tags_of

SHIPPED = Path("notebooks/homework")
STAMP = re.compile(r"verhulst-[0-9a-f]{16}")  # says to whom a notebook was handed out
PREFACE = "your-copy"  # the id of the cell that tells a student that the copy is theirs
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
SILENT = logging.Logger("nbgrader", level=logging.CRITICAL)  # its remarks are for its own gradebook's users
_RELEASE = [
    preprocessors.LockCells,
    preprocessors.ClearSolutions,
    preprocessors.ClearOutput,
    preprocessors.ClearHiddenTests,
    preprocessors.ClearMarkScheme,
]


def name_of(cell: Any) -> str:
    """Give the name by which nbgrader knows a cell, or "" if it has none."""
    is_known = utils.is_solution(cell) or utils.is_locked(cell) or utils.is_task(cell)
    return cell.metadata.nbgrader.grade_id if is_known else ""


@dataclass(frozen=True)
class Question:
    name: str  # of the cell that carries the points, and of its column in the grades
    title: str  # the last heading above it
    points: float
    is_by_hand: bool
    is_on_own_counts: bool
    advice: str  # for the feedback, if it fails


@dataclass(frozen=True)
class Homework:
    file: Path
    source: Any
    released: Any  # the same cells, without solutions and hidden tests
    questions: list[Question]

    def pool(self) -> dict[str, str]:
        try:
            return draws.pool(**self.source.metadata.get("draws", {}))
        except (TypeError, ValueError) as error:
            raise InputError(
                f"{self.file}: fix draws in its metadata, as docs/homework.md shows: {error}."
            ) from None

    def notebook_for(self, student: str, draw: str, stamp: str) -> str:
        """Make a student's copy of the notebook, as JSON.

        It holds the stamp twice, since an editor may drop the metadata, and a student may edit the text.
        """
        notebook = deepcopy(self.released)
        notebook.metadata.verhulst = {"stamp": stamp}
        words = (
            f"For `{student}`. Your counts: **{draw}**.\n\n"
            "Keep `counts.csv` beside this notebook. Write in the cells for answers, and add others if you need them. "
            "Before you hand it in, restart the kernel and run all cells. Each answer is followed by checks "
            "that you can see; the marking adds more. Hand in this file under its own name: it is your copy, "
            f"`{stamp}`, and no other earns the marks for your counts."
        )
        locked = {"editable": False, "deletable": False}
        notebook.cells.insert(1, nbformat.v4.new_markdown_cell(words, id=PREFACE, metadata=locked))
        return nbformat.writes(notebook) + "\n"


def find(name: str, folder: Path) -> Path:
    """Find a homework's notebook in a folder. Homework 1 is 1.ipynb, 01.ipynb or 01_anything.ipynb."""
    files = sorted(folder.glob("*.ipynb"))
    matches = [file for file in files if re.fullmatch(rf"0*{re.escape(name)}([_ -].*)?", file.stem)]
    if len(matches) != 1:
        there = ", ".join(file.name for file in matches or files) or "no notebook"
        raise InputError(
            f"Homework {name} must match the start of one notebook in {folder}. There is {there}."
        )
    return matches[0]


def _questions(source: Any, released: Any) -> list[Question]:
    questions, title = [], ""
    for cell, visible in zip(source.cells, released.cells, strict=True):
        if cell.cell_type == "markdown" and not utils.is_solution(cell):
            title = [title, *re.findall(r"^#+ (.+)", visible.source, re.MULTILINE)][-1]
        if utils.is_grade(cell) or utils.is_task(cell):
            question = Question(
                name=name_of(cell),
                title=title or name_of(cell),
                points=float(cell.metadata.nbgrader.points),
                is_by_hand=utils.is_solution(cell) or utils.is_task(cell),
                is_on_own_counts="own-counts" in tags_of(cell),
                advice=cell.metadata.get("advice", ""),
            )
            questions.append(question)
    return questions


def _released(source: Any) -> Any:
    notebook = deepcopy(source)
    notebook.metadata = nbformat.from_dict({"kernelspec": KERNEL})
    for step in _RELEASE:
        notebook, _ = step(log=SILENT).preprocess(notebook, {})
    for cell in notebook.cells:
        cell.source = cell.source.strip("\n")
        cell.metadata.pop("advice", None)
        if "solution" in tags_of(cell) and not utils.is_solution(cell):
            raise ValueError("nbgrader ignores the tag solution, so students would get that cell")
        if re.search(r"(begin|end) +(solution|hidden +tests?)\b", cell.source, re.IGNORECASE):
            raise ValueError(
                "a marker must read BEGIN or END, and then SOLUTION or HIDDEN TESTS, in capitals"
            )
    return notebook


def load(file: Path) -> Homework:
    raw = file.read_bytes()
    try:
        source = nbformat.reads(raw.decode("utf-8-sig"), as_version=4)
        _, source = nbformat.validator.normalize(source, version=4, version_minor=5)  # every cell has an id
        source.nbformat_minor = 5
        MetadataValidator().validate_nb(source)
        released = _released(source)
        homework = Homework(file, source, released, _questions(source, released))
    except Exception as error:  # nbformat and nbgrader raise many kinds
        cause = str(error).partition("\n")[0].rstrip(".")
        raise InputError(f"{file} is not a sound homework: {cause}. See docs/homework.md.") from None
    if not homework.questions:
        raise InputError(f"{file} has no cell with nbgrader's points. See docs/homework.md.")
    return homework
