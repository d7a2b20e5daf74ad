"""The files to which the book's tables link."""

from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

from verhulst.tables import as_html, as_text
from verhulst_workflow.editions.book.exhibits import Exhibits


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data/counts").mkdir(parents=True)


def links_under(table, counts):
    shown = nbformat.v4.new_output("display_data", {"text/html": as_html(as_text(table))})
    cell = nbformat.v4.new_code_cell(outputs=[shown])
    Exhibits(Path("book"), Path("page.ipynb"), Path("figures"), {"counts": counts}).add_links(cell)
    return cell.outputs[1].data["text/html"]


def test_a_table_that_was_only_shown_becomes_a_file_that_programs_can_read():
    table = pd.DataFrame({"place": ["Korea, South", "=1+1", "<b>"], "size": [1_234_500, np.inf, 2.5e14]})
    links_under(table, "none.csv")
    saved = pd.read_csv("book/_static/page/page_1.csv")
    assert list(saved["place"]) == ["Korea, South", "'=1+1", "<b>"]
    assert list(saved["size"]) == list(table["size"])


def test_counts_from_outside_data_are_named_but_never_published():
    for file in ("patients.csv", "data/counts/a #1.csv"):
        Path(file).write_text("date\n")
    table = pd.DataFrame({"K": [1]})
    assert links_under(table, "data/../patients.csv").endswith(": patients.csv</p>")
    assert 'href="../_static/counts/a%20%231.csv"' in links_under(table, "data/counts/a #1.csv")
    assert [file.name for file in Path("book/_static/counts").iterdir()] == ["a #1.csv"]
