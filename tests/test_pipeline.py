"""The real Snakefile, on two tiny notebooks in a folder with spaces in its name."""

import datetime
import json
import re
import socket

import nbformat
import pytest
from conftest import NOTEBOOKS, ROOT, WORKFLOW, copy_project, python
from jupyter_client.connect import LocalPortCache

from verhulst import InputError
from verhulst._pipeline import logged, notebooks, storing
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
    folder = copy_project(tmp_path / "my project", WORKFLOW)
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

    awkward = 'Côte d\'Ivoire {x} $(y) "01001" & %PATH%'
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


def test_the_real_workflow_plans_every_notebook_with_commands_that_cmd_exe_has(tmp_path):
    project = copy_project(copy_project(tmp_path), ["docs"])
    done = python("snakemake", "-n", "-p", "all", "book", "course", "world", "calibration", cwd=project)
    assert done.returncode == 0, done.text
    assert set(re.findall(r"rule (\w+):", done.text)) >= {*NOTEBOOKS, "ledger", "book", "download"}
    commands = [line for line in done.text.splitlines() if " -m verhulst" in line]
    assert len(commands) > len(NOTEBOOKS)
    assert [command for command in commands if re.search(r"[|;&$]", command.split(" -m ", 1)[1])] == []


def test_a_logged_step_keeps_its_words_and_its_status(tmp_path, capfd):
    status = logged.run(tmp_path / "log", "json.tool", [str(tmp_path / "Côte")])
    assert status != 0
    assert "Côte" in (tmp_path / "log").read_text("utf-8") and "Côte" in capfd.readouterr().out


def test_only_files_that_disagree_are_replaced(tmp_path):
    stored = {"boundary.csv": "x\n0.15\n", "moved.csv": "x\n0.16\n", "mine.txt": "notes"}
    fresh = dict.fromkeys(["boundary.csv", "moved.csv", "new.csv"], "x\n0.14\n")
    for folder, files in (("figures", stored), ("staging", fresh)):
        (tmp_path / folder).mkdir()
        for name, text in files.items():
            (tmp_path / folder / name).write_text(text)
    notebooks._publish(tmp_path / "staging", tmp_path / "figures", dict.fromkeys(fresh, "-2"))
    after = {file.name: file.read_text() for file in (tmp_path / "figures").iterdir()}
    assert after == stored | fresh | {"boundary.csv": stored["boundary.csv"]}


def test_only_outputs_that_disagree_are_stored_again(tmp_path):
    for name, texts in (("source", ["0.15", "0.16"]), ("executed", ["0.14", "0.14"])):
        outputs = [[nbformat.v4.new_output("stream", text=text)] for text in texts]
        cells = [
            nbformat.v4.new_code_cell(code, outputs=own) for code, own in zip("ab", outputs, strict=True)
        ]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / name)
    storing.store(tmp_path / "executed", tmp_path / "source")
    assert [cell.outputs[0].text for cell in nbformat.read(tmp_path / "source", 4).cells] == ["0.15", "0.14"]


def test_a_kernel_whose_port_was_taken_starts_again(tmp_path, monkeypatch):
    cells = [nbformat.v4.new_code_cell("print(6 * 7)")]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"language_info": {"name": "python"}})
    nbformat.write(notebook, tmp_path / "tiny.ipynb")
    with socket.create_server(("127.0.0.1", 0)) as rival:
        taken, find = [rival.getsockname()[1]], LocalPortCache.find_available_port
        monkeypatch.setattr(
            LocalPortCache, "find_available_port", lambda *a: taken.pop() if taken else find(*a)
        )
        run = notebooks.execute(tmp_path / "tiny.ipynb", tmp_path / "run.ipynb", {}, tmp_path / "log")
    assert "ZMQError" in (tmp_path / "log").read_text("utf-8")
    assert run.cells[0].outputs[0].text == "42\n"
