"""Surveillance data as they are kept: a known series, written in each layout and read back.

All the counts here are invented, as are the files in tests/surveillance.
"""

import io
import json
import re
import shlex
import warnings
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from simulated import logistic

from verhulst import InputError, read_counts
from verhulst.cli import main

SAMPLES = Path(__file__).with_name("surveillance")
NEW = [4, 9, 7, 20, 41, 35, 90, 160, 140, 210, 170, 120, 130, 60, 32, 36, 11, 8]
TOTALS = np.cumsum(NEW).tolist()
SATURDAYS = list(pd.date_range("2023-11-04", periods=len(NEW), freq="7D").date)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("surveillance") / "counts.csv"


def write(file, header, rows):
    file.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n", "utf-8")
    return file


@pytest.fixture(scope="module")
def read(file):
    """The series, with what the reader warned of in `attrs["warned"]`."""

    def read(header, rows, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            cases = read_counts(write(file, header, rows), **options)
        cases.attrs["warned"] = " ".join(str(warning.message) for warning in caught)
        return cases

    return read


def columns(*values):
    """Rows from columns, each a list or one value for all rows."""
    length = max(len(column) for column in values if isinstance(column, list))
    return list(zip(*(c if isinstance(c, list) else [c] * length for c in values), strict=True))


def assert_right(cases, totals=TOTALS, dates=SATURDAYS):
    assert (cases.tolist(), list(cases.index.date)) == (totals, dates)


def fit_json(file, *flags):
    result = CliRunner().invoke(main, ["fit", str(file), "--json", *flags])
    return json.loads(result.stdout) if result.exit_code == 0 else result.stderr


@pytest.mark.parametrize("case", json.loads((SAMPLES / "expected.json").read_text()), ids=lambda c: c["file"])
def test_the_samples(case):
    answer = fit_json(SAMPLES / case["file"], *case["flags"])
    if isinstance(answer, str):
        assert all(words in answer for words in case["expect"]["refusal_mentions"]) and "long_term" in answer
        answer = fit_json(SAMPLES / case["file"], "--column", "cases_long_term_care")
    for key, expected in case["expect"].items():
        if key == "final_size_range":
            assert expected[0] <= answer["final_size"] <= expected[1]
        elif key == "warning_mentions":
            assert expected in " ".join(answer["warnings"])
        elif key != "refusal_mentions":
            assert answer[key] == expected


# Weeks


def mmwr(saturday):
    """By the definition: a week belongs to the year of its Wednesday."""
    wednesday = saturday - timedelta(3)
    return wednesday.year, (wednesday.timetuple().tm_yday + 6) // 7


def autumn_weeks(year, last_day):
    return list(pd.date_range(f"{year}-11-01", periods=len(NEW), freq=f"W-{last_day}").date)


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("MMWR Year,MMWR Week", "{},{}"),
        ("mmwr_week", "{}-W{:02}"),
        ("epiweek", "{}{:02}"),
        ("SE", "{}{:02}"),
        ("ano,SE", "{},{}"),
        ("SEM_NOT", "{}{:02}"),
        ("Semana epidemiológica", "{1}/{0}"),
        ("period", "EW {1} {0}"),
    ],
)
@given(st.integers(1995, 2035))
def test_mmwr_weeks_are_dated_by_their_saturday(read, header, pattern, year):
    saturdays = autumn_weeks(year, "SAT")
    cases = read(f"{header},cases", columns([pattern.format(*mmwr(day)) for day in saturdays], NEW))
    assert_right(cases, dates=saturdays)
    assert "MMWR weeks" in cases.attrs["reading"]["time"]


@pytest.mark.parametrize("header", ["iso_week", "KW", "week", "when"])
@given(st.integers(1995, 2035))
def test_iso_weeks_are_dated_by_their_sunday(read, header, year):
    sundays = autumn_weeks(year, "SUN")
    assert_right(read(f"{header},cases", columns([f"{day:%G%V}" for day in sundays], NEW)), dates=sundays)


@pytest.mark.parametrize(
    ("year", "reason"), [(2025, "their week 53"), (2014, "their week 53"), (2015, "a gap")]
)
def test_the_weeks_themselves_may_show_the_calendar(read, year, reason):
    saturdays = autumn_weeks(year, "SAT")
    cases = read("YEAR,WEEK,cases", [(*mmwr(day), new) for day, new in zip(saturdays, NEW, strict=True)])
    assert_right(cases, dates=saturdays)
    assert reason in cases.attrs["reading"]["time"]


