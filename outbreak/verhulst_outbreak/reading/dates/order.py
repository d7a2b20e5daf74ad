"""Whether dates like 01/02/20 begin with the day, the month or the year."""

from collections.abc import Collection, Mapping
from datetime import date
from enum import Enum

from verhulst import InputError
from verhulst_outbreak.reading.ambiguity import AmbiguousDateOrderError, AmbiguousError
from verhulst_outbreak.reading.dates.formats import DateFields, DateFormat, cells_in_format
from verhulst_outbreak.reading.dates.periods import MONTHS_IN_YEAR

# A rule of thumb. Read from the wrong end, 20-03-01 to 20-03-31 span thirty years. So the year is taken
# to come first if the dates then span fewer days than this for each year that they would span otherwise.
_MAX_DAYS_PER_APPARENT_YEAR = 90

_CURE = "Say which with --day-first or --month-first"


class DateOrder(Enum):
    """The value is what the account of the reading calls it."""

    DAY_FIRST = "day first"
    MONTH_FIRST = "month first"
    YEAR_FIRST = "year first"


def date_in_order(split: DateFields, order: DateOrder) -> date:
    """The date that three numbers stand for. `ValueError` if the calendar has none."""
    if order is DateOrder.YEAR_FIRST:
        return date(split.year("first"), split.number("second"), split.number("third"))
    if order is DateOrder.MONTH_FIRST:
        return date(split.year("third"), split.number("first"), split.number("second"))
    return date(split.year("third"), split.number("second"), split.number("first"))


def _cell_with_day_in(field: str, cells: Mapping[str, DateFields]) -> str | None:
    """The first cell in which this field is too large for a month."""
    for cell, split in cells.items():
        if split.number(field) > MONTHS_IN_YEAR:
            return cell
    return None


def _year_comes_first(splits: Collection[DateFields]) -> bool:
    if any(len(split.fields["third"]) != 2 for split in splits):
        return False
    try:
        dates = [date_in_order(split, DateOrder.YEAR_FIRST) for split in splits]
    except ValueError:
        return False
    apparent_years = [split.year("third") for split in splits]
    span_in_days = (max(dates) - min(dates)).days
    apparent_span_in_years = max(apparent_years) - min(apparent_years)
    return span_in_days < _MAX_DAYS_PER_APPARENT_YEAR * apparent_span_in_years


def _require_one_format(cells: Mapping[str, DateFields], line_of: Mapping[str, int]) -> None:
    """A spreadsheet converts the dates that it can read, perhaps wrongly, and leaves the rest as text."""
    first = next(iter(cells))
    for other in line_of:
        if other not in cells:
            raise AmbiguousError(
                f"The date formats are mixed: line {line_of[first]} has {first!r} and "
                f"line {line_of[other]} has {other!r}. "
                f"Day and month may have been swapped. {_CURE}, once you have checked.",
                argument="dayfirst",
            )


def infer_order(line_of: Mapping[str, int], dayfirst: bool | None) -> DateOrder | None:
    """The order of a column's dates, or None if none needs one. `line_of` has each date's line."""
    cells = cells_in_format(line_of, DateFormat.UNKNOWN_ORDER)
    if not cells:
        return None
    if dayfirst is not None:
        return DateOrder.DAY_FIRST if dayfirst else DateOrder.MONTH_FIRST
    _require_one_format(cells, line_of)

    day_first_cell = _cell_with_day_in("first", cells)
    month_first_cell = _cell_with_day_in("second", cells)
    if day_first_cell and _year_comes_first(cells.values()):
        return DateOrder.YEAR_FIRST
    if day_first_cell and month_first_cell:
        raise InputError(
            f"The date formats are mixed: {day_first_cell!r} on line {line_of[day_first_cell]} has the day "
            f"first, and {month_first_cell!r} on line {line_of[month_first_cell]} the month. "
            "Write all dates one way; then --day-first or --month-first can say which."
        )
    if day_first_cell:
        return DateOrder.DAY_FIRST
    if month_first_cell:
        return DateOrder.MONTH_FIRST

    for cell, split in cells.items():
        if split.number("first") != split.number("second"):
            raise AmbiguousDateOrderError(
                f"{cell!r} on line {line_of[cell]} is ambiguous: day or month first? {_CURE}."
            )
    return DateOrder.MONTH_FIRST  # all are like 02/02/2020, so either order will do
