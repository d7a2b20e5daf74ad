"""A series of totals as days and weeks, counted back from its last date."""

from typing import Any

import numpy as np
import pandas as pd

from verhulst._mathematics import oddities
from verhulst._mathematics.arrays import Array
from verhulst._mathematics.errors import InputError
from verhulst._mathematics.reports import with_gaps_filled
from verhulst._mathematics.series import DAY, checked, elapsed

LEAST_DAYS = 14  # two weeks are the fewest that show a growth
PSEUDOCOUNT = 5  # added before a logarithm, so that a step from 1 case to 2 is not read as a doubling
_LEAST_BEFORE_MISSED_WEEK = 50  # cases. After so many, a week of none is a missed report and not chance
_LEAST_REPORTING_DAYS = 8  # of the last 14, for reports to count as daily
_LONGEST_STEP = 21  # days: between weekly reports with gaps, and monthly ones
_RECENT_STEPS = 8  # by which the reporting step is judged


def dated(cases: pd.Series, what: str = "a forecast") -> pd.Series:
    """The checked series, if it has dates."""
    cases, _ = oddities.without_final_zeros(checked(cases))
    if not isinstance(cases.index, pd.DatetimeIndex):
        raise InputError(
            f"{what.capitalize()} is by the week, and this series has no dates. Add a column of dates."
        )
    return cases


def reporting_step(cases: pd.Series) -> float:
    """The usual number of days between the latest rows."""
    return float(np.median(np.diff(cases.index[-_RECENT_STEPS - 1 :]) / DAY))


def by_the_week(cases: pd.Series, what: str = "a forecast") -> pd.Series:
    """The checked series, if it is dated, long enough and reported often enough."""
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
    """Whether most of the last 14 days had a report that moved the total.

    `daily_totals` cannot tell: it makes a weekly report look like seven very regular daily ones.
    """
    recent = cases.index[1:] > cases.index[-1] - LEAST_DAYS * DAY
    moved = np.diff(cases) != 0
    return bool(np.count_nonzero(recent & moved) >= _LEAST_REPORTING_DAYS)


def daily_totals(cases: pd.Series) -> Array:
    """The total on every day up to the last. Cases between two reports are spread evenly."""
    totals, _ = with_gaps_filled(cases)
    t = elapsed(totals.index, origin=cases.index[-1])
    days = np.arange(np.ceil(t[0]), 1)
    return np.interp(days, t, totals.to_numpy())


def reported_between(cases: pd.Series, days: Array) -> Array:
    """The new cases between successive `days`, counted from the last date. NaN unless all were reported."""
    totals, estimated = with_gaps_filled(cases)
    t = elapsed(totals.index, origin=cases.index[-1])
    new = np.diff(np.interp(days, t, totals.to_numpy(), left=np.nan, right=np.nan))
    gaps_so_far = np.interp(days, t, np.cumsum([0, *estimated]))
    return np.where(np.diff(gaps_so_far) > 0, np.nan, new)


def weekly_counts(totals: Array) -> Array:
    """New cases in each whole week, the last ending on the last day."""
    first_day = (len(totals) - 1) % 7
    return np.maximum(np.diff(totals[first_day::7]), 0)


def to_log(counts: Any) -> Any:
    return np.log(counts + PSEUDOCOUNT)


def from_log(logs: Array) -> Array:
    return np.maximum(np.exp(logs) - PSEUDOCOUNT, 0)


def impute_oddities(totals: Array, missed_week: bool = True) -> Array:
    """New cases a day, with usual values for what says nothing of next week: corrections, gaps, backlogs."""
    new = np.diff(totals)
    positive = np.maximum(new, 0)
    falls = new < 0
    for day in np.flatnonzero(falls):
        if day == 0:
            new[day] = 0
        elif falls[day - 1]:  # a correction in a weekly report is spread over seven days
            new[day] = new[day - 1]
        else:
            new[day] = positive[max(day - 7, 0) : day].mean()

    last_week, week_before = new[-7:], new[-14:-7]
    if missed_week and not last_week.any() and week_before.sum() >= _LEAST_BEFORE_MISSED_WEEK:
        new[-7:] = week_before

    days = np.arange(len(totals), dtype=float)
    return new - oddities.backlogs(days, np.append(0, new.cumsum()))


def usual_weeks(totals: Array) -> Array:
    """`weekly_counts`, with the oddities imputed."""
    return weekly_counts(np.append(0, impute_oddities(totals).cumsum()))
