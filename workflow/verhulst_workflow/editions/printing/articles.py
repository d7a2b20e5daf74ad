"""Typeset each notebook and each supplement as an article, and all as one book that ends with the supplements."""

import re
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from string import ascii_uppercase
from typing import Any

from verhulst_workflow.editions.printing import copyfitting, listings, outputs
from verhulst_workflow.editions.printing.chapter import Chapter, reworded
from verhulst_workflow.editions.printing.typesetting import (
    Press,
    call,
    enclosed,
    press,
    titled,
    with_curly_quotes,
    with_equations,
)
from verhulst_workflow.pipeline.parameters import tags_of
from verhulst_workflow.pipeline.storing import FOLDED, without_links_to_notebooks

_LEFT_OUT = {"solution", "self-check", "not-in-print"}
_TALLY = (
    "Of {results} printed results, we reproduce {reproduced} and get {explained} more once we allow for a cause, "
    "such as a slip or other counts. That leaves {unexplained} unexplained. "
    "We do not count the {inputs} inputs, such as values that were chosen."
)
# A paragraph that leads to an equation, or ends its cell with a colon. No page may end after it.
_LEAD_IN = re.compile(r"(?:\A|(?<=\n\n))(?![-#|$]|\d+\. )(?:.+\n)*.+(?:(?=\n\n\$\$)|:\Z)")
# What is folded on a screen is absent from the page.
_ABOUT_FOLDS = {
    r"The\s+folded\s+cells(\s+(above|below|at\s+the\s+top))?": "Cells that are not printed here",
    r"The\s+folded\s+cell": "A cell that is not printed here",
    r"folded\s+above": "which is not printed here",
}


def _prose(source: str, cell: Any) -> str:
    text = without_links_to_notebooks(reworded(source, cell))
    for pattern, replacement in _ABOUT_FOLDS.items():
        text = re.sub(pattern, replacement, text)
    text = _LEAD_IN.sub(lambda paragraph: enclosed("lead-in", paragraph[0]), text)
    return f"\n\n{with_equations(text)}\n\n"


class _Letters:
    """Names for the figures and tables that have no number in the paper, so that a float can be pointed to."""

    def __init__(self) -> None:
        self._left = {kind: cycle(ascii_uppercase) for kind in ("Figure", "Table")}

    def named(self, kind: str, caption: str) -> str:
        if re.match(rf"{kind} \d+[a-z]?\. ", caption):
            return caption
        return f"{kind} {next(self._left[kind])}. {caption}"


def _output(output: outputs.Output, chapter: Chapter, at: Press, letters: _Letters) -> str:
    match output:
        case outputs.Figure(name, caption):
            return call("picture", at.picture(chapter.vector_figure(name)), letters.named("Figure", caption))
        case outputs.Table(rows, caption):
            return call("results", rows, caption and letters.named("Table", caption))
        case outputs.Items(leads_and_texts):
            return call("items", leads_and_texts)
        case outputs.Sentence(text):
            return call("sentence", text)
        case outputs.Printed(text):
            return call("printed", text.rstrip())


def _code(cell: Any, chapter: Chapter, at: Press, letters: _Letters) -> str:
    teaches = {"parameters", *FOLDED}.isdisjoint(tags_of(cell))
    code = listings.for_print(cell.source) if teaches else ""
    parts = [call("listing", code)] if code else []
    for output in outputs.outputs_of(cell):
        if isinstance(output, outputs.Figure):
            output = replace(output, caption=reworded(output.caption, cell))
        parts.append(_output(output, chapter, at, letters))
    return "".join(parts)


def _tally(chapter: Chapter) -> str:
    if not (tally := chapter.tally):
        return ""
    return _TALLY.format(results=sum(tally.values()) - tally["inputs"], **tally)


def _article(name: str, chapter: Chapter, at: Press, made_by: str) -> str:
    title, source, introduction = chapter.opening
    parts, letters = [], _Letters()
    if chapter.notice:
        parts.append(enclosed("abstract", chapter.notice))
    elif abstract := chapter.script("abstract"):
        parts.append(enclosed("abstract", f"{abstract} {_tally(chapter)}"))

    heading = "## Introduction\n\n" if chapter.script("abstract") else ""
    for number, cell in enumerate(chapter.notebook.cells):
        if not _LEFT_OUT.isdisjoint(tags_of(cell)):
            continue
        if cell.cell_type == "code":
            parts.append(_code(cell, chapter, at, letters))
        elif cell.cell_type == "markdown":
            parts.append(_prose(cell.source if number else heading + introduction, cell))
    return enclosed("article", "".join(parts), name, title, with_curly_quotes(source), made_by)


def build(target: Path, chapters: list[Chapter], made_by: str) -> None:
    named = {chapter.key: chapter for chapter in chapters}
    named |= {f"supplements/{chapter.key}": chapter.supplement for chapter in chapters if chapter.supplement}
    book, layouts = titled("Verhulst") + call("cover", made_by), {}
    with press(target) as at:
        for name, chapter in named.items():
            article = _article(name, chapter, at, made_by)
            document = at.set(name, "article.typ", titled(chapter.opening[0]) + article)
            layouts[name] = copyfitting.layout(document, name)
            document.print(layouts=layouts)
            book += article
        at.set("book", "article.typ", book).print(layouts=layouts)
