"""./run new: the template for another paper."""

import re

import pandas as pd
import pytest
import yaml
from conftest import ROOT, copy_project, keep_only, python, snakemake

from verhulst import InputError
from verhulst_workflow.pipeline.new_paper import lay_out


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(copy_project(tmp_path, ["workflow/rules", "data", "config.yaml"]))
    return tmp_path


def everything(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_the_template_runs_into_the_ledger_and_passes_the_linter(tmp_path):
    project = copy_project(copy_project(tmp_path), ["pyproject.toml"])
    keep_only(project, "your_outbreak")
    assert python("verhulst_workflow", "new", "a_trial", cwd=project).returncode == 0
    snakemake(project, "ledger")
    claims = pd.read_csv(project / "figures" / "claims.csv")
    assert claims[["paper", "verdict", "kind"]].to_numpy().tolist() == [["a_trial", "reproduced", "result"]]
    assert (project / "build" / "notebooks" / "supplements" / "02_a_trial.ipynb").exists()
    for check in (["check"], ["format", "--check"]):
        assert python("ruff", *check, "notebooks", cwd=project).returncode == 0


def test_the_configuration_keeps_its_comments_and_its_order(project):
    lay_out("a_trial")
    config = (project / "config.yaml").read_text("utf-8")
    assert list(yaml.safe_load(config)["notebooks"])[-1] == "a_trial"
    assert re.sub(r"  a_trial:\n.*\n", "", config) == (ROOT / "config.yaml").read_text("utf-8")


@pytest.mark.parametrize("key", ["batista", "book", "test", "no", "../up", "Capital", "population"])
def test_a_key_that_is_taken_or_unsafe_changes_nothing(project, key):
    before = everything(project)
    with pytest.raises(InputError, match="key"):
        lay_out(key)
    assert everything(project) == before
