"""The backtest on every country. docs/forecasting.md has the plan."""

import calendar
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from verhulst.files import write_whole
from verhulst.forecasting import backtest

TEST_PERIOD = "2021-03-06", "2021-09-11"  # the calibration sees nothing after the first of these days
FIRST_WAVE_DAYS = 21, 90
HUB = Path("data/hub_countries.txt")


def countries(file: Path, column: str = "Confirmed") -> Iterator[tuple[str, pd.Series]]:
    """Yield each country's name and totals, from its first count on."""
    table = pd.read_csv(file, parse_dates=["Date"]).pivot(index="Date", columns="Country", values=column)
    return ((name, totals[totals.cummax() > 0].astype(float)) for name, totals in table.items())


def saturdays(cases: pd.Series) -> np.ndarray:
    return np.flatnonzero(cases.index.day_of_week == calendar.SATURDAY)


def scored(name: str, cases: pd.Series, models: list[str] | None = None) -> pd.DataFrame:
    last_day = len(cases) - 1 - 4 * 7  # that still has four weeks after it
    origins = cases.index[[day for day in saturdays(cases) if FIRST_WAVE_DAYS[0] <= day <= last_day]]
    if origins.empty:
        return pd.DataFrame()
    rows = backtest(cases, origins, models)
    return rows.assign(country=name, age=(rows["reference_date"] - cases.index[0]).dt.days)


def part(file: Path, number: int, jobs: int, target: Path) -> None:
    """Backtest every `jobs`-th country. Each is fitted on its own, so the split cannot change a result."""
    mine = list(countries(file))[number::jobs]
    rows = pd.concat([pd.DataFrame(), *(scored(name, cases) for name, cases in mine)])
    write_whole(target, rows.to_csv(index=False, float_format="%.6g"))


def _relative_scores(means: pd.DataFrame, baseline: str) -> pd.DataFrame:
    """Divide each model's mean score by the baseline's, and take the median over countries for each horizon."""
    divisor = means[baseline].where(means[baseline] > 0)
    return means.div(divisor, axis=0).groupby("horizon").median()


def summary(scores: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the relative scores, coverage and bias of each model in each group of forecasts."""
    hub = scores["country"].isin(HUB.read_text("utf-8").splitlines())
    tested = pd.to_datetime(scores["reference_date"]).between(*TEST_PERIOD)
    young = scores["age"].between(*FIRST_WAVE_DAYS) & (scores["horizon"] == 2)
    groups = {
        "hub, test period": (hub & tested, "wis"),
        "world, test period": (tested, "wis"),
        "hub, first waves": (hub & young, "log_wis"),
        "world, first waves": (young, "log_wis"),
    }
    tables = {}
    for group, (chosen, score) in groups.items():
        rows = scores[chosen]
        means = rows.pivot_table(score, ["horizon", "country"], "model")
        table = _relative_scores(means, "flat").T.add_prefix("over flat, week ")
        for baseline in ("flat", "damped trend"):
            table[f"over {baseline}"] = _relative_scores(means, baseline).mean()
        tables[group] = table.join(rows.groupby("model")[["covered_50", "covered_95", "bias"]].mean())
    return pd.concat(tables, names=["group"]).round(3)


def join(parts: list[Path], scores_file: Path, summary_file: Path) -> None:
    tables = [pd.read_csv(file, dtype=str) for file in parts if file.read_text("utf-8").strip()]
    write_whole(scores_file, pd.concat(tables).sort_values("country", kind="stable").to_csv(index=False))
    table = summary(pd.read_csv(scores_file))
    write_whole(summary_file, table.to_csv())
    print(table.loc[:, "over flat":].to_string())
