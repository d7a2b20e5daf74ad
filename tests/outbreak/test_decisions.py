"""From a file to its Reading, and from that to the series. Every table here is made up, but for the public samples."""

import io
import json
import shlex
import warnings
from dataclasses import FrozenInstanceError
from pathlib import Path

import click
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from verhulst import InputError, read_counts
from verhulst.cli.options import READING, with_options
from verhulst.reading import files, region_readers
from verhulst.reading.applying import apply
from verhulst.reading.dates import DAY_FIRST, Spelling
from verhulst.reading.files import File
from verhulst.reading.guessing import guess
from verhulst.reading.record import Keep, Reading, Request

SAMPLES = Path(__file__).with_name("surveillance")
DAYS = pd.date_range("2021-03-01", periods=20)
SEEDS = st.integers(0, 1000)
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    def save(content):
        file = tmp_path_factory.getbasetemp() / "decisions.txt"
        text = content.to_csv(index=False) if isinstance(content, pd.DataFrame) else content
        file.write_bytes(text if isinstance(text, bytes) else text.encode())
        return file

    return save


def waves(seed=0, **sizes):
    """New cases by day, with a column for each part."""
    rng, bell = np.random.default_rng(seed), np.exp(-(((np.arange(20) - 10) / 5) ** 2))
    return pd.DataFrame({name: rng.poisson(size * bell + 2) for name, size in sizes.items()}, DAYS)


def long(parts, column="new_cases", title="state"):
    return parts.rename_axis("date").melt(ignore_index=False, var_name=title, value_name=column).reset_index()


def warned(cases):
    return " ".join(cases.attrs["warnings"])


# Applying


def test_a_reading_written_by_hand_needs_no_known_word(saved):
    text = "xx\nqa|qb|qc|qd\n2.1.21|p|a|1.000\n2.1.21|p|b|7\n2.1.21|p|c|9\n1.1.21|p|a|5\n1.1.21|r|a|99\n"
    reading = Reading(
        separator="|",
        header_line=2,
        keep=(Keep(1, ("p",)),),
        spelling=Spelling(order=DAY_FIRST),
        column=3,
        decimal=",",
        labels=(2,),
        parts=((Keep(2, ("a",)),), (Keep(2, ("b",)),)),
        kind="incident",
    )
    applied = apply(File(saved(text)), reading)
    assert applied.cases.to_dict() == {pd.Timestamp("2021-01-01"): 5, pd.Timestamp("2021-01-02"): 1012}
    assert applied.records["line"][applied.records["fate"] != "used"].tolist() == [5]


def test_a_reading_records_each_decision_with_its_basis():
    file = File(SAMPLES / "somme_among_departments.csv")
    reading = guess(file, Request(region="hauts de france"))
    assert (reading.separator, reading.time, reading.column, reading.kind) == (";", (0,), 3, "incident")
    assert reading.keep == (Keep(1, ("Hauts-de-France",)),) and len(reading.parts) == 5
    assert (reading.decisions["region"].basis, reading.decisions["kind"].basis) == ("given", "proved")
    assert apply(file, reading).cases.iloc[-1] == 12_683
    with pytest.raises(FrozenInstanceError):
        reading.column = 2


def test_many_regions_cost_one_parse(saved, monkeypatch):
    parses, parse = [], files._delimited
    monkeypatch.setattr(files, "_delimited", lambda *args: parses.append(1) or parse(*args))
    parts = waves(A=10, B=20, C=40)
    totals = {name: read().iloc[-1] for name, read in region_readers(saved(long(parts)), []).items()}
    assert (totals, parses) == (parts.sum().to_dict(), [1])


# The account


def as_arguments(flags):
    lenient = {
        "ignore_unknown_options": True,
        "allow_extra_args": True,
    }  # a sample may have flags for the fit
    command = click.command(context_settings=lenient)(with_options(READING)(lambda **options: options))
    options = command.main(["file", *shlex.split(flags)], standalone_mode=False)
    return {
        name: value for name, value in options.items() if name not in ("file", "start", "end", "new_wave")
    }


