"""A finding quotes the sentence that it backs, so that a run on other counts can name that sentence."""

import ast

import nbformat
import pytest
from conftest import NOTEBOOKS, ROOT, SUPPLEMENTS, tagged

from verhulst_workflow.pipeline import findings

FILES = [str(file.relative_to(ROOT)) for file in (*NOTEBOOKS.values(), *SUPPLEMENTS.values())]


@pytest.mark.parametrize("file", FILES)
def test_each_finding_quotes_one_sentence(file):
    notebook = nbformat.read(ROOT / file, 4)
    prose = findings.sentences(notebook)
    code = "\n".join(cell.source for cell in tagged(notebook, "finding") if cell.cell_type == "code")
    quotations = map(findings.quotation, findings.checks_in(ast.parse(code)))
    matches = {text: sum(text in sentence for sentence in prose) for text in quotations}
    assert {text: n for text, n in matches.items() if n != 1 and not text.startswith("Check: ")} == {}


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
