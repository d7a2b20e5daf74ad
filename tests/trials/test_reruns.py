"""Experiments, the console and the archive, as ./run makes them."""

import json
import os
import re
import shutil
import zipfile
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pypdfium2
import pytest
import yaml
from conftest import (
    FOR_STUDENTS,
    NOTEBOOKS,
    QUICKEST_PAPER,
    ROOT,
    WORKFLOW,
    copy_project,
    keep_only,
    python,
    write_notebook,
)
from conftest import console as run
from PIL import Image
from scipy.optimize import curve_fit

from verhulst_workflow.pipeline.receipts import sha256

TINY = [
    'counts: str = "data/one.csv"\nregion: str = "NO"\nscale = 1.0\nout = None\nseed = 3',
    "import os\nfrom verhulst.paper import Paper\npaper = Paper('tiny', globals())",
    "os._exit(1) if scale < 0 and os.path.exists('out of memory') else paper.results(size=len(region) / scale)",
]


def summary(project, name):
    return pd.read_csv(project / "build/experiments" / name / "summary.csv", keep_default_na=False, dtype=str)


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*.*")}


@pytest.fixture
def tiny(tmp_path):
    project = copy_project(tmp_path / "my project", WORKFLOW)
    write_notebook(project / "one.ipynb", *TINY)
    (project / "data").mkdir()
    (project / "data" / "one.csv").write_text("1")
    configure(project, scale=[1])
    return project


def configure(project, **vary):
    notebooks = {"one": {"file": "one.ipynb"}, "again": {"file": "one.ipynb", "parameters": {"scale": 2}}}
    config = {"notebooks": notebooks, "experiments": {"my-grid": {"notebook": "one", "vary": vary}}}
    (project / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))


@pytest.fixture
def real(tmp_path):
    return copy_project(copy_project(tmp_path), ["figures"])


def test_only_new_runs_are_made_and_a_failure_is_a_row(tiny):
    names = ["Côte d'Ivoire", "a/b {x} $(y)"]
    configure(tiny, region=names, scale=[2, 0])
    assert "To do: 4 runs" in run(tiny, "my-grid").text
    rows = summary(tiny, "my-grid")
    assert list(rows["region"]) == [names[0], names[0], names[1], names[1]]
    assert list(rows["size"]) == ["6.5", "", "6", ""]
    assert [status.split(":")[0] for status in rows["status"]] == ["ok", "ZeroDivisionError"] * 2
    assert not (tiny / "figures").exists()
    assert "Everything is up to date" in run(tiny, "my-grid").text

    (tiny / "out of memory").touch()
    configure(tiny, region=names[:1], scale=[2, -1])
    assert "To do: 1 run," in run(tiny, "my-grid").text
    assert "kernel died" in summary(tiny, "my-grid")["status"][1]
    (tiny / "out of memory").unlink()
    assert "To do: 1 run," in run(tiny, "my-grid").text
    assert list(summary(tiny, "my-grid")["size"]) == ["6.5", "-13"]

    (tiny / "data" / "one.csv").write_text("2")
    assert "To do: 2 runs" in run(tiny, "my-grid").text
    folder = tiny / "build/experiments/my-grid" / summary(tiny, "my-grid")["folder"][0]
    record = json.loads((folder / "provenance.json").read_text("utf-8"))
    assert record["data"] == {"data/one.csv": sha256(tiny / "data" / "one.csv")}
    assert (record["seed"], record["packages"]["numpy"]) == (3, np.__version__)


def test_a_failure_shows_its_cause_and_nothing_else(tiny):
    assert run(tiny, "one", "again").returncode == 0  # two entries for one notebook
    write_notebook(tiny / "one.ipynb", TINY[0], "1 / 0")
    done = run(tiny, "one")
    assert done.returncode == 1
    where, cause, log = done.stderr.splitlines()
    assert "one.ipynb failed in cell In [3]" in where and "ZeroDivisionError" in cause and "one.log" in log
    assert "Error in rule one" in (tiny / "build/logs/snakemake.log").read_text()

    assert "rule one:" in run(tiny, "one", "-n").stdout
    assert "my-grid" in run(tiny, "--list-rules").stdout
    (tiny / "config.yaml").write_text("notebooks: [one")
    assert run(tiny, "one").stderr.startswith("config.yaml is truncated")
    configure(tiny, scael=[1])
    done = run(tiny, "my-grid")
    assert done.returncode == 2 and len(done.text.splitlines()) == 1 and "'scael'" in done.text


