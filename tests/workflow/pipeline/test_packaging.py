"""The pins, and what `verhulst reproduce` lays out. tests/trials tries real installations."""

import os
import subprocess
import tomllib

import pandas as pd
import pytest
import yaml
from click.testing import CliRunner
from conftest import ROOT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from verhulst.cli import main
from verhulst.paper import Paper
from verhulst_workflow.pipeline.layout import lay_out

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
INTEL_MAC = {"sys_platform": "darwin", "platform_machine": "x86_64"}


def test_the_lock_pins_every_declared_dependency():
    pins = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines()]
    extras = [
        extra for name, extra in PYPROJECT["project"]["optional-dependencies"].items() if name != "slurm"
    ]
    for wanted in map(Requirement, sum(extras, PYPROJECT["project"]["dependencies"])):
        same = [pin for pin in pins if pin.name == canonicalize_name(wanted.name)]
        if wanted.marker:  # a bound for one platform holds for that platform's pin
            same = [pin for pin in same if pin.marker.evaluate(INTEL_MAC)]
        versions = [next(iter(pin.specifier)).version for pin in same]
        assert versions and all(version in wanted.specifier for version in versions), wanted


def test_the_conda_environment_has_no_pins_of_its_own():
    python, pip, through_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python in ("python=3.11", "python=3.12", "python=3.13")
    assert (pip, through_pip) == ("pip", {"pip": ["-c requirements.lock", "-e .[lab,book,test]"]})


@pytest.mark.trial
def test_the_layout_has_every_file_of_the_project_but_its_results(tmp_path):
    tracked = subprocess.run(
        ["git", "ls-files"], cwd=ROOT, capture_output=True, text=True
    ).stdout.splitlines()
    if not tracked:
        pytest.skip("only git knows which files are the project's")
    lay_out(tmp_path)
    missing = {file.split("/")[0] for file in tracked if not (tmp_path / file).exists()}
    assert missing == {"figures", ".ci", ".github", ".gitattributes"}
    assert os.access(tmp_path / "run", os.X_OK)


def test_outside_a_project_a_notebook_writes_to_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    paper = Paper("mine", {"out": None})
    paper.table("sizes", pd.DataFrame({"K": [1]}), "A table.")
    assert (tmp_path / "build" / "scratch" / "mine" / "sizes.csv").exists()
    assert paper.path("data/counts/batista.csv").exists()


@pytest.mark.parametrize("target", [".", ".hidden"])
def test_reproduce_refuses_what_holds_files(tmp_path, target):
    (tmp_path / ".hidden").write_text("mine")
    result = CliRunner().invoke(main, ["reproduce", str(tmp_path / target)])
    assert result.exit_code == 2 and "new or empty folder" in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
