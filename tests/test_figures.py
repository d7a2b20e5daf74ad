"""A copy of the project with no figures/ must bring back the committed ones."""

import pandas as pd
import pytest
from conftest import ROOT, copy_project, python


def files(project, pattern):
    return sorted(path.relative_to(project) for path in (project / "figures").rglob(pattern))


def test_everything_comes_back(tmp_path):
    project = copy_project(tmp_path / "fresh clone")
    done = python("snakemake", "--cores", "all", cwd=project)
    assert done.returncode == 0, done.text
    assert files(project, "*.*") == files(ROOT, "*.*")
    for table in files(ROOT, "*.csv"):
        assert (project / table).read_text("utf-8") == (ROOT / table).read_text("utf-8"), table


def test_simulated_fronts_reach_the_fisher_speed():
    fronts = pd.read_csv(ROOT / "figures" / "cherniha" / "extra_front_speed.csv")
    assert len(fronts) >= 3
    assert list(fronts["measured"]) == pytest.approx(list(2 * (fronts["a"] * fronts["d"]) ** 0.5), rel=0.03)


def test_every_extra_table_has_its_figure():
    tables = files(ROOT, "extra_*.csv")
    assert tables
    assert [table for table in tables if not (ROOT / table).with_suffix(".png").exists()] == []
