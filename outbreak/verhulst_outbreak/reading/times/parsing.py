"""From the text of the times to dates or numbers."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst._arrays import Array
from verhulst_outbreak.reading.dates import (
    MONTHS_IN_YEAR,
    MOST_WEEKS,
    are_period_codes,
    is_date,
    parse_dates,
    parse_serial_dates,
)
from verhulst_outbreak.reading.messages import MAX_QUOTED_CELL
from verhulst_outbreak.reading.numerals import has_digit, is_blank, parse_period_numbers
from verhulst_outbreak.reading.request import Request
from verhulst_outbreak.reading.vocabulary import hints, meanings

_NEW_YEAR_JUMP = 26  # weeks; a step of over half a year means that the numbers start again
_MIN_DATE_SHARE = 0.8  # of the cells. Fractions of a day or an hour look like dates far more seldom

# 31.03, which would pass for a number. A spreadsheet makes 31.1 of 31.10.
_DAY_AND_MONTH = re.compile(r"(0?[1-9]|[12]\d|3[01])[.,](0[1-9]|1[0-2]?)\.?")


@dataclass(frozen=True, eq=False)
class TimeCells:
    """The text of the times, wherever in the table it was found."""

    name: str
    cells: np.ndarray
    lines: np.ndarray
    from_1904: bool = False  # as for the sheet


def first_lines(cells: Iterable[str], lines: np.ndarray) -> dict[str, int]:
    """Each distinct cell, with the line on which it first stands."""
    line_of: dict[str, int] = {}
    for cell, line in zip(cells, lines, strict=True):
        line_of.setdefault(cell, line)
    return line_of


def _date_index(dates: list[date | None]) -> pd.Index:
    return pd.DatetimeIndex(dates).as_unit("us")  # the same unit in every version of pandas


def _require_period_numbers(text: TimeCells, numbers: Array, line_of: Mapping[str, int]) -> None:
    """Refuse cells that are mostly not numbers, or that are dates without a year."""
    filled = [cell for cell in line_of if not is_blank(cell)] or [text.cells[0]]
    mostly_unreadable = len(np.unique(numbers)) < len(filled) / 2
    with_digits = [cell.strip() for cell in filled if has_digit(cell)]
    like_dates = sum(map(bool, map(_DAY_AND_MONTH.fullmatch, with_digits))) > _MIN_DATE_SHARE * len(
        with_digits
    )
    lacks_year = "date" in meanings(text.name) and like_dates
    if mostly_unreadable or lacks_year:
        example = filled[0]
        raise InputError(
            f"{example[:MAX_QUOTED_CELL]!r} on line {line_of[example]} cannot be read as a date or a day "
            "number. Dates need a year, as in 2020-03-31. "
            "If the time is in another column, name it with --date-column."
        )


def _require_one_year_of_weeks(weeks: Array, name: str) -> None:
    """Weeks 51, 52, 1, 2 would be sorted into the wrong order."""
    jumps = (np.abs(np.diff(weeks)) > _NEW_YEAR_JUMP).any()
    one_series = len(weeks) == len(set(weeks))  # otherwise the jump may be from one region to the next
    if weeks.max() <= MOST_WEEKS and jumps and one_series:
        raise InputError(f"The numbers in {name} start again at New Year. Add a column with the year.")


def _with_codes_spelled_out(text: TimeCells, values: Array) -> TimeCells:
    """202509 as 2025-09, which `dates` reads as a week or a month."""
    cells = ["" if np.isnan(value) else f"{value // 100:.0f}-{value % 100:02.0f}" for value in values]
    return replace(text, cells=np.array(cells, dtype=object))


def _are_codes(numbers: Array, name: str) -> bool:
    named = bool(meanings(name) & {"week", "month"}) or "epidemiological" in hints(name)
    # Unnamed, 202501 to 202512 could be weeks or months. As plain numbers they are evenly spaced too.
    is_telling = (numbers % 100 > MONTHS_IN_YEAR).any() or len(set(numbers // 100)) > 1
    return are_period_codes(numbers, named) and bool(named or is_telling)


def _parse_numeric_times(
    text: TimeCells, line_of: Mapping[str, int], request: Request
) -> tuple[pd.Index, str]:
    values = parse_period_numbers(text.cells, text.lines, text.name)
    numbers = values[~np.isnan(values)]
    _require_period_numbers(text, numbers, line_of)

    if _are_codes(numbers, text.name):
        return parse_times(_with_codes_spelled_out(text, values), request)

    serial = parse_serial_dates(list(numbers), text.name, text.from_1904)
    if serial:
        dates, convention = serial
        date_of = dict(zip(numbers, dates, strict=True))
        return _date_index([date_of.get(value) for value in values]), f"{text.name} ({convention})"

    if "week" in meanings(text.name) or "epidemiological" in hints(text.name):
        _require_one_year_of_weeks(numbers, text.name)
    return pd.Index(values), f"{text.name} (numbers)"


def parse_times(
    text: TimeCells, request: Request, other_cells: dict[str, int] | None = None
) -> tuple[pd.Index, str]:
    """Dates if most cells with digits are dates, and otherwise numbers; and a description.

    `other_cells`, each with its line, are further evidence on how the dates are written.
    """
    line_of = first_lines(text.cells, text.lines)
    evidence = line_of | (other_cells or {})
    date_lines = {cell: line for cell, line in evidence.items() if is_date(cell)}
    n_with_digits = sum(map(has_digit, line_of))
    if len(date_lines) <= n_with_digits / 2:
        return _parse_numeric_times(text, line_of, request)

    date_of, convention = parse_dates(date_lines, text.name, request.dayfirst, request.week_calendar)
    return _date_index([date_of.get(cell) for cell in text.cells]), f"{text.name} ({convention})"
