"""Dates in any usual spelling. A whole column is read one way, or refused."""

import calendar
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, timedelta
from functools import cache, lru_cache

from verhulst._mathematics.errors import InputError
from verhulst._outbreak.counts.vocabulary import fold, meanings

_LANGUAGES = "de de_AT fr es it pt nl sv da nb fi pl cs sk sl hr hu ro tr el ru uk bg ca id lt lv et"
_ENGLISH = "january february march april may june july august september october november december"
_CLOCK = re.compile(r"(?:T|[\s,]+)(?:at )?\d{1,2}:\d\d.*$|(?<=\d)T\d{4,6}Z?$|(?<=-\d\d)(?:Z|[-+]\d\d:\d\d)$")
_WEEK = r"(?:w|wk|week|kw|s|se|sem|semana|semaine|woche)"
_SHAPES = {
    "ymd": re.compile(r"(\d{4}) ?[-/._年년 ] ?(\d\d?) ?[-/._月월 ] ?(\d\d?) ?[.日일]?"),
    "compact": re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"),
    "either": re.compile(r"x?(\d\d?) ?([-/._]) ?(\d\d?) ?\2 ?(\d{4}|\d\d)\.?"),
    "week": re.compile(rf"(\d{{4}})[-_/ ]*{_WEEK}[-. ]?(\d\d?)(?:-([1-7]))?"),
    "week first": re.compile(rf"{_WEEK}[-. ]?(\d\d?)[-_/, ]+(\d{{4}})"),
    "period": re.compile(r"((?:1[89]|20)\d\d)(?:[-_/]|-?m)(\d\d?)"),
    "period first": re.compile(r"(\d\d?)[-/]((?:19|20)\d\d)"),
}


@cache
def _months(english: bool) -> list[dict[str, int]]:
    """Month names, a table for each language, since languages disagree: listopad is October or November."""
    if english:
        return [{name[:n]: i for i, name in enumerate(_ENGLISH.split(), 1) for n in (3, 4, 9)}]
    from babel.dates import get_month_names

    tables = []
    for language in _LANGUAGES.split():
        forms = [
            get_month_names(width, context, language)
            for width in ("wide", "abbreviated")
            for context in ("format", "stand-alone")
        ]
        table = {fold(name.split()[-1]): i for form in forms for i, name in form.items()}
        for name, i in list(table.items()):
            if {j for other, j in table.items() if other[:3] == name[:3]} == {i}:
                table[name[:3]] = i
        tables.append(table | ({"mrz": 3} if language.startswith("de") else {}))
    return tables


@lru_cache(maxsize=20_000)
def _split(cell: str) -> tuple[str, tuple[str, ...]]:
    """A cell's shape and its parts. The shape is empty if the cell is nothing like a date."""
    text = _CLOCK.sub("", cell.strip()[:80]).lower().rstrip("*† ")
    for candidate in (text, re.sub(r"^[^\W\d]{2,}\.?,? +| *\(\w+\)$", "", text)):  # perhaps with a weekday
        for shape, pattern in _SHAPES.items():
            if match := pattern.fullmatch(candidate):
                return shape, match.groups("7")
    numbers = re.findall(r"\d+", text)
    names = re.findall(r"[^\W\d_]{3,}", text)
    whole = len(numbers) == 2 or (list(map(len, numbers)) == [4] and len(names) == 1)
    if whole and len(text) < 40 and 1 <= len(names) <= 2 and all(len(n) in (1, 2, 4) for n in numbers):
        return "named", (fold(names[-1]), *numbers)
    return "", ()


def is_date(cell: str) -> bool:
    if len(cell) < 6 or not any(map(str.isdigit, cell)):
        return False
    shape, parts = _split(cell)
    if shape == "named":
        return any(parts[0] in table for english in (True, False) for table in _months(english))
    return bool(shape)


def _year(text: str) -> int:
    return int(text) if len(text) == 4 else int(text) + (2000 if int(text) < 60 else 1900)


def _month_end(year: int, month: int) -> date:
    return date(year, month, calendar.monthrange(year, month)[1])


def _week_end(year: int, week: int, day: int = 7) -> date:
    return date.fromisocalendar(year, week, day)


def _build(shape: str, parts: tuple[str, ...], order: str, weekly: bool, months: dict[str, int]) -> date:
    if shape in ("ymd", "compact"):
        return date(*map(int, parts))
    if shape == "either":
        field = dict(zip(order, (parts[0], *parts[2:]), strict=True))
        return date(_year(field["y"]), int(field["m"]), int(field["d"]))
    if shape == "named":
        if len(parts) == 2:
            return _month_end(int(parts[1]), months[parts[0]])
        day, year = parts[1:] if len(parts[1]) < 4 else parts[:0:-1]
        return date(_year(year), months[parts[0]], int(day))
    numbers = [int(part) for part in (parts[::-1] if shape.endswith("first") else parts)]
    return _week_end(*numbers) if weekly or shape.startswith("week") else _month_end(*numbers)


