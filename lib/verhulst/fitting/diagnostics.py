"""Reasons to distrust a fit, in plain words. The thresholds are our rules of thumb."""

import pandas as pd

from verhulst._arrays import Array
from verhulst._reports import Reports
from verhulst.fitting.coordinates import SLOWEST, Coordinates
from verhulst.fitting.profile import UNBOUNDED

_NEEDLESS = 1e-6  # a wave of under this share of the count
_NEAR_BOUND = 0.05  # a search that slows down near a bound may stop this share short of it
_SERIOUS_INFLATION = 2  # the interval is then 1.4 times as wide
_PASSED = 0.98  # a final size under this share of the count is more than the scatter about a plateau
_LARGE_START = 0.2  # of the last total


def not_observed(cases: pd.Series, reports: Reports) -> list[str]:
    """A note on the steps that do not enter the likelihood."""
    if reports.unreported.any():
        return [
            "Periods with no count are left out of the likelihood, and not taken for zeros. The curve "
            "includes their cases, so it runs above the reported totals."
        ]
    if waiting := len(cases) - len(reports.totals):
        return [f"The total changes only once a week, so {waiting:,} days between reports are left out."]
    return []


def at_bounds(coordinates: Coordinates, table: Array) -> list[str]:
    """A warning for each parameter that the data do not keep away from its bound."""
    model, notes = coordinates.model, []
    for number, (final_size, growth_rate, _, *shape) in enumerate(table, start=1):
        wave = f" of wave {number}" if len(table) > 1 else ""
        if final_size > UNBOUNDED * coordinates.unit:
            notes.append(f"final_size{wave} has run off to its upper bound; it and peak_time mean nothing.")
        elif final_size < _NEEDLESS * coordinates.unit:
            notes.append(f"final_size{wave} sits at its lower bound: that wave is not needed.")

        speed = coordinates.span * growth_rate / model._rate_per_speed(final_size, *shape)
        ranges = [("growth_rate", SLOWEST, coordinates.fastest)]
        ranges += [(bend.name, bend.low, bend.high) for bend in model._shapes]
        for value, (name, low, high) in zip([speed, *shape], ranges, strict=True):
            above_low = value > (1 + _NEAR_BOUND) * low
            below_high = value < (1 - _NEAR_BOUND) * high
            if not (above_low and below_high):
                side = "upper" if above_low else "lower"
                notes.append(f"{name}{wave} sits at its {side} bound, so the data do not determine it.")
    return notes


def misfit(totals: Array, final_size: float, variance_inflation: float) -> list[str]:
    """A warning for each sign that the model does not describe the counts."""
    notes = []
    if variance_inflation > _SERIOUS_INFLATION:
        notes.append(
            "The residuals are autocorrelated: the new cases run above the curve, then below it, so this model "
            "misses something. The interval is widened for that, but do not rely on it: try another model, or "
            "more waves."
        )
    if final_size < _PASSED * totals[-1]:
        notes.append("The count has already passed the curve's final size.")
    if totals[0] > _LARGE_START * totals[-1]:
        notes.append(
            "The first total is already large. If it belongs to an earlier wave, subtract it (--new-wave)."
        )
    return notes