def test_the_flag_has_the_last_word_on_the_calendar(read):
    rows = [(*mmwr(day), new) for day, new in zip(SATURDAYS, NEW, strict=True)]
    assert "--week-calendar" in read("year,week,cases", rows).attrs["reading"]["time"]
    assert_right(read("year,week,cases", rows, week_calendar="mmwr"))
    with pytest.raises(InputError, match="Line 3.*ISO weeks.*--week-calendar mmwr"):
        read("iso_week,cases", [(202552, 1), (202553, 2)])
    with pytest.raises(InputError, match="Line 3.*Correct it"):
        read("SE,cases", [(202352, 1), (202354, 2)])


def test_codes_may_be_months_or_stand_in_the_header(read):
    months = list(pd.date_range("2022-06-30", periods=len(NEW), freq="ME").date)
    assert_right(read("period,cases", columns([f"{day:%Y%m}" for day in months], NEW)), dates=months)
    saturdays = autumn_weeks(2025, "SAT")
    header = ",".join("{}{:02}".format(*mmwr(day)) for day in saturdays)
    assert_right(read(f"district,{header}", [("North", *NEW)]), dates=saturdays)


SUNDAYS_BEFORE = [day - timedelta(6) for day in SATURDAYS]


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("week_start", [SUNDAYS_BEFORE]),
        ("Week commencing", [SUNDAYS_BEFORE]),
        ("data_iniSE", [SUNDAYS_BEFORE]),
        ("MMWR_WEEKSTARTDATE", [SUNDAYS_BEFORE]),
        ("week_ending", [SATURDAYS]),
        ("date,end_date", [SUNDAYS_BEFORE, SATURDAYS]),
        ("alku,loppu", [SUNDAYS_BEFORE, SATURDAYS]),
        ("week", [[f"{a} - {b}" for a, b in zip(SUNDAYS_BEFORE, SATURDAYS, strict=True)]]),
    ],
)
def test_a_period_is_dated_by_its_end(read, header, times):
    assert_right(read(f"{header},cases", columns(*times, NEW)))


def test_the_end_of_a_month_is_worked_out_but_a_plain_date_stays(read):
    months = pd.period_range("2023-06", periods=len(NEW), freq="M")
    firsts = list(months.start_time.date)
    assert_right(read("month,cases", columns(firsts, NEW)), dates=list(months.end_time.date))
    assert_right(read("date,cases", columns(firsts, NEW)), dates=firsts)


# New cases or totals

RISING = [3, 7, 15, 16, 37, 59, 80, 102]


@pytest.mark.parametrize(
    ("header", "label"),
    [
        ("inc", []),
        ("Current week", []),
        ("target,value", ["wk inc covid hosp"]),
        ("indicator,n", ["weekly cases"]),
    ],
)
def test_rising_counts_are_new_cases_if_the_file_says_so(read, header, label):
    cases = read(f"date,{header}", columns(SATURDAYS[:8], *label, RISING))
    assert (cases.iloc[-1], cases.attrs["warned"]) == (sum(RISING), "")


def test_thin_evidence_is_warned_of_and_strong_evidence_is_not(read):
    young = read("date,cases", columns(SATURDAYS[:8], RISING))
    assert young.iloc[-1] == 102 and "--incident" in young.attrs["warned"]
    assert read("date,cases", columns(SATURDAYS, TOTALS)).attrs["warned"] == ""
    beside = read("date,a,b", columns(SATURDAYS[:8], RISING, np.cumsum(RISING).tolist()), column="a")
    assert (beside.iloc[-1], beside.attrs["warned"]) == (sum(RISING), "")


@pytest.mark.parametrize("label", ["Weekly", "Daily case report", "New bulletin", "Acme Inc"])
@pytest.mark.parametrize("title", ["frequency", "type"])
def test_a_side_column_does_not_make_totals_new_cases(read, title, label):
    assert_right(read(f"date,cases,{title}", columns(SATURDAYS, TOTALS, label)))


def test_the_kind_asked_for_picks_its_rows(read):
    rows = columns(SATURDAYS, "daily", NEW) + columns(SATURDAYS, "cumulative", TOTALS)
    assert_right(read("date,type,value", rows, kind="incident"))


