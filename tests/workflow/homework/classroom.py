"""A lecturer's project, and students who answer in various ways."""

import csv
import shutil
from pathlib import Path

import nbformat
import pytest
from conftest import ROOT

pytest.importorskip("nbgrader", reason="the extra `homework` is not installed; ./run test installs it")

from verhulst_workflow.homework.class_marking import mark_class
from verhulst_workflow.homework.handing_out import hand_out

HOMEWORKS = {str(int(file.name[:2])): file for file in sorted(ROOT.glob("notebooks/homework/*.ipynb"))}


@pytest.fixture
def project(tmp_path, monkeypatch):
    for part in ("data", "notebooks/homework"):
        shutil.copytree(ROOT / part, tmp_path / part)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def handed_out(name, students, own=None, force=False):
    """Each student's notebook."""
    Path("class.csv").write_text("\n".join(["id", *students]), "utf-8")
    hand_out(name, Path("class.csv"), own, force)
    return {student: next(Path("build/homework", name, student).glob("*.ipynb")) for student in students}


def is_answer(cell):
    return cell.metadata.get("nbgrader", {}).get("solution")


def solved(notebook, source, **replaced):
    """A student's notebook with the author's answers, but for those that are `replaced`."""
    answers = {cell.id: cell.source for cell in nbformat.read(source, 4).cells if is_answer(cell)}
    notebook = nbformat.read(notebook, 4)
    for cell in notebook.cells:
        cell.source = replaced.get(cell.id.replace("-", "_"), answers.get(cell.id, cell.source))
    return notebook


def hand_in(student, notebook, name):
    file = Path("handed in", student, name)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(notebook if isinstance(notebook, bytes) else nbformat.writes(notebook).encode())


def grades_of(name, seconds=120):
    mark_class(name, Path("handed in"), None, seconds)
    with open(f"build/marks/{name}/grades.csv", encoding="utf-8-sig", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def feedback_of(name, student):
    return Path("build/marks", name, "feedback", f"{student}.html").read_text("utf-8")


def own_homework(answer="total = double(cases[-1])", test="assert double(2) == 4, 'Twice 2 is 4.'"):
    """A lecturer's own, as quick as can be, in the folder `mine`: 1 point, 2 on the counts, and 3 written."""

    def cell(name, source, solution=False, points=None, kind=nbformat.v4.new_code_cell, tags=()):
        about = {"schema_version": 3, "grade_id": name, "solution": solution, "locked": not solution}
        about |= {"grade": points is not None} | ({} if points is None else {"points": points})
        return kind(source, id=name, metadata={"nbgrader": about, "tags": list(tags)})

    hidden = "\n### BEGIN HIDDEN TESTS\n{}\n### END HIDDEN TESTS".format
    cells = [
        nbformat.v4.new_markdown_cell("# Doubling"),
        cell("given", "cases = [int(line.split(',')[-1]) for line in open('counts.csv').readlines()[1:]]"),
        cell("function", "def double(x):\n    return 2 * x", solution=True),
        cell("q1", test + hidden("assert double(8191) == 16382, 'Classified.'"), points=1),
        cell("number", answer, solution=True),
        cell(
            "q2",
            hidden("assert total == 2 * int(open('counts.csv').read().split(',')[-1])"),
            points=2,
            tags=["own-counts"],
        ),
        cell("written", "It grew.", solution=True, points=3, kind=nbformat.v4.new_markdown_cell),
    ]
    Path("mine").mkdir(exist_ok=True)
    nbformat.write(nbformat.v4.new_notebook(cells=cells), "mine/07_doubling.ipynb")
    return Path("mine/07_doubling.ipynb")
