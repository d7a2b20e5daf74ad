"""Settings that make no sense are refused, by name."""

import datetime
import json
from pathlib import Path

import matplotlib as mpl
import pandas as pd
import pytest
from conftest import ROOT

from verhulst import InputError
from verhulst.paper import Paper
from verhulst.settings import Settings


@pytest.mark.parametrize("value", ["2020-03-31", datetime.date(2020, 3, 31), pd.Timestamp("2020-03-31")])
def test_a_date_may_be_text_or_a_date(value):
    assert Settings({"end": value}).date("end") == pd.Timestamp("2020-03-31")


@pytest.mark.parametrize("value", ["soon", "", "03/04/2020", "2020-02-30", "0020-03-31", 20200331, None])
def test_what_is_not_plainly_a_date_is_refused(value):
    with pytest.raises(InputError, match="^end needs a (date|year)"):
        Settings({"end": value}).date("end")


@pytest.mark.parametrize(
    ("value", "rules"),
    [
        ("3", {}),
        (True, {}),
        (float("nan"), {}),
        (2.5, {"whole": True}),
        (0, {"above": 0}),
        (-1, {"least": 0}),
        (2, {"most": 1}),
    ],
)
def test_a_number_is_held_to_its_rules(value, rules):
    assert Settings({"n": 1}).number("n", **rules) == 1
    with pytest.raises(InputError, match="^n needs a"):
        Settings({"n": value}).number("n", **rules)


@pytest.mark.parametrize(
    ("kind", "good", "bad"),
    [
        ("file", Path("a.csv"), ""),
        ("text", "NO", False),
        ("names", ["Chad"], "Chad"),
        ("date", "2020-03-31", "2020-02-30"),
        ("window", ["2020-03-01", datetime.date(2020, 3, 1)], ["2020-03-02", "2020-03-01"]),
        ("number", -0.5, float("inf")),
        ("count", 0, 1.0),
        ("list or dict", {}, "[]"),
        ("date or None", None, 0),
    ],
)
def test_a_declared_setting_is_held_to_its_kind(kind, good, bad):
    Settings({"x": good}, x=kind)
    with pytest.raises(InputError, match="^x needs"):
        Settings({"x": bad}, x=kind)


def settings_for_batista(tmp_path, **changed):
    """With counts for Chad alone, from 1 June: two zeros, and then 1, 4, 9 and so on for 50 days."""
    days = pd.date_range("2020-06-01", periods=52)
    counts = pd.DataFrame({"date": days, "region": "Chad", "cases": [0, *(n**2 for n in range(51))]})
    counts.to_csv(tmp_path / "chad.csv", index=False)
    chosen = json.loads((ROOT / "data" / "published" / "batista.json").read_text())
    chosen |= {"counts": str(tmp_path / "chad.csv"), "region": "Chad", "out": tmp_path} | changed
    with mpl.rc_context():
        return Settings(chosen, Paper("batista", chosen))


def test_a_region_that_was_left_alone_follows_another_or_is_missed_by_name(tmp_path):
    given = settings_for_batista(tmp_path, second_region="Chad")
    assert given.read("second_refit_region", follows="second_region").name == "Chad"
    with pytest.raises(InputError, match="^Check counts and third_region.*'Outside China'"):
        given.read("third_region")


@pytest.mark.parametrize(
    ("name", "value"),
    [("end", "June"), ("region", 7), ("counts", None), ("third_ends", "2020-06-01"), ("seed", 0.5)],
)
def test_a_setting_keeps_the_kind_of_the_papers(tmp_path, name, value):
    with pytest.raises(InputError, match=f"^{name} needs"):
        settings_for_batista(tmp_path, **{name: value})


@pytest.mark.parametrize(
    ("changed", "first", "last"),
    [
        ({"refit_window": ["2020-06-01", "2020-06-15"]}, "06-09", "06-15"),  # from the seventh count
        ({"refit_window": ["2020-07-15", "2020-07-20"]}, "07-15", "07-20"),
        ({"end": "2020-07-20"}, "06-19", "07-20"),  # as long as the paper's
        ({"end": "2020-06-12"}, "06-09", "06-12"),
    ],
)
def test_a_window_is_as_given_or_follows_the_last_day(tmp_path, changed, first, last):
    given = settings_for_batista(tmp_path, **changed)
    days = given.days(given.read("region"), "refit_window", follows="end")
    assert list(days) == list(pd.date_range(f"2020-{first}", f"2020-{last}"))


def test_a_date_that_follows_stays_within_the_counts(tmp_path):
    given = settings_for_batista(tmp_path, end="2020-06-12")
    assert f"{given.days(given.read('region'), 'departure', follows='end')[-1]:%m-%d}" == "06-09"
    given = settings_for_batista(tmp_path, end="2020-07-22")
    assert f"{given.until(given.read('region'), 'figures_end', follows='end').index[-1]:%m-%d}" == "07-22"


def test_the_papers_date_that_is_given_to_papermill_does_not_follow(tmp_path):
    injected = ['# Parameters\nend = "2020-07-20"\ndeparture = "2020-02-25"\n']
    given = settings_for_batista(tmp_path, end="2020-07-20", In=injected)
    with pytest.raises(InputError, match="^departure is '2020-02-25', which leaves too few"):
        given.days(given.read("region"), "departure", follows="end")