@pytest.mark.parametrize("name", ["OD600", "signal", "B7"])
@given(st.integers(0, 1000), st.sampled_from([0, 0.05]), st.sampled_from([1, 30_000]))
def test_a_noisy_level_is_not_added_up(read, name, seed, blank, unit):
    hours = np.arange(0, 24, 0.25)
    noise = np.random.default_rng(seed).normal(0, 0.006, len(hours))
    level = (blank + logistic(hours, 0.9, 0.6, 9) + noise).round(3)
    values = level if unit == 1 else np.abs(unit * level).round()
    cases = read(f"time,{name}", columns(hours.tolist(), values.tolist()), decimal=".")
    assert cases.tolist() == np.maximum(values, 0).tolist() and cases.index.tolist() == hours.tolist()


@pytest.mark.parametrize("name", ["Cumulative YTD", "Year to date", "cases_ytd", "cumulative"])
@pytest.mark.parametrize("first", ["2023-10-07", "2025-10-11", "2020-11-07"])
def test_a_total_that_restarts_each_year(read, name, first):
    saturdays = list(pd.date_range(first, periods=len(NEW), freq="7D").date)
    to_date = pd.Series(NEW).groupby([mmwr(day)[0] for day in saturdays]).cumsum().tolist()
    cases = read(f"date,{name}", columns(saturdays, to_date))
    assert_right(cases, dates=saturdays)
    assert "starts again" in cases.attrs["warned"]


def test_a_year_to_date_total_need_not_fall_to_restart(read):
    saturdays = list(pd.date_range("2023-12-23", periods=6, freq="7D").date)
    assert read("date,ytd", columns(saturdays, [2, 7, 12, 40, 90, 170])).iloc[-1] == 177


def test_a_revision_or_a_slip_at_new_year_is_no_restart(read):
    for change in (-170, -440):
        totals = [total + change * (i == 9) for i, total in enumerate(TOTALS)]
        assert_right(read("date,cumulative", columns(SATURDAYS, totals)), totals)


# Line lists

PEOPLE = {
    "id,onset,weight_kg": "{n},{day},{x}",
    "case_no,date,age,sex": "{n},{day},{x},{sex}",
    "Case,Date,Outcome": "{n},{day},{outcome}",
    "case_id,date_of_birth,date_onset,date_report,died,district": "C{n:03},{born},{day},{later},{flag},{place}",
    "patient,date,viral_load": "P{n},{day},{x}",
    "fecha,edad,casos": "{day},{x},1",
    "Case #,Date of onset,Number of contacts,Cases in household": "{n},{day},{x},{x}",
    "ID,Date_confirmation,Date_last_modified,Age": "N{n},{day},{later},{x}",
    "date": "{day}",
}


def people(pattern, days, seed=0):
    rng = np.random.default_rng(seed)
    rows = []
    for n, day in enumerate(days, start=1):
        fields = {"n": n, "day": day or "", "x": rng.integers(2, 90), "flag": rng.integers(2)}
        fields |= {"sex": rng.choice(["f", "m"]), "outcome": rng.choice(["died", "recovered"])}
        fields |= {"place": rng.choice(["North", "South"]), "born": date(1950, 1, 1) + timedelta(37 * n)}
        rows.append([pattern.format(later=(day or SATURDAYS[0]) + timedelta(n % 4), **fields)])
    return rows


@pytest.mark.parametrize("header", PEOPLE)
@given(st.lists(st.integers(0, 9), min_size=3, max_size=15), st.integers(0, 1000))
def test_the_rows_of_a_line_list_are_counted_by_date(read, header, middle, seed):
    new = [1, 6, 2, *middle, 0, 3]
    days = list(pd.date_range("2025-02-03", periods=len(new)).date)
    onsets = np.random.default_rng(seed).permutation(np.repeat(days, new))
    cases = read(header, people(PEOPLE[header], onsets, seed))
    assert_right(cases, np.cumsum(new).tolist(), days)
    assert "line list" in cases.attrs["reading"]["kind"] and "unreported" not in cases.attrs


