"""The plan and the summary of an experiment. tests/trials/test_reruns.py runs some."""

import csv
import json
import re
from pathlib import Path

import pytest
import yaml
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st

from verhulst import InputError
from verhulst_workflow.experiments import plan, summary
from verhulst_workflow.pipeline.config import validated

CONFIG = yaml.safe_load((ROOT / "config.yaml").read_text("utf-8"))
FIRST_WAVES = "data/counts/pelinovsky2022.csv"


@pytest.fixture(scope="module")
def jobs():
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(ROOT)
        yield validated(CONFIG)


def tried(jobs, *words):
    experiment = plan.planned({"experiments": {"try": plan.entry_to_try(list(words), jobs)}}, jobs)["try"]
    return [experiment.parameters(run) for run in experiment.runs]


def test_the_shipped_experiment_has_all_the_first_waves(jobs):
    experiment = plan.planned(CONFIG, jobs)["first_waves"]
    regions = {row["region"] for row in csv.DictReader(Path(FIRST_WAVES).read_text().splitlines())}
    assert {values["region"] for values in experiment.runs.values()} == regions
    assert len(experiment.runs) == 23 * len(experiment.vary["end"])


def test_an_experiment_without_its_notebook_stops_only_itself():
    assert plan.planned(CONFIG, {}) == {}
    with pytest.raises(InputError, match="first_waves: there is no notebook 'batista'"):
        plan.planned(CONFIG, {}, asked=["first_waves"])


@pytest.mark.parametrize(
    ("key", "word", "value"),
    [
        ("batista", "region=NO", "NO"),
        ("batista", "region=01001", "01001"),
        ("batista", "region=a=b, {c}", "a=b, {c}"),
        ("batista", "refit_window=[2020-02-01, 2020-02-09]", ["2020-02-01", "2020-02-09"]),
        ("pelinovsky2022", "wave_least_peak=1e-05", 1e-5),
        ("pelinovsky2022", "regions=Korea, South", ["Korea, South"]),
        ("cherniha", "first_window=[null, 2020-03-01]", [None, "2020-03-01"]),
        ("your_outbreak", "new_wave=true", True),
    ],
)
def test_a_typed_value_takes_the_kind_of_its_parameter(jobs, key, word, value):
    [run] = tried(jobs, key, word)
    assert run[word.split("=")[0]] == value


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "Name a notebook"),
        (["batista", "Italy"], "Name a notebook"),
        (["batsta"], "no notebook 'batsta'"),
        (["batista", "regoin=Italy"], "no parameter 'regoin'. Did you mean 'region'"),
        (["batista", "out=elsewhere"], "no parameter 'out'"),
        (["batista", "seed=one"], "seed must be like 0"),
        (["batista", "counts=gone.csv"], "gone.csv does not exist"),
        (["batista", *(f"{name}={n}" for name in ("seed", "region") for n in range(101))], "10,201 runs"),
    ],
)
def test_a_mistake_is_refused_before_any_run(jobs, words, message):
    with pytest.raises(InputError, match=message):
        tried(jobs, *words)


def test_all_runs_share_one_file_of_counts_and_the_papers_if_that_will_do(jobs):
    def files(*words):
        return [run.get("counts") for run in tried(jobs, "batista", *words)]

    assert files("region=China", "region=Italy", "region=Atlantis") == [FIRST_WAVES] * 3
    assert files("region=China", "column=deaths") == ["data/counts/cherniha.csv"]
    assert files("region=Itly") == [FIRST_WAVES]  # whose error then suggests Italy
    assert files("region=Korea, South", "end=2020-03-05", "end=2020-04-15") == [FIRST_WAVES] * 2
    assert files("region=China", "end=2020-03-05", "end=2030-01-01") == [None, None]
    assert files("region=Italy", "counts=data/counts/batista.csv") == ["data/counts/batista.csv"]


@given(st.lists(st.text(max_size=300) | st.sampled_from(["a/b", "a_b", "A b", "..", "CON"]), unique=True))
def test_each_run_gets_a_folder_of_its_own_that_any_system_allows(names):
    runs = plan.Experiment("one", {}, {}, {"region": names}, {}).runs
    assert len(runs) == len(names)
    assert all(re.fullmatch(r"[a-z0-9][a-z0-9_-]{10,80}", folder) for folder in runs)
    fewer = plan.Experiment("one", {}, {}, {"region": names[1:]}, {}).runs
    assert fewer.items() <= runs.items()


NAMES = ["=1+1", "$\\x$", "_a", *"bcdefghi"]


@pytest.mark.parametrize(
    ("vary", "plot"),
    [
        ({}, {}),
        ({"region": NAMES}, {}),
        ({"region": NAMES[:3], "end": ["2020-03-01", "2020-04-01"]}, {}),
        ({"region": NAMES, "n": [1, 2]}, {"x": "n", "y": "size"}),
        ({"region": NAMES[:1]}, {"x": "nothing", "y": "size"}),
    ],
)
def test_a_summary_has_a_row_for_each_run_and_keeps_text_as_text(tmp_path, vary, plot):
    runs = plan.Experiment("one", {}, {}, vary, {}).runs
    outcomes = [{"status": "Too few."}]
    for size in ["inf", "", *range(1, len(runs))]:
        outcomes.append({"status": "ok", "results": {"size": str(size), "peak": "2020-03-01"}})
    for folder, outcome in zip(runs, outcomes, strict=False):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "provenance.json").write_text(json.dumps(outcome | {"parameters": {}}))
    summary.write(tmp_path, runs, plot, "one")

    rows = list(csv.DictReader((tmp_path / "summary.csv").read_text("utf-8").splitlines()))
    assert [row["status"] for row in rows] == ["Too few.", *["ok"] * (len(runs) - 1)]
    assert list(rows[0])[: len(vary) + 1] == [*vary, "status"]
    assert rows[0].get("region", "'=1+1") == "'=1+1"
    assert (tmp_path / "summary.png").read_bytes().startswith(b"\x89PNG")
