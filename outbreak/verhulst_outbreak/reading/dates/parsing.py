"""Read a column of dates written as text: settle its conventions, then apply them to every cell."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from verhulst import InputError
from verhulst_outbreak.reading.ambiguity import AmbiguousError
from verhulst_outbreak.reading.dates.formats import (
    DateFields,
    DateFormat,
    cells_in_format,
    is_date,
    split_date,
)
from verhulst_outbreak.reading.dates.month_names import MonthNumbers, month_numbers
from verhulst_outbreak.reading.dates.order import DateOrder, date_in_order, infer_order
from verhulst_outbreak.reading.dates.periods import MONTHS_DESCRIPTION, MONTHS_IN_YEAR, month_end
from verhulst_outbreak.reading.dates.weeks import Calendar, YearAndWeek, calendars_with, choose_calendar
from verhulst_outbreak.reading.vocabulary import hints, meanings

_ISO_WEEK = re.compile(r"\d{4}-?W\d\d(-\d)?")
_PLAUSIBLE_YEARS = range(1701, 2200)  # a rule of thumb: any other is a typing error


@dataclass(frozen=True)
class _Conventions:
    """What no single cell shows, but the column as a whole does."""

    order: DateOrder | None
    months: MonthNumbers
    periods_are_weeks: bool  # whether 2020-03 is a week rather than a month
    weeks: Mapping[str, YearAndWeek]  # the cells that are weeks
    calendar: Calendar


def _infer_months(line_of: Mapping[str, int]) -> MonthNumbers:
    cells = cells_in_format(line_of, DateFormat.MONTH_NAME)
    example_of = {split.fields["month"]: cell for cell, split in cells.items()}
    months = month_numbers(example_of.keys())
    if months is None:
        cell = next(iter(example_of.values()))
        raise InputError(
            f"The month names, as in {cell!r} on line {line_of[cell]}, fit no one language. Use numbers."
        )
    return months


def _periods_are_weeks(line_of: Mapping[str, int], name: str) -> bool:
    cells = cells_in_format(line_of, DateFormat.PERIOD)
    if not cells or "month" in meanings(name):
        return False
    periods = {(split.year(), split.number("period")) for split in cells.values()}
    if any(period > MONTHS_IN_YEAR for _, period in periods):
        return True
    new_year_after_twelve = any(
        (year + 1, 1) in periods for year, period in periods if period == MONTHS_IN_YEAR
    )
    named_as_weeks = "week" in meanings(name) or "epidemiological" in hints(name)
    return named_as_weeks and not new_year_after_twelve


def _find_weeks(line_of: Mapping[str, int], periods_are_weeks: bool) -> dict[str, YearAndWeek]:
    fields = (
        {DateFormat.WEEK: "week", DateFormat.PERIOD: "period"}
        if periods_are_weeks
        else {DateFormat.WEEK: "week"}
    )
    return {
        cell: (split.year(), split.number(field))
        for date_format, field in fields.items()
        for cell, split in cells_in_format(line_of, date_format).items()
    }


def _to_date(split: DateFields, conventions: _Conventions) -> date:
    if split.format is DateFormat.UNKNOWN_ORDER:
        assert conventions.order is not None
        return date_in_order(split, conventions.order)

    year = split.year()
    if split.format is DateFormat.YEAR_MONTH_DAY:
        return date(year, split.number("month"), split.number("day"))

    if split.format is DateFormat.MONTH_NAME:
        month = conventions.months[split.fields["month"]]
        if "day" in split.fields:
            return date(year, month, split.number("day"))
        return month_end(year, month)

    if split.format is DateFormat.WEEK:
        if "weekday" in split.fields:  # only ISO 8601 has this spelling
            return date.fromisocalendar(year, split.number("week"), split.number("weekday"))
        return conventions.calendar.last_day(year, split.number("week"))

    if conventions.periods_are_weeks:
        return conventions.calendar.last_day(year, split.number("period"))
    return month_end(year, split.number("period"))


def _impossible_date_error(cell: str, line: int, conventions: _Conventions) -> InputError:
    if cell not in conventions.weeks:
        return InputError(f"Line {line} has {cell!r}, which is no date in the calendar. Correct it.")
    cause = f"Line {line} has {cell!r}, which is no date in the calendar of {conventions.calendar.name.upper()} weeks."
    others = set(calendars_with(conventions.weeks.values())) - {conventions.calendar.name}
    if others:
        other = others.pop()
        cure = f"The {other.upper()} calendar has it: if that is meant, pass --week-calendar {other}."
        return AmbiguousError(f"{cause} {cure}", argument="week_calendar")
    return InputError(f"{cause} Correct it.")


def _parse_date(cell: str, line: int, conventions: _Conventions) -> date:
    try:
        parsed = _to_date(split_date(cell), conventions)
    except (ValueError, OverflowError):
        parsed = None
    if parsed is None or parsed.year not in _PLAUSIBLE_YEARS:
        raise _impossible_date_error(cell, line, conventions)
    return parsed


def _describe(line_of: Mapping[str, int], conventions: _Conventions) -> str:
    if conventions.weeks:
        return conventions.calendar.description
    if cells_in_format(line_of, DateFormat.PERIOD):
        return MONTHS_DESCRIPTION
    if conventions.order is not None:
        return conventions.order.value
    return "dates"


def parse_dates(
    line_of: Mapping[str, int], name: str, dayfirst: bool | None, week_calendar: str | None = None
) -> tuple[dict[str, date], str]:
    """Each cell's date, and a few words on how they were read.

    `line_of` has the distinct cells of the column called `name`, each with a line on which it stands.
    All must pass `is_date`.
    """
    periods_are_weeks = _periods_are_weeks(line_of, name)
    weeks = _find_weeks(line_of, periods_are_weeks)
    iso_spelling = all(map(_ISO_WEEK.fullmatch, weeks))
    name_and_example = f"{name} {next(iter(weeks), '')}"  # a cell like "SE 9/2020" names its calendar too
    conventions = _Conventions(
        order=infer_order(line_of, dayfirst),
        months=_infer_months(line_of),
        periods_are_weeks=periods_are_weeks,
        weeks=weeks,
        calendar=choose_calendar(set(weeks.values()), name_and_example, week_calendar, iso_spelling),
    )
    date_of = {cell: _parse_date(cell, line, conventions) for cell, line in line_of.items()}
    return date_of, _describe(line_of, conventions)


def side_dates(cells: Iterable[str], dayfirst: bool | None) -> dict[str, date]:
    """The dates among cells that are only evidence, and not the time. If they cannot be read, there are none."""
    try:
        date_of, _ = parse_dates({cell: 0 for cell in set(cells) if is_date(cell)}, "", dayfirst)
    except InputError:
        return {}
    return date_of
