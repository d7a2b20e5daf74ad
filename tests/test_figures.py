"""What figures/ holds. That the notebooks bring it back is checked under nbval: see nbval_plugin.py."""

import pandas as pd
import pytest
from conftest import NOTEBOOKS, ROOT, copy_project

from verhulst._pipeline import ledger
from verhulst._pipeline.agreement import file_difference


def test_the_ledger_is_its_parts_joined(tmp_path):
    """nbval checks each paper's part."""
    figures = copy_project(tmp_path, ["figures"]) / "figures"
    for file in figures.glob("claims.*"):
        file.unlink()
    papers = [key for key in NOTEBOOKS if (ROOT / "data" / "published" / f"{key}.csv").exists()]
    ledger.write(figures / "claims.csv", figures / "claims.png", papers)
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
