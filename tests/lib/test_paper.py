"""The tables and figures that a notebook shows and saves."""

import re

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_notebook import notebook
from matplotlib.font_manager import findfont, get_font

from verhulst import plots
from verhulst.figures import Drawing
from verhulst.words import about


def page_and_file(folder, columns):
    with notebook(folder) as (paper, outputs):
        paper.table("t", pd.DataFrame(columns), "A table.")
    return outputs[-1]["data"]["text/html"], (folder / "t.csv").read_text()


@pytest.mark.parametrize(
    ("value", "text"),
    [(6834053.2, "6834100"), (99999.7, "100000"), (0.1234567, "0.12346"), (-0.0, "0"), (None, "")],
)
def test_numbers_keep_five_digits(tmp_path, value, text):
    _, file = page_and_file(tmp_path, {"name": ["K"], "value": [value]})
    assert file == f"name,value\nK,{text}\n"


def test_text_stays_text_in_tables(tmp_path):
    page, file = page_and_file(tmp_path, {"region": ["=1+1", "-2+3", "<script>"], "@x": [-1.5, -2e-7, 3]})
    assert file == "region,'@x\n'=1+1,-1.5\n'-2+3,-2e-07\n<script>,3\n"
    assert "<script>" not in page and "&lt;script&gt;" in page


def test_an_infinite_size_is_a_word_on_the_page_and_a_number_in_the_file(tmp_path):
    page, file = page_and_file(tmp_path, {"K": [float("inf"), 2.5]})
    assert "<td>unbounded</td>" in page
    assert file == "K\ninf\n2.5\n"


def test_a_huge_number_is_short_on_the_page_and_whole_in_the_file(tmp_path):
    page, file = page_and_file(tmp_path, {"A": [1.23456e15, -2.5e11, 9.9e10, 1e-72]})
    assert re.findall("<td>(.*?)</td>", page) == ["1.2×10¹⁵", "-2.5×10¹¹", "99,000,000,000", "1e-72"]
    assert file.split() == ["A", "1.2346e+15", "-250000000000", "99000000000", "1e-72"]


def test_points_that_a_figure_cannot_hold_are_marked_on_its_top_edge(tmp_path):
    fig, ax = plots.panels()
    plots.points(ax, [1, 2, 3, 4], [5, float("inf"), 900, 7])
    ax.set_ylim(0, 10)
    with notebook(tmp_path) as (paper, _):
        paper.figure("f", fig, "A figure.")
    marks = {line.get_label(): list(line.get_xdata()) for line in ax.lines[1:]}
    assert marks == {"unbounded": [2], "off the scale": [3]}
    assert ax.get_ylim() == (0, 10)


def test_a_vector_figure_holds_no_picture_and_is_the_same_every_time(tmp_path, monkeypatch):
    monkeypatch.setenv("VERHULST_RECORDS", str(tmp_path))
    (tmp_path / "vectors").mkdir()
    with notebook(tmp_path) as (paper, _):
        for name in ("first", "second"):
            fig, ax = plots.panels("A title")
            ax.plot([0, 1, 4])
            paper.figure(name, fig, "A figure.", "A place")
    pdf = (tmp_path / "vectors/first.pdf").read_bytes()
    assert pdf.startswith(b"%PDF") and b"/Subtype /Image" not in pdf and b"CreationDate" not in pdf
    assert pdf == (tmp_path / "vectors/second.pdf").read_bytes()


def test_a_vector_figure_has_truetype_fonts(tmp_path):
    fig, _ = plots.panels("A title")
    Drawing(fig).save_pdf(tmp_path / "figure.pdf")
    pdf = (tmp_path / "figure.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf


@pytest.mark.filterwarnings("error")  # Matplotlib warns of a letter that it cannot draw
def test_a_letter_that_the_house_font_lacks_comes_from_another(tmp_path):
    letter = "\N{SCRIPT SMALL G}"  # which Matplotlib's own STIX fonts have
    assert not get_font(findfont("DejaVu Sans")).get_char_index(ord(letter))
    fig, ax = plots.panels(letter, ylabel=letter)
    ax.plot([0, 1], label=letter)
    ax.set_xticks([0], [letter])
    Drawing(fig, place=letter).save_pdf(tmp_path / "figure.pdf")


@given(st.floats(-1e13, 1e13), st.integers(1, 6))
def test_a_number_in_words_is_within_half_its_last_digit(value, digits):
    said = float(about(value, digits).removeprefix("about ").replace(",", ""))
    assert said == pytest.approx(value, rel=0.5001 * 10 ** (1 - digits))


def counts(name, first="2020-12-01", days=20):
    return pd.Series(1.0, pd.date_range(first, periods=days), name=name)


@pytest.mark.parametrize(
    ("series", "expected"),
    [
        ([counts("Chad")], "Chad, 2020"),
        (
            [counts("Chad"), counts("Peru", days=40), counts("Chad"), counts("Fiji")],
            "Chad, Peru and Fiji, 2020–2021",
        ),
        ([counts(f"Region {n}") for n in range(12)], "12 places, 2020"),
        ([pd.Series([1, 2], name="Well\nA1")], "Well A1"),
    ],
)
def test_the_place_and_the_year(series, expected):
    assert plots.place(*series) == expected


def test_a_date_axis_gives_each_year_once(tmp_path):
    fig, ax = plots.panels()
    ax.plot(counts("Chad", days=70))
    with notebook(tmp_path) as (paper, _):
        paper.figure("f", fig, "A figure.")
    labels = [label.get_text() for label in ax.get_xticklabels()]
    assert [label for label in labels if "\n" in label] == ["01 Dec\n2020", "01 Jan\n2021"]