def assert_repeats(file, **arguments):
    first = read_counts(file, **arguments)
    again = read_counts(file, **as_arguments(first.attrs["reading"]["to repeat"]))
    assert again.equals(first)
    assert again.attrs["reading"].get("guessed") == first.attrs["reading"].get("no flag for")


@pytest.mark.parametrize("case", json.loads((SAMPLES / "expected.json").read_text()), ids=lambda c: c["file"])
def test_the_flags_of_the_account_repeat_a_reading_with_no_guess(case):
    arguments = as_arguments(shlex.join(case["flags"]))
    if "long_term" in case["file"]:
        arguments["column"] = 2
    assert_repeats(SAMPLES / case["file"], **arguments)


def test_and_so_for_the_public_samples(samples):
    for case in json.loads((samples / "expected.json").read_text("utf-8")):
        if case["file"].endswith(".csv"):
            assert_repeats(samples / case["file"], region=case["region"], column=case["column"])


def test_a_guess_is_called_one(saved):
    table = long(waves(A=50)).assign(deaths=1, type="it's $x")
    account = read_counts(saved(table), where={"type": "it's $x"}).attrs["reading"]
    assert (account["given"], account["proved"], account["guessed"]) == (
        "where",
        "format, time, kind",
        "column",
    )
    assert as_arguments(account["to repeat"])["where"] == {"type": "it's $x"}


# A name proposes, and arithmetic confirms


@given(SEEDS, st.sampled_from([10, 60, 150, 900]), st.booleans())
def test_a_place_that_is_called_a_sum_is_a_part_whatever_its_size(saved, seed, size, as_totals):
    parts = waves(seed, Aisne=40, Nord=100, Oise=70, Somme=size)
    table = long(parts.cumsum(), "cumulative") if as_totals else long(parts)
    assert read_counts(saved(table), duplicates="sum").iloc[-1] == parts.sum().sum()


@pytest.mark.parametrize("name", ["Somme", "Total", "All regions"])
def test_a_total_is_proved_by_its_parts(saved, name):
    parts = waves(A=40, B=100)
    cases = read_counts(saved(long(parts.assign(**{name: parts.sum(axis=1)}))), duplicates="sum")
    assert (cases.iloc[-1], warned(cases)) == (parts.sum().sum(), "")
    assert "parts" in cases.attrs["reading"]["proved"]


def test_a_total_that_its_parts_do_not_bear_out_is_warned_of(saved):
    parts = waves(A=40, B=100, Total=400)
    assert_repeats(saved(long(parts)), duplicates="sum")
    cases = read_counts(saved(long(parts)), duplicates="sum")
    assert cases.iloc[-1] == parts["Total"].sum() and "by its name" in warned(cases)
    parts = waves(A=40, B=100, Total=10)
    cases = read_counts(saved(long(parts)), duplicates="sum")
    assert cases.iloc[-1] == parts.sum().sum() and "is no total" in warned(cases)


# No other measure stands in


@pytest.mark.parametrize("other", ["deaths", "new_deaths", "total_deaths", "recovered", "tests"])
@pytest.mark.parametrize("name", ["cases_long_term_care", "cases_per_100k", "ma_residents", "positive_index"])
def test_cases_under_an_odd_name_are_asked_about(saved, name, other):
    parts = waves(**{name: 100, other: 10})
    with pytest.raises(InputError, match=f"{name}.*--column"):
        read_counts(saved(parts.reset_index(names="date")))
    with pytest.raises(InputError, match=f"{name}.*--where"):
        read_counts(saved(long(parts, "value", "indicator")))


