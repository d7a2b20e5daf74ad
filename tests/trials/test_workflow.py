"""The real Snakefile and real kernels, on tiny notebooks in a folder with spaces in its name."""

import json
import re
import shutil
import socket

import nbformat
import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, WORKFLOW, console, copy_project, printed_by, python, snakemake, write_notebook
from jupyter_client.connect import LocalPortCache

from verhulst.kernel import execute

CELLS = [
    'counts = "data/counts/KEY.csv"\nregion = "NO"\nscale = 1.0\nend = "2020-03-01"\nout = None',
    "from pathlib import Path\n"
    'Path(out, "table1_x.csv").write_text(repr([Path(counts).read_text(), region, scale, end]), "utf-8")',
    "1 / scale",
]


def configure(project, **parameters):
    entries = {key: {"file": f"{key}.ipynb", "parameters": parameters.get(key)} for key in ("one", "two")}
    (project / "config.yaml").write_text(json.dumps({"notebooks": entries}))


@pytest.fixture
def project(tmp_path):
    folder = copy_project(tmp_path / "my project", WORKFLOW)
    (folder / "data" / "counts").mkdir(parents=True)
    for key in ("one", "two"):
        write_notebook(folder / f"{key}.ipynb", *(source.replace("KEY", key) for source in CELLS))
        (folder / "data" / "counts" / f"{key}.csv").write_text("1")
    configure(folder)
    return folder


def run_both(project, *args):
    return python("snakemake", "--cores", 2, "one", "two", *args, cwd=project)


def pending(project):
    return set(re.findall(r"rule (\w+):", run_both(project, "-n").text))


def test_only_what_changed_runs_again_and_failure_loses_nothing(project):
    table = project / "figures" / "one" / "table1_x.csv"
    assert run_both(project).returncode == 0
    assert pending(project) == set()

    (project / "data" / "counts" / "two.csv").write_text("2")
    assert pending(project) == {"two"}
    assert run_both(project).returncode == 0

    awkward = 'Côte d\'Ivoire {x} $(y) "01001" & %PATH%'
    configure(project, one={"region": awkward, "scale": 1e-5})
    assert pending(project) == {"one"}
    assert run_both(project).returncode == 0
    good = table.read_text("utf-8")
    assert good == repr(["1", awkward, 1e-5, "2020-03-01"])

    configure(project, one={"scale": 0})
    failed = run_both(project)
    assert failed.returncode != 0
    assert "failed in cell In [4], which begins: 1 / scale" in failed.text
    assert "ZeroDivisionError" in (project / "build" / "logs" / "one.log").read_text()
    assert table.read_text("utf-8") == good

    configure(project)
    assert run_both(project).returncode == 0
    table.unlink()
    assert pending(project) == {"one"}
    assert run_both(project).returncode == 0
    assert table.exists()

    for file, again in [
        ("workflow/verhulst_workflow/editions/printing/slides.py", set()),
        ("outbreak/verhulst/cli/options.py", set()),
        ("outbreak/verhulst/forecasting/trend.py", {"one", "two"}),
        ("lib/verhulst/curves.py", {"one", "two"}),
        ("workflow/verhulst_workflow/pipeline/job.py", {"one", "two"}),
    ]:
        with (project / file).open("a") as code:
            code.write("# changed\n")
        assert pending(project) == again, file
        assert run_both(project).returncode == 0


def test_a_supplement_runs_after_its_article_and_only_for_the_papers_case(project):
    ledger = "import pathlib\nledger = pathlib.Path(out, 'claims.csv')\n"
    write_notebook(
        project / "one.ipynb",
        "scale = 1.0\nout = None",
        ledger + "ledger.write_text('verdicts') if scale == 1 else print('Changed from the paper')",
    )
    (project / "supplements").mkdir()
    supplement = project / "supplements" / "one.ipynb"
    write_notebook(supplement, "out = None", ledger + "ledger.write_text(ledger.read_text() + ' and causes')")
    executed = project / "build" / "notebooks" / "supplements" / "one.ipynb"
    claims = project / "figures" / "one" / "claims.csv"
    snakemake(project, "one")
    assert claims.read_text() == "verdicts and causes" and executed.exists()

    write_notebook(supplement, "out = None", "1 / 0")
    failed = python("snakemake", "--cores", 1, "one", cwd=project)
    assert failed.returncode != 0 and "supplements/one.ipynb failed in cell" in failed.text

    configure(project, one={"scale": 2})
    snakemake(project, "one")
    assert not claims.exists() and not executed.exists()


