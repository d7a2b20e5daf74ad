"""Split a written date into its fields, and convert it once the whole column's `Spelling` is known."""

import calendar
import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from epiweeks import Week

from verhulst.reading.numerals import has_digit

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day first", "month first", "year first"
_FIELDS = {DAY_FIRST: (2, 1, 0), MONTH_FIRST: (2, 0, 1), YEAR_FIRST: (0, 1, 2)}  # where year, month, day are
_CENTURY_PIVOT = 60  # the year 59 is 2059, and 60 is 1960


@dataclass(frozen=True)
class Spelling:
    """How a column of times is written: what no single cell shows, but the column as a whole does."""

    form: str = "dates"  # or "numbers"; "codes", such as 202509; or "serial", for ticks since an epoch
    order: str = ""  # of 01/02/20
    months: tuple[tuple[str, int], ...] = ()  # each name, as it is spelled, with its number
    periods_are_weeks: bool = False  # whether 2020-03 is a week, and not a month
    calendar: str = "iso"  # or "mmwr"
    season_start: int = 0  # an earlier week or month lies in the season's second year
    epoch: date = date(1970, 1, 1)
    ticks_a_day: int = 1
    second_is_month: bool = False  # and not a week, where the year has a column of its own
    to_end: int | str = 0  # of a period that is dated by its start: so many days, or "month"


class Split(NamedTuple):
    """The shape and fields of a written date. The fields stay text, since 20 and 2020 are different evidence."""

    shape: str  # "day", "unordered", "week", "period" (a week or a month), "named month"; or nothing
    fields: tuple[str, ...] = ()  # the year, the month or week, and any day; or as written, if unordered


_WEEK = r"(?:w|wk|week|kw|ew|epi ?week|mmwr|s|se|sem|semana|semaine|woche)"
_SHAPES = [
    ("day", r"(?P<a>\d{4}) ?[-/._年년 ] ?(?P<b>\d\d?) ?[-/._月월 ] ?(?P<c>\d\d?) ?[.日일]?"),  # 2020-03-01
    ("day", r"(?P<a>(?:19|20)\d\d)(?P<b>0[1-9]|1[0-2])(?P<c>0[1-9]|[12]\d|3[01])"),  # 20200301
    (
        "unordered",
        r"x?(?P<a>\d\d?) ?([-/._]) ?(?P<b>\d\d?) ?\2 ?(?P<c>\d{4}|\d\d)\.?",
    ),  # 1/3/20, or R's X3.1.20
    ("week", rf"(?P<a>\d{{4}})[-_/ ]*{_WEEK}[-. ]?(?P<b>\d\d?)(?:-(?P<c>[1-7]))?"),  # 2020-W09 or 2020-W09-7
    ("week", rf"{_WEEK}[-. ]?(?P<b>\d\d?)[-_/, ]+(?P<a>\d{{4}})"),  # KW 9/2020
    ("period", r"(?P<a>(?:1[89]|20)\d\d)(?:[-_/]|-?m)(?P<b>\d\d?)"),  # 2020-03 or 2020M3
    ("period", r"(?P<b>\d\d?)[-/](?P<a>(?:19|20)\d\d)"),  # 03/2020
]
_PATTERNS = [(shape, re.compile(pattern)) for shape, pattern in _SHAPES]
_TIME_OF_DAY = re.compile(
    r"(?:T|[\s,]+)(?:at )?\d{1,2}:\d\d.*$"  # T17:00:00Z, or ", at 5:00 PM"
    r"|(?<=\d)T\d{4,6}Z?$"  # T1700
    r"|(?<=-\d\d)(?:Z|[-+]\d\d:\d\d)$"  # a time zone alone, as in 2020-03-01+01:00
)
_WEEKDAY = re.compile(r"^[^\W\d]{2,}\.?,? +| *\(\w+\)$")  # "Sun., " before a date, or "(Sun)" after it
_RANGE_MARK = re.compile(r" (?:-|to) | ?– ?|(?<=\d{4}-\d\d-\d\d)/")  # between the ends of a period


def _split_words(text: str) -> Split:
    """Split a date that names its month, such as "1 March 2020", "Sunday, March 1, 2020" or "March 2020".

    Long text is taken for a sentence with a date in it, and gets no shape.
    """
    numbers, words = re.findall(r"\d+", text), re.findall(r"[^\W\d_]{3,}", text)
    lengths = list(map(len, numbers))
    if len(text) < 40 and len(words) in (1, 2) and set(lengths) <= {1, 2, 4}:
        if lengths == [4] and len(words) == 1:
            return Split("named month", (numbers[0], words[0]))
        if len(numbers) == 2:
            year, day = numbers if lengths[0] == 4 else reversed(numbers)
            return Split("named month", (year, words[-1], day))
    return Split("")


@lru_cache(maxsize=20_000)
def split(cell: str) -> Split:
    """Split a cell into the shape and fields of its date, or of the end of its range of dates.

    Whether the calendar has such a date is not checked here.
    """
    if len(cell) < len("1/2/20") or not has_digit(cell):
        return Split("")
    text = cell.strip()[:80]
    *start, end = _RANGE_MARK.split(text, maxsplit=1)
    if start and has_digit(start[0]) and split(end).shape:
        return split(end)
    text = _TIME_OF_DAY.sub("", text).lower().rstrip("*† ")
    for attempt in (text, _WEEKDAY.sub("", text)):
        for shape, pattern in _PATTERNS:
            if match := pattern.fullmatch(attempt):
                return Split(shape, tuple(filter(None, map(match.groupdict().get, "abc"))))
    return _split_words(text)


def full_year(field: str) -> int:
    century = 0 if len(field) == 4 else 2000 if int(field) < _CENTURY_PIVOT else 1900
    return century + int(field)


def week_end(year: int, week: int, system: str) -> date:
    """Return the last day of a numbered week: Sunday for ISO weeks, and Saturday for the CDC's MMWR weeks.

    The two calendars also differ in which years have a week 53.
    """
    return Week(year, week, "cdc" if system == "mmwr" else system).enddate()


@lru_cache(maxsize=20_000)
def to_date(cell: str, spelling: Spelling) -> date | None:
    """Convert a cell to a date, taking the last day of a week or a month.

    Return None if the cell is not a date, and raise `ValueError` if it is an impossible one.
    """
    shape, fields = split(cell)
    months = dict(spelling.months)
    if not shape or (shape == "named month" and fields[1] not in months):
        return None
    if shape == "unordered":
        fields = tuple(fields[position] for position in _FIELDS[spelling.order])
    period = months.get(fields[1]) or int(fields[1])
    year = full_year(fields[0]) + (period < spelling.season_start)
    if len(fields) == 3:
        return (date.fromisocalendar if shape == "week" else date)(year, period, int(fields[2]))
    if shape == "week" or (shape == "period" and spelling.periods_are_weeks):
        return week_end(year, period, spelling.calendar)
    return date(year, period, calendar.monthrange(year, period)[1])
