"""The forecaster: recent growth as far as it has been steady, and errors like those of the past.

It is a location-scale regression. For each horizon, with y the log of a week's count,

    y = last week's y + slopes . location_terms + (weights . scale_terms) * error.

Besides the growth itself, the terms hold a pull towards the past year's mean, and what logistic curves expect.
`calibration.py` learns the slopes, the weights and the quantiles of the error.
"""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from verhulst.anomalies import impute_anomalies
from verhulst.arrays import Array
from verhulst.forecasting.averaging import AveragedCurves
from verhulst.forecasting.weeks import PSEUDOCOUNT, from_log, to_log, weekly_counts

MOST_WEEKS = 8
CALIBRATION = Path(__file__).with_name("calibration.json")

# The terms and their constants are our choice. docs/forecasting.md says on which data they were chosen.
_WEEKS_USED = 52
_LARGEST_PULL = 3  # in the log of the count
_LARGEST_GROWTH = 1  # in the log of the count, from one week to the next
_CHANGES_USED = 8
_FORGETTING = 0.7  # the weight of a change, relative to the next week's
_PRIOR_VOLATILITY, _PRIOR_WEIGHT = 0.3, 0.5  # where a short series starts from
_LARGEST_VOLATILITY = 3
_HALF_TRUST_WEEKLY, _HALF_TRUST_DAILY = 0.3, 0.42  # the volatility at which growth is shrunk by half
_RHYTHM_WEIGHT = 2  # of a change in the weekly rhythm, as volatility
_EARLY_DAYS = 4  # of a week; the rest are late
_EARLY_PSEUDOCOUNT, _LATE_PSEUDOCOUNT = 3, 2  # the week's 5, shared out


@dataclass(frozen=True)
class Predictors:
    """The regression's inputs, taken from the last weeks."""

    level: float  # the log of last week's count
    growth_terms: list[float]
    scale_terms: list[float]
    curves_change: Array  # in the log count, that the averaged curves expect at each horizon

    def location_terms(self, week: int) -> list[float]:
        return [*self.growth_terms, self.curves_change[week]]


def _volatility(growth: Array) -> float:
    """Take an exponentially weighted mean of the recent absolute changes in growth."""
    newest_first = np.abs(np.diff(growth))[::-1][:_CHANGES_USED]
    weights = _FORGETTING ** np.arange(len(newest_first))
    mean = (newest_first @ weights + _PRIOR_VOLATILITY * _PRIOR_WEIGHT) / (weights.sum() + _PRIOR_WEIGHT)
    return min(mean, _LARGEST_VOLATILITY)


def _shrinkage(volatility: float, half_trust: float) -> float:
    """Estimate the share of an observed growth that is signal and not noise."""
    return 1 / (1 + (volatility / half_trust) ** 2)


def _acceleration(this_week: Array, last_week: Array) -> float:
    """Measure how much more the late days of the week have grown than the early ones."""
    this_early, this_late = np.split(this_week, [_EARLY_DAYS])
    last_early, last_late = np.split(last_week, [_EARLY_DAYS])
    early = np.log((this_early.sum() + _EARLY_PSEUDOCOUNT) / (last_early.sum() + _EARLY_PSEUDOCOUNT))
    late = np.log((this_late.sum() + _LATE_PSEUDOCOUNT) / (last_late.sum() + _LATE_PSEUDOCOUNT))
    return np.clip(late - early, -_LARGEST_GROWTH, _LARGEST_GROWTH)


def _pull(counts: Array) -> float:
    """Measure how far the past year's mean lies above last week, in logs. Part of a year counts in proportion."""
    gap = to_log(counts.mean()) - to_log(counts[-1])
    return np.clip(gap, -_LARGEST_PULL, _LARGEST_PULL) * len(counts) / _WEEKS_USED


def _curves_change(counts: Array) -> Array:
    change = AveragedCurves.of(counts).next_weeks(MOST_WEEKS) - to_log(counts[-1])
    largest = _LARGEST_GROWTH * np.arange(1, MOST_WEEKS + 1)
    return np.clip(change, -largest, largest)


def predictors(totals: Array, reported_daily: bool) -> dict[str, Predictors]:
    """Compute the "weekly" predictors and, if reports are daily and the last two weeks both had cases, the "daily"."""
    new = impute_anomalies(totals[-7 * _WEEKS_USED - 1 :])
    counts = weekly_counts(np.append(0, new.cumsum()))
    logs = to_log(counts)
    growth = np.diff(logs)
    capped = np.clip(growth, -_LARGEST_GROWTH, _LARGEST_GROWTH)
    latest = capped[-1]
    earlier = capped[-2] if len(capped) > 1 else latest

    pull, curves_change = _pull(counts), _curves_change(counts)

    volatility = _volatility(growth)
    youth = np.sqrt(min((counts[-1] + 1) / (totals[-1] + 1), 1))  # 1 if all cases came last week
    poisson_error = (counts[-1] + PSEUDOCOUNT) ** -0.5
    scale_terms = [1, volatility, youth, abs(latest), poisson_error]
    trust = _shrinkage(volatility, _HALF_TRUST_WEEKLY)
    found = {"weekly": Predictors(logs[-1], [trust * latest, earlier, pull], scale_terms, curves_change)}

    this_week, last_week = new[-7:], new[-14:-7]
    if reported_daily and min(this_week.sum(), last_week.sum()) > 0:
        # The total variation distance between the two weeks' patterns over the days.
        rhythm_change = np.abs(this_week / this_week.sum() - last_week / last_week.sum()).sum() / 2
        trust = _shrinkage(np.hypot(volatility, _RHYTHM_WEIGHT * rhythm_change), _HALF_TRUST_DAILY)
        growth_terms = [trust * latest, earlier, pull, trust * _acceleration(this_week, last_week)]
        found["daily"] = Predictors(logs[-1], growth_terms, [*scale_terms, rhythm_change], curves_change)
    return found


@cache
def _calibration(kind: str) -> dict[str, Array]:
    tables = json.loads(CALIBRATION.read_text())[kind]
    return {name: np.array(rows) for name, rows in tables.items()}


def calibrated_trend(totals: Array, weeks: int, reported_daily: bool) -> Array:
    """Forecast the next weeks' counts from daily `totals`. Return quantiles as (horizon, quantile)."""
    available = predictors(totals, reported_daily)
    kind = "daily" if "daily" in available else "weekly"
    now, learnt = available[kind], _calibration(kind)
    changes = [learnt["slopes"][week] @ now.location_terms(week) for week in range(weeks)]
    location = now.level + np.array(changes)
    scale = learnt["scale_weights"][:weeks] @ now.scale_terms
    return from_log(location[:, None] + scale[:, None] * learnt["error_quantiles"][:weeks])
