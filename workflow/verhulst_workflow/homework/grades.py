"""grades.csv, which the lecturer may edit.

Each row carries the marks as we `computed` them, and a cell that differs was entered by hand. So the file needs
no other beside it, and an old copy that is saved over it, from a spreadsheet left open, is still read correctly.
A star in `computed` flags an edit, so that it is kept even while it equals our mark.
"""

import math
import re
from pathlib import Path

import pandas as pd

from verhulst import InputError
from verhulst.files import write_whole
from verhulst.tables import as_csv
from verhulst_workflow.homework.marking import Result
from verhulst_workflow.homework.source import Homework
from verhulst_workflow.homework.tables import Rows, read_rows

_OURS = ("id", "score", "max_score", "status", "counts", "computed")
_BYTE_ORDER_MARK = "\ufeff"


def check_names(homework: Homework) -> None:
    for question in homework.questions:
        if question.name.lower() in (*_OURS, "comment"):
            raise InputError(
                f"{homework.file}: the grades have a column {question.name}, so rename that cell."
            )


def _text(points: float | None) -> str:
    return "" if points is None else f"{points:g}"


def _sum(marks: list[str]) -> str:
    return _text(sum(float(points or 0) for points in marks))


def _student(spelt: str, students: Rows, file: Path) -> str:
    """Find the student whom an id in the grades names, even if a spreadsheet has saved 007 as 7."""
    matches = [student for student in students if student.lstrip("0") == spelt.lstrip("0")]
    if spelt in students:
        return spelt
    if len(matches) != 1:
        raise InputError(f"{file}: no student has the id {spelt!r}. Fix that row, or move the file away.")
    return matches[0]


def _points(cell: str, most: float, place: str) -> str:
    try:
        points = float(cell.replace(",", "."))
    except ValueError:
        points = math.nan
    if not 0 <= points <= float(_text(most)):
        raise InputError(f"{place} is {cell!r}. Enter a number from 0 to {most:g}.")
    return _text(points)


def by_hand(file: Path, homework: Homework, students: Rows) -> Rows:
    """Read the lecturer's entries for each student: changed marks, and the cells of columns that we do not fill."""
    most = {question.name: question.points for question in homework.questions}
    most["score"] = sum(most.values())
    entered: Rows = {}
    for spelt, row in (read_rows(file) if file.exists() else {}).items():
        student = _student(spelt, students, file)
        if student in entered:
            raise InputError(f"{file} has two rows for {student}. Keep one.")
        computed = dict(re.findall(r"(\S+)=(\S*)", row.get("computed", "")))
        marks = {
            name: _points(row[name], most[name], f"{file}: {name} of {student}")
            for name in most
            if row.get(name)
        }
        is_sum = marks.get("score") == _sum([marks[name] for name in marks if name != "score"])
        if is_sum and "*" not in computed.get("score", ""):
            del marks["score"]  # it was only added up
        edited = {name: points for name, points in marks.items() if points != computed.get(name)}
        # The apostrophe is ours: it kept the text from being a formula.
        others = {
            name: re.sub(r"^'(?=[-=+@])", "", cell)
            for name, cell in row.items()
            if name not in [*_OURS, *most]
        }
        entered[student] = edited | others
    return entered


def row(
    homework: Homework, result: Result, draw: str, listed: dict[str, str], entered: dict[str, str]
) -> dict[str, str]:
    """Build a student's row of the grades. `listed` is their row of the roster, and `entered` is from `by_hand`."""
    computed = {name: _text(mark.points) for name, mark in result.marks.items()}
    marks = {name: entered.get(name, points) for name, points in computed.items()}
    computed["score"] = _sum(list(marks.values()))
    waiting = ["written answer not marked yet"] if "" in marks.values() else []
    taken = [*_OURS, "comment", *marks]
    cells = {
        **{f"roster {name}" if name.lower() in taken else name: cell for name, cell in listed.items()},
        "score": entered.get("score", computed["score"]),
        "max_score": _text(sum(question.points for question in homework.questions)),
        "status": " | ".join([*(result.remarks or ["ok"]), *waiting]),
        **marks,
        "comment": entered.get("comment", ""),
        "counts": draw,
        "computed": " ".join(
            f"{name}={points}{'*' * (name in entered)}" for name, points in computed.items()
        ),
    }
    return cells | {name: cell for name, cell in entered.items() if name not in cells}


def require_writable(file: Path) -> None:
    """Refuse a file that cannot be written. On Windows, Excel locks a file for as long as it has it open."""
    try:
        if file.exists():
            file.open("r+b").close()
    except PermissionError:
        raise InputError(
            f"{file} is open in another program, or is read-only. Close it, and run this again."
        ) from None


def save(file: Path, rows: Rows) -> None:
    table = pd.DataFrame([{"id": student, **row} for student, row in rows.items()]).fillna("")
    had_mark = file.exists() and file.read_bytes().startswith(_BYTE_ORDER_MARK.encode())  # Excel needs it
    write_whole(file, (_BYTE_ORDER_MARK if had_mark else "") + as_csv(table))
