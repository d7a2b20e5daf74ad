"""Find what a student handed in, read it without trusting it, and put it back among the homework's own cells."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from nbgrader import utils

from verhulst_workflow.homework.source import KERNEL, PREFACE, STAMP, Homework, name_of

_LARGEST = 100_000_000  # bytes
_BACKEND = re.compile(r"^%matplotlib.*", re.MULTILINE)  # one that the student has, we may not


class Cell(NamedTuple):
    kind: str
    text: str


@dataclass
class Submission:
    # The student's cells, under the name of the last cell of the homework that is at or above them.
    work: dict[str, list[Cell]] = field(default_factory=dict)
    stamps: set[str] = field(default_factory=set)
    remarks: list[str] = field(default_factory=list)


def parsed(raw: bytes, homework: Homework) -> Submission:
    """Parse a student's notebook, and group their work under the homework's cells.

    A cell is recognized by its nbgrader name or, where an editor has dropped that, by its id or its text.
    """
    known = {name_of(cell): cell for cell in homework.released.cells if name_of(cell)}
    by_id = {cell.id: name for name, cell in known.items()}
    texts = ["", *(cell.source for cell in homework.released.cells)]
    by_text = {cell.source: name for name, cell in known.items() if texts.count(cell.source) == 1}
    notebook = json.loads(raw)
    work: dict[str, list[Cell]] = defaultdict(list)
    place = ""
    stamps = set(STAMP.findall(str(notebook.get("metadata"))))
    for cell in notebook["cells"]:
        text = "".join(cell["source"]).encode("utf-8", "replace").decode()
        stamps.update(STAMP.findall(text))
        if cell.get("id") == PREFACE:
            continue
        name = cell.get("metadata", {}).get("nbgrader", {}).get("grade_id")
        if name not in known:
            name = by_id.get(cell.get("id")) or by_text.get(text)
        if not name:
            work[place].append(Cell(cell["cell_type"], text))
            continue
        kind, given = known[name].cell_type, known[name].source.splitlines()
        own = [Cell(kind, text)]
        if not utils.is_solution(
            known[name]
        ):  # some editors ignore the lock, so keep the lines that were added
            added = [line for line in text.splitlines() if line not in given]
            own = [Cell(kind, "\n".join(added))] if added else []
        is_test = utils.is_grade(known[name]) and not utils.is_solution(known[name])
        work[place if is_test else name] += own  # an answer that was merged into its test must run before it
        place = name
    if not place:
        return Submission(remarks=["not this homework: it has none of its cells"])
    return Submission(dict(work), stamps)


def notebooks_in(folder: Path) -> list[Path]:
    """List the notebooks at any depth, as in an unpacked archive. Skip Jupyter's checkpoints and other hidden files."""
    found = [file for file in folder.rglob("*.ipynb*") if file.is_file()]
    return sorted(
        file for file in found if not any(part[0] == "." for part in file.relative_to(folder).parts)
    )


def read(folder: Path, homework: Homework) -> Submission:
    """Read the submission in a folder. If there is nothing to mark, it has no `work`, and its `remarks` say why."""
    files = notebooks_in(folder)
    names = ", ".join(file.relative_to(folder).as_posix() for file in files)
    chosen = [file for file in files if file.name == homework.file.name] or files
    if not chosen:
        return Submission(remarks=["missing: no notebook was handed in"])
    if len(chosen) > 1:
        return Submission(remarks=[f"renamed: it is not clear which to mark of {names}"])

    (file,) = chosen
    try:
        if file.stat().st_size > _LARGEST:
            return Submission(remarks=[f"too large: {file.name} has over {_LARGEST // 10**6} MB"])
        submission = parsed(file.read_bytes(), homework)
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return Submission(remarks=[f"corrupt: {file.name} cannot be read as a notebook"])
    if file.name != homework.file.name:
        submission.remarks.append(f"renamed: {file.name} was taken for {homework.file.name}")
    elif len(files) > 1:
        submission.remarks.append(f"several notebooks: {file.name} was taken, of {names}")
    return submission


def to_run(submission: Submission, homework: Homework) -> Any:
    """Put the student's code among the author's given cells and whole tests, so that editing those gains nothing."""

    def their_code(place: str) -> list[Any]:
        cells = submission.work.get(place, [])
        return [
            nbformat.v4.new_code_cell(_BACKEND.sub("", cell.text)) for cell in cells if cell.kind == "code"
        ]

    cells = their_code("")
    for cell in filter(name_of, homework.source.cells):
        if cell.cell_type == "code" and not utils.is_solution(cell):
            cells.append(
                nbformat.v4.new_code_cell(cell.source, metadata={"nbgrader": cell.metadata.nbgrader})
            )
        cells += their_code(name_of(cell))
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL})


def answers(submission: Submission, homework: Homework) -> dict[str, str]:
    """Collect, for each question, all that the student wrote between the previous question's last cell and its own."""
    handed_out = {cell.source.strip() for cell in homework.released.cells}
    by_hand = {question.name: question.is_by_hand for question in homework.questions}
    found: dict[str, str] = {}
    written: list[Cell] = []
    for name in filter(None, map(name_of, homework.released.cells)):
        own = [cell for cell in submission.work.get(name, []) if cell.text.strip() not in handed_out]
        if name not in by_hand or by_hand[name]:
            written += own
        if name in by_hand:
            found[name] = "\n\n".join(cell.text for cell in written).strip()
            written = [] if by_hand[name] else own
    return found
