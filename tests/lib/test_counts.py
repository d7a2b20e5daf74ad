"""The library's own reading of tidy files, against pandas and against the general reader."""

import os
import sys
import threading
import warnings

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st

from verhulst import InputError, read_counts

OWN_FILES = [
    file for file in sorted((ROOT / "data" / "counts").glob("*.csv")) if "cases" in pd.read_csv(file)
]


def outcome(*args, **options):
    """All that a caller can see."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            cases = read_counts(*args, **options)
        except InputError as error:
            return str(error)
    shape = cases.name, cases.dtype, cases.index.name, cases.index.dtype
    return cases.to_dict(), shape, repr(cases.attrs), [str(warning.message) for warning in caught]


def by_the_general_reader(*args):
    return outcome(*args, decimal=".")  # any such option hands the file on


@pytest.mark.parametrize("file", OWN_FILES, ids=lambda file: file.stem)
def test_the_projects_own_files_need_no_other_package(file, monkeypatch):
    table = pd.read_csv(file, index_col="date", parse_dates=True)
    for region, rows in table.groupby("region") if "region" in table else [(None, table)]:
        for column in rows.dropna(axis=1).columns.intersection(["cases", "deaths"]):
            with monkeypatch.context() as patch:
                patch.setitem(sys.modules, "verhulst_outbreak.reading", None)  # so that importing it fails
                found = outcome(file, region, column)
            assert found[0] == rows[column].to_dict()
            assert found == by_the_general_reader(file, region, column)


STEPS = st.lists(st.integers(0, 40), min_size=1, max_size=45)
FAULTS = [
    "none",
    "fall",
    "restart",
    "zero",
    "new cases",
    "blank",
    "repeat",
    "gap",
    "weekly",
    "order",
    "respelt",
]


@settings(max_examples=300)
@given(
    STEPS,
    st.sampled_from([0, 5, 1000]),
    st.sampled_from(FAULTS),
    st.integers(0, 44),
    st.sampled_from([None, "cases", "deaths", "region"]),
    st.sampled_from([None, None, "cumulative", "incident"]),
)
def test_a_file_that_looks_tidy_is_read_as_any_other_would_be(
    tmp_path_factory, steps, first, fault, where, column, kind
):
    where %= len(steps)
    days = pd.date_range("2020-12-10", periods=len(steps), freq="7D" if fault == "weekly" else "D")
    totals = first + np.cumsum(steps)
    rows = pd.DataFrame({"date": days, "region": "Cádiz", "cases": totals, "deaths": totals // 3}).astype(
        object
    )
    counts = ["cases", "deaths"]
    match fault:
        case "fall":
            rows.loc[where, counts] = int(0.9 * totals[where])
        case "restart":
            rows.loc[where:, counts] -= rows.loc[where, counts]
        case "zero":
            rows.loc[where:, counts] = 0
        case "new cases":
            rows["cases"] = steps
        case "blank":
            rows.loc[where, "deaths"] = ""
        case "repeat":
            rows.loc[where, "date"] = days[where - 1]
        case "gap":
            rows = rows.drop(where)
        case "order":
            rows = rows[::-1]
        case "respelt":
            rows.loc[where:, "region"] = "Cadiz"
    rows["date"] = [f"{day:%Y-%m-%d}" for day in rows["date"]]
    file = tmp_path_factory.mktemp("tidy") / "counts.csv"
    pd.concat([rows, rows.assign(region="Málaga")]).to_csv(file, index=False)
    assert outcome(file, "Cádiz", column, kind) == by_the_general_reader(file, "Cádiz", column, kind)


@pytest.mark.skipif(os.name == "nt", reason="it makes a named pipe")
def test_a_pipe_is_read_only_once(tmp_path):
    pipe = tmp_path / "counts.csv"
    os.mkfifo(pipe)
    text = "day,total cases\n1,3\n2,8\n3,21\n"
    threading.Thread(target=pipe.write_text, args=[text], daemon=True).start()
    assert read_counts(pipe).tolist() == [3, 8, 21]