def test_nor_do_deaths_stand_in_from_another_row_or_sheet(saved):
    table = long(waves(cases=90, deaths=9), "value", "indicator")
    table = pd.concat([table.assign(state="A"), table[20:].assign(state="B")])
    with pytest.raises(InputError, match="no cases, but only 'deaths'"):
        read_counts(saved(table), "B")
    file = io.BytesIO()
    with pd.ExcelWriter(file) as book:
        waves(n=90).astype(str).assign(n=["<5", *range(19)]).to_excel(book, sheet_name="Cases")
        waves(n=9).to_excel(book, sheet_name="Deaths")
    with pytest.raises(InputError, match="sheet 'Cases': Line 2 has '<5'"):
        read_counts(saved(file.getvalue()))


def test_a_measure_that_has_no_rival_is_read(saved):
    table = waves(deaths=50).reset_index(names="date")
    table = table.assign(
        population=9000, crude_rate=table["deaths"] / 7, deaths_per_100k=table["deaths"] * 11
    )
    assert read_counts(saved(table)).iloc[-1] == table["deaths"].sum()


# Every row is accounted for


@given(SEEDS, st.integers(2, 18), st.sampled_from(["Telengana", "Telangana***", "TELANGANA", "Telangana^2"]))
def test_a_part_that_is_respelt_counts_once(saved, seed, day, spelling):
    totals = waves(seed, Telangana=30, Goa=50, Bihar=100).cumsum() + 20
    table = long(totals, "confirmed")
    is_early = (table["state"] == "Telangana") & (table["date"] < DAYS[day])
    table.loc[is_early, "state"] = spelling
    table.loc[(table["state"] == "Bihar") & (table["date"] == DAYS[day]), "state"] = "Bihar****"
    cases = read_counts(saved(table), duplicates="sum")
    assert cases.tolist() == totals.sum(axis=1).tolist() and repr(spelling) in warned(cases)


@pytest.mark.parametrize(("old", "new", "factor"), [("Orissa", "Odisha", 1), ("Westfold", "Westford", 0.1)])
def test_a_handover_that_only_the_name_or_the_counts_suggest_is_named(saved, old, new, factor):
    totals = waves(**{old: 30, "Goa": 50}).cumsum()
    totals[new] = (factor * totals[old][10:]).round()
    totals.loc[DAYS[10] :, old] = np.nan
    cases = read_counts(saved(long(totals, "confirmed").dropna()), duplicates="sum")
    assert f"{old!r} in state stops just as {new!r} begins" in warned(cases)


@pytest.mark.parametrize(
    ("spelling", "n_dates"),
    [("Hong Kong^3", 20), ("Hong Kong5", 8), ("Hong Kong [a]", 20), ("Hong Kong SAR", 8), ("Hong Kung", 8)],
)
def test_a_region_under_another_name_is_taken_in_or_named(saved, spelling, n_dates):
    table = long(waves(**{"Hong Kong": 30, "Macao": 5}))
    table.loc[8:19, "state"] = spelling
    cases = read_counts(saved(table), "Hong Kong")
    assert len(cases) == n_dates and repr(spelling) in warned(cases)


@pytest.mark.parametrize(
    "names", [("<5", ">=5"), ("HIV+", "HIV-"), ("1-4", "14"), ("Ifo", "Ifo 2"), ("Ward A", "Ward B")]
)
def test_labels_that_differ_in_a_sign_or_a_number_stay_apart(saved, names):
    table = long(waves(A=30), title="group").assign(group=np.repeat(names, 10))
    assert len(read_counts(saved(table), where={"group": names[0]})) == 10


def test_a_total_that_lacks_dates_says_so(saved):
    parts = waves(A=40, B=100)
    table = long(parts.assign(Total=parts.sum(axis=1)[5:])).dropna()
    assert "lacks dates that its parts have: 5" in warned(read_counts(saved(table), duplicates="sum"))