@pytest.mark.parametrize(
    ("table", "how", "name", "noun", "total"),
    [
        ({"region": "Chad", "cases": 100, "deaths": 3}, {"kind": "incident"}, "Chad", "cases", 1000),
        (
            {"region": "Chad", "cases": 100, "deaths": 3},
            {"kind": "incident", "column": "deaths"},
            "Chad",
            "deaths",
            30,
        ),
        ({"new_deaths": 2}, {"region": "", "column": "new_deaths"}, "ward (new_deaths)", "deaths", 20),
    ],
)
def test_column_and_kind_say_what_is_read(tmp_path, table, how, name, noun, total):
    pd.DataFrame({"date": pd.date_range("2020-06-01", periods=10), **table}).to_csv(
        tmp_path / "ward.csv", index=False
    )
    given = settings_for_batista(tmp_path, counts=tmp_path / "ward.csv", **how)
    cases = given.read("region")
    assert (cases.name, given.noun, cases.iloc[-1]) == (name, noun, total)


def test_a_refusal_advises_a_parameter_and_not_a_flag():
    with (
        pytest.raises(InputError, match="^Check counts. Say kind=incident or column.$"),
        Settings({}).blame("counts"),
    ):
        raise InputError("Say --incident or --column.")


@pytest.fixture
def given(tmp_path):
    """For a user's file, with a weekly series, a flat one, and one whose cases begin in April."""
    days = pd.date_range("2020-03-01", periods=70)
    series = {
        "Weekly": pd.Series(range(10, 710, 10), days)[::7],
        "Flat": pd.Series(3, days),
        "Late": pd.Series([0] * 31 + [n * n for n in range(1, 40)], days),
    }
    table = pd.concat(series, names=["region", "date"]).rename("cases").reset_index()
    table[["date", "region", "cases"]].assign(deaths=None).to_csv(tmp_path / "own.csv", index=False)
    chosen = {"counts": tmp_path / "own.csv", "region": "Flat", "end": "2020-04-02", "out": tmp_path}
    return Settings(chosen, Paper("batista", chosen))


def test_days_without_a_report_are_filled_in_only_if_asked_and_aloud(given, capsys):
    assert len(given.read_each("region", ["Weekly"])["Weekly"]) == 10
    assert list(given.read_each("region", ["Weekly"], daily=True)["Weekly"]) == list(range(10, 650, 10))
    assert capsys.readouterr().out.count("'text/plain': 'Weekly: days without a report are filled in") == 1


def test_a_region_with_too_few_counts_is_refused_even_among_others(given):
    with pytest.raises(InputError, match="^region names Flat, which has too few counts"):
        given.read_each("region", ["Weekly", "Flat"])


def test_a_window_is_kept_or_refused(given):
    [late] = given.read_each("region", ["Late"]).values()
    assert len(given.between(late, "end", "2020-04-05", "2020-04-14")) == 10
    for window in [
        (None, "2020-04-02"),
        ("2021-01-01", None),
        ("2020-04-20", "2020-04-10"),
        (None, "2020-06-01"),
    ]:
        with pytest.raises(InputError, match="^end .* run from 2020-04-01 to 2020-05-09"):
            given.between(late, "end", *window)


def changed(key, out, **values):
    """The settings of one of the papers, on the counts of the 23 first waves."""
    chosen = json.loads((ROOT / "data" / "published" / f"{key}.json").read_text())
    chosen |= {"counts": str(ROOT / "data" / "counts" / "pelinovsky2022.csv"), "out": out} | values
    with mpl.rc_context():
        return Settings(chosen, Paper(key, chosen))


def test_dates_that_were_left_follow_the_last_day(tmp_path):
    given = changed("batista", tmp_path, region="Italy", end="2020-04-15", departure="2020-03-20")
    cases = given.read("region")
    window = given.days(cases, "refit_window", follows="end")
    assert (len(window), f"{window[-1]:%m-%d}") == (32, "04-15")
    assert f"{given.days(cases, 'figures_end', follows='end')[-1]:%m-%d}" == "04-23"
    assert f"{given.days(cases, 'departure', follows='end')[-1]:%m-%d}" == "03-20"


def test_a_window_that_was_left_starts_at_the_new_regions_hundredth_case(tmp_path):
    given = changed("postnikov", tmp_path, second_region="Italy")
    cases = given.read("second_region")
    kept = given.between(cases, "second_start", "2020-03-18", "2020-06-01", follows="second_region")
    assert cases[: kept.index[0]].iloc[-2] < 100 <= kept.iloc[0]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"region": "Turkey"}, "leaves too few counts"),
        ({"end": "2021-01-01"}, "past the last count.*2020-07-31"),
    ],
)
def test_no_other_days_stand_in_for_those_that_are_named(tmp_path, values, message):
    given = changed("batista", tmp_path, **values)
    with pytest.raises(InputError, match=f"^end .*{message}"):
        given.days(given.read("region"), "end")
