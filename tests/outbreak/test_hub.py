"""`verhulst forecast` with a hub's options, against FluSight's rules for a submission."""

import io

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from conftest import ROOT

import verhulst
from verhulst.cli import main

COUNTS = ROOT / "data" / "counts" / "pelinovsky2022.csv"
ITALY = verhulst.read_counts(COUNTS, "Italy")
NAMES = ["--location", "06", "--target", "wk inc flu hosp"]


def submit(*options, file=COUNTS):
    return CliRunner().invoke(main, ["forecast", str(file), "--region", "Italy", *options])


# 2020-04-04 is a Saturday. The last number is how many weeks after the counts horizon 0 ends.
@pytest.mark.parametrize(
    ("options", "reference", "ahead"),
    [
        (["--end", "2020-04-04"], "2020-04-11", 1),
        (["--end", "2020-04-08"], "2020-04-11", 1),
        (["--reference-date", "2020-04-11"], "2020-04-11", 1),
        (["--end", "2020-04-04", "--reference-date", "2020-04-18"], "2020-04-18", 2),
    ],
)
def test_columns_horizons_and_values(options, reference, ahead):
    result = submit(*NAMES, *options)
    rows = pd.read_csv(io.StringIO(result.stdout), dtype={"location": str})
    assert ",".join(rows) == (
        "reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value"
    )
    assert rows[["reference_date", "target", "location"]].drop_duplicates().to_numpy().tolist() == [
        [reference, "wk inc flu hosp", "06"]
    ]
    assert rows["horizon"].tolist() == np.repeat(range(4), 23).tolist()
    days = (pd.to_datetime(rows["target_end_date"]) - pd.Timestamp(reference)).dt.days
    assert days.equals(7 * rows["horizon"])
    expected = verhulst.forecast(ITALY[:"2020-04-04"], ahead + 3)["value"].round().iloc[-92:]
    assert rows["value"].dtype == int and rows["value"].tolist() == expected.tolist()
    assert ("after 2020-04-04 are not used" in result.stderr) == ("2020-04-04" not in options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--location", "06"], "needs --target"),
        (["--reference-date", "2020-04-11"], "needs --location"),
        (["--location", "=1+1", "--target", "x"], "may not begin with"),
        (["--location", "06", "--target", "a\nb"], "one line"),
        ([*NAMES, "--reference-date", "2020-04-08"], "next Saturday is 2020-04-11"),
        ([*NAMES, "--reference-date", "April"], "like 2020-03-31"),
        ([*NAMES, "--reference-date", "2019-04-06"], "begin too late"),
        ([*NAMES, "--reference-date", "2021-04-10"], "8 is the most"),
        ([*NAMES, "--weeks", "0"], "from 1 to 8"),
    ],
)
def test_refusals(options, message):
    result = submit(*options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_weeks_that_end_on_sunday_are_not_relabelled(tmp_path):
    pd.DataFrame({"region": "Italy", "cases": ITALY.asfreq("W-SUN")}).to_csv(tmp_path / "weekly.csv")
    assert "is a Sunday" in submit(*NAMES, file=tmp_path / "weekly.csv").stderr


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ([], None),
        (["--location", "US"], None),
        (["--weeks", "5"], "its last horizon is 3, and this is 4"),
        (["--location", "6"], "Write 06."),
        (["--location", "03"], "two-digit FIPS code"),
        (["--target", "wk flu hosp rate change"], "takes no weekly quantiles"),
    ],
)
def test_what_flusight_would_reject_gets_a_warning(options, fault):
    result = submit(*NAMES, "--end", "2020-04-04", *options)
    assert result.exit_code == 0
    assert result.stderr.count("FluSight would reject") == (fault is not None)
    assert fault is None or fault in result.stderr


def submit_proportions(tmp_path, weekly):
    saturdays = pd.date_range("2024-10-05", periods=len(weekly), freq="7D")
    pd.DataFrame({"date": saturdays, "region": "Italy", "value": weekly}).to_csv(
        tmp_path / "ed.csv", index=False
    )
    return submit(
        "--incident", "--location", "06", "--target", "wk inc flu prop ed visits", file=tmp_path / "ed.csv"
    )


def test_a_small_proportion_keeps_its_quantiles_apart(tmp_path):
    result = submit_proportions(tmp_path, [0.0011, 0.0012, 0.0014, 0.0013, 0.0017, 0.0019])
    assert "reject" not in result.stderr
    assert pd.read_csv(io.StringIO(result.stdout)).query("horizon == 0")["value"].nunique() == 23


def test_a_proportion_stops_at_one_and_percentages_are_refused(tmp_path):
    weekly = np.array([0.0101, 0.0213, 0.0457, 0.0902, 0.1788])
    assert pd.read_csv(io.StringIO(submit_proportions(tmp_path, weekly).stdout))["value"].max() == 1
    result = submit_proportions(tmp_path, 100 * weekly)
    assert result.exit_code == 2 and "divide them by 100" in result.stderr
