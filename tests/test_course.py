"""The student edition, run in a folder of its own, before any exercise and then with a usual mistake."""

import shutil

import nbformat
import pytest
from conftest import ROOT, python
from papermill import PapermillExecutionError

from verhulst._pipeline.notebooks import execute

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
MISTAKES = {
    "01": "day_of_share = lambda share, r, A: np.log(A * share) / r",
    "02": "peak_daily_cases = lambda N_inf, r, alpha, beta: expected(N_inf / 2, N_inf, r, alpha, beta)",
    "03": "gompertz_peak = lambda r, N_inf: r * N_inf / np.e",
    "04": "critical_time = lambda u0, a, limit, gamma: np.log((limit / u0) ** gamma - 1) / (a * gamma)",
    "05": "pool = lambda K, r, tau: (1 + r * tau) ** 2 / (2 * r * tau * K)",
    "06": "wis = lambda q, levels, y: np.mean(np.where(y >= q, levels * (y - q), (1 - levels) * (q - y)))",
}


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    built = tmp_path_factory.mktemp("course") / "built"
    done = python("verhulst._pipeline.course", built, *NOTEBOOKS, cwd=ROOT)
    assert done.returncode == 0, done.text
    return shutil.move(built, built.with_name("a student's copy"))


@pytest.mark.parametrize("source", NOTEBOOKS[:6], ids=lambda path: path.stem)
def test_a_chapter(course, source, tmp_path):
    teachers, students = nbformat.read(source, 4), nbformat.read(course / source.name, 4)
    assert 4 <= sum(cell.cell_type == "markdown" for cell in tagged(students, "exercise")) <= 6
    assert tagged(teachers, "solution") and not tagged(students, "solution")
    assert not any(cell.get("outputs") for cell in students.cells)
    assert tagged(teachers, "self-check")[0].outputs[0].text == "Correct.\n"

    mistake = f"{MISTAKES[source.name[:2]]}\n{tagged(students, 'self-check')[0].source}"
    students.cells += map(nbformat.v4.new_code_cell, ["print(verhulst.__file__)", mistake])
    nbformat.write(students, tmp_path / "tried.ipynb")
    with pytest.raises(PapermillExecutionError, match="Not yet") as failure:
        execute(tmp_path / "tried.ipynb", tmp_path / "run.ipynb", {}, tmp_path / "log", cwd=course)
    run = nbformat.read(tmp_path / "run.ipynb", 4)
    assert failure.value.source == mistake
    assert tagged(run, "self-check")[0].outputs[0].text == "Not attempted yet.\n"
    assert (
        [cell for cell in run.cells if cell.cell_type == "code"][-2].outputs[0].text.startswith(str(course))
    )
