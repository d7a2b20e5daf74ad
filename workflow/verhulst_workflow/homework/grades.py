"""grades.csv, which the lecturer may edit. A cell that is not as we left it was entered by hand, and stays."""

import json
import math
from pathlib import Path

import pandas as pd

from verhulst import InputError
from verhulst._tables import as_csv
from verhulst_outbreak.output import write_whole
from verhulst_workflow.homework.marking import Result
from verhulst_workflow.homework.source import Homework
from verhulst_workflow.homework.tables import Rows, read_rows

FILE = "grades.csv"
_COMPUTED = ".computed.json"  # the marks as they were before any edit
_OURS = ("id", "score", "max_score", "status", "by_hand", "counts")


def check_names(homework: Homework) -> None:
    for question in homework.questions:
        if question.name.lower() in (*_OURS, "comment"):
            raise InputError(
                f"{homework.file}: the grades have a column {question.name}, so rename that cell."
            )


def _text(points: float | None) -> str:
    return "" if points is None else f"{points:g}"


def _student(written: str, students: Rows, file: Path) -> str:
    """A spreadsheet saves 007 as 7."""
    matches = (
        [written] if written in students else [s for s in students if s.lstrip("0") == written.lstrip("0")]
    )
    if len(matches) != 1:
        raise InputError(f"{file}: no student has the id {written!r}. Mend that row, or move the file away.")
    return matches[0]


def _points(cell: str, most: float, place: str) -> str:
    try:
        points = float(cell.replace(",", "."))
    except ValueError:
        points = math.nan
    if not 0 <= points <= most:
        raise InputError(f"{place} is {cell!r}. Enter a number from 0 to {most:g}.")
    return _text(points)


def by_hand(folder: Path, homework: Homework, students: Rows) -> Rows:
    """For each student: the marks that were changed, the comment, and the cells of any column that was added."""
    file = folder / FILE
    if not file.exists():
        return {}
    most = {question.name: question.points for question in homework.questions}
    most["score"] = sum(most.values())
    # Without that file, only what we never fill in can be told from our own work.
    computed = json.loads((folder / _COMPUTED).read_bytes()) if (folder / _COMPUTED).exists() else {}
    written = {question.name for question in homework.questions if question.is_by_hand}
    entered: Rows = {}
    for spelt, row in read_rows(file).items():
        student = _student(spelt, students, file)
        if student in entered:
            raise InputError(f"{file} has two rows for {student}. Keep one.")
        ours, cells = computed.get(student, {}), entered.setdefault(student, {})
        flagged = row.get("by_hand", "").split()
        for column, cell in row.items():
            if column in most and cell:
                points = _points(cell, most[column], f"{file}: {column} of {student}")
                is_edited = points != ours[column] if column in ours else column in written
                if is_edited or column in flagged:
                    cells[column] = points
            elif cell and (column == "comment" or column not in [*_OURS, *ours]):
                cells[column] = cell.removeprefix("'")  # with which we had kept it from being a formula
    return {student: cells for student, cells in entered.items() if cells}


def rows(
    homework: Homework, result: Result, draw: str, listed: dict[str, str], entered: dict[str, str]
) -> tuple[dict[str, str], dict[str, str]]:
    """One student's row as computed, and with what was `entered` by hand. `listed` is their row of the roster."""
    marks = {name: _text(mark.points) for name, mark in result.marks.items()}
    final = [entered.get(name, points) for name, points in marks.items()]
    waiting = ["written answer not marked yet"] if "" in final else []
    taken = [*_OURS, "comment", *marks]
    computed = {
        **{f"roster {name}" if name.lower() in taken else name: cell for name, cell in listed.items()},
        "score": _text(sum(float(points or 0) for points in final)),
        "max_score": _text(sum(question.points for question in homework.questions)),
        "status": " | ".join([*(result.remarks or ["ok"]), *waiting]),
        **marks,
        "comment": "",
        "by_hand": " ".join(name for name in ["score", *marks] if name in entered),
        "counts": draw,
    }
    return computed, computed | entered


def save(folder: Path, computed: Rows, final: Rows) -> None:
    table = pd.DataFrame([{"id": student, **row} for student, row in final.items()]).fillna("")
    file = folder / FILE
    had_mark = file.exists() and file.read_bytes().startswith("\ufeff".encode())  # by which Excel knows UTF-8
    write_whole(file, "\ufeff" * had_mark + as_csv(table))
    write_whole(folder / _COMPUTED, json.dumps(computed))
