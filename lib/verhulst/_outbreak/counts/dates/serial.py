"""Numbers that stand for dates: 202009 for a week, Excel's day numbers, and Unix time."""

from datetime import date, timedelta

from verhulst._outbreak.counts.dates.periods import MONTHS_IN_YEAR, WEEKS_DESCRIPTION, week_date
from verhulst._outbreak.counts.vocabulary import meanings

# Not 31 December, because Excel counts a 29 February 1900 that never was.
_EXCEL_EPOCH = date(1899, 12, 30)
_UNIX_EPOCH = date(1970, 1, 1)
_UNIX_TICKS_PER_SECOND = (1, 1000)

# Rules of thumb: round numbers between which each code gives a plausible year.
_YEAR_WEEK_RANGE = (190_000, 210_000)  # 1900 to 2099
_EXCEL_DAY_RANGE = (20_000, 70_000)  # 1954 to 2091
_UNIX_SECOND_RANGE = (3e8, 4e9)  # 1979 to 2096


def _all_within(values: list[float], bounds: tuple[float, float]) -> bool:
    low, high = bounds
    return low < min(values) and max(values) < high


def _as_weeks(values: list[float], name: str) -> list[date] | None:
    """Codes like 202009, whose last two digits are the week."""
    meaning = meanings(name)
    too_high_for_months = max(value % 100 for value in values) > MONTHS_IN_YEAR
    weekly = "week" in meaning or ("date" in meaning and too_high_for_months)
    if not weekly or not _all_within(values, _YEAR_WEEK_RANGE):
        return None
    years_and_weeks = [divmod(int(value), 100) for value in values]
    try:
        return [week_date(year, week) for year, week in years_and_weeks]
    except ValueError:
        return None


def parse_serial_dates(values: list[float], name: str) -> tuple[list[date], str] | None:
    """The dates, and how they were read, if the column's name and the numbers' size both point to dates."""
    weeks = _as_weeks(values, name)
    if weeks:
        return weeks, WEEKS_DESCRIPTION

    meaning = meanings(name)
    if meaning & {"date", "day", "week"} and _all_within(values, _EXCEL_DAY_RANGE):
        dates = [_EXCEL_EPOCH + timedelta(days=int(value)) for value in values]
        return dates, "Excel's day numbers"

    if "date" in meaning:
        for ticks_per_second in _UNIX_TICKS_PER_SECOND:
            seconds = [value / ticks_per_second for value in values]
            if _all_within(seconds, _UNIX_SECOND_RANGE):
                dates = [_UNIX_EPOCH + timedelta(seconds=second) for second in seconds]
                return dates, "Unix time, in UTC"
    return None
