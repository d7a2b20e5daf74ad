"""How the times are spelled. A whole column is read in one way, or refused."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.arrays import Array
from verhulst.reading.applying import parse_times, spelled_out, time_cells
from verhulst.reading.dates import (
    DAY_FIRST,
    MONTH_FIRST,
    YEAR_FIRST,
    Spelling,
    full_year,
    split,
    to_date,
    week_end,
)
from verhulst.reading.guessing.columns import Columns, are_seasons, is_date
from verhulst.reading.guessing.vocabulary import hints, meanings, month_readings, normalize
from verhulst.reading.numerals import has_digit, is_blank, parse_periods
from verhulst.reading.record import GIVEN, GUESSED, PROVED, Decision, Reading, Request

Lines = dict[str, int]  # each distinct cell, with the first line on which it stands
Weeks = Collection[tuple[int, int]]  # each with its year

_WHICH = "Say which with --day-first or --month-first"
_CALENDARS = {"iso": "ISO weeks, dated by their Sunday", "mmwr": "MMWR weeks, dated by their Saturday"}
_DAY_AND_MONTH = re.compile(r"(0?[1-9]|[12]\d|3[01])[.,](0[1-9]|1[0-2]?)\.?")  # 31.03 would pass for a number


def are_period_codes(numbers: Array, is_named: bool = False) -> bool:
    """Tell whether all the numbers are codes like 202509: a year, then a week or a month.

    If `is_named`, the column's name says that they are, so a mistyped week or month is let through.
    """
    is_code = (numbers > 190_000) & (numbers < 210_000) & (numbers % 1 == 0)
    return bool(len(numbers) and is_code.all() and (is_named or np.isin(numbers % 100, range(1, 54)).all()))


def _first_lines(cells: Iterable[str], lines: Iterable[int]) -> Lines:
    return (
        pd.Series(list(lines), pd.Index(cells, dtype=object)).groupby(level=0, sort=False).first().to_dict()
    )


def _fields(cells: Iterable[str], *shapes: str) -> dict[str, tuple[str, ...]]:
    return {cell: split(cell).fields for cell in cells if split(cell).shape in shapes}


def _year_comes_first(cells: dict[str, tuple[str, ...]]) -> bool:
    """Tell whether dates with two-digit years begin with the year.

    Read from the wrong end, 20-03-01 to 20-03-31 would span thirty years.
    """
    with suppress(ValueError):
        days = [date(full_year(year), int(month), int(day)) for year, month, day in cells.values()]
        years = [full_year(fields[2]) for fields in cells.values() if len(fields[2]) == 2]
        return len(years) == len(days) and (max(days) - min(days)).days < 90 * (max(years) - min(years))
    return False


def _order(lines: Lines, dayfirst: bool | None, others: Iterable[tuple[str, int]] = ()) -> str:
    """Decide the order of day, month and year in dates like 01/02/20, or return "" if there are no such dates.

    If these cells do not show it, the `others` of their column may.
    """
    if not (cells := _fields(lines, "unordered")):
        return ""
    if dayfirst is not None:
        return DAY_FIRST if dayfirst else MONTH_FIRST
    if other := next(
        (cell for cell in lines if cell not in cells), None
    ):  # a spreadsheet converts what it can
        one = next(iter(cells))
        raise InputError(
            f"The date formats are mixed: line {lines[one]} has {one!r} and line {lines[other]} has {other!r}. "
            f"Day and month may have been swapped. {_WHICH}, once you have checked."
        )
    by_day, by_month = (next((cell for cell in cells if int(cells[cell][i]) > 12), "") for i in (0, 1))
    if by_day and _year_comes_first(cells):
        return YEAR_FIRST
    if by_day and by_month:
        raise InputError(
            f"The date formats are mixed: {by_day!r} on line {lines[by_day]} has the day first, and {by_month!r} on "
            f"line {lines[by_month]} the month. Write all dates one way; then --day-first or --month-first "
            "can say which."
        )
    unclear = [cell for cell, fields in cells.items() if int(fields[0]) != int(fields[1])]
    if by_day or by_month or not unclear:
        return DAY_FIRST if by_day else MONTH_FIRST
    if more := {cell: line for cell, line in others if is_date(cell)}:
        return _order(lines | more, None)
    raise InputError(
        f"{unclear[0]!r} on line {lines[unclear[0]]} is ambiguous: day or month first? {_WHICH}."
    )


def _has(calendar: str, weeks: Weeks) -> bool:
    try:
        return all(week_end(*week, calendar) for week in weeks)
    except ValueError:
        return False


def _calendar(weeks: Weeks, name: str, asked: str | None, is_spelled_as_iso: bool) -> tuple[str, str, str]:
    """Choose the calendar of numbered weeks, and return it with its basis and the reason.

    The evidence is tried from the strongest to the weakest.
    """
    ending_at_52 = [
        year for year, week in weeks if week == 52 and (year + 1, 1) in weeks and (year, 53) not in weeks
    ]
    unbroken = [
        calendar for calendar in _CALENDARS if not any(_has(calendar, [(year, 53)]) for year in ending_at_52)
    ]
    is_epidemiological = "epidemiological" in hints(name)
    evidence: list[tuple[list[str], str, str]] = [
        ([asked] if asked else [], GIVEN, "as you said"),
        (list(_CALENDARS.keys() & hints(name)), GUESSED, "by their name"),
        (
            [calendar for calendar in _CALENDARS if _has(calendar, weeks)],
            PROVED,
            "only that calendar has their week 53",
        ),
        (["iso"] if is_spelled_as_iso and not is_epidemiological else [], GUESSED, "by their spelling"),
        (unbroken, PROVED, "the other calendar would have a gap at New Year"),
        (["mmwr"] if is_epidemiological else [], GUESSED, "by their name"),
        (["iso"], GUESSED, "assumed; --week-calendar mmwr takes the CDC's"),
    ]
    return next((fitting[0], basis, reason) for fitting, basis, reason in evidence if len(fitting) == 1)


def _season_start(lines: Lines, months: dict[str, int], name: str) -> int:
    """Find the week or month that begins a season: the one after the longest pause, or else the oldest row's."""
    periods = [months.get(fields[1]) or int(fields[1]) for fields in (split(cell).fields for cell in lines)]
    seen, year = np.unique(periods), 12 if max(periods) <= 12 else 52
    pauses = np.diff(seen, prepend=seen[-1] - year)
    is_oldest_first = np.sign(np.diff(periods)).sum() > 0
    start = seen[pauses.argmax()] if pauses.max() > 1 else periods[0 if is_oldest_first else -1]
    if start > year / 3:
        return int(start)
    if months and seen[-1] <= 6:  # all lie after New Year
        return 7
    raise InputError(
        f"The times in {name} may lie in either year of their season. Add a column with the year."
    )


