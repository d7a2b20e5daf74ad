"""./run homework: a folder for each student, with their notebook and their counts."""

from pathlib import Path

import nbformat

from verhulst import InputError
from verhulst.files import write_whole
from verhulst_workflow.homework import draws, grades, source
from verhulst_workflow.homework.marking import Result, marked
from verhulst_workflow.homework.record import PRIVATE, SECRET, Record, secret
from verhulst_workflow.homework.running import TIME_LIMIT, on_all_cores
from verhulst_workflow.homework.submissions import parsed
from verhulst_workflow.homework.tables import Rows, read_rows


def _try_out(homework: source.Homework, issued: Rows) -> None:
    """Check that the author's solutions pass every test on each student's counts, and a blank notebook none."""

    def mark(notebook: nbformat.NotebookNode, student: str) -> Result:
        submission = parsed(nbformat.writes(notebook).encode(), homework)
        return marked(submission, homework, issued[student]["counts"], TIME_LIMIT)

    tested = [question for question in homework.questions if not question.is_by_hand]
    blank = mark(homework.released, next(iter(issued)))
    if free := [question.name for question in tested if blank.marks[question.name].points]:
        raise InputError(
            f"{homework.file}: a blank notebook earns points for {free[0]}. Make that test fail on it."
        )
    for student, result in on_all_cores(lambda student: mark(homework.source, student), issued).items():
        for question in tested:
            if result.marks[question.name].points != question.points:
                raise InputError(
                    f"{homework.file}: the solution fails {question.name} on {issued[student]['draw']}. "
                    f"{result.marks[question.name].reason} Fix it, or narrow the draws in its metadata."
                )


def _record(name: str, file: Path, force: bool) -> Record:
    """Load the earlier record, so that no student's counts change when another joins, or else start one.

    A record of another notebook or secret is replaced only with `force`.
    """
    fresh = Record(file.as_posix(), draws.keyed(secret(), "fingerprint"))
    earlier = Record.load(name) if Record.file(name).exists() else fresh
    is_same_secret = earlier.fingerprint == fresh.fingerprint
    if is_same_secret and Path(earlier.source).name == file.name:
        earlier.source = fresh.source
        return earlier
    if force:
        return fresh
    change = f"from {earlier.source}" if is_same_secret else f"with another {SECRET}"
    raise InputError(
        f"Homework {name} was handed out {change}. "
        "Pass --force to draw afresh; the earlier notebooks can then not be marked."
    )


def hand_out(name: str, roster: Path, folder: Path | None, force: bool) -> list[str]:
    """Write each student's folder, once every check has passed, and give the lines to tell the lecturer."""
    homework = source.load(source.find(name, folder or source.SHIPPED))
    grades.check_names(homework)
    students = read_rows(roster)
    record = _record(name, homework.file, force)
    spelling = {student.casefold(): student for student in record.issued}
    for student in students:
        if spelling.get(student.casefold(), student) != student:
            raise InputError(
                f"{roster}: the id {student!r} was {spelling[student.casefold()]!r} before. Keep that."
            )

    pool, key = homework.pool(), secret()
    free = pool.keys() - {issued["draw"] for issued in record.issued.values()}
    for student, draw in draws.drawn(key, name, students.keys() - record.issued.keys(), free).items():
        stamp = "verhulst-" + draws.keyed(key, "stamp", name, student, draw)[:16]
        record.issued[student] = {"draw": draw, "counts": pool[draw], "stamp": stamp}
    record.roster = students

    target = Path("build/homework", name)
    texts = {}
    for student in students:
        issued = record.issued[student]
        texts[target / student / "counts.csv"] = issued["counts"]
        texts[target / student / homework.file.name] = homework.notebook_for(
            student, issued["draw"], issued["stamp"]
        )
    for file, text in texts.items():
        if file.exists() and file.read_bytes() != text.encode() and not force:
            raise InputError(f"{file} is not what would be handed out now. Pass --force to replace it.")
    if folder:  # the tests have tried the shipped ones, on every draw
        _try_out(homework, {student: record.issued[student] for student in students})

    record.save(name)
    for file, text in texts.items():
        file.parent.mkdir(parents=True, exist_ok=True)
        write_whole(file, text)
    lines = [f"{homework.file.name} is in {target.as_posix()}/<id>/, for a class of {len(students)}."]
    if gone := sorted(record.issued.keys() - students.keys()):
        lines.append(f"No longer on the roster, and marked only if they hand in: {', '.join(gone)}.")
    return [*lines, f"Marking needs the folder {PRIVATE}/. Back it up, and keep it from the students."]
