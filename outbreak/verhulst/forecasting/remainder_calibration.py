"""Learn the outlook's coefficients from finished waves, and score them on others. See `remainder.py`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from statsmodels.regression.quantile_regression import QuantReg

from verhulst.arrays import Array
from verhulst.forecasting.remainder import level_and_terms, remainder
from verhulst.forecasting.scores import QUANTILES, weighted_interval_score
from verhulst.forecasting.waves import END_SHARE, current_wave, finished_waves, smoothed
from verhulst.forecasting.weeks import from_log, is_reported_daily, to_log

_FIRST_ORIGIN = 21  # days into a wave
_DAYS_BETWEEN_LESSONS = 2
_FOLLOW_UP = 182  # days that must follow an origin, if its wave may never end
_DECIMALS = 3


@dataclass(frozen=True)
class Origin:
    """A day in a finished wave. Days are positions in `totals`."""

    totals: Array
    start: int
    day: int
    end: int
    reports_every: int = 1

    @property
    def known(self) -> Array:
        return self.totals[: self.day + 1]

    @property
    def last_week(self) -> float:
        return self.totals[self.day] - self.totals[self.day - 7]

    @property
    def is_rising(self) -> bool:
        return bool(self.last_week > self.totals[self.day - 7] - self.totals[self.day - 14])

    @property
    def so_far(self) -> float:
        return self.totals[self.day] - self.totals[self.start]

    @property
    def to_come(self) -> float:
        return self.totals[self.end] - self.totals[self.day]


def origins(totals: Array, least_peak: float, every: int = 7, reports_every: int = 1) -> Iterator[Origin]:
    """Yield origins from three weeks into each finished wave until a week before its end, on days with a report."""
    for start, end in finished_waves(totals, least_peak):
        start -= start % reports_every
        for day in range(start + _FIRST_ORIGIN, end - 6, every):
            yield Origin(totals, start, day, end, reports_every)


def lessons(totals: Array, least_peak: float) -> list[Origin]:
    return list(origins(totals, least_peak, every=_DAYS_BETWEEN_LESSONS))


def calibrate(taught: list[Origin]) -> Array:
    """Fit the coefficients by weighted quantile regression, as (quantile, term)."""
    rows, log_multiples, weights = [], [], []
    for origin in taught:
        level, terms = level_and_terms(current_wave(origin.known))
        rows.append(terms)
        log_multiples.append(to_log(origin.to_come) - level)
        # An error in what is to come matters more to the total while the wave is young.
        weights.append(np.sqrt((origin.last_week + 1) / (origin.so_far + 1)))

    weight = np.array(weights)
    regression = QuantReg(weight * log_multiples, weight[:, None] * rows)
    coefficients = [regression.fit(q=level, max_iter=5000).params for level in QUANTILES]
    return np.round(coefficients, _DECIMALS) + 0  # adding 0 turns -0.0 into 0.0


def baseline(taught: list[Origin]) -> Array:
    """Learn the baseline: quantiles of ln(cases to come / last week's cases), whatever the wave looks like."""
    return np.quantile([to_log(origin.to_come) - to_log(origin.last_week) for origin in taught], QUANTILES)


def _outlook(known: Array, coefficients: Array, reports_every: int) -> Array:
    """Compute the quantiles of the cases to come, as a user gets them."""
    reports = pd.Series(known, pd.date_range("2020-01-01", periods=len(known))).iloc[::reports_every]
    return remainder(current_wave(known), known, is_reported_daily(reports), coefficients)


def _scored(origin: Origin, to_come: Array) -> dict[str, float]:
    at = dict(zip(QUANTILES, to_come, strict=True))
    truth = np.log1p(origin.so_far + origin.to_come)
    return {
        "score": float(weighted_interval_score(np.log1p(origin.so_far + to_come), truth)),
        "covered_50": at[0.25] <= origin.to_come <= at[0.75],
        "covered_95": at[0.025] <= origin.to_come <= at[0.975],
    }


def scored(tested: Iterable[Origin], coefficients: Array, multiples: Array) -> pd.DataFrame:
    """Score the outlook and the baseline, with a row for each origin. The outlook sees the whole history up to it."""
    rows = []
    for origin in tested:
        ours = _scored(origin, _outlook(origin.known, coefficients, origin.reports_every))
        theirs = _scored(origin, from_log(to_log(origin.last_week) + multiples))
        about = {"is_first": origin.day == origin.start + _FIRST_ORIGIN, "is_rising": origin.is_rising}
        rows.append(about | ours | {"baseline": theirs["score"]})
    return pd.DataFrame(rows)


def summary(scores: pd.DataFrame) -> dict[str, float]:
    found = {
        "waves": int(scores["is_first"].sum()),
        "origins": len(scores),
        "over baseline": scores["score"].sum() / scores["baseline"].sum(),
    }
    rising = scores["is_rising"]
    for suffix, rows in {"": scores, ", rising": scores[rising], ", falling": scores[~rising]}.items():
        found[f"covered_50{suffix}"] = rows["covered_50"].mean()
        found[f"covered_95{suffix}"] = rows["covered_95"].mean()
    return {name: round(value, _DECIMALS) for name, value in found.items()}


def all_weeks(
    totals: Array, least_peak: float, coefficients: Array, reports_every: int = 1
) -> Iterator[dict[str, bool]]:
    """Yield, for each week of any wave, finished or not, where its final total fell against the outlook's range.

    Counts that merge into a later, higher wave do not end until that one does.
    """
    mean = smoothed(totals)
    for day in range(_FIRST_ORIGIN, len(totals) - _FOLLOW_UP, 7):
        wave = current_wave(totals[: day + 1])
        if wave.is_over or wave.highest_week < 7 * least_peak:
            continue
        peak_so_far = np.fmax.accumulate(np.fmax(mean[day:], wave.highest_week / 7))
        quiet = np.flatnonzero(mean[day:] < END_SHARE * peak_so_far)
        end = day + quiet[0] if len(quiet) else len(totals) - 1
        came = totals[end] - totals[day]
        at = dict(zip(QUANTILES, _outlook(totals[: day + 1], coefficients, reports_every), strict=True))
        yield {
            "above": came > at[0.975],
            "below": came < at[0.025],
            "above the median": came > at[0.5],
            "had ended": end == day,  # as it turned out, though the outlook could not yet tell
        }


def record_on_all_weeks(weeks: Iterable[dict[str, bool]]) -> dict[str, float]:
    table = pd.DataFrame(weeks)
    return {"weeks": len(table), **table.mean().round(_DECIMALS).to_dict()}
