"""The outlook and the forecaster on counts that they did not learn from.

    python benchmarks/unseen.py WORLD_FILE INFLUENZA_FILE MPOX_FILE ITALY_FILE

data/README.md names the files.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import verhulst
from verhulst.forecasting import backtest
from verhulst.forecasting import remainder_calibration as scoring
from verhulst.forecasting.remainder import learnt
from verhulst.observed import daily_totals
from verhulst_workflow.experiments import calibrating, world


def influenza(file: Path) -> list[pd.Series]:
    """Each state's running total. The nation is their sum, so it would count them twice."""
    table = pd.read_csv(file, parse_dates=["date"]).pivot(
        index="date", columns="location_name", values="value"
    )
    return [weekly.cumsum() for _, weekly in table.drop(columns="US").items()]


def mpox(file: Path) -> list[pd.Series]:
    """Each place's running total, with a fortnight of zeros before it, so that a first wave has a start."""
    table = pd.read_csv(file, parse_dates=["date"]).pivot(
        index="date", columns="location", values="total_cases"
    )
    days = pd.date_range(table.index[0] - pd.Timedelta(days=14), table.index[-1])
    places = table.reindex(days).items()
    return [totals[: totals.last_valid_index()].ffill().fillna(0) for _, totals in places]


def outlook_scores(world_file: Path, influenza_file: Path, mpox_file: Path) -> pd.DataFrame:
    coefficients = np.array(learnt()["coefficients"])
    baseline = scoring.baseline(calibrating.lessons(world_file))
    # The totals, the least peak of a wave, and the days between reports.
    groups = {
        "cases": (calibrating.split(world_file, "Confirmed")[1], 50, 1),
        "deaths": (calibrating.split(world_file, "Deaths")[1], 10, 1),
        "influenza": (list(map(daily_totals, influenza(influenza_file))), 10, 7),
        "mpox": (list(map(daily_totals, mpox(mpox_file))), 10, 1),
    }
    rows = {}
    for name, (places, least_peak, step) in groups.items():
        tested = [day for totals in places for day in scoring.origins(totals, least_peak, reports_every=step)]
        on_finished = scoring.summary(scoring.scored(tested, coefficients, baseline))
        weeks = [
            week for totals in places for week in scoring.all_weeks(totals, least_peak, coefficients, step)
        ]
        rows[name] = on_finished | scoring.record_on_all_weeks(weeks)
    return pd.DataFrame(rows).T


def forecast_scores(places: list[pd.Series], first: str, last: str) -> dict[str, float]:
    """From every Saturday: the mean score over the damped trend's, as the median over places; and coverage."""
    saturdays = pd.date_range(first, last, freq="W-SAT")
    models = ["calibrated trend", "damped trend"]
    runs = [backtest(cases, saturdays, models).assign(place=place) for place, cases in enumerate(places)]
    rows = pd.concat(runs)
    means = rows.groupby(["model", "place"])[["wis", "log_wis"]].mean()
    ours = rows[rows["model"] == "calibrated trend"]
    coverage = ["covered_50", "covered_95"]
    return {
        **(means.loc["calibrated trend"] / means.loc["damped trend"]).median(),
        **ours[coverage].mean(),
        **ours.loc[ours["horizon"] == 1, coverage].mean().add_suffix(", week 1"),
    }


def forecaster_scores(
    world_file: Path, influenza_file: Path, mpox_file: Path, italy_file: Path
) -> pd.DataFrame:
    hub = world.HUB.read_text("utf-8").splitlines()
    europe = [cases for name, cases in world.countries(world_file) if name in hub]
    large_mpox = [totals[totals > 0] for totals in mpox(mpox_file) if totals.iloc[-1] >= 1000]
    italy = verhulst.read_counts(italy_file, column="totale_casi")
    groups = {
        "hub's countries, daily": (europe, *world.TEST_PERIOD),
        "hub's countries, Saturdays only": ([cases.asfreq("W-SAT") for cases in europe], *world.TEST_PERIOD),
        "influenza, 2023-24": (influenza(influenza_file), "2023-10-07", "2024-03-30"),
        "mpox, 2022": (large_mpox, "2022-06-04", "2022-11-05"),
        "Italy, 2021-10 to 2023-02": ([italy], "2021-10-16", "2023-02-25"),
    }
    return pd.DataFrame({name: forecast_scores(*group) for name, group in groups.items()}).T


if __name__ == "__main__":
    files = list(map(Path, sys.argv[1:]))
    print(outlook_scores(*files[:3]).round(2).to_string())
    print(forecaster_scores(*files).round(2).to_string())
