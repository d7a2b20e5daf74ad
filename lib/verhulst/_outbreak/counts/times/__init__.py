"""Stage 5: the time of each chosen row or, in a wide table, of each column."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.errors import InputError
from verhulst._outbreak.counts.ambiguity import AmbiguousDateOrderError
from verhulst._outbreak.counts.dates import is_date, parse_dates, parse_serial_dates
from verhulst._outbreak.counts.messages import MAX_QUOTED_CELL
from verhulst._outbreak.counts.numerals import has_digit, is_blank, parse_period_numbers
from verhulst._outbreak.counts.request import Request
from verhulst._outbreak.counts.selection import Selection
from verhulst._outbreak.counts.table import CellType
from verhulst._outbreak.counts.vocabulary import meanings

_MAX_WEEK = 53
_NEW_YEAR_JUMP = 26  # weeks; a step of over half a year means that the numbers start again

_DAY_AND_MONTH = re.compile(r"\d\d?[.,]\d\d\.?")  # 31.03, which would pass for a number


@dataclass(frozen=True, eq=False)
class TimedSelection:
    """A selection with its times: one for each chosen row, or for each wide column."""

    selection: Selection
    times: pd.Index  # dates or floats, in the file's order; missing where a row has none
    description: str  # where they came from and how they were read, such as "date (day first)"


@dataclass(frozen=True, eq=False)
class _TimeCells:
    """The text of the times, wherever in the table it was found."""

    name: str
    cells: np.ndarray
    lines: np.ndarray


def _first_lines(cells: Iterable[str], lines: np.ndarray) -> dict[str, int]:
    """Each distinct cell, with the line on which it first stands."""
    line_of: dict[str, int] = {}
    for cell, line in zip(cells, lines, strict=True):
        line_of.setdefault(cell, line)
    return line_of


def _date_index(dates: list[date | None]) -> pd.Index:
    return pd.DatetimeIndex(dates).as_unit("us")  # the same unit in every version of pandas


def _require_period_numbers(text: _TimeCells, numbers: Array, line_of: Mapping[str, int]) -> None:
    """Refuse cells that are mostly not numbers, or that are dates without a year."""
    filled = [cell for cell in line_of if not is_blank(cell)] or [text.cells[0]]
    mostly_unreadable = len(np.unique(numbers)) < len(filled) / 2
    lacks_year = "date" in meanings(text.name) and any(map(_DAY_AND_MONTH.fullmatch, filled))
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
    if weeks.max() <= _MAX_WEEK and jumps and one_series:
        raise InputError(f"The numbers in {name} start again at New Year. Add a column with the year.")


def _parse_numeric_times(text: _TimeCells, line_of: Mapping[str, int]) -> tuple[pd.Index, str]:
    values = parse_period_numbers(text.cells, text.lines, text.name)
    numbers = values[~np.isnan(values)]
    _require_period_numbers(text, numbers, line_of)

    serial = parse_serial_dates(list(numbers), text.name)
    if serial:
        dates, convention = serial
        date_of = dict(zip(numbers, dates, strict=True))
        return _date_index([date_of.get(value) for value in values]), f"{text.name} ({convention})"

    if "week" in meanings(text.name):
        _require_one_year_of_weeks(numbers, text.name)
    return pd.Index(values), f"{text.name} (numbers)"


def _parse_times(
    text: _TimeCells, request: Request, other_cells: dict[str, int] | None = None
) -> tuple[pd.Index, str]:
    """Dates if most cells with digits are dates, and otherwise numbers; and a description.

    `other_cells`, each with its line, are further evidence on how the dates are written.
    """
    line_of = _first_lines(text.cells, text.lines)
    evidence = line_of | (other_cells or {})
    date_lines = {cell: line for cell, line in evidence.items() if is_date(cell)}
    n_with_digits = sum(map(has_digit, line_of))
    if len(date_lines) <= n_with_digits / 2:
        return _parse_numeric_times(text, line_of)

    date_of, convention = parse_dates(date_lines, text.name, request.dayfirst)
    return _date_index([date_of.get(cell) for cell in text.cells]), f"{text.name} ({convention})"


def _from_header(selection: Selection, request: Request) -> tuple[pd.Index, str]:
    table = selection.table
    names = np.array([table.names[column] for column in table.wide_columns], dtype=object)
    lines = np.full(len(names), table.header_line)
    return _parse_times(_TimeCells("the date header", names, lines), request)


def _from_row_order(selection: Selection) -> tuple[pd.Index, str]:
    if len(selection.table.names) == 1:  # in a single column, an empty line is a blank count
        lines = selection.table.lines[selection.rows]
        numbers = lines - lines[0]
    else:
        numbers = np.arange(len(selection.rows))
    return pd.Index(numbers, dtype=float), "none found, so the rows are numbered from 0"


def _from_one_column(selection: Selection, request: Request) -> tuple[pd.Index, str]:
    table = selection.table
    (column,) = selection.roles.time
    codes, texts = table.factorize(column, selection.rows)
    cells = np.array(texts, dtype=object)[codes]
    text = _TimeCells(table.title(column), cells, table.lines[selection.rows])
    try:
        return _parse_times(text, request)
    except AmbiguousDateOrderError:
        # The other regions' rows may show whether the day or the month comes first.
        whole_column = _first_lines(map(str.strip, table.cells[:, column]), table.lines)
        return _parse_times(text, request, other_cells=whole_column)


def _join_time_columns(selection: Selection) -> list[str]:
    """Each row's year, month or week, and perhaps day, as one cell in a format that `dates` knows."""
    table = selection.table
    rows = selection.rows
    columns = selection.roles.time
    period_column = columns[1]  # after the year

    named_months = table.column_types[period_column] is CellType.TEXT
    if named_months and "month" in table.meanings(period_column):
        return [" ".join(reversed(fields)) for fields in table.cells[rows][:, columns]]  # 1 March 2020

    if len(columns) == 3:
        joiner = "-"  # 2020-3-1
    elif "week" in table.meanings(period_column):
        joiner = "-W"  # 2020-W9
    else:
        joiner = "-M"  # 2020-M3

    def join(fields: Array) -> str:
        if np.isnan(fields).any():
            return ""
        return joiner.join(f"{field:.0f}" for field in fields)

    by_column = [
        parse_period_numbers(table.cells[rows, column], table.lines[rows], table.title(column))
        for column in columns
    ]
    return [join(fields) for fields in np.transpose(by_column)]


def _from_several_columns(selection: Selection, request: Request) -> tuple[pd.Index, str]:
    table = selection.table
    name = " + ".join(map(table.title, selection.roles.time))
    cells = np.array(_join_time_columns(selection), dtype=object)
    return _parse_times(_TimeCells(name, cells, table.lines[selection.rows]), request)


def read_times(selection: Selection, request: Request) -> TimedSelection:
    """Read the times from wherever the table has them. With none at all, number the rows."""
    n_time_columns = len(selection.roles.time)
    if selection.table.is_wide:
        times, description = _from_header(selection, request)
    elif n_time_columns == 0:
        times, description = _from_row_order(selection)
    elif n_time_columns == 1:
        times, description = _from_one_column(selection, request)
    else:
        times, description = _from_several_columns(selection, request)
    return TimedSelection(selection, times, description)
