"""Numbers that stand for dates: Excel's day numbers, and Unix time."""

from datetime import date, timedelta

from verhulst_outbreak.reading.vocabulary import hints, meanings

# Not 31 December, because Excel counts a 29 February 1900 that never was.
_EXCEL_EPOCH = date(1899, 12, 30)
_EXCEL_1904_EPOCH = date(1904, 1, 1)
_UNIX_EPOCH = date(1970, 1, 1)
_UNIX_TICKS_PER_SECOND = (1, 1000)

# Rules of thumb: round numbers between which each code gives a plausible year.
_EXCEL_DAY_RANGE = (20_000, 70_000)  # 1954 to 2091
_UNIX_SECOND_RANGE = (3e8, 4e9)  # 1979 to 2096


def _all_within(values: list[float], bounds: tuple[float, float]) -> bool:
    low, high = bounds
    return low < min(values) and max(values) < high


def parse_serial_dates(values: list[float], name: str, from_1904: bool) -> tuple[list[date], str] | None:
    """The dates, and how they were read, if the column's name and the numbers' size both point to dates."""
    meaning = meanings(name)
    named_as_date = meaning & {"date", "day", "week"} or "onset" in hints(name)
    if named_as_date and _all_within(values, _EXCEL_DAY_RANGE):
        epoch = _EXCEL_1904_EPOCH if from_1904 else _EXCEL_EPOCH
        dates = [epoch + timedelta(days=int(value)) for value in values]
        return dates, "Excel's day numbers, from 1904" if from_1904 else "Excel's day numbers"

    if "date" in meaning:
        for ticks_per_second in _UNIX_TICKS_PER_SECOND:
            seconds = [value / ticks_per_second for value in values]
            if _all_within(seconds, _UNIX_SECOND_RANGE):
                dates = [_UNIX_EPOCH + timedelta(seconds=second) for second in seconds]
                return dates, "Unix time, in UTC"
    return None
