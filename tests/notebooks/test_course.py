"""The student edition, in a folder of its own, on settings other than the papers'.

Executing a notebook is dear, so one run serves several checks. It goes through the student's cells as they
stand, then makes the usual mistakes, and then runs and checks the solutions that the edition leaves out.
"""

import re
from contextlib import suppress

import nbformat
import pytest
from conftest import (
    CHAPTERS,
    CLASSES,
    NOTEBOOKS,
    PAPERS,
    ROOT,
    SUPPLEMENTS,
    chapter,
    copy_project,
    printed_by,
    python,
    student_edition,
    tagged,
)
from papermill import PapermillExecutionError

from verhulst.claims import statuses
from verhulst.kernel import execute
from verhulst_workflow.pipeline import ledger
from verhulst_workflow.pipeline.notebooks import has_other_settings


def code_cell(source, *tags):
    return nbformat.v4.new_code_cell(source, metadata={"tags": list(tags)})


def stubs(notebook):
    """The names of the functions that a student is to write."""
    sources = [cell.source for cell in tagged(notebook, "exercise") if "return None" in cell.source]
    return [re.search(r"^def (\w+)", source, re.MULTILINE)[1] for source in sources]


def wrong_answers(key, notebook):
    """The chapter's usual mistakes, and for each exercise a function that ignores its input."""
    constants = [(name, "lambda **given: 1.5", "") for name in stubs(notebook) if key in PAPERS]
    return getattr(chapter(key), "MISTAKES", []) + constants


def check_of(name, notebook):
    checks = [cell.source for cell in tagged(notebook, "self-check")]
    return next(source for source in checks if re.search(rf"check\(\s*{name}\b", source))


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return student_edition(tmp_path_factory.mktemp("course") / "a student's copy")


@pytest.mark.parametrize("key", CLASSES)
def test_a_chapter_has_exercises_and_no_answers(course, key):
    teachers, students = nbformat.read(NOTEBOOKS[key], 4), nbformat.read(course / NOTEBOOKS[key].name, 4)
    assert 3 <= sum(cell.cell_type == "markdown" for cell in tagged(students, "exercise")) <= 6
    assert tagged(teachers, "solution") and not tagged(students, "solution")
    assert tagged(teachers, "slides") and not tagged(students, "slides")
    assert not any(cell.get("outputs") for cell in students.cells)
    checks = [printed_by(cell) for cell in tagged(teachers, "self-check")]
    assert checks == ["Not attempted yet.\n"] * len(stubs(students))
    assert len(checks) >= 2
    assert {name for name, _, _ in chapter(key).MISTAKES} == set(stubs(students))

    # Only exercises follow a solution, so under any settings the analysis cannot lean on one.
    tags = [set(cell.metadata.get("tags", [])) for cell in teachers.cells if cell.cell_type == "code"]
    first_solution = next(i for i, own in enumerate(tags) if "solution" in own)
    assert all(own & {"exercise", "solution"} for own in tags[first_solution:])


