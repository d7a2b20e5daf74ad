"""Tick locators and formatters: dates with their year, counts with separators, and no collisions."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from verhulst.plots import is_narrow

_DAYS_A_YEAR = 365
_DAYS_A_MONTH = 30.4  # 365 / 12

# How many ticks fit, by the number of panels in a row. More than three count as three. Set by eye.
_MOST_COLUMNS = 3
_MOST_DATE_INTERVALS = {1: 10, 2: 5.7, 3: 3.3}
_NUMBER_INTERVALS = 5
_LONG_NUMBER = {1: np.inf, 2: 10_000, 3: 1_000}  # from here on, labels along x need more room
_LONG_NUMBER_INTERVALS = {2: 4, 3: 3}
_ROUND_STEPS = [1, 2, 2.5, 5, 10]
_SHORT_LOG_AXIS = 60  # a ratio of limits. Below it, powers of ten alone give two ticks at most

_SMALLEST_IN_FULL = 1e-4  # where Python's own "g" format turns to an exponent
_DIGITS_IN_FULL = 10
_ROUNDING_ERROR = 1e-14  # a tick this near to zero is meant to be zero


class CalendarStep(NamedTuple):
    days: float  # between two labels
    make_locator: Callable[[], dates.DateLocator]
    date_format: str


def _every_months(months: int, date_format: str) -> CalendarStep:
    from_january = range(1, 13, months)
    return CalendarStep(_DAYS_A_MONTH * months, partial(dates.MonthLocator, from_january), date_format)


def _every_years(years: int) -> CalendarStep:
    return CalendarStep(_DAYS_A_YEAR * years, partial(dates.YearLocator, years), "%Y")


_CALENDAR_STEPS = [  # finest first
    CalendarStep(2, partial(dates.DayLocator, interval=2), "%d %b"),
    CalendarStep(_DAYS_A_MONTH / 4, partial(dates.DayLocator, (1, 8, 15, 22)), "%d %b"),
    CalendarStep(_DAYS_A_MONTH / 2, partial(dates.DayLocator, (1, 15)), "%d %b"),
    _every_months(1, "%d %b"),
    CalendarStep(45, dates.MonthLocator, "%b"),  # a name alone needs less room, so a month counts as 45 days
    _every_months(2, "%d %b"),
    _every_months(3, "%b %Y"),
    _every_months(6, "%b %Y"),
    *(_every_years(years) for years in (1, 2, 5, 10, 20, 50, 200)),
]


def finest_step(axis: Axis, most_intervals: float) -> CalendarStep:
    first, last = axis.get_view_interval()
    for step in _CALENDAR_STEPS:
        if abs(last - first) / step.days <= most_intervals:
            return step
    return _CALENDAR_STEPS[-1]


class DatesWithYears(dates.DateFormatter):
    """A date formatter that puts the year under the first date in view, and under the first of each later year."""

    def format_ticks(self, values: Any) -> list[str]:
        first_in_view = min(self.axis.get_view_interval()) if self.axis else -np.inf
        labels = []
        year_shown = None
        for value in values:
            day = dates.num2date(value)
            label = day.strftime(self.fmt)
            if value >= first_in_view and day.year != year_shown and "%Y" not in self.fmt:
                label = f"{label}\n{day.year}"
                year_shown = day.year
            labels.append(label)
        return labels


def with_separators(value: float, _position: float) -> str:
    size = abs(value)
    if size < _ROUNDING_ERROR:
        text = "0"
    elif _SMALLEST_IN_FULL <= size < 10**_DIGITS_IN_FULL:
        text = f"{round(value, _DIGITS_IN_FULL):,.{_DIGITS_IN_FULL}g}"
    else:
        text = f"{value:.2g}"
    return text.replace("-", "\N{MINUS SIGN}")


def _set_date_ticks(axis: Axis, columns: int) -> None:
    step = finest_step(axis, _MOST_DATE_INTERVALS[columns])
    axis.set_major_locator(step.make_locator())
    axis.set_major_formatter(DatesWithYears(step.date_format))


def _set_number_ticks(axis: Axis, columns: int, horizontal: bool) -> None:
    axis.set_major_formatter(with_separators)
    low, high = sorted(axis.get_view_interval())
    if axis.get_scale() == "log":
        axis.set_minor_locator(ticker.NullLocator())
        if high < _SHORT_LOG_AXIS * low:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    elif axis.get_scale() == "linear" and isinstance(axis.get_major_locator(), ticker.AutoLocator):
        crowded = horizontal and high >= _LONG_NUMBER[columns]
        intervals = _LONG_NUMBER_INTERVALS[columns] if crowded else _NUMBER_INTERVALS
        axis.set_major_locator(ticker.MaxNLocator(intervals, steps=_ROUND_STEPS))


def format_panel_ticks(ax: Axes, cramped: bool = False) -> None:
    """Set the ticks of a finished panel from `plots.panels`, to suit the number of panels in its row.

    A `cramped` panel gets as few ticks as if its row had one more.
    """
    grid = ax.get_gridspec()
    columns = min((grid.ncols if grid else 1) + cramped, _MOST_COLUMNS)
    if is_narrow():  # as wide as one panel of two
        columns = 2
    for axis in (ax.xaxis, ax.yaxis):
        formatter = axis.get_major_formatter()
        if isinstance(formatter, dates.AutoDateFormatter):
            _set_date_ticks(axis, columns)
        elif isinstance(formatter, ticker.ScalarFormatter | ticker.LogFormatter):
            _set_number_ticks(axis, columns, horizontal=axis is ax.xaxis)
