"""Reasons to distrust a fit, in plain words. The thresholds are our rules of thumb."""

import numpy as np
import pandas as pd

from verhulst import anomalies
from verhulst.arrays import Array
from verhulst.fitting.coordinates import SLOWEST, Coordinates
from verhulst.fitting.curve import PEAK_TIME, FittedCurve
from verhulst.fitting.intervals import Intervals
from verhulst.observed import Reports

_NEEDLESS = 1e-6  # a wave of under this share of the count
_NEAR_BOUND = 0.05  # a search that slows down near a bound may stop this share short of it
_LEAST_ANOMALY = 0.02  # of the total. A smaller revision or backlog hardly moves a curve
_POOR_FIT = 0.05  # of the total, as the root mean square of the residuals
_LARGE_START = 0.2  # of the last total


def _not_observed(cases: pd.Series, reports: Reports) -> list[str]:
    """Write a note on any steps that do not enter the likelihood."""
    if reports.unreported.any():
        return [
            "Periods with no count are left out of the likelihood, and not taken for zeros. The curve "
            "includes them, so it runs above the reported totals."
        ]
    if waiting := len(cases) - len(reports.totals):
        return [f"The total changes only once a week, so {waiting:,} days between reports are left out."]
    return []


def _wobbling(method: str) -> list[str]:
    if method == "cumulative":
        return []
    return ["These values wobble like measurements, and this method is for counts. Use least squares."]


def at_bounds(coordinates: Coordinates, table: Array) -> list[str]:
    """Warn of each parameter that the data do not keep away from its bound.

    An unbounded final size gets no warning, since the summary says that there is no upper bound.
    """
    model, notes = coordinates.model, []
    for number, (final_size, growth_rate, _, *shape) in enumerate(table, start=1):
        of_curve = f" of curve {number}" if len(table) > 1 else ""
        if final_size < _NEEDLESS * coordinates.unit:
            notes.append(f"The size{of_curve} sits at its lower bound: that curve is not needed.")

        speed = coordinates.span * growth_rate / model.rate_per_speed(final_size, *shape)
        ranges = [("growth rate", SLOWEST, coordinates.fastest)]
        ranges += [(f"exponent {bend.name}", bend.low, bend.high) for bend in model.shapes]
        for value, (name, low, high) in zip([speed, *shape], ranges, strict=True):
            above_low = value > (1 + _NEAR_BOUND) * low
            below_high = value < (1 - _NEAR_BOUND) * high
            if not (above_low and below_high):
                side = "upper" if above_low else "lower"
                notes.append(
                    f"The {name}{of_curve} sits at its {side} bound, so the data do not determine it."
                )
    return notes


def _large_start(totals: Array) -> list[str]:
    if totals[0] <= _LARGE_START * totals[-1]:
        return []
    return ["The first total is already large. If it belongs to an earlier wave, subtract it (--new-wave)."]


def _doubts(totals: Array, expected: Array, is_peak_ahead: bool) -> list[str]:
    """List the reasons not to rely on a final size that has an interval."""
    notes = []
    if is_peak_ahead:
        notes.append("The fitted peak is still ahead, so the final size rests on the curve's shape alone.")
    miss = np.sqrt(np.mean((totals - expected) ** 2)) / totals.max()
    if miss > _POOR_FIT:
        notes.append(
            f"The curve typically misses the data by {100 * miss:.0f} % of their highest value, so do not rely on "
            "its plateau. Try another model, or a sum of curves."
        )
    return notes


def warnings(curve: FittedCurve, intervals: Intervals) -> list[str]:
    """List the large anomalies of the data, parameters at a bound, and reasons to doubt the final size."""
    notes = [*curve.notes, *_not_observed(curve.cases, curve.observed)]
    if curve.is_noisy_level:
        notes += _wobbling(curve.method)
    else:
        notes += anomalies.describe(curve.cases, least_share=_LEAST_ANOMALY)
    notes += at_bounds(curve.coordinates, curve.estimate.table)
    notes += intervals.failures
    if curve.subject.is_epidemic:
        notes += _large_start(curve.cases.to_numpy())
    if intervals.is_bounded and not curve.is_passed:  # or there is no final size to doubt
        is_peak_ahead = curve.estimate.table[-1, PEAK_TIME] > curve.t[-1]
        expected = curve.predict(curve.reports.index).to_numpy()
        notes += _doubts(curve.totals, expected, is_peak_ahead)
    return notes