@pytest.mark.parametrize("key", CHAPTERS)
@pytest.mark.trial
def test_other_settings_move_the_results_and_not_the_ledger(course, key, tmp_path):
    notebook = nbformat.read(course / NOTEBOOKS[key].name, 4)
    mistakes = wrong_answers(key, notebook)
    notebook.cells.append(code_cell("import verhulst\nprint(verhulst.__file__)", "library"))
    for name, mistake, _ in mistakes:
        notebook.cells.append(
            code_cell(f"{name} = {mistake}\n{check_of(name, notebook)}", "raises-exception")
        )
    notebook.cells += tagged(nbformat.read(NOTEBOOKS[key], 4), "solution")
    for name in stubs(notebook):
        notebook.cells.append(code_cell(f"{name} = {name}_solution\n{check_of(name, notebook)}", "solved"))
    nbformat.write(notebook, tmp_path / "tried.ipynb")

    before = {path: path.read_bytes() for path in (ROOT / "figures" / key).iterdir()}
    out = tmp_path / "another folder"
    parameters = chapter(key).OTHER_SETTINGS | {"out": str(out)}
    with suppress(PapermillExecutionError):  # raised after the last cell, even for the expected mistakes
        execute(tmp_path / "tried.ipynb", tmp_path / "run.ipynb", parameters, tmp_path / "log", cwd=course)
    run = nbformat.read(tmp_path / "run.ipynb", 4)
    assert has_other_settings(run) == (key in CLASSES)  # an article or a deck must say so
    outputs = [output for cell in run.cells for output in cell.get("outputs", [])]
    errors = [output.evalue for output in outputs if output.output_type == "error"]
    assert [error.split(".")[0] for error in errors] == ["Not yet"] * len(mistakes), errors
    for error, (_, _, hint) in zip(errors, mistakes, strict=True):
        assert hint in error
    assert all(printed_by(cell) == "Not attempted yet.\n" for cell in tagged(run, "self-check"))
    assert all(printed_by(cell) == "Correct.\n" for cell in tagged(run, "solved"))

    supplement = nbformat.read(SUPPLEMENTS[key], 4).cells if key in SUPPLEMENTS else []
    its_files = re.findall(r'\(\s*"(\w+)"', "".join(cell.source for cell in supplement))
    stored = {path.name for path in before if path.stem not in [*its_files, "claims"] and path.name[0] != "."}
    assert {path.name for path in out.iterdir()} == stored - set(
        getattr(chapter(key), "ONLY_AS_PUBLISHED", [])
    )
    table = chapter(key).MOVED_TABLE
    assert (out / table).read_bytes() != before[ROOT / "figures" / key / table]
    assert before == {path: path.read_bytes() for path in (ROOT / "figures" / key).iterdir()}
    assert printed_by(tagged(run, "library")[0]).startswith(str(course))


@pytest.mark.parametrize("key", PAPERS)
@pytest.mark.trial
def test_a_students_supplement_runs_its_article_and_gives_the_ledger(course, key, tmp_path):
    file = course / "supplements" / SUPPLEMENTS[key].name
    notebook = nbformat.read(file, 4)
    notebook.cells.append(code_cell("import verhulst\nprint(verhulst.__file__)"))
    nbformat.write(notebook, tmp_path / "tried.ipynb")
    parameters = {"out": str(tmp_path)}
    run = execute(
        tmp_path / "tried.ipynb", tmp_path / "run.ipynb", parameters, tmp_path / "log", cwd=file.parent
    )
    assert printed_by(run.cells[-1]).startswith(str(course))
    ledgers = [ledger.read(folder / "claims.csv") for folder in (tmp_path, ROOT / "figures" / key)]
    assert list(statuses(ledgers[0])) == list(statuses(ledgers[1]))


def test_a_single_week_has_its_own_notebook_and_all_else(course, tmp_path):
    project = copy_project(copy_project(tmp_path), ["pyproject.toml", "LICENSE"])
    done = python("verhulst_workflow", "course", "3", "--cores", "1", cwd=project)
    assert done.returncode == 0, done.text

    def files(folder):
        found = [file for file in folder.rglob("*.*") if file.is_file() and file.suffix != ".pyc"]
        return {
            file.relative_to(folder).as_posix()
            for file in found
            if "build/" not in str(file.relative_to(folder))
        }

    week, whole = files(project / "build" / "course-3"), files(course)
    name = NOTEBOOKS["pelinovsky2022"].name
    assert week == {file for file in whole if not file.endswith(".ipynb")} | {name, f"supplements/{name}"}
    done = python("verhulst_workflow", "course", "9", cwd=project)
    assert done.returncode == 2 and "There is no week 9" in done.stderr


def test_the_edition_has_no_workflow_and_says_so(course):
    assert {file.parent.name for file in course.glob("*/__init__.py")} == {"verhulst"}
    done = python("verhulst", "report", "data/counts/your_outbreak.csv", cwd=course)
    assert done.returncode == 2 and "student edition has only fit and forecast" in done.text