def test_a_line_list_says_what_it_could_not_count(read):
    days = [*np.repeat(SATURDAYS[:5], [1, 4, 9, 3, 2]), None, None]
    rows = people("{n},{day},{x}", days) + [["Source: the district's register"]]
    cases = read("id,onset,age", rows)
    assert_right(cases, [1, 5, 14, 17, 19], SATURDAYS[:5])
    assert "Cases with no date are left out: 2, from line 21" in cases.attrs["warned"]
    assert "'1'" in read("id,onset,age", rows[:1] + rows).attrs["warned"]


def test_a_line_list_can_be_narrowed(read):
    header, days = (
        "id,onset,district,died,class",
        pd.date_range("2025-02-03", periods=4).date.repeat([2, 5, 1, 4]),
    )
    rows = [
        (n, day, "NS"[n % 2], int(n % 3 == 0), "discarded" if n == 5 else "lab") for n, day in enumerate(days)
    ]
    assert "'discarded'" in read(header, rows).attrs["warned"]
    assert read(header, rows, region="N").iloc[-1] == 6
    assert read(header, rows, column="died").iloc[-1] == 4
    assert read(header, rows, where={"class": "lab"}).iloc[-1] == 11
    with pytest.raises(InputError, match="not added up"):
        read(header, rows, column="id", line_list=True)


def test_counts_with_row_numbers_or_by_group_are_no_line_list(read):
    assert_right(read("id,onset,dengue", columns(list(range(18)), SATURDAYS, NEW), column="dengue"))
    rows = [(2 * i + j, day, sex, NEW[i]) for i, day in enumerate(SATURDAYS) for j, sex in enumerate("fm")]
    assert read("id,onset,sex,dengue", rows, column="dengue", duplicates="sum").iloc[-1] == 2 * TOTALS[-1]
    assert read("id,onset,sex,count", rows, duplicates="sum").iloc[-1] == 2 * TOTALS[-1]


# The end of a series

LAST = SATURDAYS[-1]


@pytest.mark.parametrize(
    ("header", "extra"),
    [
        ("date,cases,as_of", LAST - timedelta(3)),
        ("date,cases,Last updated", LAST - timedelta(1)),
        ("date,cases,haettu", LAST - timedelta(3)),
        ("date,cases,complete", ["TRUE"] * 17 + ["FALSE"]),
        ("date,cases,status", ["final"] * 17 + ["partial week"]),
        ("date,cases,days_reported", [7] * 17 + [3]),
        (f"Data as of {LAST - timedelta(2):%d %B %Y}\ndate,cases,", ""),
    ],
)
def test_an_unfinished_last_period_is_left_out(read, header, extra):
    cases = read(header, columns(SATURDAYS, NEW, extra))
    assert_right(cases, TOTALS[:-1], SATURDAYS[:-1])
    assert f"From {LAST} on, the counts are unfinished" in cases.attrs["warned"]


@pytest.mark.parametrize("extra", [LAST, LAST + timedelta(4), [day - timedelta(2) for day in SATURDAYS]])
def test_a_finished_one_is_kept(read, extra):
    assert_right(read("date,cases,updated", columns(SATURDAYS, NEW, extra)))


def test_only_the_latest_release_of_a_count_is_taken(read):
    rows = columns(LAST, SATURDAYS, NEW) + columns(SATURDAYS[9], SATURDAYS[:10], [n - 1 for n in NEW[:10]])
    assert_right(read("as_of,target_end_date,observation", rows))


def test_the_last_periods_can_be_dropped(read, file):
    assert_right(read("date,cases", columns(SATURDAYS, NEW), drop_last=2), TOTALS[:-2], SATURDAYS[:-2])
    assert fit_json(file, "--drop-last", "3")["n"] == 15
    for bad in (18, -1, 1.5):
        with pytest.raises(InputError, match="drop.last"):
            read("date,cases", columns(SATURDAYS, NEW), drop_last=bad)


# Advice


def by_place(values, **shares):
    return [
        (day, name, share * n)
        for day, n in zip(SATURDAYS, values, strict=True)
        for name, share in shares.items()
    ]


def suggested(message):
    """Each flag in a message that is complete as it stands."""
    flags = r'--duplicates \w+|--where "[^"]+(?<!\.\.\.)"|--week-calendar \w+|--(?:no-)?line-list'
    return [shlex.split(flag) for flag in re.findall(flags, message)]


ONSETS = np.repeat(SATURDAYS[:6], [1, 4, 9, 7, 3, 2])


