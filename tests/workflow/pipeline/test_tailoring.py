"""What is left of an article on other data. tests/trials/test_other_outbreaks.py runs the real ones."""

import json
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from verhulst import InputError
from verhulst_workflow.pipeline import notebooks
from verhulst_workflow.pipeline.tailoring import is_tailored, tailor

SETTINGS = {"here": "Chad", "there": "Peru", "end": 1, "there_end": 2}
CELLS = {
    "parameters": new_code_cell(
        "\n".join(f"{k} = {v!r}" for k, v in SETTINGS.items()), metadata={"tags": ["parameters"]}
    ),
    "method": new_code_cell('paper = Paper("smith", globals())  # there_end is not used here'),
    "story": new_markdown_cell("In Chad", metadata={"tags": ["published"]}),
    "here": new_code_cell("fit(here, end)", metadata={"tags": ["case:here"]}),
    "there": new_code_cell('fit(there, "there_end")', metadata={"tags": ["case:there"]}),
    "both": new_code_cell("compare()", metadata={"tags": ["case:here", "case:there"]}),
    "exercise": new_markdown_cell("Try it.", metadata={"tags": ["exercise"]}),
}
ARTICLE = Path("article.ipynb")


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data/published").mkdir(parents=True)
    Path("data/published/smith.json").write_text(json.dumps(SETTINGS))
    nbformat.write(
        new_notebook(cells=[nbformat.from_dict(cell | {"id": name}) for name, cell in CELLS.items()]), ARTICLE
    )


def kept():
    return [cell.id for cell in nbformat.read(ARTICLE, 4).cells][2:]


@pytest.mark.parametrize(
    ("given", "cells"),
    [
        ({"here": "Fiji"}, ["here"]),
        ({"there": "Fiji", "there_end": 9}, ["there"]),
        ({"here": "Fiji", "there": "Peru"}, ["here", "there", "both"]),
        ({"there": []}, ["here"]),
        ({"end": 9}, ["here", "there", "both"]),
        ({"here": "Chad", "end": 9}, ["here"]),
    ],
)
def test_the_cases_that_are_named_stay_or_else_all(given, cells):
    assert tailor(ARTICLE, given)
    assert kept() == cells and is_tailored(nbformat.read(ARTICLE, 4))


@pytest.mark.parametrize("given", [{}, {"seed": 3}, SETTINGS, {"here": "Chad"}])
def test_the_papers_own_values_leave_it_whole(given):
    before = ARTICLE.read_bytes()
    assert not tailor(ARTICLE, given) and ARTICLE.read_bytes() == before


def test_in_an_experiment_the_papers_place_is_one_like_any_other():
    assert tailor(ARTICLE, {"here": "Chad"}, is_experiment=True) and kept() == ["here"]


def test_an_edit_of_the_parameters_cell_names_a_case_too():
    ARTICLE.write_text(ARTICLE.read_text().replace("'Peru'", "'Fiji'"))
    assert tailor(ARTICLE, {}) and kept() == ["there"]


def test_a_value_that_nothing_would_use_is_refused():
    with pytest.raises(
        InputError, match="^there_end is for the case of there, and this run has only that of here"
    ):
        tailor(ARTICLE, {"here": "Fiji", "there_end": 9})


def test_a_folder_of_results_holds_one_run_and_the_users_own_files():
    target = Path("figures")
    for run, names in enumerate([["fig01.png", "fig02.png", "claims.csv"], ["fig01.png", "other.csv"]]):
        Path(f"run{run}").mkdir()
        for name in names:
            Path(f"run{run}", name).write_text(str(run))
        notebooks.publish(Path(f"run{run}"), target)
        (target / "my notes.csv").write_text("mine")
    found = {file.name: file.read_text() for file in target.glob("[!.]*")}
    assert found == {"fig01.png": "1", "other.csv": "1", "my notes.csv": "mine"}
