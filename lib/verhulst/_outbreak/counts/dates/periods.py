"""The date that stands for a week or a month: its last day.

Weeks are ISO weeks. Every week number goes through `week_date`, so another calendar of weeks belongs here.
"""

import calendar
from datetime import date

MONTHS_IN_YEAR = 12
_SUNDAY = 7  # ISO 8601 numbers the weekdays from Monday, 1

WEEKS_DESCRIPTION = "ISO weeks, dated by their Sunday"
MONTHS_DESCRIPTION = "months, dated by their last day"


def week_date(year: int, week: int, weekday: int = _SUNDAY) -> date:
    """A day of an ISO week, by default its last. `ValueError` if the year has no such week."""
    return date.fromisocalendar(year, week, weekday)


def month_end(year: int, month: int) -> date:
    _, days_in_month = calendar.monthrange(year, month)
    return date(year, month, days_in_month)
