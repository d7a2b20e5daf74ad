"""Submissions that go wrong, and marks that are entered by hand, on a lecturer's own small homework."""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pandas as pd
import psutil
import pytest
from classroom import feedback_of, grades_of, hand_in, handed_out, own_homework, project, solved  # noqa: F401

from verhulst import InputError
from verhulst_workflow.homework import handing_out

pytestmark = pytest.mark.usefixtures("project")
GRADES = Path("build/marks/7/grades.csv")
NAME = "07_doubling.ipynb"


@pytest.fixture
def answered(monkeypatch):
    """Hands the homework out, and gives each student's notebook, solved but for the cells given for them."""
    monkeypatch.setattr(handing_out, "_try_out", lambda *args: None)  # which has its own test, and takes time

    def hand_out(students, **test):
        file = own_homework(**test)
        theirs = handed_out("7", students, file.parent)
        return {student: solved(theirs[student], file, **cells) for student, cells in students.items()}

    return hand_out


def hand_all_in(notebooks):
    for student, notebook in notebooks.items():
        hand_in(student, notebook, NAME)


def outcomes(grades):
    return {student: (row["score"], re.split(r":| \|", row["status"])[0]) for student, row in grades.items()}


def test_a_private_homework_is_tried_out_handed_out_and_marked():
    file = own_homework()
    hand_in("ann", solved(handed_out("7", ["ann"], file.parent)["ann"], file), NAME)
    assert outcomes(grades_of("7")) == {"ann": ("3", "ok")}


def test_grades_that_excel_has_locked_are_named_before_any_notebook_runs(answered, monkeypatch):
    hand_all_in(answered({"ann": {}}))
    GRADES.parent.mkdir(parents=True)
    GRADES.write_text("id\nann\n")
    really_open = Path.open

    def as_on_windows(file, mode="r", *args, **kwargs):
        if file == GRADES and "+" in mode:
            raise PermissionError(13, "Permission denied")
        return really_open(file, mode, *args, **kwargs)

    monkeypatch.setattr(Path, "open", as_on_windows)
    with pytest.raises(InputError, match="grades.csv is open in another program"):
        grades_of("7")
    assert GRADES.read_text() == "id\nann\n"


def test_what_cannot_be_read_is_a_row_with_its_reason(answered):
    spoilt = {
        "cut": b'{"cells": [',
        "empty": b"",
        "binary": bytes(range(256)),
        "list": b"[1]",
        "odd": b'{"cells": [{"source": 5}]}',
        "other": nbformat.writes(nbformat.v4.new_notebook()).encode(),
    }
    notebooks = answered(dict.fromkeys(["absent", "renamed", "twice", *spoilt], {}))
    hand_all_in(spoilt)
    hand_in("renamed", notebooks["renamed"], "unzipped/final (1).ipynb")
    hand_in("renamed", b"", f".ipynb_checkpoints/{NAME}")
    hand_in("twice", notebooks["twice"], "a.ipynb")
    hand_in("twice", notebooks["twice"], "b.ipynb")
    hand_in("stranger", notebooks["absent"], NAME)
    before = {file: file.read_bytes() for file in Path("handed in").rglob("*.*") if file.is_file()}
    assert outcomes(grades_of("7")) == {
        **dict.fromkeys(spoilt, ("0", "corrupt")),
        "other": ("0", "not this homework"),
        "absent": ("0", "missing"),
        "renamed": ("3", "renamed"),
        "twice": ("0", "renamed"),
    }
    assert before == {file: file.read_bytes() for file in Path("handed in").rglob("*") if file.is_file()}
    assert "no folder with this id" in feedback_of("7", "absent")