def _of_dates(
    lines: Lines, name: str, request: Request, reading: Reading, by_season: bool = False
) -> tuple[Reading, str]:
    """Complete the spelling of cells that are all dates, once `reading` has their order.

    Return the reading, and a few words that describe the dates.
    """
    named = _fields(lines, "named month")
    if len(months := month_readings(dict.fromkeys(fields[1] for fields in named.values()))) != 1:
        cell = next(iter(named))
        raise InputError(
            f"The month names, as in {cell!r} on line {lines[cell]}, fit no one language. Use numbers."
        )
    spelling = replace(reading.spelling, months=months.pop())
    if by_season:
        spelling = replace(spelling, season_start=_season_start(lines, dict(spelling.months), name))

    def periods_of(*shapes: str) -> dict[str, tuple[int, int]]:
        numbers = {
            cell: (int(year), int(period)) for cell, (year, period, *_) in _fields(lines, *shapes).items()
        }
        return {
            cell: (year + (period < spelling.season_start), period)
            for cell, (year, period) in numbers.items()
        }

    unclear = set(periods_of("period").values())
    are_named_as_weeks = "week" in meanings(name) or "epidemiological" in hints(name)
    turn_at_12 = any((year + 1, 1) in unclear for year, period in unclear if period == 12)
    are_weeks = any(period > 12 for _, period in unclear) or (are_named_as_weeks and not turn_at_12)
    spelling = replace(spelling, periods_are_weeks=are_weeks and "month" not in meanings(name))
    words = "months, dated by their last day" if unclear else spelling.order or "dates"

    if weeks := periods_of("week", "period") if spelling.periods_are_weeks else periods_of("week"):
        as_iso = all(re.fullmatch(r"\d{4}-?W\d\d(-\d)?", cell) for cell in weeks)
        with_example = f"{name} {next(iter(weeks))}"  # a cell like "SE 9/2020" names its calendar too
        calendar, basis, reason = _calendar(set(weeks.values()), with_example, request.week_calendar, as_iso)
        if cell := next((cell for cell in weeks if not _has(calendar, [weeks[cell]])), ""):
            other = "mmwr" if calendar == "iso" else "iso"
            fix = f"The {other.upper()} calendar has it: if that is meant, pass --week-calendar {other}."
            raise InputError(
                f"Line {lines[cell]} has {cell!r}, which is no date in the calendar of {calendar.upper()} weeks. "
                + (fix if _has(other, weeks.values()) else "Correct it.")
            )
        reading = reading.decided("calendar", Decision(basis, "", ("--week-calendar", calendar)))
        spelling, words = replace(spelling, calendar=calendar), f"{_CALENDARS[calendar]}: {reason}"

    for cell, line in lines.items():
        with suppress(ValueError, OverflowError):
            if (day := to_date(cell, spelling)) and 1700 < day.year < 2200:
                continue
        raise InputError(f"Line {line} has {cell!r}, which is no date in the calendar. Correct it.")
    return replace(reading, spelling=spelling), words


