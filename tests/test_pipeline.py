"""The real Snakefile, on two tiny notebooks in a folder with spaces in its name."""

import datetime
import json
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from conftest import ROOT, copy_project, python

from verhulst import InputError
from verhulst._pipeline.config import validated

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
    folder = copy_project(
        tmp_path / "my project", ["lib", "Snakefile", "editions.smk", "world.smk", "requirements.lock"]
    )
    (folder / "data" / "counts").mkdir(parents=True)
    for key in ("one", "two"):
        cells = [nbformat.v4.new_code_cell(source.replace("KEY", key)) for source in CELLS]
        cells[0].metadata.tags = ["parameters"]
        notebook = nbformat.v4.new_notebook(cells=cells, metadata={"language_info": {"name": "python"}})
        nbformat.write(notebook, folder / f"{key}.ipynb")
        (folder / "data" / "counts" / f"{key}.csv").write_text("1")
    configure(folder)
    return folder


def snakemake(project, *args):
    return python("snakemake", "--cores", 2, "one", "two", *args, cwd=project)


def pending(project):
    return set(re.findall(r"rule (\w+):", snakemake(project, "-n").text))


def test_only_what_changed_runs_again_and_failure_loses_nothing(project):
    table = project / "figures" / "one" / "table1_x.csv"
    assert snakemake(project).returncode == 0
    assert pending(project) == set()

    (project / "data" / "counts" / "two.csv").write_text("2")
    assert pending(project) == {"two"}
    assert snakemake(project).returncode == 0

    awkward = 'Côte d\'Ivoire {x} $(y) "01001"'
    configure(project, one={"region": awkward, "scale": 1e-5})
    assert pending(project) == {"one"}
    assert snakemake(project).returncode == 0
    good = table.read_text("utf-8")
    assert good == repr(["1", awkward, 1e-5, "2020-03-01"])

    configure(project, one={"scale": 0})
    failed = snakemake(project)
    assert failed.returncode != 0
    assert "failed in cell In [4], which begins: 1 / scale" in failed.text
    assert "ZeroDivisionError" in (project / "build" / "logs" / "one.log").read_text()
    assert table.read_text("utf-8") == good

    configure(project)
    assert snakemake(project).returncode == 0
    table.unlink()
    assert pending(project) == {"one"}
    assert snakemake(project).returncode == 0
    assert table.exists()

    with (project / "lib" / "verhulst" / "curves.py").open("a") as library:
        library.write("# changed\n")
    assert pending(project) == {"one", "two"}


def test_a_bad_config_stops_the_run_with_one_message(project):
    (project / "config.yaml").write_text(
        "notebooks:\n  one:\n    file: one.ipynb\n    parameters: {region: NO}"
    )
    done = snakemake(project)
    assert done.returncode != 0
    assert "one.region must be like 'NO', not False. Put it in quotes." in done.text
    assert "Traceback" not in done.text


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"file": "none.ipynb"}, "does not exist"),
        ({"file": "one.ipynb", "params": {}}, "nothing else"),
        ({"file": "one.ipynb", "parameters": {"regoin": "x"}}, "no parameter 'regoin'"),
        ({"file": "one.ipynb", "parameters": {"out": "x"}}, "no parameter 'out'"),
        ({"file": "one.ipynb", "parameters": {"scale": "big"}}, "must be like 1.0"),
        ({"file": "one.ipynb", "parameters": {"counts": "gone.csv"}}, "gone.csv does not exist"),
    ],
)
def test_config_is_validated(project, monkeypatch, entry, message):
    monkeypatch.chdir(project)
    with pytest.raises(InputError, match=message):
        validated({"notebooks": {"one": entry}})


def test_config_takes_bare_dates_and_any_reading_options(monkeypatch):
    monkeypatch.chdir(ROOT)
    given = {"end": datetime.date(2020, 4, 1), "reading": {"dayfirst": True}}
    jobs = validated(
        {"notebooks": {"mine": {"file": "notebooks/07_your_outbreak.ipynb", "parameters": given}}}
    )
    assert jobs["mine"]["parameters"] == {"end": "2020-04-01", "reading": {"dayfirst": True}}


def test_too_old_a_python_gets_one_line():
    pretend = f"import sys, runpy; sys.version_info = (3, 9, 0); runpy.run_path({str(ROOT / 'run')!r})"
    done = subprocess.run([sys.executable, "-c", pretend], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (
        1,
        "Verhulst needs Python 3.11, 3.12 or 3.13, and this is 3.9.\n",
    )


def test_a_failed_set_up_is_not_taken_for_a_finished_one(tmp_path):
    shutil.copy(ROOT / "run", tmp_path)
    (tmp_path / "pyproject.toml").write_text("")
    (tmp_path / "requirements.lock").write_text("./no-such-package\n")
    debris = tmp_path / ".venv" / "half-installed"
    debris.mkdir(parents=True)
    done = subprocess.run([sys.executable, tmp_path / "run"], capture_output=True, text=True)
    assert done.returncode == 1
    assert "Could not install" in done.stderr
    assert not debris.exists()
    assert not (tmp_path / ".venv" / "ready").exists()
