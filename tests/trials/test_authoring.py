"""The pipeline under an author who goes on working: real jobs, on a tiny notebook that can be held in mid-run."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from hashlib import sha256

import nbformat
import pandas as pd
import pytest
from conftest import WORKFLOW, console, copy_project, no_room, printed_by, write_notebook

CELLS = [
    'counts = "data/counts.csv"\nscale = 1\nout = None',
    """import os, time, pandas, pathlib
from verhulst.paper import Paper
pathlib.Path("waiting").touch()
while os.path.exists("hold"):
    time.sleep(0.05)
total = int(pathlib.Path(counts).read_text()) // scale
paper = Paper("one", globals())
paper.results(total=total)
paper.table("total", pandas.DataFrame({"total": [total]}), "The total.")
print(total)""",
]
TARGETS = pytest.mark.parametrize("target", [["one"], ["try", "one"]], ids=["main run", "experiment"])
UP_TO_DATE = "Everything is up to date."


@pytest.fixture
def project(tmp_path):
    folder = copy_project(tmp_path / "my project", WORKFLOW)
    (folder / "data").mkdir()
    (folder / "data" / "counts.csv").write_text("10")
    for key in ("one", "two"):
        write_notebook(folder / f"{key}.ipynb", *CELLS)
    entries = {key: {"file": f"{key}.ipynb"} for key in ("one", "two")}
    (folder / "config.yaml").write_text(json.dumps({"notebooks": entries}))
    return folder


@contextmanager
def in_mid_run(project, *args):
    """The block runs while the notebook waits, just before it reads its counts."""
    (project / "waiting").unlink(missing_ok=True)
    (project / "hold").touch()
    with ThreadPoolExecutor() as pool:
        run = pool.submit(console, project, *args)
        try:
            while not (project / "waiting").exists():
                assert not run.done(), run.result().text
                time.sleep(0.05)
            yield run
        finally:
            (project / "hold").unlink()


def add_cell(notebook):
    cells = nbformat.read(notebook, 4)
    cells.cells.append(nbformat.v4.new_code_cell("print('mine')"))
    nbformat.write(cells, notebook)


def result(project, target):
    """The total, and the hash of the counts that its provenance gives."""
    folder = project / "build/runs/one"
    table = project / "figures/one/total.csv"
    if target[0] == "try":
        table = project / "build/experiments/try/summary.csv"
        folder = table.parent / pd.read_csv(table)["folder"][0]
    record = json.loads((folder / "provenance.json").read_text())
    return pd.read_csv(table)["total"][0], record["data"]["data/counts.csv"]


def of(total):
    return total, sha256(str(total).encode()).hexdigest()


def test_a_cell_that_is_saved_during_a_run_is_run_next_time_and_stored(project):
    with in_mid_run(project, "one") as run:
        add_cell(project / "one.ipynb")
    assert "one.ipynb changed during the run, so one is out of date" in run.result().stdout
    done = console(project, "store", "one")
    assert "To do: one, store." in done.stdout and "Stored new outputs in one.ipynb." in done.stdout
    assert printed_by(nbformat.read(project / "one.ipynb", 4).cells[-1]) == "mine\n"
    assert not (project / "figures" / "two").exists()
    assert UP_TO_DATE in console(project, "one").stdout


def test_a_cell_that_is_saved_during_store_stays(project):
    with in_mid_run(project, "store", "one") as run:
        add_cell(project / "one.ipynb")
        saved = (project / "one.ipynb").read_bytes()
    assert run.result().returncode == 1 and "one.ipynb was saved after" in run.result().stderr
    assert (project / "one.ipynb").read_bytes() == saved


@TARGETS
def test_content_decides_and_dates_do_not(project, target):
    counts = project / "data" / "counts.csv"
    console(project, *target)
    for date in (time.time(), 0):
        for file in (counts, project / "one.ipynb", *project.glob("workflow/**/*.py")):
            os.utime(file, (date, date))
        assert UP_TO_DATE in console(project, *target).stdout
    for total, date in [(20, 0), (30, time.time() + 9 * 3600)]:  # the second as from another time zone
        counts.write_text(str(total))
        os.utime(counts, (date, date))
        done = console(project, *target)
        assert done.returncode == 0, done.text
        assert result(project, target) == of(total)


@TARGETS
@pytest.mark.parametrize("totals", [[20], [20, 10]], ids=["changed", "and changed back"])
def test_no_result_is_kept_of_counts_that_change_during_a_run(project, target, totals):
    with in_mid_run(project, *target) as run:
        for total in totals:
            (project / "data" / "counts.csv").write_text(str(total))
    assert run.result().returncode == 1 and "data/counts.csv changed while" in run.result().stderr
    assert not list(project.glob("build/**/provenance.json")) and not (project / "figures").exists()
    assert console(project, *target).returncode == 0
    assert result(project, target) == of(totals[-1])


@TARGETS
def test_a_private_file_and_a_module_of_ones_own_are_watched_too(project, target):
    (project / "private").mkdir()
    files = [project / name for name in ("private/more.txt", "more.csv", "helpers.py")]
    for file in files:
        file.write_text("1")
    write_notebook(
        project / "one.ipynb", *CELLS, "import helpers\nopen('private/more.txt'), open('more.csv')"
    )
    assert console(project, *target).returncode == 0
    for file in files:
        file.write_text("2")
        assert "Nothing to be done" not in console(project, *target, "--dry-run").text
        file.write_text("1")
        assert UP_TO_DATE in console(project, *target).stdout


def test_an_experiment_tries_again_after_a_missing_module_or_a_deleted_table(project):
    write_notebook(project / "one.ipynb", *CELLS, "__import__('absent')")
    assert console(project, "try", "one").returncode == 1
    (project / "absent.py").touch()
    assert console(project, "try", "one").returncode == 0
    [table] = project.glob("build/experiments/try/*/total.csv")
    table.unlink()
    assert console(project, "try", "one").returncode == 0 and table.exists()


def test_an_archive_never_has_another_configuration_than_its_results(project):
    with in_mid_run(project, "archive") as run, (project / "config.yaml").open("a") as config:
        config.write("\n# saved meanwhile\n")
    assert "config.yaml changed during the run" in run.result().stderr
    assert not (project / "build" / "archive.zip").exists()


@pytest.mark.skipif(os.name == "nt", reason="it signals a group of processes")
def test_ctrl_c_ends_a_run_with_one_line(project):
    (project / "hold").touch()
    command = [sys.executable, "-m", "verhulst_workflow", "one"]
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    as_in_a_terminal = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, cwd=project, process_group=0, preexec_fn=as_in_a_terminal, **output
    ) as run:
        while not (project / "waiting").exists() and run.poll() is None:
            time.sleep(0.05)
        os.killpg(run.pid, signal.SIGINT)
        said = run.communicate()[0].splitlines()
    assert (run.returncode, said[1:]) == (130, ["Interrupted. The next run goes on from here."])


def test_a_summary_never_mixes_two_versions_of_a_notebook(project):
    with in_mid_run(project, "try", "one", "scale=1", "scale=2", "--cores", 1) as run:
        add_cell(project / "one.ipynb")
    assert run.result().returncode == 1 and "the summary was not made" in run.result().stderr
    assert "To do: 1 run, the summary." in console(project, "try", "one", "scale=1", "scale=2").stdout


def test_a_result_that_git_has_put_back_is_made_again_and_reported(project):
    (project / "data" / "published").mkdir()
    assert console(project).returncode == 0
    good = {file: file.read_bytes() for file in project.glob("figures/**/*.csv")}
    (project / "figures" / "claims.csv").write_text("another commit's")
    done = console(project, "store")
    assert "figures/claims.csv is changed." in done.stdout and "Nothing in figures/" not in done.stdout
    (project / "figures" / "one" / "total.csv").write_text("total\n99\n")
    assert "figures/one/: 1 of 1 files are changed." in console(project).stdout
    assert {file: file.read_bytes() for file in good} == good


def test_an_experiment_with_no_run_that_is_ok_fails_every_time(project):
    for _ in range(2):
        done = console(project, "try", "one", "scale=0")
        assert done.returncode == 1 and UP_TO_DATE not in done.text
        assert "No run of try is ok" in done.stderr and "ZeroDivisionError" in done.stderr
    assert console(project, "try", "one", "scale=0", "scale=1").returncode == 0


@TARGETS
def test_a_full_disk_is_named_and_is_no_result(project, target):
    large = "pathlib.Path(out, 'large.txt').write_text('x' * 2_000_000)"
    write_notebook(project / "one.ipynb", *CELLS, large)
    with no_room(1_000_000):
        done = console(project, *target)
    assert done.returncode == 1 and "the disk is full" in done.stderr and "Traceback" not in done.text
    assert console(project, *target).returncode == 0
    assert result(project, target) == of(10)
