"""A period is dated by its last day."""

import calendar
from collections.abc import Collection
from datetime import date

import numpy as np
import pandas as pd

from verhulst_outbreak.reading.vocabulary import hints, meanings, normalize

MONTHS_IN_YEAR = 12
MOST_WEEKS = 53
MONTHS_DESCRIPTION = "months, dated by their last day"

_CODE_RANGE = (190_000, 210_000)  # 1900 to 2099
_MONDAY = 0


def month_end(year: int, month: int) -> date:
    _, days_in_month = calendar.monthrange(year, month)
    return date(year, month, days_in_month)


def are_period_codes(numbers: Collection[float], named: bool = False) -> bool:
    """Whether all are like 202509: a year, then a week or a month. If `named` as such, that may be mistyped."""
    low, high = _CODE_RANGE
    if not len(numbers) or not all(low < number < high and number % 1 == 0 for number in numbers):
        return False
    return named or all(1 <= number % 100 <= MOST_WEEKS for number in numbers)


def period_ends(dates: pd.DatetimeIndex, name: str) -> tuple[pd.DatetimeIndex, str] | None:
    """If the dates begin weeks or months: the last days of those, and a few words that say so."""
    distinct = dates.dropna().unique().sort_values()
    if len(distinct) < 2 or "end" in hints(name):
        return None
    is_start = "start" in hints(name) or normalize(name) == "weekof"
    meaning = meanings(name)

    if (distinct.day == 1).all() and (is_start or "month" in meaning):
        return dates + pd.offsets.MonthEnd(0), "starts of months, moved to their last day"

    # No calendar ends its weeks on a Monday, so a "week" that is one must be a start.
    by_mondays = meaning == {"week"} and (distinct.day_of_week == _MONDAY).all()
    steps = np.diff(distinct) // pd.Timedelta(days=1)
    in_whole_weeks = not (steps % 7).any()
    if in_whole_weeks and (is_start or by_mondays):
        days = 7 if "week" in meaning and "period" not in name.lower() else steps.min()
        return dates + pd.Timedelta(days=days - 1), f"starts of {days} days, moved to their last day"
    return None