@pytest.mark.parametrize(
    ("header", "rows", "total"),
    [
        ("date,state,cases", by_place(NEW, A=1, B=2, C=4), 7 * TOTALS[-1]),
        ("date,state,cases", by_place(NEW, A=1, B=2, C=4, Ruritania=7), 7 * TOTALS[-1]),
        ("date,state,cases", by_place(TOTALS, A=1, B=2, Total=3), 3 * TOTALS[-1]),
        ("date,area,cases", by_place(NEW, A=1, B=2, C=3, D=5, East=3, West=8, XX=11), 11 * TOTALS[-1]),
        ("date,group,cases", by_place(NEW, men=1, women=2, all=3), 3 * TOTALS[-1]),
        ("date,cases", [*columns(SATURDAYS, [*TOTALS[:-1], 1280]), (LAST, 1283)], 1283),
        ("date,cases", [(day, n) for day, _, n in by_place(TOTALS, A=1, B=2, C=4)], 7 * TOTALS[-1]),
        ("date,cases", [(day, n) for day, _, n in by_place(NEW, A=1, B=2, C=4)], 7 * TOTALS[-1]),
        (
            "iso_week,cases",
            columns(["{}{:02}".format(*mmwr(d)) for d in autumn_weeks(2025, "SAT")], NEW),
            1283,
        ),
    ],
)
def test_every_flag_that_a_refusal_suggests_gives_the_right_series(file, header, rows, total):
    advice = suggested(fit_json(write(file, header, rows)))
    assert advice
    for flags in advice:
        assert fit_json(file, *flags)["last_cumulative"] == total, flags


@pytest.mark.parametrize(
    ("header", "rows", "given_flags", "totals"),
    [
        (
            "id,onset,sex,titre",
            [(n, day, f"s{n % 9}", 2 + n % 5) for n, day in enumerate(ONSETS)],
            [],
            {"--line-list": 26},
        ),
        ("date,titre", [(day, 2 + n % 5) for n, day in enumerate(ONSETS)], [], {"--line-list": 26}),
        (
            "date,country,area,cases",
            [(day, "R", *rest) for day, *rest in by_place(NEW, A=1, B=2, C=4, D=5, X=13)],
            ["--region", "R"],
            {"--where": 13 * 1283, "--duplicates": 25 * 1283},
        ),
    ],
)
def test_advice_that_depends_on_the_user_does_what_it_says(file, header, rows, given_flags, totals):
    advice = {flags[0]: flags for flags in suggested(fit_json(write(file, header, rows), *given_flags))}
    for flag, total in totals.items():
        assert fit_json(file, *given_flags, *advice[flag])["last_cumulative"] == total


@pytest.mark.parametrize("title", ["report type", "status", "source", "state"])
@pytest.mark.parametrize("labels", [("Daily note", "Weekly digest"), ("suspected", "confirmed")])
def test_a_descriptive_column_does_not_split_a_series(read, title, labels):
    described = [labels[i > 3] for i in range(18)]
    assert_right(read(f"date,cases,{title}", columns(SATURDAYS, TOTALS, described)))


def test_nor_does_it_split_the_parts_of_a_sum(read):
    rows = [
        (*row, ["final", "draft", "audit"][i % 7 % 3])
        for i, row in enumerate(by_place(TOTALS, A=1, B=2, C=4, D=9))
    ]
    assert_right(read("date,county,cases,quality", rows, duplicates="sum"), [16 * total for total in TOTALS])


# The measure


@pytest.mark.parametrize(
    "pattern", ['"{:,} (+{})"', "{} [+{}]", "{} ({} new)", '"{:,}(+{}%)[12]"', "{} +{}", "{} cases", "{} (=)"]
)
def test_the_leading_number_is_read(read, pattern):
    cells = [pattern.format(total, new) for total, new in zip(TOTALS, NEW, strict=True)]
    assert_right(read("date,Cases,Deaths", columns(SATURDAYS, cells, list(range(18)))))


@pytest.mark.parametrize("pattern", ["about {}", ">{}", "{} or so", "{}/12"])
def test_cases_that_cannot_be_read_are_refused_and_not_replaced(read, pattern):
    with pytest.raises(InputError, match="Line 2 has .* in 'Cases'"):
        read("date,Cases,Deaths", columns(SATURDAYS, list(map(pattern.format, TOTALS)), list(range(18))))


