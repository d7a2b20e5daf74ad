"""The six shipped homeworks: the whole round trip, and every draw."""

import html
import re
import warnings
from pathlib import Path
from unittest.mock import MagicMock

import nbformat
import pandas as pd
import pytest
from classroom import HOMEWORKS, feedback_of, grades_of, hand_in, handed_out, project, solved  # noqa: F401
from conftest import CLASSES, ROOT

from verhulst_workflow.homework import source

pytestmark = pytest.mark.usefixtures("project")

# For each question, a slip that a student might make: the solution's words, and theirs.
SLIPS = {
    "1": [
        ("np.sum(u * C) / np.sum(u**2)", "np.mean(C / u)"),
        ("p0=start", "p0=start, sigma=C"),
        ("np.log(A) / r", "np.round(np.log(A) / r) + 1"),
        ("np.diff(C), np.diff(curve))\n", "np.diff(C)[1:], np.diff(curve)[:-1])\n"),
        ("t[:-7], C[:-7]", "t, C"),
    ],
    "2": [
        ("lstsq(columns, K,", "lstsq(columns / np.c_[N], K / N,"),
        ("center=True", "center=False"),
        ("reported / smooth.groupby(weekday).sum()", "(K[smooth.index] / smooth).groupby(weekday).mean()"),
        ("factors.argmin()", "(factors.argmin() + 1) % 7"),
        ("K[dates].mean()", "K[dates].std()"),
    ],
    "3": [
        ("gap * np.exp(-c * days)", "gap * np.exp(-c * 7 * bool(days))"),
        ("-np.log(b) / days, np.exp", "-np.log(b) / 7, np.exp"),
        ("-np.log(b) / days, (1", "-np.log(b) / 7, (1"),
        ("N[-21:-7], N[-14:]", "N[:-7], N[7:]"),
        ("logistic_size / logistic_before", "logistic_before / logistic_size"),
    ],
    "4": [
        ("** (1 / gamma)\n", "** round(1 / gamma)\n"),
        ("-a * gamma * days", "-a * 0.5 * days"),
        ("center=True", "center=False"),
        ("(today - smooth_day).days", "(today - smooth_day).days - 7"),
        (" or excess(100) < 0", ""),
    ],
    "5": [
        ("-r * np.subtract", "-0.2 * np.subtract"),
        ("optimize.nnls(shapes(t, middles, r), C)", "np.linalg.lstsq(shapes(t, middles, r), C)[:2]"),
        ("< share *", "<= share *"),
        ("fewest(sizes, 0.9)", "fewest(sizes, 0.9) - 1"),
        ("t[-1] - 21", "t[-1] - 28"),
    ],
    "6": [
        ("phi ** np.arange(1, horizon + 1)", "phi ** np.arange(1, 3)"),
        ("y[origin + horizon]", "y[origin + 1]"),
        ("misses[:, 3:]", "misses[:, 1:]"),
        (":week]", ": week + 1]"),
        ("backtest(y, 0.5, 2)", "backtest(y, 0.5, 1)"),
    ],
}


def test_there_is_one_for_each_class():
    assert len(HOMEWORKS) == len(CLASSES) == len(SLIPS)


def with_slips(notebook, slips):
    answers = [cell for cell in notebook.cells if cell.id.endswith("-answer")]
    for cell, (right, wrong) in zip(answers, slips, strict=True):
        assert right in cell.source
        cell.source = cell.source.replace(right, wrong)
    return notebook


def hidden_lines(homework):
    visible = "\n".join(cell.source for cell in homework.released.cells)
    tests = [cell.source for cell in homework.source.cells if "HIDDEN TESTS" in cell.source]
    return [line.strip() for line in "\n".join(tests).splitlines() if line.strip() not in visible]


@pytest.mark.parametrize("name", [pytest.param(n, marks=[pytest.mark.trial] * (n != "1")) for n in HOMEWORKS])
def test_right_wrong_blank_and_copied(name):
    file, homework = HOMEWORKS[name], source.load(HOMEWORKS[name])
    Path("private").mkdir()
    Path("private/secret.txt").write_text("fixed, so that each run has the same draws")
    theirs = handed_out(name, ["right", "wrong", "blank", "copier"])
    right = solved(theirs["right"], file)
    right.cells[4].source += "\nimport warnings; warnings.simplefilter('always'); np.log(0)"
    hand_in("right", right, file.name)
    hand_in("wrong", with_slips(solved(theirs["wrong"], file), SLIPS[name]), file.name)
    hand_in("blank", theirs["blank"].read_bytes(), file.name)
    hand_in("copier", nbformat.writes(right).replace("`right`", "`copier`").encode(), file.name)
    grades = grades_of(name)

    not_on_counts = sum(q.points for q in homework.questions if not (q.is_on_own_counts or q.is_by_hand))
    assert 0 < not_on_counts <= 10
    scores = {student: float(row["score"]) for student, row in grades.items()}
    assert scores == {"right": 16, "wrong": 0, "blank": 0, "copier": not_on_counts}
    assert [grades[student]["written"] for student in ("right", "blank")] == ["", "0"]
    assert grades["right"]["max_score"] == "20"
    assert "copied: it was handed out to right" in grades["copier"]["status"]

    given_out = theirs["blank"].read_text("utf-8")
    assert not re.search("SOLUTION|HIDDEN|hidden_|Guide for the marker|advice", given_out)
    for student in grades:
        page = html.unescape(re.sub("<pre>.*?</pre>", "", feedback_of(name, student), flags=re.DOTALL))
        assert [line for line in hidden_lines(homework) if len(line) > 12 and line in page] == []
    assert all(html.escape(q.advice[:25]) in feedback_of(name, "wrong") for q in homework.questions)


@pytest.fixture
def failures(monkeypatch):
    """Runs a notebook's code in this process, without drawing, and gives the cells that fail."""
    monkeypatch.setattr(pd.Series, "plot", MagicMock())

    def run(cells, counts):
        Path("counts.csv").write_text(counts)
        names, failed = {"plt": MagicMock(), "print": lambda *args: None}, []
        for cell in (cell for cell in cells if cell.cell_type == "code"):
            try:
                with warnings.catch_warnings(action="error", category=RuntimeWarning):
                    exec(cell.source.replace("import matplotlib.pyplot as plt", ""), names)
            except Exception:
                failed.append(cell.id)
        return failed

    return run


@pytest.mark.parametrize("name", HOMEWORKS)
def test_each_slip_alone_fails_its_question_on_the_example(name, failures):
    counts = (ROOT / "notebooks" / "homework" / "counts.csv").read_text()
    assert failures(nbformat.read(HOMEWORKS[name], 4).cells, counts) == []
    for number, slip in enumerate(SLIPS[name]):
        slips = [("", "")] * number + [slip] + [("", "")] * (4 - number)
        assert f"q{number + 1}" in failures(
            with_slips(nbformat.read(HOMEWORKS[name], 4), slips).cells, counts
        )


@pytest.mark.trial
@pytest.mark.parametrize("name", HOMEWORKS)
def test_every_draw_can_be_solved(name, failures):
    """The hidden tests find each answer by another method than the solution's."""
    homework = source.load(HOMEWORKS[name])
    pool = homework.pool()
    assert len(set(pool.values())) == len(pool) >= 400
    assert [draw for draw, counts in pool.items() if failures(homework.source.cells, counts)] == []
