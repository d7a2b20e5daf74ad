"""A series of totals as days and weeks, counted back from its last date."""

from typing import Any

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.anomalies import without_final_zeros
from verhulst.arrays import Array
from verhulst.observed import reporting_step
from verhulst.series import DAY, checked

LEAST_DAYS = 14  # two weeks are the fewest that show a growth
PSEUDOCOUNT = 5  # added before a logarithm, so that a step from 1 case to 2 is not read as a doubling
_LEAST_REPORTING_DAYS = 8  # of the last 14, for reports to count as daily
_LONGEST_STEP = 21  # days: between weekly reports with gaps, and monthly ones


def dated(cases: pd.Series, what: str = "a forecast") -> pd.Series:
    """Check a series of totals, drop its final zeros, and refuse it unless it has dates."""
    cases, _ = without_final_zeros(checked(cases))
    if not isinstance(cases.index, pd.DatetimeIndex):
        raise InputError(
            f"{what.capitalize()} goes by the calendar, and this series has no dates. Add a column of dates."
        )
    return cases


def by_the_week(cases: pd.Series, what: str = "a forecast") -> pd.Series:
    """Check a series as `dated` does, and refuse it unless it is long enough and reported often enough."""
    cases = dated(cases, what)
    days = (cases.index[-1] - cases.index[0]).days
    if days < LEAST_DAYS:
        raise InputError(f"The series is too short: it spans {days} days, and {what} needs {LEAST_DAYS}.")
    step = reporting_step(cases)
    if step > _LONGEST_STEP:
        raise InputError(
            f"{what.capitalize()} needs daily or weekly counts, and these are {step:g} days apart."
        )
    return cases


def is_reported_daily(cases: pd.Series) -> bool:
    """Tell whether most of the last 14 days had a report that moved the total.

    `daily_totals` cannot tell: it makes a weekly report look like seven very regular daily ones.
    """
    recent = cases.index[1:] > cases.index[-1] - LEAST_DAYS * DAY
    moved = np.diff(cases) != 0
    return bool(np.count_nonzero(recent & moved) >= _LEAST_REPORTING_DAYS)


def weekly_counts(totals: Array) -> Array:
    """Count the new cases in each whole week, the last ending on the last day."""
    first_day = (len(totals) - 1) % 7
    return np.maximum(np.diff(totals[first_day::7]), 0)


def to_log(counts: Any) -> Any:
    return np.log(counts + PSEUDOCOUNT)


def from_log(logs: Array) -> Array:
    return np.maximum(np.exp(logs) - PSEUDOCOUNT, 0)