@pytest.mark.skipif(os.name == "nt", reason="a folder's mode does not bind on Windows")
@pytest.mark.parametrize("folder", ["figures", "build/notebooks", "build/logs", ".snakemake"])
def test_a_read_only_folder_is_named(tiny, folder):
    (tiny / folder).mkdir(parents=True, mode=0o555)
    command = ["verhulst_workflow", "--cores", 1, "one"]
    if os.geteuid() != 0:
        done = python(*command, cwd=tiny)
    elif shutil.which("setpriv"):  # root may write anywhere, unless it gives that up
        done = python(*command, cwd=tiny, through=["setpriv", "--bounding-set=-dac_override"])
    else:
        pytest.skip("root may write anywhere")
    assert done.returncode != 0
    assert f"{folder}: Permission denied" in done.stderr and "Traceback" not in done.text, done.text


def test_a_region_and_a_last_day_are_enough_for_batista(real):
    before = contents(real / "figures")
    done = run(real, "try", "batista", "region=Italy", "region=Turkey", "end=2020-04-15", "end=2020-03-12")
    assert done.returncode == 0, done.text
    rows = summary(real, "try")
    assert [status == "ok" for status in rows["status"]] == [True, True, True, False]
    assert contents(real / "figures") == before

    counts = pd.read_csv(ROOT / "data/counts/pelinovsky2022.csv")
    cases = counts.query("region == 'Italy' and date <= '2020-04-15'")["cases"]
    t = np.arange(len(cases))
    (K, *_), _ = curve_fit(lambda t, K, r, peak: K / (1 + np.exp(r * (peak - t))), t, cases, [2e5, 0.1, 60])
    assert float(rows["final_size"][0]) == pytest.approx(K, rel=1e-4)
    folder = real / "build/experiments/try" / rows["folder"][0]
    assert pd.read_csv(folder / "table2_daily_fits.csv")["date"].iloc[-1] == "2020-04-15"
    names = sorted(file.stem for file in folder.glob("fig*.png"))
    assert [name[:5] for name in names] == ["fig01", "fig02", "fig03", "fig04", "fig08"]
    assert names == sorted(file.stem for file in folder.glob("fig*.pdf"))
    assert not any(name.startswith(("second", "third")) for name in rows)


def test_an_entry_with_other_parameters_replaces_the_papers_results_whole_and_every_edition_builds(real):
    copy_project(real, ["docs", *FOR_STUDENTS])
    parameters = {"counts": "data/counts/pelinovsky2022.csv", "region": "Italy", "end": "2020-04-15"}
    entry = {"file": NOTEBOOKS["batista"].relative_to(ROOT).as_posix(), "parameters": parameters}
    (real / "config.yaml").write_text(json.dumps({"notebooks": {"batista": entry}}))
    (real / "figures/batista/mine.txt").write_text("kept")
    done = run(real, "book", "pdf", "slides", "course")
    assert done.returncode == 0, done.text

    files = list((real / "figures/batista").glob("[!.]*"))
    assert {file.name for file in files if file.suffix != ".png"} == {
        "mine.txt",
        "table1_regression.csv",
        "table2_daily_fits.csv",
        "table3_forecast.csv",
    }
    labels = [Image.open(file).info["Labels"] for file in files if file.suffix == ".png"]
    assert all("Italy" in text or "simulated" in text for text in labels)
    assert "batista" not in (real / "figures/claims.csv").read_text()
    for edition in ("pdf", "slides"):
        pages = pypdfium2.PdfDocument(real / "build" / edition / "batista.pdf")
        text = " ".join(page.get_textpage().get_text_range() for page in pages)
        assert len(pages) > 4 and "Italy" in text and not re.search("China|Korea|other settings", text)


