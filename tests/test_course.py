"""The student edition, in a folder of its own, on settings other than the papers'.

Executing a notebook is dear, so one run serves several checks. It goes through the student's cells as they
stand, then makes a usual mistake, and then runs the solutions that the edition leaves out.
"""

import shutil
from contextlib import suppress

import nbformat
import pytest
from conftest import NOTEBOOKS, ROOT, python
from papermill import PapermillExecutionError

from verhulst._pipeline.notebooks import execute

# For each notebook: other settings, and a table that they must change.
OTHER_SETTINGS = {
    "batista": ({"region": "Outside China", "end": "2020-03-15"}, "table1_china_regression.csv"),
    "pelinovsky2020": ({"regions": ["Italy", "Turkey"], "later_end": "2020-05-20"}, "extra_peaks.csv"),
    "pelinovsky2022": (
        {"regions": ["Japan", "Italy", "Spain"], "wave_half_width": 14},
        "table1_first_waves.csv",
    ),
    "cherniha": (
        {"third_region": "Austria", "third_window": ["2020-03-10", "2020-05-01"]},
        "extra_high_mortality.csv",
    ),
    "postnikov": ({"first_region": "Chile", "second_waves": 2}, "table1_spain_components.csv"),
    "hindsight": ({"regions": ["Italy", "Japan", "Spain"], "first_day": 28}, "scores.csv"),
    "your_outbreak": (
        {"counts": "data/counts/cherniha.csv", "region": "Poland", "column": "deaths"},
        "models.csv",
    ),
}
MISTAKES = {
    "batista": "day_of_share = lambda share, r, A: np.log(A * share) / r",
    "pelinovsky2020": "peak_daily_cases = lambda N, r, alpha, beta: expected(N / 2, N, r, alpha, beta)",
    "pelinovsky2022": "gompertz_peak = lambda r, N_inf: r * N_inf / np.e",
    "cherniha": "critical_time = lambda u0, a, limit, gamma: np.log((limit / u0) ** gamma - 1) / (a * gamma)",
    "postnikov": "pool = lambda K, r, tau: (1 + r * tau) ** 2 / (2 * r * tau * K)",
    "hindsight": "wis = lambda q, p, y: np.mean(np.where(y >= q, p * (y - q), (1 - p) * (q - y)))",
}


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def code_cell(source, *tags):
    return nbformat.v4.new_code_cell(source, metadata={"tags": list(tags)})


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    built = tmp_path_factory.mktemp("course") / "built"
    done = python("verhulst._pipeline.course", built, *NOTEBOOKS.values(), cwd=ROOT)
    assert done.returncode == 0, done.text
    return shutil.move(built, built.with_name("a student's copy"))


@pytest.mark.parametrize("key", MISTAKES)
def test_a_chapter_has_exercises_and_no_answers(course, key):
    teachers, students = nbformat.read(NOTEBOOKS[key], 4), nbformat.read(course / NOTEBOOKS[key].name, 4)
    assert 4 <= sum(cell.cell_type == "markdown" for cell in tagged(students, "exercise")) <= 6
    assert tagged(teachers, "solution") and not tagged(students, "solution")
    assert not any(cell.get("outputs") for cell in students.cells)
    assert tagged(teachers, "self-check")[0].outputs[0].text == "Correct.\n"

    # Only exercises follow a solution, so under any settings the analysis cannot lean on one.
    tags = [set(cell.metadata.get("tags", [])) for cell in teachers.cells if cell.cell_type == "code"]
    first_solution = next(i for i, own in enumerate(tags) if "solution" in own)
    assert all(own & {"exercise", "solution"} for own in tags[first_solution:])


@pytest.mark.parametrize("key", OTHER_SETTINGS)
def test_other_settings_move_the_results_and_not_the_ledger(course, key, tmp_path):
    notebook = nbformat.read(course / NOTEBOOKS[key].name, 4)
    notebook.cells.append(code_cell("print(verhulst.__file__)", "library"))
    if key in MISTAKES:
        mistake = f"{MISTAKES[key]}\n{tagged(notebook, 'self-check')[0].source}"
        notebook.cells.append(code_cell(mistake, "raises-exception"))
        notebook.cells += tagged(nbformat.read(NOTEBOOKS[key], 4), "solution")
    nbformat.write(notebook, tmp_path / "tried.ipynb")

    settings, table = OTHER_SETTINGS[key]
    before = {path: path.read_bytes() for path in (ROOT / "figures").rglob("*.*")}
    out = tmp_path / "another folder"
    parameters = settings | {"out": str(out)}
    with suppress(PapermillExecutionError):  # raised after the last cell, even for the expected mistake
        execute(tmp_path / "tried.ipynb", tmp_path / "run.ipynb", parameters, tmp_path / "log", cwd=course)
    run = nbformat.read(tmp_path / "run.ipynb", 4)
    outputs = [output for cell in run.cells for output in cell.get("outputs", [])]
    errors = [output.evalue.split(".")[0] for output in outputs if output.output_type == "error"]
    assert errors == (["Not yet"] if key in MISTAKES else [])

    stored = {path.name for path in (ROOT / "figures" / key).glob("[!.]*")}
    assert {path.name for path in out.iterdir()} == stored - {"claims.csv"}
    assert (out / table).read_bytes() != before[ROOT / "figures" / key / table]
    assert before == {path: path.read_bytes() for path in (ROOT / "figures").rglob("*.*")}
    assert tagged(run, "library")[0].outputs[0].text.startswith(str(course))
    if key in MISTAKES:
        assert tagged(run, "self-check")[0].outputs[0].text == "Not attempted yet.\n"
        assert tagged(run, "raises-exception")[0].outputs[0].evalue.startswith("Not yet")