@pytest.mark.trial
def test_endless_or_crashing_code_keeps_its_other_marks_and_stops_nobody(answered):
    deaf = "while True:\n    try:\n        time.sleep(1)\n    except BaseException:\n        pass"
    students = {
        "loops": {"number": "while True: pass"},
        "prints": {"number": "while True: print('x' * 80)"},
        "deaf": {"number": f"import time\n{deaf}"},
        "crashes": {"number": "import os; os._exit(1)"},
        "asks": {"number": "total = input()"},
        "greedy": {"number": "total = bytearray(10**10)"},
        "fine": {},
    }
    hand_all_in(answered(students))
    assert outcomes(grades_of("7", seconds=8)) == {
        **dict.fromkeys(["loops", "prints", "deaf"], ("1", "timed out")),
        "crashes": ("1", "crashed"),
        "asks": ("1", "ok"),
        "greedy": ("1", "ok"),
        "fine": ("3", "ok"),
    }


def test_code_runs_away_from_the_project_and_the_lecturers_variables(answered, monkeypatch):
    monkeypatch.setenv("PASSWORD", "hunter2")
    litter = "[open(os.path.expanduser(f), 'w') for f in ('litter', '../../litter', '~/litter')]"
    away = f"assert 'PASSWORD' not in os.environ and not os.getcwd().startswith({str(Path.cwd())!r})"
    number = f"import os\n{away}\nassert '~' != os.path.expanduser('~') != {str(Path.home())!r}\n{litter}"
    hand_all_in(answered({"ann": {"number": f"{number}\ntotal = 2 * cases[-1]"}}))
    assert grades_of("7")["ann"]["score"] == "3"
    assert list(Path().rglob("litter")) == []


def test_only_the_answers_are_the_students(answered):
    warns = "import warnings\ndef double(x):\n    warnings.warn(str(x))\n    return 2 * x"
    notebooks = answered(
        {
            "warns": {"function": warns},
            "edits": {"function": "def double(x): return 0", "q1": "", "given": "cases = [0]"},
            "stripped": {},
            "merges": {
                "number": "",
                "q2": "%matplotlib widget\ntotal = 2 * cases[-1]\nimport os; os.chdir('..')",
            },
            "lost": {"number": "open('C:/mine.csv')"},
            "public": {},
        }
    )
    notebooks["edits"].cells = [cell for cell in notebooks["edits"].cells if cell.id != "q2"]
    notebooks["public"] = nbformat.read(f"mine/{NAME}", 4)
    stripped = json.loads(nbformat.writes(notebooks["stripped"])) | {"metadata": {}}
    stripped["cells"] = [{**cell, "metadata": {}, "id": None} for cell in stripped["cells"]]
    hand_all_in(notebooks | {"stripped": json.dumps(stripped).encode()})
    assert outcomes(grades_of("7")) == {
        "warns": ("3", "ok"),
        "edits": ("0", "ok"),
        "stripped": ("3", "ok"),
        "merges": ("3", "ok"),
        "lost": ("1", "ok"),
        "public": ("1", "not the notebook that was handed out"),
    }
    assert "Your own cell stops with an error, FileNotFoundError" in feedback_of("7", "lost")
    assert "A visible check fails: Twice 2 is 4." in feedback_of("7", "edits")


def test_feedback_gives_no_hidden_test_away_whatever_the_code_prints(answered):
    tells = "def double(x):\n    print(x, In)\n    assert x == 2, (x, In)\n    return 4"
    hand_all_in(answered({"tells": {"function": tells}, "near": {"function": "def double(x): return 4"}}))
    assert outcomes(grades_of("7")) == {"tells": ("0", "ok"), "near": ("0", "ok")}
    assert not re.search("8191|16382|Classified", feedback_of("7", "tells") + feedback_of("7", "near"))


def test_the_articles_own_check_gives_nothing_for_no_answer(answered):
    test = (
        "from verhulst.exercises import check\ncheck(double, [{'x': 2}], [4], '')\ndouble = lambda x: 2 * x"
    )
    hand_all_in(answered({"ann": {"function": "def double(x): return None"}}, test=test))
    assert grades_of("7")["ann"]["q1"] == "0"


