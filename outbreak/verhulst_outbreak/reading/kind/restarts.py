"""A total that starts again from zero, each year or each season."""

import numpy as np
import pandas as pd

from verhulst._arrays import Array, Indices

# Rules of thumb. The first three are shares of the total before.
_AT_NEW_YEAR, _AT_OTHER_TIMES = 0.5, 0.25
_NAMED_AT_NEW_YEAR = 0.95  # if the name says year to date, any fall but a small revision
_LAST_DAY_OF_OLD_WEEK = 3  # a week that ends by 3 January belongs to the year before
_YEAR_TOLERANCE = 14  # days


def _near_new_year(times: pd.Index) -> np.ndarray:
    """For each step, whether a new year's first report could be at its end."""
    if not isinstance(times, pd.DatetimeIndex):
        return np.zeros(len(times) - 1, dtype=bool)
    margin = pd.Timedelta(days=7)
    return np.asarray((times[:-1] - margin).year < (times[1:] + margin).year)


def _restart_without_a_fall(totals: pd.Series) -> Indices:
    """An outbreak that began in December may pass December's total in the first week of January."""
    times, values = totals.index, totals.to_numpy()
    if not isinstance(times, pd.DatetimeIndex):
        return np.array([], dtype=np.intp)
    is_daily = np.median(np.diff(times)) <= pd.Timedelta(days=1)
    years = (times - pd.Timedelta(days=0 if is_daily else _LAST_DAY_OF_OLD_WEEK)).year
    firsts = np.flatnonzero(np.diff(years[:-1])) + 1
    # Under another calendar the total would go on, and be far more than one period's cases.
    return firsts[values[firsts] <= 2 * (values[firsts + 1] - values[firsts])]


def find_restarts(totals: pd.Series, named_as_restarting: bool) -> Indices:
    """The positions of the first total after each restart."""
    values = totals.to_numpy()
    if len(values) < 3:
        return np.array([], dtype=np.intp)
    before, after = values[:-1], values[1:]
    at_new_year = _near_new_year(totals.index)
    collapses = after < _AT_OTHER_TIMES * before
    # A mistyped total is soon back where it was, and one that is no longer reported stays at zero.
    bounces_back = np.append(
        np.isclose(values[2:], before[:-1], rtol=0.1) & (values[2:] >= before[:-1]), False
    )
    goes_on = np.maximum.accumulate(after[::-1])[::-1] > 0
    possible = (after < before) & ~bounces_back & goes_on

    if named_as_restarting:
        found = (
            np.flatnonzero(possible & (collapses | at_new_year & (after < _NAMED_AT_NEW_YEAR * before))) + 1
        )
        return found if len(found) else _restart_without_a_fall(totals)

    found = np.flatnonzero(possible & at_new_year & (after < _AT_NEW_YEAR * before)) + 1
    seasonal = np.flatnonzero(possible & collapses) + 1
    if len(seasonal) > 1 and isinstance(totals.index, pd.DatetimeIndex):
        days_apart = np.diff(totals.index[seasonal]) / pd.Timedelta(days=1)
        if (np.abs(days_apart - 365) <= _YEAR_TOLERANCE).all():
            return seasonal
    return found


def carried_over(values: Array, restarts: Indices) -> Array:
    """The totals as if they had never restarted."""
    carried = np.zeros(len(values))
    carried[restarts] = values[restarts - 1]
    return values + carried.cumsum()