def _order(lines: Mapping[str, int], dayfirst: bool | None) -> str:
    """Whether dates like 01/02/2020 are day, month, year or month, day, year."""
    cells = {cell: _split(cell)[1] for cell in lines if _split(cell)[0] == "either"}
    if not cells or dayfirst is not None:
        return "dmy" if dayfirst else "mdy"
    flags, first = "Say which with --day-first or --month-first", next(iter(cells))
    if other := next((cell for cell in lines if cell not in cells), None):
        raise InputError(
            f"The date formats are mixed: line {lines[first]} has {first!r} and line {lines[other]} has {other!r}. "
            f"Day and month may have been swapped. {flags}, once you have checked."
        )
    day, month = (next((c for c, parts in cells.items() if int(parts[i]) > 12), None) for i in (0, 2))
    with suppress(ValueError):  # 20-03-01 may begin with its year; the other reading would then span years
        if day and all(len(parts[3]) == 2 for parts in cells.values()):
            dates = [_build("either", parts, "ymd", False, {}) for parts in cells.values()]
            years = [_year(parts[3]) for parts in cells.values()]
            if (max(dates) - min(dates)).days < 90 * (max(years) - min(years)):
                return "ymd"
    if day and month:
        raise InputError(
            f"The date formats are mixed: {day!r} on line {lines[day]} has the day first, and {month!r} on line "
            f"{lines[month]} the month. Write all dates one way; then --day-first or --month-first can say which."
        )
    if not (day or month) and any(int(parts[0]) != int(parts[2]) for parts in cells.values()):
        unclear = next(cell for cell, parts in cells.items() if int(parts[0]) != int(parts[2]))
        raise InputError(f"{unclear!r} on line {lines[unclear]} is ambiguous: day or month first? {flags}.")
    return "dmy" if day else "mdy"


def _month_names(lines: Mapping[str, int]) -> dict[str, int]:
    used = {_split(cell)[1][0]: cell for cell in lines if _split(cell)[0] == "named"}
    for english in (True, False):
        readings = {
            tuple(table[name] for name in used) for table in _months(english) if set(used) <= set(table)
        }
        if len(readings) == 1:
            return dict(zip(used, readings.pop(), strict=True))
    cell = next(iter(used.values()))
    raise InputError(
        f"The month names, as in {cell!r} on line {lines[cell]}, fit no one language. Use numbers."
    )


def parse_dates(lines: Mapping[str, int], name: str, dayfirst: bool | None) -> tuple[dict[str, date], str]:
    """Each cell's date, and a few words on how it was read. `lines` has a line on which each cell stands."""
    order, months = _order(lines, dayfirst), _month_names(lines)
    shapes = {_split(cell)[0].removesuffix(" first") for cell in lines}
    periods = [min(map(int, _split(cell)[1])) for cell in lines if _split(cell)[0].startswith("period")]
    weekly = (
        bool(periods) and ("week" in meanings(name) or max(periods) > 12) and "month" not in meanings(name)
    )
    dates = {}
    for cell, line in lines.items():
        try:
            dates[cell] = _build(*_split(cell), order, weekly, months)
            if not 1700 < dates[cell].year < 2200:
                raise ValueError
        except (ValueError, OverflowError):
            raise InputError(
                f"Line {line} has {cell!r}, which is no date in the calendar, and no ISO week. Correct it."
            ) from None
    how = (
        {"dmy": "day first", "mdy": "month first", "ymd": "year first"}[order]
        if "either" in shapes
        else "dates"
    )
    if weekly or "week" in shapes:
        return dates, "ISO weeks, dated by their Sunday"
    return dates, "months, dated by their last day" if periods else how


def numbers_as_dates(values: list[float], name: str) -> tuple[list[date], str] | None:
    """Numbers that are dates in disguise, if the column's name and their size both say so."""
    says, low, high = meanings(name), min(values), max(values)
    with suppress(ValueError):
        weekly = "week" in says or ("date" in says and max(value % 100 for value in values) > 12)
        if weekly and 190_000 < low <= high < 210_000:
            return [
                _week_end(*divmod(int(value), 100)) for value in values
            ], "ISO weeks, dated by their Sunday"
    if says & {"date", "day", "week"} and 20_000 < low <= high < 70_000:
        return [date(1899, 12, 30) + timedelta(int(value)) for value in values], "Excel's day numbers"
    for unit in (1, 1000):
        if "date" in says and 3e8 < low / unit <= high / unit < 4e9:
            return [
                date(1970, 1, 1) + timedelta(seconds=value / unit) for value in values
            ], "Unix time, in UTC"
    return None
