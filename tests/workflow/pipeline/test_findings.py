"""A finding quotes the sentence that it backs, so that a run on other counts can name that sentence."""

import ast
import re

import nbformat
import pandas as pd
import pytest
from conftest import NOTEBOOKS, OWN_PAPERS, ROOT, SUPPLEMENTS, chapter, tagged

from verhulst_workflow.pipeline import findings

# Numbers that name something: a date, a year, or an equation, figure, table, section, phase or notebook.
MONTH = "(?:January|February|March|April|May|June|July|August|September|October|November|December)"
NAME = re.compile(
    rf"(?:\d+ (?:and|to) )?\d+ {MONTH}|\b20[0-2]\d\b(?!,\d)|\d+(?:st|nd|rd|th)\b|COVID-19|\$.*?\$"
    r"|(?i:Eqs?\.?|Figures?|Tables?|Sections?|phases?|notebooks?|papers?|slides?) "
    r"\d[\da-z.]*(?:(?:,| and| to) \d[\da-z.]*)*"
)


def notebooks_of(key):
    return [nbformat.read(files[key], 4) for files in (NOTEBOOKS, SUPPLEMENTS) if key in files]


def quotations_in(notebook):
    code = "\n".join(cell.source for cell in tagged(notebook, "finding") if cell.cell_type == "code")
    return list(map(findings.quotation, findings.checks_in(ast.parse(code))))


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_each_finding_quotes_one_sentence(key):
    """It is looked for in the finding's own notebook, and then in the article."""
    notebooks = notebooks_of(key)
    for notebook in notebooks:
        own, articles = findings.sentences(notebook), findings.sentences(notebooks[0])
        matches = {
            text: sum(text in sentence for sentence in own) or sum(text in sentence for sentence in articles)
            for text in quotations_in(notebook)
        }
        assert {text: n for text, n in matches.items() if n != 1 and not text.startswith("Check: ")} == {}


@pytest.mark.parametrize("key", OWN_PAPERS)
def test_a_finding_backs_each_sentence_on_the_papers_case_that_has_a_number_of_ours(key):
    """The paper's own numbers need none: they are in its ledger, or in `QUOTED` of its chapter's tests."""
    article, supplement = notebooks_of(key)
    article.cells = tagged(article, "published")
    printed = pd.read_csv(ROOT / "data" / "published" / f"{key}.csv", dtype=str)["published"]
    theirs = {*" ".join(printed).split(), *getattr(chapter(key), "QUOTED", [])}
    quotations = quotations_in(supplement)
    unbacked = []
    for sentence in findings.sentences(article):
        numbers = re.findall(r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?", NAME.sub("", sentence))
        is_ours = any(number.replace(",", "") not in theirs for number in numbers)
        if is_ours and not any(text in sentence for text in quotations):
            unbacked.append(sentence)
    assert unbacked == []


def test_every_sentence_that_fails_is_named_and_no_other(capsys):
    text = "It **rises**, by Eq. 3. It [ends](a.md) low. It peaks in May.\n\n- It is smooth. All are odd."
    prose = findings.sentences(nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)]))
    source = """
if True:
    assert 1 > 2, "It rises"
    assert 1 < 2, "ends low"
    peak = [][0]
    assert peak, "peaks in May"
    for n in [1, 2]:
        assert n % 2, "are odd"
assert 1 == 2
"""
    exec(findings.lenient(source, prose), {})
    named = capsys.readouterr().out.replace(findings.NO_LONGER_HOLDS, "").splitlines()
    assert named == ["It rises, by Eq. 3.", "It peaks in May.", "All are odd.", "1 == 2"]
