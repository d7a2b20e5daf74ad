"""Only what a notebook declares is published. tests/trials/test_privacy.py opens the editions themselves."""

import subprocess
from pathlib import Path

import nbformat
import pytest
from conftest import NOTEBOOKS, ROOT, SUPPLEMENTS, copy_project, write_notebook

from verhulst_workflow.pipeline import checksums, declared


@pytest.fixture
def notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()
    for name in ("default", "given", "listed", "quoted", "my ward", "comment", "cases", "linked"):
        Path(f"data/{name}.csv").touch()
    Path("outside.csv").touch()
    write_notebook(
        "one.ipynb",
        'counts = "data/default.csv"\nmore = ["data/listed.csv", "data/../outside.csv"]',
        '%time open(\'../data/quoted.csv\')\nopen("data/my ward.csv")  # or "data/comment.csv"',
        'open(f"data/{name}.csv")["cases"]',
    )
    cells = nbformat.read("one.ipynb", 4)
    cells.cells[2].metadata.counts = ["counts", "data/linked.csv"]
    nbformat.write(cells, "one.ipynb")
    return Path("one.ipynb")


def test_a_comment_or_a_guess_declares_nothing(notebook):
    published = [file.stem for file in declared.public_with([notebook])]
    assert published == ["default", "linked", "listed", "my ward", "quoted"]
    assert "data/cases.csv" in declared.guessed(notebook)


def test_a_given_file_takes_the_place_of_the_default(notebook):
    files = declared.files_of(notebook, {"counts": "data/given.csv"})
    assert "data/given.csv" in files and "data/default.csv" not in files


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_our_notebooks_declare_all_that_they_may_read(key, monkeypatch):
    monkeypatch.chdir(ROOT)
    supplements = [SUPPLEMENTS[key]] if key in SUPPLEMENTS else []
    guessed = {file for notebook in (NOTEBOOKS[key], *supplements) for file in declared.guessed(notebook)}
    recorded = {row.split(",")[0] for row in checksums.CHECKSUMS.read_text().splitlines()}
    assert guessed & recorded <= set(declared.files_of_run(NOTEBOOKS[key], supplements, {}))


def test_the_checksums_name_no_file_of_the_users(tmp_path, monkeypatch):
    monkeypatch.chdir(copy_project(tmp_path, ["data", "notebooks", "config.yaml"]))
    Path("data/counts/batista_ward.csv").write_text("private")
    checksums.record()
    assert checksums.CHECKSUMS.read_bytes() == (ROOT / checksums.CHECKSUMS).read_bytes()


def test_git_takes_no_roster_and_no_submission(tmp_path):
    copy_project(tmp_path, [".gitignore"])
    for name in ("class.csv", "class.xlsx", "handed_in/ann/01.ipynb", "handed_in.zip", "private/2027.csv"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    for command in (["init", "--quiet"], ["add", "-A"]):
        subprocess.run(["git", *command], cwd=tmp_path, check=True)
    assert subprocess.check_output(["git", "ls-files"], cwd=tmp_path, text=True).split() == [".gitignore"]
