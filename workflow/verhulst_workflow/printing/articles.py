"""Each notebook as an article, and all of them as one book, which ends with the supplements."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from verhulst_workflow.printing import listings, outputs
from verhulst_workflow.printing.chapter import OTHER_SETTINGS, Chapter, reworded
from verhulst_workflow.printing.typesetting import (
    Press,
    call,
    enclosed,
    press,
    titled,
    with_curly_quotes,
    with_equations,
)
from verhulst_workflow.storing import FOLDED, tags_of, without_links_to_notebooks

_LEFT_OUT = {"solution", "self-check", "not-in-print"}  # only released notebooks have the last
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
    return f"\n\n{with_equations(text)}\n\n"


def _output(output: outputs.Output, chapter: Chapter, at: Press) -> str:
    match output:
        case outputs.Figure(name, caption):
            return call("picture", at.picture(chapter.vector_figure(name)), caption)
        case outputs.Table(rows, caption):
            return call("results", rows, caption)
        case outputs.Items(leads_and_texts):
            return call("items", leads_and_texts)
        case outputs.Sentence(text):
            return call("sentence", text)
        case outputs.Printed(text):
            return call("printed", text.rstrip())


def _code(cell: Any, chapter: Chapter, at: Press) -> str:
    teaches = FOLDED.keys().isdisjoint(tags_of(cell))
    code = listings.for_print(cell.source) if teaches else ""
    parts = [call("listing", code)] if code else []
    for output in outputs.outputs_of(cell):
        if isinstance(output, outputs.Figure):
            output = replace(output, caption=reworded(output.caption, cell))
        parts.append(_output(output, chapter, at))
    return "".join(parts)


def _article(chapter: Chapter, at: Press, made_by: str) -> str:
    title, source, introduction = chapter.opening
    parts = [call("article", title, with_curly_quotes(source), made_by)]
    if chapter.has_other_settings:
        parts.append(enclosed("abstract", OTHER_SETTINGS))
    elif abstract := f"{chapter.script('abstract')} {chapter.tally}".strip():
        parts.append(enclosed("abstract", abstract))

    for number, cell in enumerate(chapter.notebook.cells):
        if not _LEFT_OUT.isdisjoint(tags_of(cell)):
            continue
        if cell.cell_type == "code":
            parts.append(_code(cell, chapter, at))
        elif cell.cell_type == "markdown":
            parts.append(_prose(cell.source if number else f"## Introduction\n\n{introduction}", cell))
    return "".join(parts)


def build(target: Path, chapters: list[Chapter], made_by: str) -> None:
    with press(target) as at:
        articles = [_article(chapter, at, made_by) for chapter in chapters]
        for chapter, article in zip(chapters, articles, strict=True):
            at.set(chapter.key, "article.typ", titled(chapter.opening[0]) + article)
        articles += [_article(chapter.supplement, at, made_by) for chapter in chapters if chapter.supplement]
        at.set("book", "article.typ", titled("Verhulst") + call("cover", made_by) + "".join(articles))
