"""A page of feedback for each student, and one of all the written answers for the lecturer."""

import re
from pathlib import Path

import jinja2
from markdown_it import MarkdownIt

from verhulst_workflow.homework.marking import Result
from verhulst_workflow.homework.source import Homework, name_of
from verhulst_workflow.homework.tables import Rows

_NAME = re.compile(r"(first|last|given|family|full|student|sur|fore|vor|nach)?[ _]?name", re.IGNORECASE)
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")), autoescape=True, trim_blocks=True
)


def _title(homework: Homework) -> str:
    heading = re.match(r"# (.+)", homework.source.cells[0].source)
    return heading[1] if heading else homework.file.stem


def feedback(
    homework: Homework, student: str, listed: dict[str, str], result: Result, row: dict[str, str]
) -> str:
    """Render a student's feedback. Show no output of the run, into which their code could copy a hidden test."""
    return _TEMPLATES.get_template("feedback.html").render(
        title=_title(homework),
        student=student,
        names=[cell for column, cell in listed.items() if _NAME.fullmatch(column)],
        remarks=[
            remark for remark in result.remarks if not remark.startswith("copied")
        ],  # it names a classmate
        questions=homework.questions,
        marks=result.marks,
        row=row,
    )


def written(homework: Homework, results: dict[str, Result], rows: Rows) -> str:
    """Render the page of all the written answers.

    The cell above an answer is its question and rubric, and the author's own answer is the guide.
    """
    names = list(map(name_of, homework.source.cells))
    markdown = MarkdownIt("js-default")
    questions = []
    for question in homework.questions:
        if question.is_by_hand:
            place = names.index(question.name)
            cells = homework.source.cells[max(place - 1, 0) : place + 1]
            questions.append((question.name, markdown.render("\n\n".join(cell.source for cell in cells))))
    page = _TEMPLATES.get_template("written.html")
    return page.render(title=_title(homework), questions=questions, results=results, rows=rows)
