"""The notebooks as stored, and what nbval must refuse or let pass."""

import ast
import json
import re
from itertools import takewhile

import nbformat
import pandas as pd
import papermill
import pytest
from conftest import (
    CLASSES,
    NOTEBOOKS,
    OWN_PAPERS,
    QUICKEST_PAPER,
    ROOT,
    SUPPLEMENTS,
    chapter,
    copy_project,
    python,
    tagged,
    write_notebook,
)
from nbconvert import HTMLExporter

from verhulst import InputError
from verhulst.kernel import execute
from verhulst_workflow.pipeline.agreement.numbers import ESTIMATE_FOLLOWS
from verhulst_workflow.pipeline.parameters import defaults, tags_of
from verhulst_workflow.pipeline.storing import FOLDED

FOR_NBVAL = ["pyproject.toml", "tests/nbval_plugin.py", "config.yaml"]
ONE_NOW_AND_ALL_IN_TRIALS = [
    pytest.param(key, marks=[] if key == QUICKEST_PAPER else [pytest.mark.trial]) for key in NOTEBOOKS
]


def code_cells(key):
    """Those of the notebook, and then of any supplement."""
    return [cell for notebook in stored(key) for cell in notebook.cells if cell.cell_type == "code"]


def stored(key):
    return [nbformat.read(files[key], 4) for files in (NOTEBOOKS, SUPPLEMENTS) if key in files]


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_stored_from_one_clean_run(key):
    """nbval passes a notebook that was never executed."""
    code = code_cells(key)
    outputs = [output for cell in code for output in cell.outputs]
    for notebook in stored(key):
        counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
        assert counts == list(range(1, len(counts) + 1))
    assert [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"] == []
    assert [tag for cell in code for tag in cell.metadata.get("tags", []) if "nbval" in tag] == []
    images = [output for output in outputs if "image/png" in output.get("data", {})]
    assert all(image.metadata["image/png"]["alt"] for image in images)
    assert {i.data["text/plain"] for i in images} == {p.name for p in (ROOT / "figures" / key).glob("*.png")}


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_a_viewer_shows_no_raw_cell(key):
    notebook = nbformat.read(NOTEBOOKS[key], 4)
    notebook.cells = [cell for cell in notebook.cells if cell.cell_type == "raw"]
    page, _ = HTMLExporter(template_name="basic").from_notebook_node(notebook)
    assert notebook.cells and page.strip() == ""


@pytest.mark.parametrize("key", ONE_NOW_AND_ALL_IN_TRIALS)
def test_a_misspelt_parameter_is_refused(key, tmp_path):
    """papermill itself only warns."""
    parameters = {"ned": "2020-02-20", "out": str(tmp_path)}
    with pytest.raises(papermill.PapermillExecutionError, match="InputError.*no parameter 'ned'") as refusal:
        execute(NOTEBOOKS[key], tmp_path / "run.ipynb", parameters, tmp_path / "log", cwd=ROOT)
    offered = refusal.value.evalue.removesuffix(".").split("It has: ")[1].split(", ")
    assert set(offered) == set(defaults(NOTEBOOKS[key]))


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_papermill_sees_every_parameter(key):
    """It cannot parse a line whose comment holds an equals sign."""
    assert list(papermill.inspect_notebook(NOTEBOOKS[key])) == list(defaults(NOTEBOOKS[key]))


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_a_sentence_says_when_a_whole_number_is_rounded(key):
    """Otherwise it is held to be a count, and would fail on the processor where it rounds the other way."""
    tree = ast.parse("\n".join(cell.source for cell in code_cells(key) if not cell.source.startswith("%%")))
    for sentence in (node for node in ast.walk(tree) if isinstance(node, ast.JoinedStr)):
        before = ""
        for part in sentence.values:
            if isinstance(part, ast.Constant):
                before += part.value
                continue
            if part.format_spec and re.search(r"\.0[f%]", ast.unparse(part.format_spec)):
                assert ESTIMATE_FOLLOWS.search(before), ast.unparse(sentence)
            before += "1"


@pytest.mark.parametrize("key", ONE_NOW_AND_ALL_IN_TRIALS)
def test_nbval_fails_when_the_counts_rise_by_three_per_cent(key, tmp_path):
    project = copy_project(tmp_path / "copy", ["notebooks", "data", *FOR_NBVAL])
    file = project / defaults(NOTEBOOKS[key])["counts"]
    table = pd.read_csv(file)
    table.assign(cases=(1.03 * table["cases"]).round()).to_csv(file, index=False)
    done = python("pytest", "--nbval", "--exitfirst", NOTEBOOKS[key].relative_to(ROOT), cwd=project)
    assert done.returncode == 1
    assert "Cell outputs differ" in done.text
    assert "1 failed" in done.text and " passed" in done.text


TINY = [
    "out = None",
    "import pandas as pd\nfrom verhulst import plots\nfrom verhulst.paper import Paper\n"
    "paper = Paper('tiny', globals())",
    "paper.table('boundary', pd.DataFrame({'cases': [7], 'share': [0.1451]}), 'A table.', digits=2)",
    "paper.table('count', pd.DataFrame({'cases': [7], 'share': [0.3]}), 'A table.', digits=2)",
    "fig, ax = plots.panels()\nax.plot([0, 1, 4])\npaper.figure('curve', fig, 'A figure.')",
]


def test_nbval_holds_outputs_and_files_to_the_rules_of_agreement(tmp_path):
    project = copy_project(tmp_path, FOR_NBVAL)
    (project / "config.yaml").write_text(json.dumps({"notebooks": {"tiny": {"file": "tiny.ipynb"}}}))
    file = project / "tiny.ipynb"
    write_notebook(file, *TINY)
    stored = execute(file, file, {"out": "figures/tiny"}, project / "log", cwd=project)
    del stored.cells[1]  # papermill's own
    stored.cells[2].source = TINY[2].replace("0.1451", "0.1449")
    stored.cells[3].source = TINY[3].replace("[7]", "[8]")
    stored.cells[4].source = TINY[4].replace("[0, 1, 4]", "[0, 1.1, 4]")
    nbformat.write(stored, file)
    (project / "figures" / "tiny" / "stale.csv").write_text("")

    done = python("pytest", "--nbval", "-v", "tiny.ipynb", cwd=project)
    verdicts = re.findall(r"^tiny.*? (PASSED|FAILED)", done.stdout, re.MULTILINE)
    assert verdicts == ["PASSED", "PASSED", "PASSED", "FAILED", "FAILED", "FAILED"], done.text
    assert set(re.findall(r"figures/tiny/(\S+):", done.text)) == {"count.csv", "curve.png", "stale.csv"}
    assert not (project / "build").exists()


def run_the_top(key, settings):
    """The cells up to the last that is tagged `settings`, without a kernel."""
    notebook, names = nbformat.read(NOTEBOOKS[key], 4), {}
    last = notebook.cells.index(tagged(notebook, "settings")[-1])
    for cell in notebook.cells[: last + 1]:
        if cell.cell_type == "code":
            exec(cell.source, names)
        if "parameters" in cell.metadata.get("tags", []):
            names |= settings


@pytest.mark.parametrize("key", CLASSES)
def test_a_notebook_names_the_parameter_that_makes_no_sense(key, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    nonsense = chapter(key).NONSENSE
    assert {name for _, name in nonsense} >= set(defaults(NOTEBOOKS[key])) - {"out"}
    for settings, name in nonsense:
        with pytest.raises(InputError, match=rf"\b{name}\b"):
            run_the_top(key, settings | {"out": str(tmp_path)})


def before_the_exercises(key):
    return list(
        takewhile(lambda cell: "exercise" not in tags_of(cell), nbformat.read(NOTEBOOKS[key], 4).cells)
    )


def lines(cells):
    code = [cell for cell in cells if cell.cell_type == "code" and "parameters" not in tags_of(cell)]
    return sum(bool(line.strip()) for cell in code for line in cell.source.splitlines())


@pytest.mark.parametrize("key", CLASSES)
def test_an_article_is_short_and_its_lesson_is_free_of_guards(key):
    cells = before_the_exercises(key)
    unfolded = [
        cell for cell in cells if cell.cell_type == "code" and FOLDED.keys().isdisjoint(tags_of(cell))
    ]
    assert sum(len(cell.source.split()) for cell in cells if cell.cell_type == "markdown") <= 3000
    assert lines(cells) <= 500 and lines(unfolded) <= 200
    assert not any(re.search(r"as_published|given\.(?!noun)|globals\(", cell.source) for cell in unfolded)


@pytest.mark.parametrize("key", OWN_PAPERS)
def test_an_article_on_a_paper_is_its_method_and_leaves_the_checks_to_its_supplement(key):
    cells = before_the_exercises(key)
    assert sum(len(cell.source.split()) for cell in cells if cell.cell_type == "markdown") <= 2300
    assert lines(cells) <= 320
    assert lines(cell for cell in cells if {"settings", "ledger"} & {*tags_of(cell)}) <= 50
    assert lines(takewhile(lambda cell: "$$" not in cell.source, cells)) <= 40
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    assert not re.search(r"\bassert |paper\.(compare|explain|headlines|ledger)\(", code)
    first = next(cell for cell in stored(key)[1].cells if cell.cell_type == "code")
    assert first.source == f"%%capture\n%run ../{NOTEBOOKS[key].name}" and "runs-article" in tags_of(first)


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_jupyterlab_folds_solutions_and_scripts(key):
    notebook = nbformat.read(NOTEBOOKS[key], 4)
    for cell in [cell for tag in ("solution", "abstract", "slides") for cell in tagged(notebook, tag)]:
        assert cell.metadata.jupyter.source_hidden
        assert cell.cell_type != "code" or cell.metadata.jupyter.outputs_hidden
