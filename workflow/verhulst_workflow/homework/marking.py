"""One submission's marks, and the reason for each in words that a student may see."""

import builtins
from dataclasses import dataclass
from typing import Any

import nbformat
from nbgrader import utils

from verhulst_workflow.homework import running
from verhulst_workflow.homework.source import SILENT, Homework, Question, name_of
from verhulst_workflow.homework.submissions import Submission, answers, to_run

_EXPLAINED = ("NotImplementedError", "KeyboardInterrupt")  # by the test that follows
_UNATTEMPTED = "Not attempted yet."  # what verhulst.exercises.check prints, without failing


@dataclass(frozen=True)
class Mark:
    points: float | None  # None awaits the lecturer
    reason: str
    answer: str = ""


@dataclass(frozen=True)
class Result:
    marks: dict[str, Mark]
    remarks: list[str]
    executed: Any = None


def _reason(error: Any, visible_checks: str) -> str:
    """Explain a test's error. Quote its message only if a visible check has it, or it could reveal a hidden test."""
    if error.ename == "NotImplementedError":
        return "This answer, or one that it needs, is not written."
    if error.ename in (running.TIMEOUT, "KeyboardInterrupt"):
        return "It took too long."
    if error.ename == "AssertionError" and error.evalue and error.evalue in visible_checks:
        return f"A visible check fails: {error.evalue}"
    if error.ename != "AssertionError" and hasattr(builtins, error.ename):
        return f"The tests met an error, {error.ename}. Does the answer run after a restart, under the names asked for?"
    return "It does not pass all the tests."


def _tested(cell: Any, visible_checks: str) -> tuple[float, str]:
    if cell.execution_count is None:
        return 0, "The notebook stopped before this."
    if errors := [output for output in cell.outputs if output.output_type == "error"]:
        return 0, _reason(errors[-1], visible_checks)
    if any(_UNATTEMPTED in output.get("text", "") for output in cell.outputs):
        return 0, "This answer is not written."
    # nbgrader would give nothing for a right answer that warns.
    outputs = [output for output in cell.outputs if output.output_type != "stream"]
    try:
        points, most = utils.determine_grade(nbformat.from_dict({**cell, "outputs": outputs}), SILENT)
    except ValueError:  # a test that ends in a number asks for that many points
        return 0, "The test asked for more points than the question has."
    return points, "Right." if points == most else "Partly right."


def _own_errors(notebook: Any) -> dict[str, str]:
    """Map each test to the built-in error, if any, that stopped the student's last cell before it."""
    found, error = {}, ""
    for cell in notebook.cells:
        if name_of(cell):
            found[name_of(cell)], error = error, ""
        else:
            names = [output.ename for output in cell.outputs if output.output_type == "error"]
            error = next((name for name in names if hasattr(builtins, name)), "")
    return found


def marked(
    submission: Submission, homework: Homework, counts: str, seconds: int, is_own: bool = True
) -> Result:
    if not submission.work:
        return Result({question.name: Mark(0, "Nothing to mark.") for question in homework.questions}, [])
    notebook = to_run(submission, homework)
    remarks = running.run(notebook, counts, seconds)
    tests = {name_of(cell): cell for cell in notebook.cells}
    visible = {name_of(cell): cell.source for cell in homework.released.cells}
    written = answers(submission, homework)
    own_errors = _own_errors(notebook)
    tasks = {name_of(cell) for cell in homework.source.cells if utils.is_task(cell)}

    def mark(question: Question) -> tuple[float | None, str]:
        if question.is_by_hand and not (written[question.name] or question.name in tasks):
            return 0, "There is no answer."
        if question.is_on_own_counts and not is_own:
            return 0, "This is not the notebook that came with your counts."
        if question.is_by_hand:
            return None, "Not marked yet."
        points, reason = _tested(tests[question.name], visible[question.name])
        if not points and (error := own_errors[question.name]) not in ("", *_EXPLAINED):
            return 0, f"Your own cell stops with an error, {error}, when it is run in a fresh folder."
        is_tried = written[question.name] and points != question.points
        return points, f"{reason} {question.advice}".strip() if is_tried else reason

    marks = {question.name: Mark(*mark(question), written[question.name]) for question in homework.questions}
    return Result(marks, remarks, notebook)
