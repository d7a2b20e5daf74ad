"""./run and the environment that it makes: real processes, and tiny packages that need no index."""

import os
import runpy
import shutil
import subprocess
import sys
import zipfile

import pytest
from conftest import ROOT, WORKFLOW, copy_project, python

from verhulst_workflow.environment import Environment, alone


@pytest.mark.parametrize("version", [(3, 9), (3, 15)])
def test_another_python_gets_one_line(version):
    pretend = f"import sys, runpy; sys.version_info = {(*version, 0)}; runpy.run_path({str(ROOT / 'run')!r})"
    done = subprocess.run([sys.executable, "-c", pretend], capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr == f"Verhulst needs Python 3.11 to 3.14, and this is 3.{version[1]}.\n"


@pytest.mark.skipif(os.name == "nt", reason="the stand-in for pandoc is a shell script")
@pytest.mark.parametrize(
    ("args", "pandoc", "extras"),
    [
        ([], None, []),
        (["mark", "1", "book"], None, ["homework"]),
        (["-F", "book"], None, ["book"]),
        (["build/pdf/batista.pdf", "-n"], "3.12.1", ["print"]),
        (["slides"], "3.8", ["print"]),
        (["slides"], "2.17.1.1", ["pandoc", "print"]),
        (["slides"], None, ["pandoc", "print"]),
    ],
)
def test_a_command_gets_the_extras_that_it_needs(tmp_path, monkeypatch, args, pandoc, extras):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sys, "path", sys.path.copy())
    if pandoc:
        (tmp_path / "pandoc").write_text(f"#!/bin/sh\necho pandoc {pandoc}\n")
        (tmp_path / "pandoc").chmod(0o755)
    assert runpy.run_path(shutil.copy(ROOT / "run", tmp_path))["extras_for"](args) == extras


def wheel(folder, name):
    with zipfile.ZipFile(folder / f"{name}-1-py3-none-any.whl", "w") as archive:
        archive.writestr(f"{name}.py", "")
        archive.writestr(f"{name}-1.dist-info/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
        archive.writestr(f"{name}-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        archive.writestr(f"{name}-1.dist-info/RECORD", "")


@pytest.mark.trial
def test_an_environment_is_made_once_and_a_failure_is_never_taken_for_it(tmp_path, capfd):
    (tmp_path / "requirements.lock").write_text("verhulst==1\n")
    venv, debris = Environment(tmp_path), tmp_path / ".venv" / "debris"

    def set_up(*extras):
        capfd.readouterr()
        venv.set_up([], lambda: venv.install("--no-index", "--find-links", ".", "verhulst", *extras), extras)
        return capfd.readouterr().out

    with pytest.raises(SystemExit, match="Could not install"):
        set_up()
    debris.touch()
    wheel(tmp_path, "verhulst")
    assert "Setting up" in set_up() and not debris.exists()
    assert set_up() == ""

    with pytest.raises(SystemExit, match="Could not install"):
        set_up("lab")
    assert set_up() == ""  # an extra that cannot be had leaves the rest working
    wheel(tmp_path, "lab")
    assert "the packages for lab" in set_up("lab") and venv.succeeds(venv.python, "-c", "import lab")
    assert set_up("lab") == set_up() == ""

    (tmp_path / "requirements.lock").write_text("")
    assert "Setting up" in set_up() and not venv.installed("lab.py")


def test_a_second_command_waits_for_the_first(tmp_path):
    command = [sys.executable, "-m", "verhulst_workflow", "-n"]
    (tmp_path / "config.yaml").touch()
    with alone(tmp_path) as locked:
        second = subprocess.Popen(
            command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
        assert locked and second.stdout.readline().startswith("Waiting") and second.poll() is None
    assert second.communicate()[1].startswith("config.yaml is empty")


def test_arguments_go_to_pytest_without_the_linters(tmp_path):
    (tmp_path / "test_untidy.py").write_text("import os\ndef test_it(): assert 1 + 1 == 2\n")
    assert "F401" in python("verhulst_workflow", "test", cwd=tmp_path).stdout
    assert "1 passed" in python("verhulst_workflow", "test", "test_untidy.py", cwd=tmp_path).stdout


def test_a_profile_is_found_in_the_workflow_unless_the_user_has_their_own(tmp_path):
    project = copy_project(tmp_path, WORKFLOW)
    (project / "config.yaml").write_text("notebooks: {}")
    for folder, parts in (("workflow/profiles/mine", 2), ("profiles/mine", 3)):
        (project / folder).mkdir(parents=True)
        (project / folder / "config.yaml").write_text(f"config: [world_jobs={parts}]")
        done = python("verhulst_workflow", "world", "-n", "--profile=./profiles/mine/", cwd=project)
        assert f"part_0_of_{parts}.csv" in done.stdout, done.text
