"""Read a column of dates written as text: settle its conventions, then apply them to every cell."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from verhulst._mathematics.errors import InputError
from verhulst._outbreak.counts.dates.formats import DateFields, DateFormat, cells_in_format, split_date
from verhulst._outbreak.counts.dates.month_names import MonthNumbers, month_numbers
from verhulst._outbreak.counts.dates.order import DateOrder, date_in_order, infer_order
from verhulst._outbreak.counts.dates.periods import (
    MONTHS_DESCRIPTION,
    MONTHS_IN_YEAR,
    WEEKS_DESCRIPTION,
    month_end,
    week_date,
)
from verhulst._outbreak.counts.vocabulary import meanings

_PLAUSIBLE_YEARS = range(1701, 2200)  # a rule of thumb: any other is a typing error


@dataclass(frozen=True)
class _Conventions:
    """What no single cell shows, but the column as a whole does."""

    order: DateOrder | None
    months: MonthNumbers
    periods_are_weeks: bool  # whether 2020-03 is a week rather than a month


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
    highest = max(split.number("period") for split in cells.values())
    return "week" in meanings(name) or highest > MONTHS_IN_YEAR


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
        if "weekday" in split.fields:
            return week_date(year, split.number("week"), split.number("weekday"))
        return week_date(year, split.number("week"))

    if conventions.periods_are_weeks:
        return week_date(year, split.number("period"))
    return month_end(year, split.number("period"))


def _parse_date(cell: str, line: int, conventions: _Conventions) -> date:
    try:
        parsed = _to_date(split_date(cell), conventions)
    except (ValueError, OverflowError):
        parsed = None
    if parsed is None or parsed.year not in _PLAUSIBLE_YEARS:
        raise InputError(
            f"Line {line} has {cell!r}, which is no date in the calendar, and no ISO week. Correct it."
        )
    return parsed


def _describe(line_of: Mapping[str, int], conventions: _Conventions) -> str:
    formats = {split_date(cell).format for cell in line_of}
    if conventions.periods_are_weeks or DateFormat.WEEK in formats:
        return WEEKS_DESCRIPTION
    if DateFormat.PERIOD in formats:
        return MONTHS_DESCRIPTION
    if conventions.order is not None:
        return conventions.order.value
    return "dates"


def parse_dates(line_of: Mapping[str, int], name: str, dayfirst: bool | None) -> tuple[dict[str, date], str]:
    """Each cell's date, and a few words on how they were read.

    `line_of` has the distinct cells of the column called `name`, each with a line on which it stands.
    All must pass `is_date`.
    """
    conventions = _Conventions(
        order=infer_order(line_of, dayfirst),
        months=_infer_months(line_of),
        periods_are_weeks=_periods_are_weeks(line_of, name),
    )
    date_of = {cell: _parse_date(cell, line, conventions) for cell, line in line_of.items()}
    return date_of, _describe(line_of, conventions)
