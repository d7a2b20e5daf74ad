"""What figures/ holds. That the notebooks bring it back is checked under nbval: see nbval_plugin.py."""

import re

import pandas as pd
import pytest
from conftest import NOTEBOOKS, PAPERS, ROOT, copy_project
from PIL import Image

from verhulst import plots
from verhulst._figures import Drawing
from verhulst_workflow import ledger
from verhulst_workflow.agreement import file_difference


def test_the_ledger_is_its_parts_joined(tmp_path, monkeypatch):
    """nbval checks each paper's part."""
    figures = copy_project(tmp_path, ["figures"]) / "figures"
    for file in figures.glob("claims.*"):
        file.unlink()
    monkeypatch.chdir(ROOT)  # for the papers' names
    ledger.write(figures / "claims.csv", figures / "claims.png", tmp_path / "claims.pdf", PAPERS)
    for name in ("claims.csv", "claims.png"):
        assert file_difference(ROOT / "figures" / name, figures / name, {}) is None
    assert {path.name for path in figures.glob("[!.]*")} == {*NOTEBOOKS, "claims.csv", "claims.png"}


def test_simulated_fronts_reach_the_fisher_speed():
    fronts = pd.read_csv(ROOT / "figures" / "cherniha" / "extra_front_speed.csv")
    assert len(fronts) >= 3
    assert list(fronts["measured"]) == pytest.approx(list(2 * (fronts["a"] * fronts["d"]) ** 0.5), rel=0.03)


def test_every_extra_table_has_its_figure():
    tables = list((ROOT / "figures").rglob("extra_*.csv"))
    assert tables
    assert [table for table in tables if not table.with_suffix(".png").exists()] == []


def test_every_figure_is_wide_enough_to_print_and_says_what_it_shows():
    for file in (ROOT / "figures").rglob("*.png"):
        image = Image.open(file)
        assert image.width >= 1400, file
        if file.name != "claims.png":  # it shows papers, and no outbreak
            assert re.search(r"\b20\d\d\b|[Nn]o real data|[Ss]imulated", image.info["Labels"]), file


def test_a_vector_figure_holds_no_picture_and_is_the_same_every_time(tmp_path):
    for name in ("first", "second"):
        fig, ax = plots.panels("A title")
        ax.plot([0, 1, 4])
        Drawing(fig, "A place").save_pdf(tmp_path / name)
    pdf = (tmp_path / "first").read_bytes()
    assert pdf.startswith(b"%PDF") and b"/Subtype /Image" not in pdf and b"CreationDate" not in pdf
    assert pdf == (tmp_path / "second").read_bytes()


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


def test_a_date_axis_gives_each_year_once():
    fig, ax = plots.panels()
    ax.plot(counts("Chad", days=70))
    Drawing(fig)
    labels = [label.get_text() for label in ax.get_xticklabels()]
    assert [label for label in labels if "\n" in label] == ["01 Dec\n2020", "01 Jan\n2021"]
