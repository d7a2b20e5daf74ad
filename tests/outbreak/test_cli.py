import json
import re

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from conftest import ROOT
from simulated import logistic, noisy

import verhulst
from verhulst.cli import main

COUNTS = ROOT / "data" / "counts" / "batista.csv"
AWKWARD = '<script>alert(1)</script> $x$ =1+1 Côte d\'Ivoire "{0}" 東京'


def run(*args):
    return CliRunner().invoke(main, list(map(str, args)), catch_exceptions=False)


def test_fit_as_json():
    answer = json.loads(run("fit", COUNTS, "--region", "china", "--end", "2020-03-10", "--json").stdout)
    assert " ".join(answer) == (
        "model waves method n first_date last_date last_cumulative params rss final_size final_size_interval "
        "identified warnings outlook outlook_interval growth_rate_interval doubling_time now next_weeks "
        "plateau_passed"
    )
    assert (answer["n"], answer["last_date"], answer["last_cumulative"]) == (55, "2020-03-10", 80778)
    assert answer["final_size"] == pytest.approx(80772, abs=1)
    assert "backlog" in answer["warnings"][0]


def test_fit_says_when_it_cannot_know_and_what_it_read():
    arguments = "fit", COUNTS, "--region", "Outside China", "--end", "2020-03-01"
    assert json.loads(run(*arguments, "--json").stdout)["final_size_interval"][1] is None
    words = run(*arguments).stdout
    assert "\n\nThe final size cannot be known yet" in words
    assert all(
        key in words for key in ["column:", "kind:", "step:", "rows used:", "rows left out:", "window:"]
    )


def test_several_regions_get_a_row_each_and_the_same_answers_as_alone():
    file, window = COUNTS.with_name("cherniha.csv"), ["--end", "2020-03-10"]
    rows = json.loads(run("fit", file, "--all-regions", *window, "--json").stdout)
    assert [row["region"] for row in rows] == ["China", "Austria", "France", "Poland"]
    assert "lies outside the data" in rows[3]["status"]
    for row in rows[0], rows[2]:
        alone = json.loads(run("fit", file, "--region", row["region"], *window, "--json").stdout)
        assert row["status"] == "ok" and alone.items() <= row.items()

    lines = run("fit", file, "--region", "France", "--region", "Chine", *window).stdout.splitlines()
    assert lines[1].split()[:3] == ["France", "2020-03-10", f"{rows[2]['last_cumulative']:,}"]
    assert lines[2].startswith("Chine") and "nearest names are: 'China'" in lines[2]


def test_regions_may_be_columns(tmp_path):
    cases = np.round(logistic(np.arange(40), 900, 0.3, 18))
    days = pd.date_range("2021-01-01", periods=40, name="date")
    pd.DataFrame({"Leeds": cases, "York": 2 * cases}, days).to_csv(tmp_path / "towns.csv")
    rows = json.loads(run("fit", tmp_path / "towns.csv", "--all-regions", "--json").stdout)
    assert {row["region"]: row["last_cumulative"] for row in rows} == {
        "Leeds": cases[-1],
        "York": 2 * cases[-1],
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["forecast", "--region", "China", "--region", "Outside China"], "takes one region"),
        (["report", "--region", "China", "--region", "Outside China"], "takes one region"),
        (["fit", "--where", "region=China", "--where", "region=Outside China"], "only one value"),
        (["fit", "--region", "China", "--region", "Chine"], "no answer for Chine"),
        (["fit", "--region", "China", "--all-regions"], "not both"),
        (["fit", "--all-regions", "--model", "bell"], "No region can be fitted"),
    ],
)
def test_no_region_is_dropped_in_silence(arguments, message):
    result = run(arguments[0], COUNTS, *arguments[1:])
    assert result.exit_code == 2 and message in result.stderr


@pytest.mark.parametrize("command", ["fit", "report"])
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.csv"], "cannot be opened"),
        ([COUNTS], "--region"),
        ([COUNTS, "--region", "Chine"], "nearest names are: 'China'"),
        ([COUNTS, "--region", "China", "--start", "2021-01-01"], "outside the data"),
        ([COUNTS, "--region", "China", "--end", "March"], "like 2020-03-31"),
        ([COUNTS, "--region", "China", "--end", "2020-01-17"], "too short"),
    ],
)
def test_bad_input_ends_with_status_2(command, arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run(command, *arguments)
    assert result.exit_code == 2
    assert message in result.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("command", list(main.commands))
def test_help_has_examples(command):
    assert f"verhulst {command} " in run(command, "--help").stdout.split("Examples:")[1]


def test_the_report_is_one_safe_page_and_replaces_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cases = verhulst.read_counts(COUNTS, "South Korea")
    pd.DataFrame({"region": AWKWARD, "cases": cases}).to_csv("my counts.csv")
    arguments = "report", "my counts.csv", "--region", AWKWARD, "--out", "page.html"
    assert run(*arguments).exit_code == 0
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "<script" not in page and "&lt;script&gt;alert(1)&lt;/script&gt; $x$ =1+1 Côte" in page
    assert not re.search(r'https?://|src="(?!data:)', page) and str(tmp_path) not in page
    parts = ["Now:", "Next four weeks", "Outlook:", "<img", "Model:", "What was read", "backtest", "Batista"]
    assert sorted(parts, key=page.index) == parts
    assert page.count("<img") >= 6 and "<math" in page
    assert "--force" in run(*arguments).stderr
    assert "file of counts itself" in run(*arguments[:-1], "my counts.csv", "--force").stderr


@pytest.mark.parametrize("counts", [[1, 2, 4, 9, 17], [5] * 12, [0] * 11 + [3]])
@pytest.mark.trial
def test_the_report_copes_with_next_to_nothing(counts, tmp_path):
    (tmp_path / "few.txt").write_text("\n".join(map(str, counts)))
    assert run("report", tmp_path / "few.txt", "-o", tmp_path / "page.html").exit_code == 0
    assert "cannot be known yet" in (tmp_path / "page.html").read_text("utf-8")


@pytest.mark.trial
def test_a_report_on_yeast_speaks_of_yeast(tmp_path):
    hours = np.arange(19)
    yeast = (logistic(hours, 660, 0.55, 8) + 2 * np.sin(3 * hours)).round(1)  # simulated
    pd.DataFrame({"hour": hours, "yeast": yeast}).to_csv(tmp_path / "growth.csv", index=False)
    assert run("report", tmp_path / "growth.csv", "-o", tmp_path / "page.html").exit_code == 0
    words = re.sub(r"<[^>]*>", " ", (tmp_path / "page.html").read_text("utf-8"))
    assert "Plateau of yeast" in words and "per hour" in words
    assert not re.search(r"\b(cases?|waves?|outbreak|week)\b", words)


@pytest.mark.trial
def test_a_report_on_two_years_fits_the_current_wave(tmp_path):
    days = np.arange(730)
    earlier = logistic(days, 3e5, 0.1, 100) + logistic(days, 5e5, 0.1, 400)
    noisy(earlier + logistic(days, 2e5, 0.1, 700) + 20 * days, size=100).rename("cases").to_csv(
        tmp_path / "long.csv"
    )
    assert run("report", tmp_path / "long.csv", "-o", tmp_path / "page.html").exit_code == 0
    page = (tmp_path / "page.html").read_text("utf-8")
    left_out, plateau = (re.search(rf"{lead} ([\d,]*\d)", page)[1] for lead in ("From here on, the", "K ="))
    assert int(left_out.replace(",", "")) == pytest.approx(8e5, rel=0.1)
    assert int(plateau.replace(",", "")) == pytest.approx(2e5, rel=0.15)
