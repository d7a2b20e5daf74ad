"""The notebooks as stored, on other data, and under nbval with wrong data."""

import nbformat
import pandas as pd
import papermill
import pytest
import yaml
from conftest import ROOT, copy_project, python

from verhulst._pipeline.config import defaults
from verhulst._pipeline.notebooks import execute

ENTRIES = yaml.safe_load((ROOT / "config.yaml").read_text())["notebooks"]
NOTEBOOKS = {key: ROOT / entry["file"] for key, entry in ENTRIES.items()}
OTHER_SETTINGS = {
    "hindsight": ({"regions": ["Italy", "Japan", "Spain"], "first_day": 28}, "scores.csv"),
    "your_outbreak": (
        {"counts": "data/counts/cherniha.csv", "region": "Poland", "column": "deaths"},
        "models.csv",
    ),
    "batista": ({"region": "Outside China", "end": "2020-03-15"}, "table1_china_regression.csv"),
    "pelinovsky2020": ({"regions": ["Italy", "Turkey"], "later_end": "2020-05-20"}, "extra_peaks.csv"),
    "pelinovsky2022": (
        {"regions": ["Japan", "Italy", "Spain"], "wave_half_width": 14},
        "table1_first_waves.csv",
    ),
    "cherniha": (
        {"third_region": "Austria", "third_window": ["2020-03-10", "2020-05-01"]},
        "extra_high_mortality.csv",
    ),
    "postnikov": ({"first_region": "Chile", "second_waves": 2}, "table1_spain_components.csv"),
}


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_stored_from_one_clean_run(key):
    """nbval passes a notebook that was never executed."""
    code = [cell for cell in nbformat.read(NOTEBOOKS[key], 4).cells if cell.cell_type == "code"]
    outputs = [output for cell in code for output in cell.outputs]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"] == []
    assert [tag for cell in code for tag in cell.metadata.get("tags", []) if "nbval" in tag] == []
    images = [output for output in outputs if "image/png" in output.get("data", {})]
    assert all(image.metadata["image/png"]["alt"] for image in images)
    assert {i.data["text/plain"] for i in images} == {p.name for p in (ROOT / "figures" / key).glob("*.png")}


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_papermill_sees_every_parameter(key):
    """It cannot parse a line whose comment holds an equals sign."""
    assert list(papermill.inspect_notebook(NOTEBOOKS[key])) == list(defaults(NOTEBOOKS[key]))


@pytest.mark.parametrize("key", OTHER_SETTINGS)
def test_other_settings_move_the_results_and_not_the_ledger(key, tmp_path):
    settings, table = OTHER_SETTINGS[key]
    before = {path: path.read_bytes() for path in (ROOT / "figures").rglob("*.*")}
    out = tmp_path / "another folder"
    execute(
        NOTEBOOKS[key], tmp_path / "run.ipynb", settings | {"out": str(out)}, tmp_path / "log", cwd=tmp_path
    )
    assert {path.name for path in out.iterdir()} == {p.name for p in before if p.parent.name == key} - {
        "claims.csv"
    }
    assert (out / table).read_bytes() != before[ROOT / "figures" / key / table]
    assert before == {path: path.read_bytes() for path in (ROOT / "figures").rglob("*.*")}


class TestNbval:  # a class, so that it can run beside the tests above
    @pytest.mark.parametrize(
        "counts", sorted((ROOT / "data" / "published").glob("*.csv")), ids=lambda p: p.stem
    )
    def test_fails_when_the_counts_rise_by_three_per_cent(self, counts, tmp_path):
        project = copy_project(tmp_path / "copy", ["notebooks", "data", "pyproject.toml"])
        file = project / "data" / "counts" / counts.name
        table = pd.read_csv(file)
        table.assign(cases=(1.03 * table["cases"]).round()).to_csv(file, index=False)
        notebook = NOTEBOOKS[counts.stem].relative_to(ROOT)
        done = python("pytest", "--nbval", "--exitfirst", notebook, cwd=project)
        assert done.returncode == 1
        assert "Cell outputs differ" in done.text
        assert "1 failed" in done.text and " passed" in done.text
