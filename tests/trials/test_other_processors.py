"""The results of `shaken_run`, which stands for another processor, against the committed ones."""

import shutil

import pytest
from conftest import (
    NOTEBOOKS,
    PAPERS,
    ROOT,
    SUPPLEMENTS,
    copy_project,
    differences_from_stored,
    last_places,
    snakemake,
)

from verhulst_workflow.pipeline import ledger, notebooks

pytestmark = pytest.mark.xdist_group("shaken run")


def contents(project):
    files = (project / "figures").rglob("*.*")
    return {file.relative_to(project).as_posix(): file.read_bytes() for file in files}


def test_everything_comes_back_from_nothing(shaken_run):
    assert differences_from_stored(shaken_run) == {}
    assert sorted(contents(shaken_run)) == sorted(contents(ROOT))
    for name in contents(shaken_run):
        if name.endswith(".png"):
            assert (shaken_run / "build" / name).with_suffix(".pdf").read_bytes().startswith(b"%PDF")


def test_publishing_the_run_changes_no_committed_figure(shaken_run, tmp_path, monkeypatch):
    monkeypatch.chdir(copy_project(tmp_path, ["figures", "data"]))
    figures = tmp_path / "figures"
    for key in NOTEBOOKS:
        fresh = shutil.copytree(
            shaken_run / "figures" / key, tmp_path / "fresh" / key, ignore=shutil.ignore_patterns(".*")
        )
        notebooks.publish(fresh, figures / key, last_places(shaken_run, key))
    ledger.write(figures / "claims.csv", figures / "claims.png", tmp_path / "claims.pdf", PAPERS)
    committed = contents(ROOT)
    assert [name for name, content in contents(tmp_path).items() if content != committed.get(name)] == []


def test_storing_the_run_changes_no_notebook(shaken_run):
    snakemake(shaken_run, "store")
    for notebook in [*NOTEBOOKS.values(), *SUPPLEMENTS.values()]:
        assert (shaken_run / notebook.relative_to(ROOT)).read_bytes() == notebook.read_bytes()