def test_a_supplement_continues_in_its_articles_kernel_and_names_the_articles_sentences(project):
    write_notebook(project / "one.ipynb", "out = None", "open('runs', 'a').write('x')\nsize = 7")
    article = nbformat.read(project / "one.ipynb", 4)
    article.cells.append(nbformat.v4.new_markdown_cell("The size is 7. It is even."))
    nbformat.write(article, project / "one.ipynb")
    supplement = project / "supplements" / "one.ipynb"
    supplement.parent.mkdir()
    write_notebook(supplement, "out = None")
    notebook = nbformat.read(supplement, 4)
    checks = "assert size == 7, 'size is 7'\nassert size % 2 == 0, 'is even'"
    notebook.cells.insert(
        0, nbformat.v4.new_code_cell("%run ../one.ipynb", metadata={"tags": ["runs-article"]})
    )
    notebook.cells.append(nbformat.v4.new_code_cell(checks, metadata={"tags": ["finding"]}))
    nbformat.write(notebook, supplement)

    done = console(project, "one")
    assert "These sentences of one.ipynb no longer hold:\n  It is even.\n" in done.stdout
    assert "size is 7" not in done.stdout and (project / "runs").read_text() == "x"


def test_the_world_is_scored_in_parts(project):
    shutil.copy(ROOT / "data" / "hub_countries.txt", project / "data")
    days = pd.date_range("2021-02-01", periods=70)
    names = ["Austria", "Chad", "Italy"]
    made_up = [
        pd.DataFrame({"Date": days, "Country": name, "Confirmed": np.arange(70) ** 2}) for name in names
    ]
    (project / "build" / "downloads").mkdir(parents=True)
    pd.concat(made_up).to_csv(project / "build" / "downloads" / "countries-aggregated.csv")
    snakemake(project, "world", "--config", "world_jobs=2")
    assert list(pd.read_csv(project / "build" / "world" / "scores.csv")["country"].unique()) == names


def test_calibration_makes_the_shipped_weights_again_and_only_in_build(downloads, tmp_path):
    project = copy_project(tmp_path)
    shipped = project / "outbreak" / "verhulst" / "forecasting"
    before = {file: file.stat().st_mtime_ns for file in shipped.glob("*.json")}
    snakemake(project, "calibration")
    assert before == {file: file.stat().st_mtime_ns for file in shipped.glob("*.json")}

    def both(name):
        return [
            json.loads((folder / name).read_text()) for folder in (project / "build" / "calibration", shipped)
        ]

    fresh, stored = both("calibration.json")
    for kind, tables in stored.items():
        for name, rows in tables.items():
            np.testing.assert_allclose(fresh[kind][name], rows, atol=0.005)
    fresh, stored = both("remainder.json")
    np.testing.assert_allclose(fresh["coefficients"], stored["coefficients"], atol=0.01)
    assert fresh["record"] == pytest.approx(stored["record"], abs=0.005)


def test_a_bad_config_stops_the_run_with_one_message(project):
    (project / "config.yaml").write_text(
        "notebooks:\n  one:\n    file: one.ipynb\n    parameters: {region: NO}"
    )
    done = run_both(project)
    assert done.returncode != 0
    assert "one.region must be like 'NO', not False. Put it in quotes." in done.text
    assert "Traceback" not in done.text


@pytest.mark.parametrize("earlier_ports", [0, 1], ids=["shell, and it dies", "IOPub, and it hangs"])
def test_a_kernel_whose_port_was_taken_starts_again(tmp_path, monkeypatch, earlier_ports):
    write_notebook(tmp_path / "tiny.ipynb", "print(6 * 7)")
    with socket.create_server(("127.0.0.1", 0)) as rival:
        taken, find = [rival.getsockname()[1], *[None] * earlier_ports], LocalPortCache.find_available_port
        monkeypatch.setattr(
            LocalPortCache, "find_available_port", lambda *a: (taken and taken.pop()) or find(*a)
        )
        run = execute(tmp_path / "tiny.ipynb", tmp_path / "run.ipynb", {}, tmp_path / "log", start_timeout=15)
    assert "ZMQError" in (tmp_path / "log").read_text("utf-8")
    assert printed_by(run.cells[0]) == "42\n"
