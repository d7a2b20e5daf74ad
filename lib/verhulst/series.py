"""Checks on a series of running totals, and conversions between its index and plain numbers."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.arrays import Array

DAY = pd.Timedelta(days=1)
# Totals that were computed, say from rates, carry rounding errors. Those closer than this share are equal.
ROUNDING = 1e-11
_STEP_ROUNDING = 100 * ROUNDING  # of the largest total. Differences of totals lose more digits
_STEP_NAMES = {1: "daily", 7: "weekly"}  # by the number of days


def label(when: Any) -> str:
    """Format a date or a period number for a message."""
    return f"{when:%Y-%m-%d}" if isinstance(when, pd.Timestamp) else f"{when:.10g}"


def span(times: pd.Index) -> str:
    return f"{label(times[0])} to {label(times[-1])}"


def as_index(values: Any) -> pd.Index:
    """Convert values to an index of dates or numbers. Text must be ISO dates: other spellings would need a guess."""
    index = pd.Index(values if pd.api.types.is_list_like(values) else [values])
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp(how="end").normalize()
    elif not (isinstance(index, pd.DatetimeIndex) or pd.api.types.is_numeric_dtype(index)):
        try:
            index = pd.DatetimeIndex(pd.to_datetime(index, format="ISO8601"))
        except (ValueError, TypeError):
            raise InputError(f"Times must be numbers or dates like 2020-03-31, not {index[0]!r}.") from None
    dated = isinstance(index, pd.DatetimeIndex)
    if index.hasnans or not (dated or np.isfinite(index).all()):
        raise InputError("A date is missing. Drop the rows that have none.")
    return index.tz_localize(None) if dated else index


def matching(values: Any, index: pd.Index) -> pd.Index:
    """Convert `values` to dates if `index` holds dates, and to numbers otherwise."""
    if isinstance(index, pd.DatetimeIndex):
        times = as_index(values)
        if len(times) and not isinstance(times, pd.DatetimeIndex):
            raise InputError(f"The series is dated, so give dates like 2020-03-31, not {times[0]}.")
        return times
    try:
        return as_index(pd.Index(np.atleast_1d(values)).astype(float))
    except (ValueError, TypeError):
        raise InputError("The series is numbered, not dated, so give numbers for its times.") from None


def elapsed(times: pd.Index, origin: Any) -> Array:
    """Convert dates to days since `origin`. Leave numbers as they are."""
    if isinstance(times, pd.DatetimeIndex):
        times = (times - origin) / DAY
    return np.asarray(times, dtype=float)


def describe_step(times: pd.Index) -> str:
    """Describe the spacing of these times, such as "daily", for the account of what was read."""
    steps = np.diff(elapsed(times, times[0]))
    if not len(steps):
        return "a single count"

    usual = pd.Series(steps).mode()[0]
    dated = isinstance(times, pd.DatetimeIndex)
    unit = " days" if dated else ""
    name = _STEP_NAMES.get(usual) if dated else None
    if steps.min() == steps.max():
        return name or f"{usual:g}{unit}"
    regularity = f"mostly {name}" if name else "irregular"
    return f"{regularity}, {steps.min():g} to {steps.max():g}{unit}"


def without_rounding_steps(totals: Array) -> Array:
    """Repeat the previous total where the next differs only by rounding error, which is not a revision."""
    moves = ~np.isclose(totals, np.roll(totals, 1), rtol=ROUNDING, atol=0)
    last_move = np.maximum.accumulate(np.where(moves, np.arange(len(totals)), 0))
    return totals[last_move]


def are_counts(totals: Array) -> bool:
    """Return whether all totals are whole numbers, apart from rounding errors."""
    return bool(np.abs(totals - np.round(totals)).max() <= _STEP_ROUNDING * totals.max())


def case_size(totals: Array) -> float:
    """Estimate what one case adds to the total: 1 for counts, 1/8900 for a rate per 1,000 of 8.9 million people.

    Random variation depends on the number of cases, not on their unit. So take the least amount by which two
    steps differ, or one differs from zero. If the numbers were rounded, that is their last digit.
    """
    if are_counts(totals):
        return 1.0
    steps = np.sort(np.append(np.abs(np.diff(totals)), 0))
    gaps = np.diff(steps)
    return float(gaps[gaps > _STEP_ROUNDING * totals.max()].min(initial=1))


def warn_unless_counts(totals: Array, stacklevel: int) -> None:
    """Warn of what `case_size` assumes, unless the totals are whole. `stacklevel` counts from the caller."""
    if not are_counts(totals):
        message = (
            f"These are not whole counts, so a step of {case_size(totals):.3g} is taken for one case. "
            "If they are rates, the counts behind them are safer."
        )
        warnings.warn(message, stacklevel=stacklevel + 1)


def checked(cases: Any) -> pd.Series:
    """Validate running totals, and return them as floats in time order, without blanks or repeated times."""
    if isinstance(cases, pd.DataFrame | str) or not pd.api.types.is_list_like(cases):
        raise InputError("Give one series of running totals, such as read_counts returns.")
    try:
        series = pd.Series(cases).dropna().astype(float)
    except (ValueError, TypeError):
        raise InputError("The series holds something that is not a number.") from None
    if series.empty:
        raise InputError("The series is empty. If you cut a window, it lies outside the data.")
    series = series.set_axis(as_index(series.index)).sort_index(kind="stable")

    bad = series[~np.isfinite(series) | (series < 0)]
    if len(bad):
        raise InputError(f"A running total cannot be {bad.iloc[0]:g}, as it is at {label(bad.index[0])}.")
    if series.index.has_duplicates:
        clashes = series.groupby(level=0).nunique() > 1
        if clashes.any():
            raise InputError(f"{label(clashes.idxmax())} appears twice with different totals. Keep one.")
        series = series[~series.index.duplicated()]
    if not series.any():
        raise InputError("Every count is zero, so there is no outbreak to describe.")
    series.iloc[:] = without_rounding_steps(series.to_numpy())
    series.attrs = getattr(cases, "attrs", {})
    return series
