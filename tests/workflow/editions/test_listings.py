"""The code that an article prints."""

import ast

import nbformat
import pytest
from conftest import NOTEBOOKS

from verhulst_workflow.editions.printing.listings import for_print
from verhulst_workflow.pipeline.parameters import tags_of
from verhulst_workflow.pipeline.storing import FOLDED


def test_an_entry_in_the_ledger_goes_and_its_computation_stays():
    kept = "late = {}\nlate['a'] = 1\nsize = fit(late)"
    code = f"{kept}\nreason = (\n    'Why.'\n)\npaper.explain(\n    'cause', reason, late, size\n)\n"
    assert for_print(code) == kept


def test_the_saving_of_a_table_goes_unless_it_computes_the_table():
    assert for_print("t = fit()\ncaption = f'{t}'\npaper.table('name', t, caption)") == "t = fit()"
    assert for_print("paper.table('name', fit(), 'A fit.')") == "paper.table('name', fit(), 'A fit.')"


def test_notes_to_the_linter_go_and_comments_stay():
    assert for_print("# fmt: off\na = 1  # noqa: E501\nb = 2  # days") == "a = 1\nb = 2  # days"


def test_what_only_ipython_reads_is_printed_whole():
    assert for_print("%time fit()") == "%time fit()"


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_what_is_printed_is_still_python(key):
    for cell in nbformat.read(NOTEBOOKS[key], 4).cells:
        if cell.cell_type == "code" and FOLDED.keys().isdisjoint(tags_of(cell)):
            assert "paper.explain" not in ast.unparse(ast.parse(for_print(cell.source)))
