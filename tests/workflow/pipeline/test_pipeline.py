"""The pipeline's parts, and its plan. tests/trials/test_workflow.py executes it."""

import datetime
import re
from pathlib import Path

import nbformat
import papermill
import pytest
from conftest import NOTEBOOKS, ROOT, copy_project, python, write_notebook

from verhulst import InputError
from verhulst_workflow.pipeline import notebooks, storing
from verhulst_workflow.pipeline.config import validated


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"file": "none.ipynb"}, "does not exist"),
        ({"file": "one.ipynb", "params": {}}, "nothing else"),
        ("one.ipynb", "^notebooks.one must have 'file'"),
        (
            {"file": "one.ipynb", "parameters": ["scale"]},
            "^notebooks.one.parameters must be a list of 'name: value'",
        ),
        ({"file": "one.ipynb", "parameters": {"regoin": "x"}}, "no parameter 'regoin'"),
        ({"file": "one.ipynb", "parameters": {"out": "x"}}, "no parameter 'out'"),
        ({"file": "one.ipynb", "parameters": {"scale": "big"}}, "must be like 1.0"),
        ({"file": "one.ipynb", "parameters": {"region": ["a", "b"]}}, "vary it in an experiment"),
        ({"file": "one.ipynb", "parameters": {"counts": "gone.csv"}}, "gone.csv does not exist"),
    ],
)
def test_config_is_validated(tmp_path, monkeypatch, entry, message):
    monkeypatch.chdir(tmp_path)
    source = 'counts = "data/one.csv"\nregion = "NO"\nscale = 1.0\nout = None'
    cell = nbformat.v4.new_code_cell(source, metadata={"tags": ["parameters"]})
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), "one.ipynb")
    with pytest.raises(InputError, match=message):
        validated({"notebooks": {"one": entry}})


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({}, "must have 'notebooks'"),
        ({"notebooks": {}, "world_job": 2}, "'world_job' was unexpected"),
        ({"notebooks": None}, "^notebooks must have an entry"),
        ({"notebooks": {"my paper": {"file": "a"}}}, "letters, digits and _ only: 'my paper'"),
        ({"notebooks": {2020: {"file": "a"}}}, "letters, digits and _ only: 2020"),
        ({"notebooks": {}, "world_jobs": 0}, "^world_jobs must be a whole number from 1 up"),
        ({"notebooks": {}, "world_jobs": True}, "^world_jobs must be a whole number from 1 up"),
    ],
)
def test_a_config_of_another_shape_gets_one_line(config, message):
    with pytest.raises(InputError, match=message) as refusal:
        validated(config)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    "source",
    [
        'counts: str = "data/one.csv"\nend: "str | None" = None\nlater: int',
        'counts, end = "data/one.csv", None',
        'end = counts = "data/one.csv"',
    ],
)
def test_a_parameter_is_seen_however_it_is_assigned(tmp_path, monkeypatch, source):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()
    Path("data/one.csv").touch()
    write_notebook("one.ipynb", source)
    jobs = validated({"notebooks": {"mine": {"file": "one.ipynb", "parameters": {"end": "data/one.csv"}}}})
    assert jobs["mine"]["data"] == ["data/one.csv"]


def test_config_takes_bare_dates_and_any_reading_options(monkeypatch):
    monkeypatch.chdir(ROOT)
    given = {"end": datetime.date(2020, 4, 1), "reading": {"dayfirst": True}}
    jobs = validated(
        {"notebooks": {"mine": {"file": "notebooks/07_your_outbreak.ipynb", "parameters": given}}}
    )
    assert jobs["mine"]["parameters"] == {"end": "2020-04-01", "reading": {"dayfirst": True}}


def test_the_real_workflow_plans_every_notebook_and_writes_only_results(tmp_path):
    project = copy_project(copy_project(tmp_path), ["docs"])
    targets = ["all", "store", "book", "course", "world", "calibration", "archive"]
    done = python("snakemake", "-n", *targets, cwd=project)
    assert done.returncode == 0, done.text
    assert set(re.findall(r"rule (\w+):", done.text)) >= {*NOTEBOOKS, "ledger", "book", "download"}
    outputs = re.findall(r"\w+/[^ ,]+", " ".join(re.findall(r"^ +output: (.+)", done.text, re.MULTILINE)))
    assert {"build/calibration/calibration.json", "build/calibration/remainder.json"} < set(outputs)
    assert {output.split("/")[0] for output in outputs} == {"build", "figures"}


def test_only_files_that_disagree_are_replaced(tmp_path):
    stored = {"boundary.csv": "x\n0.15\n", "moved.csv": "x\n0.16\n", "mine.txt": "notes"}
    fresh = dict.fromkeys(["boundary.csv", "moved.csv", "new.csv"], "x\n0.14\n")
    for folder, files in (("figures", stored), ("staging", fresh)):
        (tmp_path / folder).mkdir()
        for name, text in files.items():
            (tmp_path / folder / name).write_text(text)
    notebooks.publish(tmp_path / "staging", tmp_path / "figures", dict.fromkeys(fresh, "-2"))
    after = {file.name: file.read_text() for file in (tmp_path / "figures").glob("[!.]*")}
    assert after == stored | fresh | {"boundary.csv": stored["boundary.csv"]}


@pytest.mark.parametrize(
    "settings", [{}, {"every": 14}, {"regions": ["Côte d'Ivoire"] * 12, "counts": 'a\nout = "b".csv'}]
)
def test_readers_see_the_settings_of_the_run_and_not_its_scratch_folder(tmp_path, settings):
    defaults = {"every": 7, "regions": [], "counts": "c.csv", "out": None}
    cell = nbformat.v4.new_code_cell("\n".join(f"{name} = {value!r}" for name, value in defaults.items()))
    cell.metadata.tags = ["parameters"]
    source, executed = tmp_path / "source.ipynb", tmp_path / "executed.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), source)
    parameters = settings | {"out": str(tmp_path)}
    papermill.execute_notebook(
        source, executed, parameters, prepare_only=True, kernel_name="python3", language="python"
    )

    cells = storing.for_readers(executed).cells
    shown = {}
    exec("\n".join(cell.source for cell in cells), {}, shown)
    assert shown == defaults | settings
    assert len(cells) == (2 if settings else 1)
