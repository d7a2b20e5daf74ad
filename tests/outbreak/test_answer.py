"""The answer: its order and its words, and that it contradicts neither itself nor the day before's."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st
from simulated import logistic, totals

import verhulst
from verhulst.cli import main
from verhulst.forecasting import answer, backtest
from verhulst.forecasting.answering import Answer

COUNTS = ROOT / "data" / "counts"
PERCENT = [35, 39, 45, 51, 56, 63, 68, 72, 77, 81, 83, 85, 88, 90]


def fit_command(*arguments):
    return CliRunner().invoke(main, ["fit", *map(str, arguments)], catch_exceptions=False).stdout


def day_by_day(cases):
    """A row for each day from three weeks after the hundredth case."""
    rows = {}
    for day in cases.index[cases >= 100][21:]:
        known = cases[:day]
        found = Answer.of(known)
        first, second, third = np.diff(known.asfreq("D").interpolate().iloc[[-22, -15, -8, -1]])
        rows[day] = {
            "to come": found.outlook.median - known.iloc[-1],
            "four weeks": found.next_weeks[0.5].sum(),
            "over": found.outlook.is_over,
            "rose twice": third >= 1.2 * second >= 1.2**2 * first > 0,
            "doubling": "doubling" in str(found),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def check_days(places):
    leaps = []
    for cases in places:
        days = day_by_day(cases)
        today, yesterday = days["to come"], days["to come"].shift()
        leaps += list((today > 2 * yesterday) | (yesterday > 2 * today))
        assert not (days["over"] & (days["rose twice"] | days["doubling"])).any(), cases.name
        assert (days["over"] | (days["to come"] >= 0.999 * days["four weeks"])).all(), cases.name
        flips = days.index[days["over"].astype(int).diff().abs() == 1]
        assert (flips.diff().dropna().days > 7).all(), cases.name
    assert len(leaps) > 900 and np.mean(leaps) < 0.02


def test_day_by_day_in_first_waves():
    names = ["Austria", "China", "Germany", "Italy", "Japan", "South Korea", "Spain", "Switzerland"]
    check_days(verhulst.read_counts(COUNTS / "pelinovsky2022.csv", name) for name in names)


@pytest.mark.trial
def test_day_by_day_over_many_waves(downloads):
    table = pd.read_csv(
        downloads / "countries-aggregated.csv", index_col=["Country", "Date"], parse_dates=["Date"]
    )
    check_days(
        table.loc[name, "Confirmed"].rename(name) for name in ["Germany", "India", "Poland", "South Africa"]
    )


@pytest.mark.parametrize(
    ("region", "end"), [("China", "2020-02-18"), ("Poland", "2020-07-15"), ("France", "2020-04-20")]
)
def test_the_files_first_day_hardly_matters(region, end):
    cases = verhulst.read_counts(COUNTS / "cherniha.csv", region)[:end]
    to_come = [verhulst.outlook(cases.iloc[skipped:]).median - cases.iloc[-1] for skipped in range(7)]
    assert max(to_come) < 1.5 * min(to_come)


@pytest.mark.parametrize("region", ["Austria", "Germany", "Japan", "Spain"])
def test_a_curves_numbers_agree_with_one_another(region):
    cases = verhulst.read_counts(COUNTS / "pelinovsky2022.csv", region)
    for day in cases.index[cases >= 100][14::10]:
        fit, count = verhulst.fit(cases[:day]), cases[day]
        if fit.growth_rate_interval:
            slowest, fastest = fit.growth_rate_interval
            assert np.sqrt(slowest * fastest) == pytest.approx(fit.params["growth_rate"])
        low, high = fit.final_size_interval
        first_line = fit.summary().splitlines()[0]
        if fit.final_size < 0.98 * count:
            assert low == count < high and "does not describe" in first_line and "interval" not in first_line
        elif offered := re.search(r"interval of ([\d,]+)", first_line):
            assert 0.995 * count <= float(offered[1].replace(",", "")) < fit.final_size < high
        assert not re.search(r"[a-z]_[a-z]", fit.summary())


@given(
    st.lists(st.integers(0, 10**6) | st.integers(0, 20), min_size=1, max_size=80),
    st.sampled_from(["D", "7D", "14D", "MS"]),
)
def test_any_counts_get_a_short_answer_that_promises_nothing(new, step):
    words = answer(1 + totals(new, step))
    assert words.startswith("Now: ") and len(words.replace("\n\n", "\n").splitlines()) <= 12
    assert not re.search(r"\b(will|nan|inf)\b", words)
    assert not ("is over" in words and "doubling" in words)
    assert "95 %" not in words.partition("Outlook")[2]


def test_the_command_leads_with_it_and_its_json_has_the_same_numbers():
    arguments = COUNTS / "cherniha.csv", "--region", "Austria", "--end", "2020-04-09"
    cases = verhulst.read_counts(COUNTS / "cherniha.csv", "Austria")[:"2020-04-09"]
    before, last = np.diff(cases[["2020-03-26", "2020-04-02", "2020-04-09"]])
    words = fit_command(*arguments)
    assert words.startswith(f"Now: {last:,.0f} new cases in the week to 2020-04-09, and {before:,.0f} in")
    order = [
        words.index(part) for part in ("falling", "Next four weeks", "Outlook: if", "Model:", "rows used")
    ]
    assert order == sorted(order)

    found, ahead = json.loads(fit_command(*arguments, "--json")), verhulst.outlook(cases)
    assert found["now"] == {"days": 7, "last": last, "before": before, "trend": "falling"}
    medians = verhulst.forecast(cases).query("output_type_id == 0.5")["value"]
    assert [week["median"] for week in found["next_weeks"]] == medians.tolist()
    assert [found["outlook"], *found["outlook_interval"]] == [ahead.median, *ahead.interval]


@pytest.mark.parametrize(
    ("last_week", "said"),
    [
        ([105] * 7, "level"),
        ([120] * 7, "That is rising."),
        ([100] * 6 + [9000], "level, or too close to call. A backlog"),
        ([0] * 7, "falling. A count of none"),
    ],
)
def test_the_trend_in_words(last_week, said):
    assert said in answer(totals([100] * 30 + last_week)).splitlines()[1]


def test_undated_cases_are_told_what_is_missing(tmp_path):
    (tmp_path / "undated.txt").write_text("\n".join(map(str, logistic(np.arange(40), 900, 0.3, 20).round())))
    assert "There is no forecast, and no outlook. An outlook goes by the calendar" in fit_command(
        tmp_path / "undated.txt"
    )
    found = json.loads(fit_command(tmp_path / "undated.txt", "--json"))
    assert {found[key] for key in ("outlook", "outlook_interval", "doubling_time", "now", "next_weeks")} == {
        None
    }


@pytest.mark.parametrize(
    ("file", "header"), [("a.csv", "deaths"), ("b.csv", "Todesfälle"), ("deaths.csv", "value")]
)
def test_deaths_are_called_deaths(tmp_path, file, header):
    deaths = verhulst.read_counts(COUNTS / "cherniha.csv", "Austria", "deaths")[:"2020-04-20"]
    deaths.rename(header).to_csv(tmp_path / file)
    words = fit_command(tmp_path / file, "--method", "negbin")
    assert "new deaths in the week" in words and "more deaths" in words and "case" not in words


@pytest.mark.parametrize(
    ("time", "times", "name", "unit"),
    [
        ("hour", range(14), "yeast", "hour"),
        ("Time (min)", range(0, 140, 10), "cell count", "minute"),
        ("year", range(2010, 2024), "percent", "year"),
        ("day", range(14), "height_cm", "day"),
        ("date", pd.date_range("2010", periods=14, freq="YS"), "share", "year"),
        ("date", pd.date_range("2010", periods=14, freq="MS"), "subscribers", "month"),
        ("date", pd.date_range("2010", periods=14, freq="7D"), "downloads", "day"),
    ],
)
def test_growth_that_is_no_epidemic_gets_its_own_words(tmp_path, time, times, name, unit):
    pd.DataFrame({time: times, name: PERCENT}).to_csv(tmp_path / "growth.csv", index=False)
    words = fit_command(tmp_path / "growth.csv", "--cumulative")
    assert re.search(f"Plateau of {name}: about 9[67]", words) and f"(per {unit})" in words
    assert not re.search("case|wave", words)
    if unit in ("year", "month"):
        assert "Growth rate r: 0.24" in words


def test_a_backtest_refuses_yearly_data():
    share = pd.Series(PERCENT, pd.date_range("2010", periods=14, freq="YS"))
    with pytest.raises(verhulst.InputError, match="daily or weekly"):
        backtest(share, ["2018-01-01"])


def test_a_weekly_rate_that_was_added_up_gets_its_forecast(tmp_path):
    rates = [0.5, 1.1, 2.4, 4.9, 8.2, 5.0, 2.2]
    weeks = pd.date_range("2024-01-06", periods=7, freq="7D")
    pd.DataFrame({"date": weeks, "rate per 100,000": rates}).to_csv(tmp_path / "rate.csv", index=False)
    words = fit_command(tmp_path / "rate.csv")
    assert words.startswith("Now: rate per 100,000 added 2.2 in the week") and "Next four weeks" in words