@pytest.mark.parametrize(("name", "cells"), [("Cases", ""), ("Sjuka", [f"{n}/9000" for n in TOTALS])])
def test_deaths_do_not_stand_in_for_cases_that_have_no_numbers(read, name, cells):
    with pytest.raises(InputError, match=f"'{name}' may hold the cases.*--column"):
        read(f"date,{name},Deaths", columns(SATURDAYS, cells, TOTALS))
    assert_right(read(f"date,{name},Deaths", columns(SATURDAYS, cells, TOTALS), column="Deaths"))


# Time as a number


@pytest.mark.parametrize("name", ["time", "Time (h)", "hours", "t", "day"])
@given(st.sampled_from([0.05, 0.1, 0.25, 0.5, 1.25, 15]), st.sampled_from([0, 1, 10]))
def test_fractional_times(read, name, step, start):
    times = (start + step * np.arange(18)).round(2).tolist()
    cases = read(f"{name},total", columns([f"{time:.2f}" for time in times], TOTALS))
    assert (cases.tolist(), cases.index.tolist()) == (TOTALS, times)


def test_a_clock_and_times_across_the_top(read):
    hours = [i / 4 for i in range(18)]
    clock = [f"{i // 4}:{15 * (i % 4):02}:00" for i in range(18)]
    assert read("Time,total", columns(clock, TOTALS)).index.tolist() == hours
    header = "well," + ",".join(map(str, hours))
    cases = read(header, [("A1", *TOTALS), ("A2", *range(18))], region="A1")
    assert (cases.tolist(), cases.index.tolist()) == (TOTALS, hours)


@pytest.mark.parametrize(
    "wells", ["D1 D2 D3 D4 D5", "C1 C2 C3 C4 D1 D2 D3 D4", "T1 T2 T3 T4", "D01 D02 D03 D04"]
)
def test_wells_are_not_days(read, wells):
    *others, last = wells.split()
    cases = read(
        ",".join(["time", *others, last]), columns(list(range(18)), *[7] * len(others), TOTALS), column=last
    )
    assert cases.tolist() == TOTALS


def test_day_numbers_in_a_1904_workbook(tmp_path):
    rows = [("date", "cases"), *columns([(day - date(1904, 1, 1)).days for day in SATURDAYS], NEW)]
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    new.epoch, old.dates_1904 = openpyxl.utils.datetime.CALENDAR_MAC_1904, True
    sheet = old.add_sheet("data")
    for i, row in enumerate(rows):
        new.active.append(row)
        sheet.write(i, 0, row[0])
        sheet.write(i, 1, row[1])
    new.save(tmp_path / "new.xlsx")
    old.save(str(tmp_path / "old.xls"))
    assert_right(read_counts(tmp_path / "new.xlsx"))
    assert_right(read_counts(tmp_path / "old.xls"))


# Tables that are loaded already


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("case", json.loads((SAMPLES / "expected.json").read_text()), ids=lambda c: c["file"])
def test_a_data_frame_reads_as_its_file_does(case):
    flags = ["--column", "2"] if "long_term" in case["file"] else case["flags"]
    options = {flags[0][2:]: flags[1]} if flags[:1] in (["--column"], ["--duplicates"], ["--region"]) else {}
    table = pd.read_csv(SAMPLES / case["file"], sep=";" if "somme" in case["file"] else ",")
    untouched = table.copy()
    pd.testing.assert_series_equal(
        read_counts(table, **options), read_counts(SAMPLES / case["file"], **options)
    )
    assert table.equals(untouched)


def test_the_types_and_indexes_of_pandas():
    dates = pd.DatetimeIndex(SATURDAYS)
    long = pd.read_csv(
        io.StringIO("\n".join(map("{0[0]},{0[1]},{0[2]}".format, by_place(NEW, A=1, B=2)))),
        names=["date", "state", "cases"],
        parse_dates=["date"],
    )
    assert_right(read_counts(long, "A"))
    assert_right(read_counts(long[long["state"] == "A"]))
    assert_right(read_counts(long.set_index(["state", "date"]), "A"))
    assert_right(read_counts(long.pivot(index="date", columns="state"), "A"))
    assert_right(read_counts(long.pivot(index="state", columns="date", values="cases"), "A"))
    assert_right(read_counts(long.astype({"state": "category", "cases": "Int64"}), "A"))
    assert_right(read_counts(pd.Series(NEW, dates.to_period("W-SAT"))))
    assert_right(read_counts(pd.Series(NEW, dates.tz_localize("Asia/Tokyo"), dtype="float32")))
    assert read_counts(pd.DataFrame({"total": [1.234, 2.345, 3.456]})).iloc[-1] == 3.456
    for table, message in [
        (pd.DataFrame(), "empty"),
        (long[:0], "no rows"),
        (long, "DataFrame: 'state'.*region"),
    ]:
        with pytest.raises(InputError, match=message):
            read_counts(table)


