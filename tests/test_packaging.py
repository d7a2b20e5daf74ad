"""The pins, and what `verhulst reproduce` lays out. `.ci/installs` tries real installations."""

import tomllib

import pytest
import yaml
from click.testing import CliRunner
from conftest import ROOT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from verhulst import _project
from verhulst.cli import main

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def test_the_lock_pins_every_declared_dependency():
    pins = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines()]
    extras = [PYPROJECT["project"]["optional-dependencies"][name] for name in ("book", "lab", "test")]
    for wanted in map(Requirement, sum(extras, PYPROJECT["project"]["dependencies"])):
        versions = [next(iter(p.specifier)).version for p in pins if p.name == canonicalize_name(wanted.name)]
        assert versions and all(version in wanted.specifier for version in versions), wanted


def test_the_conda_environment_has_no_pins_of_its_own():
    python, pip, through_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python in ("python=3.11", "python=3.12", "python=3.13")
    assert (pip, through_pip) == ("pip", {"pip": ["-r requirements.lock", "-e ."]})


def test_the_layout_has_all_that_the_wheel_ships(tmp_path):
    _project.lay_out(tmp_path / "new")
    for part in [
        *PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"],
        "lib/verhulst/cli.py",
    ]:
        assert (tmp_path / "new" / part).exists(), part
    assert not (tmp_path / "new" / "figures").exists()
    assert (tmp_path / "new" / "run").stat().st_mode & 0o100


@pytest.mark.parametrize("target", [".", ".hidden"])
def test_reproduce_refuses_what_holds_files(tmp_path, target):
    (tmp_path / ".hidden").write_text("mine")
    result = CliRunner().invoke(main, ["reproduce", str(tmp_path / target)])
    assert result.exit_code == 2 and "new or empty folder" in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