def test_what_is_typed_into_the_grades_stays(answered):
    hand_in("007", answered({"007": {"written": "<b>It grew.</b>"}, "b2": {}})["007"], NAME)
    names = ['=HYPERLINK("x"), Jr', "<script>Zoë</script>"]
    pd.DataFrame({"id": ["007", "b2"], "name": names, "score": "A"}).to_csv("class.csv", index=False)
    handing_out.hand_out("7", Path("class.csv"), Path("mine"), False)
    first = grades_of("7")
    assert [row["name"] for row in first.values()] == [f"'{names[0]}", names[1]]
    assert "&lt;script&gt;Zoë" in feedback_of("7", "b2")
    assert "&lt;b&gt;It grew." in GRADES.with_name("written.html").read_text("utf-8")

    table = pd.read_csv(GRADES, dtype=str, keep_default_na=False)
    table.loc[0, ["id", "written", "q1", "comment"]] = "7", "2,5", "0.5", "- Good; but\nsee 1,2"
    table.loc[1, "score"] = "4"
    table["late"] = ["", "ill"]
    table[::-1].to_csv(GRADES, sep=";", index=False, encoding="utf-8-sig")  # as Excel would in Vienna
    second, saved = grades_of("7"), GRADES.read_bytes()
    assert [second["007"][column] for column in ("score", "written", "status")] == ["5", "2.5", "ok"]
    assert [second["b2"][column] for column in ("score", "late", "roster score")] == ["4", "ill", "A"]
    assert "5 of 6 points" in feedback_of("7", "007") and ">- Good; but" in feedback_of("7", "007")
    assert grades_of("7") == second and GRADES.read_bytes() == saved
    table.to_csv(GRADES, index=False)  # from a spreadsheet that was left open, with the score as it was
    assert grades_of("7") == second

    for slip, cause in [((b",2.5,", b",25,"), "written of 007 is '25'"), ((b"b2,", b"b3,"), "the id 'b3'")]:
        GRADES.write_bytes(saved.replace(*slip))
        with pytest.raises(InputError, match=cause):
            grades_of("7")
        assert GRADES.read_bytes() == saved.replace(*slip)


def test_a_zero_by_hand_outlasts_a_run_in_which_the_notebook_is_missing(answered):
    notebook = answered({"ann": {}})["ann"]
    hand_in("ann", notebook, NAME)
    grades_of("7")
    pd.read_csv(GRADES, dtype=str).assign(q2="0", written="0").to_csv(GRADES, index=False)
    for handed_in, score in [(b"", "0"), (notebook, "1")]:
        hand_in("ann", handed_in, NAME)
        row = grades_of("7")["ann"]
        assert (row["score"], row["q2"], row["written"]) == (score, "0", "0")


@pytest.mark.trial
@pytest.mark.skipif(os.name == "nt", reason="Windows has no groups of processes")
def test_an_interrupted_marking_leaves_nothing_running(answered):
    started = Path("started").resolve()
    spin = f"import itertools, os, pathlib\npathlib.Path({str(started)!r}).write_text(str(os.getpid()))"
    hand_all_in(answered({"ann": {"number": f"{spin}\nsum(itertools.count())"}}))
    with subprocess.Popen([sys.executable, "-m", "verhulst_workflow", "mark", "7", "handed in"]) as job:
        while not (started.exists() and started.read_text()):
            assert job.poll() is None
            time.sleep(0.1)
        job.terminate()
    assert not psutil.pid_exists(int(started.read_text())) and not GRADES.exists()


def test_the_wrong_folder_or_homework_is_refused(answered):
    with pytest.raises(InputError, match="has not been handed out"):
        grades_of("7")
    hand_in("nobody", answered({"ann": {}})["ann"], NAME)
    with pytest.raises(InputError, match="no folder with a student's id"):
        grades_of("7")
