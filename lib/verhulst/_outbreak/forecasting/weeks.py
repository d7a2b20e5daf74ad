"""A series of totals as days and weeks, counted back from its last date."""

import numpy as np
import pandas as pd

from verhulst._mathematics import oddities
from verhulst._mathematics.arrays import Array
from verhulst._mathematics.errors import InputError
from verhulst._mathematics.series import checked, elapsed

QUANTILES = np.array([0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99])
LEAST_DAYS = 14


def dated(cases: pd.Series) -> pd.Series:
    cases = oddities.without_final_zeros(checked(cases))[0]
    if not isinstance(cases.index, pd.DatetimeIndex):
        raise InputError("A forecast is by the week, and this series has no dates. Add a column of dates.")
    return cases


def daily_totals(cases: pd.Series) -> Array:
    """The total on every day up to the last. Cases in a gap are spread evenly over it."""
    t = elapsed(cases.index, cases.index[-1])
    return np.interp(np.arange(np.ceil(t[0]), 1), t, cases.to_numpy())


def weekly(totals: Array) -> Array:
    """New cases in each whole week, the last ending on the last day."""
    return np.maximum(np.diff(totals[::-7][::-1]), 0)


def mended(totals: Array) -> Array:
    """New cases a day, without what says nothing of next week: corrections, backlogs, a missed report."""
    new = np.diff(totals)
    positive = np.maximum(new, 0)
    for day in np.flatnonzero(new < 0):
        new[day] = positive[max(day - 7, 0) : day].mean() if day else 0
    if not new[-7:].any() and new[-14:-7].sum() >= 50:
        new[-7:] = new[-14:-7]
    return new - oddities.backlogs(np.arange(len(totals), dtype=float), np.cumsum([0, *new]))
