"""The script `run`, with its commands recorded and not executed. tests/trials runs it for real."""

import errno
import importlib.machinery
import importlib.util
import os
import shutil
import subprocess
import sys
import threading

import pytest
from conftest import ROOT


@pytest.fixture
def run(tmp_path, monkeypatch):
    for file in ("run", "pyproject.toml", "requirements.lock"):
        shutil.copy(ROOT / file, tmp_path)
    loader = importlib.machinery.SourceFileLoader("run", str(tmp_path / "run"))
    script = importlib.util.module_from_spec(importlib.util.spec_from_loader("run", loader))
    loader.exec_module(script)
    script.commands, script.failing, script.really_call = [], [], script.call

    def call(*command):
        script.commands.append(" ".join(command))
        if "venv" in command:
            script.BIN.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / "run", script.PYTHON)
        return int(any(words in script.commands[-1] for words in script.failing))

    monkeypatch.setattr(script, "call", call)
    monkeypatch.setattr(script.signal, "signal", lambda *args: None)
    monkeypatch.setattr(script, "find_uv", lambda: "uv")
    return script


def installs(run, *args):
    """Who was asked to install the library, and with which extras."""
    run.commands.clear()
    run.main(list(args))
    asked = [command for command in run.commands if "--editable" in command]
    assert all("--constraint requirements.lock" in command for command in asked)
    return [("uv" if command.startswith("uv ") else "pip", command.split()[-1]) for command in asked]


@pytest.mark.parametrize("version", [(3, 9), (3, 15)])
def test_another_python_gets_one_line(version):
    pretend = f"import sys, runpy; sys.version_info = {(*version, 0)}; runpy.run_path({str(ROOT / 'run')!r})"
    done = subprocess.run([sys.executable, "-c", pretend], capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr == f"Verhulst needs Python 3.11 to 3.14, and this is 3.{version[1]}.\n"


def test_each_job_installs_what_it_needs_and_only_once(run):
    assert installs(run) == [("uv", ".")]
    assert installs(run, "course") == []
    assert installs(run, "homework", "1") == [("uv", ".[homework]")]
    assert installs(run, "mark", "1") == []
    assert installs(run, "test") == [("uv", ".[homework,test]")]
    assert installs(run, "-F", "book") == [("uv", ".[book]")]
    assert not any("--clear" in command for command in run.commands)
    assert installs(run, "test") == installs(run) == []


@pytest.mark.skipif(os.name == "nt", reason="the stand-in for pandoc is a shell script")
@pytest.mark.parametrize(
    ("version", "extras"),
    [(None, "pandoc,print"), ("2.17.1.1", "pandoc,print"), ("3.8", "print"), ("3.12.1", "print")],
)
def test_pandoc_is_installed_only_where_the_machine_has_no_recent_one(run, tmp_path, version, extras):
    run.ENV["PATH"] = str(tmp_path)
    if version:
        (tmp_path / "pandoc").write_text(f"#!/bin/sh\necho pandoc {version}\n")
        (tmp_path / "pandoc").chmod(0o755)
    assert installs(run, "slides") == [("uv", f".[{extras}]")]
    assert installs(run, "pdf") == []


def test_the_book_needs_the_typesetter_only_to_keep_its_pdfs_fresh(run):
    assert run.extras_for(["book"]) == {"book"}
    assert run.extras_for(["build/pdf/batista.pdf", "-n"]) == {"print"}
    (run.ROOT / "build" / "pdf").mkdir(parents=True)
    (run.ROOT / "build" / "pdf" / "book.pdf").touch()
    assert run.extras_for(["book"]) == {"book", "print"}
    assert run.extras_for([]) == set()


def test_arguments_go_to_pytest_without_the_linters(run):
    run.main(["test"])
    assert any("mypy" in command for command in run.commands)
    run.commands.clear()
    run.main(["test", "-k", "one"])
    assert [command.split()[1:] for command in run.commands] == [["-m", "pytest", "-k", "one"]]


def test_pip_takes_over_when_uv_fails(run):
    run.failing = ["uv pip"]
    assert installs(run) == [("pip", ".")]


def test_a_failed_set_up_is_not_taken_for_a_finished_one(run):
    run.failing = ["--editable"]
    with pytest.raises(SystemExit, match="Could not install"):
        run.main([])
    run.failing = []
    assert installs(run) == [("uv", ".")]
    assert "venv --clear" in run.commands[0]


def test_a_library_that_cannot_be_imported_is_not_ready(run):
    run.failing = ["-c import"]
    with pytest.raises(SystemExit, match="do not work"):
        run.main([])
    assert not (run.VENV / "ready").exists()


def test_python_3_14_is_told_about_the_compiler(run, monkeypatch):
    monkeypatch.setattr(run.sys, "version_info", (3, 14, 0))
    run.failing = ["--editable"]
    with pytest.raises(SystemExit, match="immutables, must be compiled"):
        run.main([])


def test_an_extra_that_cannot_be_had_leaves_the_other_jobs_working(run):
    run.main([])
    run.failing = ["--editable"]
    with pytest.raises(SystemExit, match="Could not install"):
        run.main(["lab"])
    assert installs(run) == []
    run.failing = []
    assert installs(run, "lab") == [("uv", ".[lab]")]


def test_new_pins_start_the_set_up_again(run):
    run.main([])
    (run.ROOT / "requirements.lock").write_text("")
    assert installs(run) == [("uv", ".")]
    assert "venv --clear" in run.commands[0]


def test_a_second_run_waits_for_the_first(run, monkeypatch):
    waiting = threading.Event()
    monkeypatch.setattr(run, "say", lambda message: message.startswith("Waiting") and waiting.set())
    second = threading.Thread(target=run.main, args=[[]])
    with run.alone():
        second.start()
        assert waiting.wait(30)
        assert run.commands == []
    second.join(30)
    assert "--nolock" in run.commands[-1]


@pytest.mark.skipif(os.name == "nt", reason="on Windows a lock belongs to one process")
def test_a_job_that_outlives_the_script_keeps_the_lock(run, tmp_path):
    until_told = "while [ ! -e done ]; do sleep 0.05; done &"
    with run.alone():
        run.really_call("sh", "-c", until_told)
    try:
        with open(tmp_path / "build" / "run.lock", "a") as file, pytest.raises(BlockingIOError):
            run.try_lock(file)
    finally:
        (tmp_path / "done").touch()


def test_the_lock_is_one_that_nfs_grants(run, monkeypatch):
    monkeypatch.setattr(run, "try_lock", lambda file: os.write(file.fileno(), b"only if open for writing"))
    with run.alone() as locked:
        assert locked


def test_without_locks_snakemake_keeps_its_own(run, monkeypatch):
    def no_locks(file):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(run, "try_lock", no_locks)
    run.main([])
    assert "console" in run.commands[-1] and "--nolock" not in run.commands[-1]


@pytest.mark.parametrize("spelling", ["--profile profiles/slurm", "--profile=./profiles/slurm/"])
def test_a_profile_keeps_its_released_name_unless_the_user_has_their_own(run, spelling):
    shutil.copytree(ROOT / "workflow" / "profiles", run.ROOT / "workflow" / "profiles")
    run.main(["world", *spelling.split()])
    assert "--workflow-profile workflow/profiles/default" in run.commands[-1]
    assert run.commands[-1].replace("=", " ").endswith("world --profile workflow/profiles/slurm")

    (run.ROOT / "profiles" / "slurm").mkdir(parents=True)
    run.main(["world", *spelling.split()])
    assert run.commands[-1].endswith(spelling)
