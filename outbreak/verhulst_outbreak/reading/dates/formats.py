"""Recognize the format of one date, and split it into its fields."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from verhulst_outbreak.reading.dates.month_names import is_month_name
from verhulst_outbreak.reading.numerals import has_digit
from verhulst_outbreak.reading.vocabulary import normalize

# Rules of thumb, in characters, chosen by trial on publishers' files.
_MIN_DATE_LENGTH = 6  # 1/2/20
_MAX_TIMESTAMP_LENGTH = 80  # the rest of a cell is not looked at
_MAX_WORDY_DATE_LENGTH = 39  # anything longer is a sentence with a date in it

_CENTURY_PIVOT = 60  # the year 59 is 2059, and 60 is 1960


class DateFormat(Enum):
    """The formats, each with the names of its fields."""

    NOT_A_DATE = auto()
    YEAR_MONTH_DAY = auto()  # year, month, day
    UNKNOWN_ORDER = auto()  # first, second, third
    WEEK = auto()  # year, week and perhaps weekday
    PERIOD = auto()  # year, period: a month or a week
    MONTH_NAME = auto()  # year, month and perhaps day


@dataclass(frozen=True)
class DateFields:
    """One cell, taken apart. The fields are still text, since 20 and 2020 are different evidence."""

    format: DateFormat
    fields: Mapping[str, str]

    def number(self, field: str) -> int:
        return int(self.fields[field])

    def year(self, field: str = "year") -> int:
        """A field as a year, with its century."""
        year = self.number(field)
        if len(self.fields[field]) == 4:
            return year
        century = 2000 if year < _CENTURY_PIVOT else 1900
        return century + year


_WEEK_WORD = r"(?:w|wk|week|kw|ew|epi ?week|mmwr|s|se|sem|semana|semaine|woche)"

# 2020-03-01, 2020. 3. 1. or 2020年3月1日
_YEAR_FIRST = re.compile(
    r"(?P<year>\d{4}) ?[-/._年년 ] ?(?P<month>\d\d?) ?[-/._月월 ] ?(?P<day>\d\d?) ?[.日일]?"
)
# 20200301
_COMPACT = re.compile(r"(?P<year>(?:19|20)\d\d)(?P<month>0[1-9]|1[0-2])(?P<day>0[1-9]|[12]\d|3[01])")
# 01/03/2020, 1.3.20, or X3.1.20 as R writes the name of a column
_THREE_NUMBERS = re.compile(
    r"x?(?P<first>\d\d?) ?(?P<mark>[-/._]) ?(?P<second>\d\d?) ?(?P=mark) ?(?P<third>\d{4}|\d\d)\.?"
)
# 2020-W09 or 2020-W09-7
_YEAR_WEEK = re.compile(rf"(?P<year>\d{{4}})[-_/ ]*{_WEEK_WORD}[-. ]?(?P<week>\d\d?)(?:-(?P<weekday>[1-7]))?")
# KW 9/2020
_WEEK_YEAR = re.compile(rf"{_WEEK_WORD}[-. ]?(?P<week>\d\d?)[-_/, ]+(?P<year>\d{{4}})")
# 2020-03 or 2020M3
_YEAR_PERIOD = re.compile(r"(?P<year>(?:1[89]|20)\d\d)(?:[-_/]|-?m)(?P<period>\d\d?)")
# 03/2020
_PERIOD_YEAR = re.compile(r"(?P<period>\d\d?)[-/](?P<year>(?:19|20)\d\d)")

_NUMERIC_FORMATS = {
    _YEAR_FIRST: DateFormat.YEAR_MONTH_DAY,
    _COMPACT: DateFormat.YEAR_MONTH_DAY,
    _THREE_NUMBERS: DateFormat.UNKNOWN_ORDER,
    _YEAR_WEEK: DateFormat.WEEK,
    _WEEK_YEAR: DateFormat.WEEK,
    _YEAR_PERIOD: DateFormat.PERIOD,
    _PERIOD_YEAR: DateFormat.PERIOD,
}

_TIME_OF_DAY = re.compile(
    r"(?:T|[\s,]+)(?:at )?\d{1,2}:\d\d.*$"  # T17:00:00Z, or ", at 5:00 PM"
    r"|(?<=\d)T\d{4,6}Z?$"  # T1700
    r"|(?<=-\d\d)(?:Z|[-+]\d\d:\d\d)$"  # a time zone alone, as in 2020-03-01+01:00
)
_WEEKDAY = re.compile(r"^[^\W\d]{2,}\.?,? +| *\(\w+\)$")  # "Sun., " before a date, or "(Sun)" after it
_RANGE_MARK = re.compile(r" (?:-|to) | ?– ?|(?<=\d{4}-\d\d-\d\d)/")  # between the ends of a period
_DIGITS = re.compile(r"\d+")  # 1 and 2020 in 1st March 2020
_LONG_WORD = re.compile(r"[^\W\d_]{3,}")  # March, but not st, in the same

_NOT_A_DATE = DateFields(DateFormat.NOT_A_DATE, {})


def _split_numeric_date(text: str) -> DateFields | None:
    for pattern, date_format in _NUMERIC_FORMATS.items():
        match = pattern.fullmatch(text)
        if match:
            fields = {name: value for name, value in match.groupdict().items() if value is not None}
            return DateFields(date_format, fields)
    return None


def _split_wordy_date(text: str) -> DateFields:
    """Dates like ``1 March 2020``, ``Sunday, March 1, 2020`` and ``March 2020``."""
    numbers = _DIGITS.findall(text)
    words = _LONG_WORD.findall(text)
    lengths = [len(number) for number in numbers]
    if len(text) > _MAX_WORDY_DATE_LENGTH or len(words) not in (1, 2) or not set(lengths) <= {1, 2, 4}:
        return _NOT_A_DATE

    month = normalize(words[-1])  # any word before it is the weekday
    if lengths == [4] and len(words) == 1:
        return DateFields(DateFormat.MONTH_NAME, {"year": numbers[0], "month": month})
    if len(numbers) != 2:
        return _NOT_A_DATE
    if lengths[0] == 4:
        year, day = numbers
    else:
        day, year = numbers
    return DateFields(DateFormat.MONTH_NAME, {"year": year, "month": month, "day": day})


@lru_cache(maxsize=20_000)
def split_date(cell: str) -> DateFields:
    """A cell's format and fields. Whether the calendar has such a date is not checked here."""
    text = cell.strip()[:_MAX_TIMESTAMP_LENGTH]
    *start, end = _RANGE_MARK.split(text, maxsplit=1)
    if start and has_digit(start[0]) and is_date(end):
        return split_date(end)
    text = _TIME_OF_DAY.sub("", text)
    text = text.lower().rstrip("*† ")  # footnote marks
    without_weekday = _WEEKDAY.sub("", text)
    return _split_numeric_date(text) or _split_numeric_date(without_weekday) or _split_wordy_date(text)


def is_date(cell: str) -> bool:
    """Whether a cell is spelled like a date, a week or a month, with its year."""
    if len(cell) < _MIN_DATE_LENGTH or not has_digit(cell):
        return False
    split = split_date(cell)
    if split.format is DateFormat.MONTH_NAME:
        return is_month_name(split.fields["month"])
    return split.format is not DateFormat.NOT_A_DATE


def names_period(cell: str) -> bool:
    """Whether a cell is a week or a month, in words or as a code like 202509, and not one day."""
    split = split_date(cell)
    if split.format is DateFormat.MONTH_NAME:
        return "day" not in split.fields
    is_code = cell.isdecimal() and len(cell) == len("202509")
    return is_code or split.format in (DateFormat.WEEK, DateFormat.PERIOD)


def cells_in_format(cells: Mapping[str, int], date_format: DateFormat) -> dict[str, DateFields]:
    """Those of the cells that have one format, each with its fields."""
    fields_of = {cell: split_date(cell) for cell in cells}
    return {cell: split for cell, split in fields_of.items() if split.format is date_format}