def test_an_edit_of_the_method_reaches_every_figure_and_the_ledger(real):
    keep_only(real, "batista")
    notebook = real / NOTEBOOKS["batista"].relative_to(ROOT)
    residuals = "C - logistic(t, *np.exp(logs))"
    notebook.write_text(
        notebook.read_text("utf-8").replace(residuals, f"({residuals}) / abs(C) ** 0.2"), "utf-8"
    )
    before = contents(real / "figures/batista")
    done = run(real, "batista")
    assert done.returncode == 0, done.text
    after = contents(real / "figures/batista")
    assert {file.name for file in before if before[file] == after[file]} - {".files"} == {"fig02_phases.png"}
    assert "From his counts we get 80,772" in done.stdout


# The values to try, a headline result that the summary must have, and its number of columns.
OTHER_NOTEBOOKS = {
    "pelinovsky2020": ("regions=Italy end=2020-04-01", "sd_of_rate", 13),
    "pelinovsky2022": ("regions=Italy", "gompertz_R2", 11),
    "cherniha": ("forecast_region=Italy forecast_window=[null,2020-04-15]", "forecast_limit", 8),
    "postnikov": ("second_region=Italy end=2020-05-01", "second_final_size", 10),
    "hindsight": ("regions=[Italy,Spain,Austria]", "gompertz_score", 9),
    "your_outbreak": ("end=2020-04-10", "total", 9),
}


@pytest.mark.parametrize("key", OTHER_NOTEBOOKS)
def test_every_other_notebook_gives_results(real, key):
    values, result, columns = OTHER_NOTEBOOKS[key]
    assert run(real, "try", key, *values.split()).returncode == 0
    [row] = summary(real, "try").to_dict("records")
    assert row["status"] == "ok" and len(row) == columns and all(row.values())
    assert 0 < float(row[result]) < np.inf
    files = " ".join(file.stem for file in (real / "build/experiments/try" / row["folder"]).iterdir())
    assert not any(place in files for place in ["china", "austria", "france", "poland", "spa", "russia"])


def test_a_changed_count_is_reported_and_the_run_finishes(real):
    keep_only(real, "batista")
    file = real / "data/counts/batista.csv"
    file.write_text(file.read_text().replace("2020-02-20,China,75464", "2020-02-20,China,75000"))
    done = run(real)
    assert done.returncode == 0, done.text
    for words in [
        "data/counts/batista.csv differs from the paper's.",
        "China: final size: 80772 -> 80760",
        "table1, A estimate: reproduced -> unexplained",
        "From his counts we get 80,772 and 8,047.",
    ]:
        assert words in done.stdout
    assert "no longer hold" in run(real).stdout
    shutil.copy2(ROOT / "data/counts/batista.csv", file)
    assert "no longer hold" not in run(real, "try", "batista", "end=2020-03-01").stdout
    executed = nbformat.read(real / "build/notebooks" / NOTEBOOKS["batista"].name, 4)
    stored = nbformat.read(NOTEBOOKS["batista"], 4)
    assert {cell.source for cell in stored.cells} < {cell.source for cell in executed.cells}


def test_the_archive_holds_the_stored_results_whatever_the_users_style(real):
    keep_only(real, QUICKEST_PAPER)
    before = contents(real / "figures" / QUICKEST_PAPER)
    (real / "my style").write_text("font.family: serif\naxes.facecolor: black\ntimezone: Asia/Tokyo\n")
    done = run(real, "archive", MATPLOTLIBRC=str(real / "my style"))
    assert done.returncode == 0, done.text
    assert contents(real / "figures" / QUICKEST_PAPER) == before

    archive = zipfile.ZipFile(real / "build" / "archive.zip")
    notebook = f"notebooks/supplements/{NOTEBOOKS[QUICKEST_PAPER].name}"
    assert {"figures/claims.csv", "requirements.lock", notebook} < set(archive.namelist())
    hashes = json.loads(archive.read("provenance.json"))[QUICKEST_PAPER]["data"]
    assert hashes and hashes == {
        name: sha256(Path(archive.extract(name, real / "unzipped"))) for name in hashes
    }
    page = archive.read("report.html").decode()
    assert all(file.name in page for file in before) and "Both models on each first wave" in page
    assert str(real) not in page
