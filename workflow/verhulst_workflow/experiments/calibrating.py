"""./run calibration: choose which counts the forecaster and the outlook learn from, and which are held out."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from verhulst.arrays import Array
from verhulst.forecasting import calibration, remainder_calibration, trend
from verhulst.forecasting.weeks import LEAST_DAYS, is_reported_daily
from verhulst_workflow.experiments.world import HUB, TEST_PERIOD, countries, saturdays

HINDSIGHT = Path("data/hindsight_countries.txt")  # notebook 6 scores their first waves
_AFTER_FIRST_WAVES = pd.Timestamp("2020-08-01")
_EVERY_NTH_UNSEEN = 4
# The least peak of a wave, in counts a day. Smaller waves are worth learning from, but not worth scoring.
LEAST_PEAK_SCORED = {"Confirmed": 50, "Deaths": 10}
_LEAST_PEAK_TAUGHT = {"Confirmed": 15, "Deaths": 4}


def _names(file: Path) -> list[str]:
    return file.read_text("utf-8").splitlines()


def _as_json(learnt: dict[str, Any]) -> str:
    text = json.dumps(learnt, indent=1)
    one_line_a_row = re.sub(r"\[[^\[\]]*\]", lambda row: json.dumps(json.loads(row[0])), text)
    return one_line_a_row + "\n"


def _examples(cases: pd.Series, since: pd.Timestamp) -> Iterator[tuple[str, trend.Predictors, Array]]:
    """Yield the predictors' kind, their values and the later weeks' counts, for each Saturday after a week of cases."""
    totals = np.append(cases, np.full(7 * trend.MOST_WEEKS, np.nan))
    for day in saturdays(cases):
        if cases.index[day] >= since and day >= LEAST_DAYS and totals[day] > totals[day - 7]:
            week_ends = totals[day::7][: trend.MOST_WEEKS + 1]
            later = np.maximum(np.diff(week_ends), 0)
            daily = is_reported_daily(cases.iloc[: day + 1])
            for kind, now in trend.predictors(totals[: day + 1], daily).items():
                yield kind, now, later


def for_the_forecaster(file: Path) -> str:
    """Calibrate the forecaster, and give its weights as JSON.

    It learns outside the hub's and notebook 6's countries, and is widened on the hub's second wave of cases.
    """
    hub, hindsight = _names(HUB), _names(HINDSIGHT)
    training: dict[str, calibration.Examples] = defaultdict(list)
    held_out: dict[str, calibration.Examples] = defaultdict(list)
    for column in ("Confirmed", "Deaths"):
        for name, cases in countries(file, column):
            if name in hub and column == "Confirmed":
                examples, since = held_out, _AFTER_FIRST_WAVES
            elif name not in hub and name not in hindsight:
                examples, since = training, pd.Timestamp.min
            else:
                continue
            for kind, now, later in _examples(cases[: TEST_PERIOD[0]], since):
                examples[kind].append((now, later))
    kinds = ("daily", "weekly")
    return _as_json({kind: calibration.calibrate(training[kind], held_out[kind]) for kind in kinds})


def split(file: Path, column: str) -> tuple[list[Array], list[Array]]:
    """Split the totals into the outlook's training set and the rest: notebook 6's countries, and every fourth other."""
    table = pd.read_csv(file).pivot(index="Date", columns="Country", values=column).astype(float)
    hindsight = _names(HINDSIGHT)
    others = [name for name in table if name not in hindsight]
    unseen = hindsight + others[_EVERY_NTH_UNSEEN - 1 :: _EVERY_NTH_UNSEEN]
    return list(table.drop(columns=unseen).to_numpy().T), list(table[unseen].to_numpy().T)


def lessons(file: Path) -> list[remainder_calibration.Origin]:
    found = []
    for column, least_peak in _LEAST_PEAK_TAUGHT.items():
        for totals in split(file, column)[0]:
            found += remainder_calibration.lessons(totals, least_peak)
    return found


def for_the_outlook(file: Path) -> str:
    """Calibrate the outlook, and give as JSON its coefficients and their scores on the unseen countries' cases."""
    taught = lessons(file)
    coefficients = remainder_calibration.calibrate(taught)

    least_peak = LEAST_PEAK_SCORED["Confirmed"]
    tested: list[remainder_calibration.Origin] = []
    weeks: list[dict[str, bool]] = []
    for totals in split(file, "Confirmed")[1]:
        tested += remainder_calibration.origins(totals, least_peak)
        weeks += remainder_calibration.all_weeks(totals, least_peak, coefficients)
    baseline = remainder_calibration.baseline(taught)
    scores = remainder_calibration.scored(tested, coefficients, baseline)
    record = remainder_calibration.summary(scores) | remainder_calibration.record_on_all_weeks(weeks)
    return _as_json({"coefficients": coefficients.tolist(), "record": record})
