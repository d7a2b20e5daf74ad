"""What figures/ holds. That the notebooks bring it back is checked under nbval: see nbval_plugin.py."""

import re

import pandas as pd
import pytest
from conftest import ROOT
from PIL import Image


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