def side_spelling(cells: Iterable[str], dayfirst: bool | None = None) -> Spelling | None:
    """Guess the spelling of dates that are only evidence, and not the time. Return None if they cannot be read."""
    lines = dict.fromkeys(filter(is_date, dict.fromkeys(cells)), 0)
    with suppress(InputError):
        return _of_dates(lines, "", Request(), Reading(spelling=Spelling(order=_order(lines, dayfirst))))[
            0
        ].spelling
    return None


def _of_numbers(numbers: Array, lines: Lines, name: str, from_1904: bool) -> tuple[Spelling, str]:
    filled = [cell for cell in lines if not is_blank(cell)] or list(lines)
    like_dates = [bool(_DAY_AND_MONTH.fullmatch(cell)) for cell in filled if has_digit(cell)]
    meaning, hint = meanings(name), hints(name)
    if len(set(numbers)) < len(filled) / 2 or ("date" in meaning and sum(like_dates) > 0.8 * len(like_dates)):
        raise InputError(
            f"{filled[0][:40]!r} on line {lines[filled[0]]} cannot be read as a date or a day number. Dates need "
            "a year, as in 2020-03-31. If the time is in another column, name it with --date-column."
        )
    # Unnamed, 202501 to 202512 could be weeks or months. As plain numbers they are evenly spaced too.
    are_named = bool(meaning & {"week", "month"} or "epidemiological" in hint)
    if are_period_codes(numbers, are_named) and (
        are_named or (numbers % 100 > 12).any() or np.ptp(numbers // 100)
    ):
        return Spelling("codes"), ""
    if (
        meaning & {"date", "day", "week"} or "onset" in hint
    ) and 20_000 < numbers.min() <= numbers.max() < 70_000:
        epoch = date(1904, 1, 1) if from_1904 else date(1899, 12, 30)  # Excel counts a 29 February 1900
        return Spelling("serial", epoch=epoch), "Excel's day numbers" + (", from 1904" if from_1904 else "")
    for ticks in (1, 1000):
        if "date" in meaning and 3e8 * ticks < numbers.min() <= numbers.max() < 4e9 * ticks:  # 1979 to 2096
            return Spelling("serial", ticks_a_day=86_400 * ticks), "Unix time, in UTC"
    is_one_series = len(set(numbers)) == len(numbers)  # or a jump may be from one region to the next
    starts_again = is_one_series and numbers.max() <= 53 and (np.abs(np.diff(numbers)) > 26).any()
    if starts_again and ("week" in meaning or "epidemiological" in hint):
        raise InputError(f"The numbers in {name} start again at New Year. Add a column with the year.")
    return Spelling("numbers"), "numbers"


def _to_end(times: pd.Index, name: str) -> tuple[int | str, str]:
    """Return the offset from dates that begin periods to those periods' last days, and a few words that say so.

    The offset is a number of days, or "month". It is 0 if the dates do not begin periods.
    """
    days = times.dropna().unique().sort_values()
    is_start = "start" in hints(name) or normalize(name) == "weekof"
    if len(days) < 2 or "end" in hints(name):
        return 0, ""
    if (days.day == 1).all() and (is_start or "month" in meanings(name)):
        return "month", "starts of months"
    steps = np.diff(days) // pd.Timedelta(days=1)
    by_mondays = meanings(name) == {"week"} and (days.day_of_week == 0).all()  # no calendar ends a week then
    if (steps % 7).any() or not (is_start or by_mondays):
        return 0, ""
    length = 7 if "week" in meanings(name) and "period" not in name.lower() else int(steps.min())
    return length - 1, f"starts of {length} days"


def guess_spelling(columns: Columns, request: Request, reading: Reading) -> Reading:
    table, time = columns.table, reading.time
    if not (time or reading.wide):
        return reading.decided("time", Decision(PROVED, "none found, so the rows are numbered from 0"))
    name = " + ".join(map(table.title, time)) or "the date header"
    by_month = len(time) > 1 and "month" in columns.meanings(time[1])
    cells, numbers = time_cells(
        table, replace(reading, spelling=Spelling(second_is_month=by_month)), table.rows(*reading.keep)
    )
    lines, spelling, words = _first_lines(cells, numbers), Spelling(second_is_month=by_month), ""
    if are_seasons(lines) or sum(map(is_date, lines)) <= sum(map(has_digit, lines)) / 2:
        values = parse_periods(cells, numbers, name)
        spelling, words = _of_numbers(values[~np.isnan(values)], lines, name, table.sheet.from_1904)
        lines = _first_lines(spelled_out(values), numbers) if spelling.form == "codes" else {}
    reading = replace(reading, spelling=spelling)

    if dates := {cell: line for cell, line in lines.items() if is_date(cell)}:
        others = (
            zip(map(str.strip, table.cells[:, time[0]]), table.lines, strict=True) if len(time) == 1 else ()
        )
        reading = replace(reading, spelling=replace(spelling, order=_order(dates, request.dayfirst, others)))
        if request.dayfirst is not None:
            flag = "--day-first" if request.dayfirst else "--month-first"
            reading = reading.decided("order of dates", Decision(GIVEN, "", (flag,)))
        elif reading.spelling.order:
            reading = reading.decided("order of dates", Decision(PROVED))
        by_season = len(time) > 1 and are_seasons(columns.sample[:, time[0]])
        reading, words = _of_dates(dates, name, request, reading, by_season=by_season)
    words = f"{name} ({words})"

    # What is named as a week or a month is dated by its end already.
    shapes = {(split(cell).shape, len(split(cell).fields)) for cell in dates}
    are_days = spelling.form != "numbers" and all(shape != "week" and length == 3 for shape, length in shapes)
    if len(time) == 1 and are_days and not reading.line_list:
        to_end, starts = _to_end(parse_times(cells, numbers, reading.spelling), name)
        if starts:
            reading = reading.decided(
                "ends of periods", Decision(GUESSED), spelling=replace(reading.spelling, to_end=to_end)
            )
            words += f": {starts}, moved to their last day"
    return reading.decided("time", reading.decisions["time"]._replace(reason=words))
