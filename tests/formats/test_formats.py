"""What users stored with a release still opens, whole."""

import csv
import io
import json
import shutil
from pathlib import Path

import matplotlib as mpl
import pandas as pd
import pytest
import yaml
from click.testing import CliRunner
from conftest import ROOT, copy_project

from verhulst.claims import read_published
from verhulst.cli import main
from verhulst.paper import Paper
from verhulst_workflow.experiments import plan, summary
from verhulst_workflow.pipeline import ledger, provenance
from verhulst_workflow.pipeline.config import validated

FOLDERS = sorted(Path(__file__).parent.glob("[0-9]"))
THIRD = FOLDERS[2]
every_format = pytest.mark.parametrize("stored", FOLDERS, ids=lambda folder: folder.name)


def rows_of(file):
    return list(csv.DictReader(file.read_text("utf-8").splitlines()))


def printed(command, *flags):
    return CliRunner().invoke(main, [command, str(ROOT / "data/counts/your_outbreak.csv"), *flags]).stdout


@every_format
def test_a_configuration(stored, monkeypatch):
    monkeypatch.chdir(ROOT)
    config = yaml.safe_load((stored / "config.yaml").read_bytes())
    jobs = validated(config)
    assert list(jobs) == list(config["notebooks"])
    assert list(plan.planned(config, jobs)) == list(config.get("experiments", []))


@every_format
def test_a_ledger(stored):
    before = pd.DataFrame(rows_of(stored / "claims.csv"))
    opened = ledger.read(stored / "claims.csv")
    assert opened[list(before)].to_numpy().tolist() == before.to_numpy().tolist()
    [tally] = ledger.tally(opened).to_dict("records")
    assert sum(tally[name] for name in ("reproduced", "explained", "unexplained", "inputs")) == len(before)


@every_format
def test_a_papers_printed_numbers_and_settings(stored, tmp_path, monkeypatch):
    monkeypatch.chdir(copy_project(tmp_path, ["data/counts"]))
    shutil.copytree(stored / "published", "data/published")
    rows = rows_of(stored / "published" / "cherniha.csv")
    numbers, kinds = read_published(Path("data/published/cherniha.csv"))
    assert numbers == {(row["item"], row["quantity"]): row["published"] for row in rows}
    assert list(kinds.values()) == [row.get("kind", "result") for row in rows]
    settings = json.loads((stored / "published" / "cherniha.json").read_bytes())
    with mpl.rc_context():
        assert Paper("cherniha", settings | {"out": None}).as_published


@every_format
def test_the_keys_of_a_fit(stored):
    old, new = json.loads((stored / "fit.json").read_bytes()), json.loads(printed("fit", "--json"))
    assert {key: type(value) for key, value in old.items()} == {key: type(new.get(key)) for key in old}
    assert set(old["params"]) <= set(new["params"])


@every_format
def test_the_columns_and_rows_of_a_forecast(stored):
    old, new = (
        pd.read_csv(stored / "forecast.csv"),
        pd.read_csv(io.StringIO(printed("forecast", "--weeks", "1"))),
    )
    assert list(new) == list(old)
    pd.testing.assert_frame_equal(new.drop(columns="value"), old.drop(columns="value"))


def test_an_experiments_run_keeps_its_folder_and_its_row(tmp_path):
    [row] = rows_of(THIRD / "summary.csv")
    runs = plan.Experiment("your_outbreak", {}, {}, {"end": [row["end"]]}, {}).runs
    (tmp_path / row["folder"]).mkdir()
    shutil.copy(THIRD / "provenance.json", tmp_path / row["folder"])
    assert summary.table(tmp_path, runs)[0].to_dict("records") == [row]


def test_a_configuration_with_a_gallery_between_commas(monkeypatch):
    monkeypatch.chdir(ROOT)
    entry = {
        "file": "notebooks/03_pelinovsky_gompertz.ipynb",
        "parameters": {"gallery": "Italy, South Korea"},
    }
    [job] = validated({"notebooks": {"mine": entry}}).values()
    assert job["parameters"] == {"gallery": ["Italy", "South Korea"]}


def test_a_provenance_keeps_its_keys():
    added_by_an_experiment = {"other_regions_keep_the_papers_counts", "status", "results"}
    old = json.loads((THIRD / "provenance.json").read_bytes())
    assert old.keys() - added_by_an_experiment <= provenance.record(Path("one.ipynb"), {}, {}, []).keys()


def test_a_class_keeps_its_counts_and_its_typed_marks(tmp_path, monkeypatch):
    pytest.importorskip("nbgrader")
    from verhulst_workflow.homework.class_marking import mark_class
    from verhulst_workflow.homework.handing_out import hand_out

    monkeypatch.chdir(copy_project(tmp_path, ["notebooks/homework", "data"]))
    shutil.copytree(THIRD / "private", "private")
    Path("class.csv").write_text("id,name\n007,Student A\nb2,Student B\n")
    hand_out("1", Path("class.csv"), None, force=False)
    issued = json.loads((THIRD / "private" / "handed_out_1.json").read_bytes())["issued"]["007"]
    assert Path("build/homework/1/007/counts.csv").read_text() == issued["counts"]

    grades = Path("build/marks/1/grades.csv")
    grades.parent.mkdir(parents=True)
    shutil.copy(THIRD / "grades.csv", grades)
    shutil.copytree("build/homework/1/007", "handed_in/007")
    mark_class("1", Path("handed_in"), None, seconds=120)
    first = rows_of(grades)[0]
    assert [first[name] for name in ("id", "status", "written", "comment", "score")] == [
        "007",
        "ok",
        "3",
        "Well argued.",
        "3",
    ]