def test_a_like_name_with_the_same_dates_is_another_place(saved):
    parts = waves(**{"Guinea": 30, "Guinea-Bissau": 5, "Zone 1": 9, "Zone 2": 9})
    cases = read_counts(saved(long(parts)), "Guinea")
    assert (cases.iloc[-1], warned(cases)) == (parts["Guinea"].sum(), "")
    assert cases.attrs["reading"]["rows left out"] == "60 not asked for (among them 'Guinea-Bissau')"
    assert read_counts(saved(long(parts)), "Zone 1").attrs["reading"]["rows left out"] == "60 not asked for"


# Smaller kinds


def test_a_column_may_be_given_by_an_integer(saved):
    assert read_counts(saved("a,b\n3,1\n5,2\n9,3\n"), column=1, date_column=2).to_dict() == {1: 3, 2: 5, 3: 9}


@pytest.mark.parametrize("unknown", ["NA", ""])
def test_a_label_that_divides_the_file_divides_each_of_its_parts(saved, unknown):
    ages = long(waves(**{"0-9": 9, "10-19": 30, "20+": 70}), title="AGEGROUP")
    few = ages.iloc[[*range(0, 20, 2), 24]].assign(new_cases=range(1, 12))
    table = pd.concat([ages.assign(SEX="F"), ages.assign(SEX="M"), few.assign(SEX=unknown)]).assign(
        REGION="X"
    )
    assert read_counts(saved(table), "X").iloc[-1] == table["new_cases"].sum()


@pytest.mark.parametrize("beside", [[], [3]])
def test_formulas_with_no_stored_values(saved, beside):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["date", "cases", *["deaths"] * len(beside)])
    for row, day in enumerate(DAYS):
        book.active.append([day, f"={row}*2", *beside])
    book.save(file)
    with pytest.raises(InputError, match="Open it .* and save it") as refusal:
        read_counts(saved(file.getvalue()))
    assert "--line-list" not in str(refusal.value)


def test_a_stray_nul_byte_is_left_out_and_named(saved):
    with warnings.catch_warnings(action="ignore"):
        cases = read_counts(saved("day,total\n1,3\n2,8\0\n3,21\n"))
    assert cases.tolist() == [3, 8, 21] and "Line 3 has a NUL byte" in warned(cases)


@pytest.mark.parametrize("spelling", ["{}-{:02}", "{}/{:02}", "{}-20{:02}"])
@pytest.mark.parametrize(("first", "n_weeks"), [("2023-10-01", 30), ("2021-10-03", 130), ("2010-12-05", 8)])
@pytest.mark.parametrize("column", ["week", "date"])
def test_a_season_gives_the_year(saved, spelling, first, n_weeks, column):
    sundays = pd.date_range(first, periods=n_weeks + 1, freq="7D")[1:]
    weeks = sundays.isocalendar()
    years = weeks["year"] - (weeks["week"] < 40)
    if column == "date":
        years = sundays.year - (sundays.month < 10)
    table = pd.DataFrame({"season": [spelling.format(year, (year + 1) % 100) for year in years]})
    table[column] = weeks["week"].to_numpy() if column == "week" else sundays.strftime("%d %b")
    table["new_cases"] = 5 + np.arange(n_weeks) % 7
    for rows in (table, table[::-1]):
        assert list(read_counts(saved(rows)).index) == list(sundays)
    assert_repeats(saved(table))


def test_weeks_that_may_count_from_the_start_of_their_season_are_refused(saved):
    rows = [f"{season},{week},{week % 5}" for season in ("2022-23", "2023-24") for week in range(1, 31)]
    with pytest.raises(InputError, match="either year"):
        read_counts(saved("\n".join(["season,week,new_cases", *rows])))


def test_seasons_alone_are_numbered_by_their_first_year(saved):
    cases = read_counts(saved("season,new_cases\n2010-11,4\n2011-12,9\n2012-13,2\n"))
    assert cases.to_dict() == {2010: 4, 2011: 13, 2012: 15}