# Publishers' habits


def test_a_week_that_is_named_is_not_moved_again(read):
    sundays = autumn_weeks(2023, "SUN")
    for header in ("Week of onset", "week_start"):
        assert_right(
            read(f"{header},cases", columns([f"{day:%G-W%V}" for day in sundays], NEW)), dates=sundays
        )
    assert_right(
        read(
            "EW,Year,cases", [(f"EW{mmwr(d)[1]}", mmwr(d)[0], n) for d, n in zip(SATURDAYS, NEW, strict=True)]
        )
    )


def test_codes_bounds_and_shares_are_not_the_counts(read):
    assert_right(read("date,indicator,inc,inc_low,inc_up", columns(SATURDAYS, 3, NEW, 1, TOTALS)))
    rows = columns(SATURDAYS, "positivity", 12.5) + columns(SATURDAYS, "detections", NEW)
    assert_right(read("date,indicator,value", rows))


def test_a_total_over_places_is_not_taken_on_trust(read):
    assert (
        "--incident"
        in read("date,Total Influenza Admissions", columns(SATURDAYS[:8], RISING)).attrs["warned"]
    )
    assert read("date,totalConfFluNewAdm", columns(SATURDAYS[:8], RISING)).iloc[-1] == sum(RISING)
    assert_right(read("date,Cases (weekly update)", columns(SATURDAYS, TOTALS)))


def test_missing_weeks_may_alternate_or_be_coded(read):
    coded = [-999 if i in (6, 8, 10) else new for i, new in enumerate(NEW)]
    cases = read("date,new_cases", columns(SATURDAYS, coded))
    assert (cases.iloc[-1], len(cases.attrs["unreported"])) == (1283 - 90 - 140 - 170, 3)


def test_a_last_week_of_three_days_is_unfinished(read):
    ends = [*SATURDAYS[:-1], LAST - timedelta(4)]
    assert_right(read("start,end,cases", columns(SUNDAYS_BEFORE, ends, NEW)), TOTALS[:-1], SATURDAYS[:-1])


def test_nobody_is_counted_twice(read):
    rows = by_place(
        NEW, **{"A": 1, "B": 2, "Subtotal North": 3, "C": 4, "D": 8, "Subtotal South": 12, "E": 1}
    )
    assert read("date,area,cases", rows, duplicates="sum").iloc[-1] == 16 * 1283
    assert (
        read("date,area,cases", by_place(NEW, A=10, B=20, C=20, US=52), duplicates="sum").iloc[-1]
        == 52 * 1283
    )
    shares = [("Sex", "f", 2), ("Sex", "m", 3), ("Race", "a", 1), ("Race", "b", 4)]
    rows = [
        row
        for kind, name, share in shares
        for row in columns(SATURDAYS, "X", kind, name, [share * n for n in NEW])
    ]
    with pytest.raises(InputError, match='breakdowns.*--where "category=Sex"'):
        read("date,state,category,class,cases", rows, region="X")
    wells = columns(list(range(18)), "WT", "A1", TOTALS) + columns(list(range(18)), "WT", "A2", TOTALS)
    with pytest.raises(InputError, match='not added up.*--where "well=A1"'):
        read("hours,strain,well,OD600", wells, region="WT")


def test_groups_that_seldom_share_a_date_are_still_parts(read):
    rows = columns(SATURDAYS, "f", NEW) + [(SATURDAYS[-1], "m", 8)]
    assert read("date,sex,new_cases", rows).iloc[-1] == 1283 + 8


def test_only_a_group_of_all_ages_can_be_the_total(read):
    for largest, factor in [("00+", 3), ("60+", 6)]:
        rows = by_place(NEW, **{"00-19": 1, "20-59": 2, largest: 3})
        assert read("date,age,cases", rows, duplicates="sum").iloc[-1] == factor * TOTALS[-1]
