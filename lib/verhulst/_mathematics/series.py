"""Checks on a cumulative series, and the move between its index and plain numbers."""

from typing import Any

import numpy as np
import pandas as pd

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.errors import InputError

DAY = pd.Timedelta(days=1)
# Totals that were computed, say from rates, carry rounding errors. Those closer than this share are equal.
_ROUNDING = 1e-11


def label(when: Any) -> str:
    """A date or a period number, as messages print it."""
    return f"{when:%Y-%m-%d}" if isinstance(when, pd.Timestamp) else f"{when:.10g}"


def as_index(values: Any) -> pd.Index:
    """Dates or numbers. Text must be ISO dates, since any other spelling would need a guess."""
    index = pd.Index(values if pd.api.types.is_list_like(values) else [values])
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp(how="end").normalize()
    elif not (isinstance(index, pd.DatetimeIndex) or pd.api.types.is_numeric_dtype(index)):
        try:
            index = pd.DatetimeIndex(pd.to_datetime(index, format="ISO8601"))
        except (ValueError, TypeError):
            raise InputError(f"Times must be numbers or dates like 2020-03-31, not {index[0]!r}.") from None
    if index.hasnans or not (isinstance(index, pd.DatetimeIndex) or np.isfinite(index).all()):
        raise InputError("A date is missing. Drop the rows that have none.")
    return index.tz_localize(None) if isinstance(index, pd.DatetimeIndex) else index


def matching(values: Any, index: pd.Index) -> pd.Index:
    """`values` as times of the same sort as `index`."""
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
    """Days since `origin` for dates; numbers are left as they are."""
    return np.asarray((times - origin) / DAY if isinstance(times, pd.DatetimeIndex) else times, dtype=float)


def without_rounding_steps(totals: Array) -> Array:
    """A total that differs from the one before only by rounding error repeats it: nothing was revised."""
    moves = ~np.isclose(totals, np.roll(totals, 1), rtol=_ROUNDING, atol=0)
    last_move = np.maximum.accumulate(np.where(moves, np.arange(len(totals)), 0))
    return totals[last_move]


def checked(cases: Any) -> pd.Series:
    """The series as floats in time order, without blanks."""
    if isinstance(cases, pd.DataFrame | str) or not pd.api.types.is_list_like(cases):
        raise InputError("Give one series of running totals, such as read_counts returns.")
    try:
        series = pd.Series(cases).dropna().astype(float)
    except (ValueError, TypeError):
        raise InputError("The series holds something that is not a number.") from None
    if series.empty:
        raise InputError("The series is empty. If you cut a window, it lies outside the data.")
    series = series.set_axis(as_index(series.index)).sort_index(kind="stable")
    if (bad := series[~np.isfinite(series) | (series < 0)]).size:
        raise InputError(f"A running total cannot be {bad.iloc[0]:g}, as it is at {label(bad.index[0])}.")
    if series.index.has_duplicates:
        if (clash := series.groupby(level=0).nunique() > 1).any():
            raise InputError(f"{label(clash.idxmax())} appears twice with different totals. Keep one.")
        series = series[~series.index.duplicated()]
    if not series.any():
        raise InputError("Every count is zero, so there is no outbreak to describe.")
    series.iloc[:] = without_rounding_steps(series.to_numpy())
    return series


def window(cases: pd.Series, start: Any = None, end: Any = None, new_wave: bool = False) -> pd.Series:
    """The counts from `start` to `end`, both included. `InputError` if there are none.

    With `new_wave`, the total before `start` is subtracted, so that a later wave can be fitted alone.
    """
    first, last = (None if edge is None else matching(edge, cases.index)[0] for edge in (start, end))
    inside = np.ones(len(cases), dtype=bool)
    if first is not None:
        inside &= cases.index >= first
    if last is not None:
        inside &= cases.index <= last
    if not inside.any():
        asked = " ".join(f"{word} {label(t)}" for word, t in (("from", first), ("to", last)) if t is not None)
        held = f"run from {label(cases.index[0])} to {label(cases.index[-1])}" if len(cases) else "are empty"
        raise InputError(f"The window {asked} lies outside the data, which {held}.")
    kept, earlier = cases[inside], cases.iloc[: inside.argmax()]
    note = f"{len(kept):,} of {len(cases):,} counts, {label(kept.index[0])} to {label(kept.index[-1])}"
    if new_wave and len(earlier):
        kept = (kept - earlier.iloc[-1]).clip(lower=0)
        note += f", less the {earlier.iloc[-1]:,.10g} cases before"
    if "reading" in cases.attrs and not inside.all():
        kept.attrs = cases.attrs | {"reading": cases.attrs["reading"] | {"window": note}}
    return kept


def first_wave(cases: pd.Series, half_width: int = 28, least_peak: float = 100) -> pd.Series:
    """Daily totals up to the end of their first wave, by the weekly mean of the new cases.

    The wave peaks on the first day that is the highest within `half_width` days either side and has at least
    `least_peak` cases. It ends on the first later day that is the lowest within as many, or with the data.
    """
    smooth = cases.diff().rolling(7, center=True).mean()
    around = smooth.rolling(2 * half_width + 1, center=True, min_periods=1)
    # Weeks often tie, and rounding error must not choose between them.
    slack = _ROUNDING * cases.abs().cummax()
    peaks = smooth.index[(smooth + slack >= around.max()) & (smooth + slack >= least_peak)]
    if peaks.empty:
        raise InputError(f"{cases.name} never reaches {least_peak:g} new cases a day. Ask for a lower peak.")
    troughs = smooth.index[(smooth - slack <= around.min()) & (smooth.index > peaks[0])]
    return cases.loc[: troughs[0]] if len(troughs) else cases
