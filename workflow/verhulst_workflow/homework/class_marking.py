"""./run mark: mark every student's submission, and write one table of grades and a page of feedback each."""

import unicodedata
from dataclasses import replace
from pathlib import Path

import nbformat

from verhulst import InputError
from verhulst.files import write_whole
from verhulst_workflow.homework import grades, pages, source, submissions
from verhulst_workflow.homework.marking import Result, marked
from verhulst_workflow.homework.record import Record
from verhulst_workflow.homework.running import on_all_cores
from verhulst_workflow.homework.tables import Rows


def _result(
    student: str, folder: Path | None, homework: source.Homework, record: Record, seconds: int
) -> Result:
    submission = submissions.Submission(remarks=["missing: there is no folder with this id"])
    if folder:
        submission = submissions.read(folder, homework)
    issued = record.issued[student]
    is_own = submission.stamps == {issued["stamp"]}
    if submission.work and not is_own:
        owners = [other for other, theirs in record.issued.items() if theirs["stamp"] in submission.stamps]
        whose = ", ".join(other for other in owners if other != student)
        cause = f"copied: it was handed out to {whose}" if whose else "not the notebook that was handed out"
        submission.remarks.append(cause)
    result = marked(submission, homework, issued["counts"], seconds, is_own)
    return replace(result, remarks=submission.remarks + result.remarks)


def _folders(handed_in: Path, record: Record) -> tuple[dict[str, Path], list[str]]:
    """Find each student's folder, and list the names of the entries that belong to no student."""
    if not handed_in.is_dir():
        raise InputError(f"{handed_in} is not a folder. Name the one that holds a folder for each id.")
    entries = {unicodedata.normalize("NFC", path.name): path for path in sorted(handed_in.glob("[!.]*"))}
    folders = {name: path for name, path in entries.items() if name in record.issued and path.is_dir()}
    if not folders:
        example = handed_in / next(iter(record.roster))
        raise InputError(f"{handed_in} has no folder with a student's id for its name, such as {example}.")
    return folders, [name for name in entries if name not in folders]


def _homework(name: str, record: Record, folder: Path | None) -> source.Homework:
    """Load the homework's current source, so that a faulty test can be fixed after it was handed out."""
    file = source.find(name, folder) if folder else Path(record.source)
    if not file.is_file():
        raise InputError(
            f"Homework {name} was handed out from {file}, which has gone. Name its folder with --from."
        )
    if file.name != Path(record.source).name:
        raise InputError(f"Homework {name} was handed out from {record.source}, and {file} is another.")
    homework = source.load(file)
    grades.check_names(homework)
    return homework


def _write_pages(
    target: Path, homework: source.Homework, roster: Rows, results: dict[str, Result], rows: Rows
) -> None:
    write_whole(target / "written.html", pages.written(homework, results, rows))
    for part in ("feedback", "executed"):
        (target / part).mkdir(exist_ok=True)
    for student, result in results.items():
        page = pages.feedback(homework, student, roster.get(student, {}), result, rows[student])
        write_whole(target / "feedback" / f"{student}.html", page)
        executed = target / "executed" / f"{student}.ipynb"
        executed.unlink(missing_ok=True)
        if result.executed:
            write_whole(executed, nbformat.writes(result.executed))


def mark_class(name: str, handed_in: Path, folder: Path | None, seconds: int) -> list[str]:
    """Mark a class's submissions, write the grades and the feedback, and give the lines to tell the lecturer."""
    record = Record.load(name)
    homework = _homework(name, record, folder)
    table = Path("build/marks", name, "grades.csv")
    if handed_in.resolve().is_relative_to(table.parent.resolve()):
        raise InputError(f"The marks are written to {table.parent}, so keep the submissions somewhere else.")
    folders, strays = _folders(handed_in, record)
    grades.require_writable(table)
    # Read the grades first, so that a mistake in them is reported before the wait. Whoever has a row keeps it.
    students = dict.fromkeys([*record.roster, *folders, *grades.by_hand(table, homework, record.issued)])

    print(f"Running the students' code with your rights, for up to {seconds} s a notebook.", flush=True)
    results = on_all_cores(lambda s: _result(s, folders.get(s), homework, record, seconds), students)

    entered = grades.by_hand(table, homework, record.issued)  # again, for what was typed meanwhile
    rows = {}
    for student, result in results.items():
        draw, listed = record.issued[student]["draw"], record.roster.get(student, {})
        rows[student] = grades.row(homework, result, draw, listed, entered.get(student, {}))
    table.parent.mkdir(parents=True, exist_ok=True)
    grades.save(table, rows)
    _write_pages(table.parent, homework, record.roster, results, rows)

    lines = [
        f"  {student}: {' | '.join(result.remarks)}" for student, result in results.items() if result.remarks
    ]
    if strays:
        lines.append(f"Not marked, since no student's folder is so named: {', '.join(map(repr, strays))}.")
    automatic = ["score", *(question.name for question in homework.questions if not question.is_by_hand)]
    if changed := [
        f"{name} of {student}" for student in entered for name in automatic if name in entered[student]
    ]:
        lines.append(f"Kept as you changed them: {', '.join(changed)}.")
    lines.append(f"The grades are {table.as_posix()}, and the students' pages are in feedback/ beside it.")
    if waiting := sum(
        any(row[question.name] == "" for question in homework.questions) for row in rows.values()
    ):
        lines.append(
            f"Written answers await your mark: {waiting}. Read them in written.html, "
            f"type the marks into {table.name}, and run this again."
        )
    return lines
