"""Stage 5: the time of each chosen row or, in a wide table, of each column."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from verhulst._arrays import Array
from verhulst_outbreak.reading.ambiguity import AmbiguousDateOrderError
from verhulst_outbreak.reading.dates import names_period, period_ends
from verhulst_outbreak.reading.numerals import parse_period_numbers
from verhulst_outbreak.reading.request import Request
from verhulst_outbreak.reading.selection import Selection
from verhulst_outbreak.reading.table import CellType
from verhulst_outbreak.reading.times.parsing import TimeCells, first_lines, parse_times


@dataclass(frozen=True, eq=False)
class TimedSelection:
    """A selection with its times: one for each chosen row, or for each wide column."""

    selection: Selection
    times: pd.Index  # dates or floats, in the file's order; missing where a row has none
    description: str  # where they came from and how they were read, such as "date (day first)"

    @property
    def are_periods(self) -> bool:
        """Whether the time is named as weeks or months."""
        table = self.selection.table
        meaning = set().union(*map(table.meanings, self.selection.roles.time))
        return bool(meaning & {"week", "month"}) and "day" not in meaning


def _from_header(selection: Selection, request: Request) -> tuple[pd.Index, str]:
    table = selection.table
    names = np.array([table.names[column] for column in table.wide_columns], dtype=object)
    lines = np.full(len(names), table.header_line)
    return parse_times(TimeCells("the date header", names, lines, table.from_1904), request)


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
    text = TimeCells(table.title(column), cells, table.lines[selection.rows], table.from_1904)
    try:
        return parse_times(text, request)
    except AmbiguousDateOrderError:
        # The other regions' rows may show whether the day or the month comes first.
        whole_column = first_lines(map(str.strip, table.cells[:, column]), table.lines)
        return parse_times(text, request, other_cells=whole_column)


def _moved_to_period_ends(selection: Selection, times: pd.Index, description: str) -> tuple[pd.Index, str]:
    """For a column that gives the first day of each period."""
    table = selection.table
    (column,) = selection.roles.time
    if selection.line_list or not isinstance(times, pd.DatetimeIndex):
        return times, description
    if any(map(names_period, table.sample[:, column])):  # those are dated by their end already
        return times, description
    moved = period_ends(times, table.title(column))
    if moved is None:
        return times, description
    ends, how = moved
    return ends, f"{description}: {how}"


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
    elif "month" in table.meanings(period_column):
        joiner = "-M"  # 2020-M3
    else:
        joiner = " week "  # 2020 week 9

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
    return parse_times(TimeCells(name, cells, table.lines[selection.rows]), request)


def read_times(selection: Selection, request: Request) -> TimedSelection:
    """Read the times from wherever the table has them. With none at all, number the rows."""
    n_time_columns = len(selection.roles.time)
    if selection.table.is_wide:
        times, description = _from_header(selection, request)
    elif n_time_columns == 0:
        times, description = _from_row_order(selection)
    elif n_time_columns == 1:
        times, description = _from_one_column(selection, request)
        times, description = _moved_to_period_ends(selection, times, description)
    else:
        times, description = _from_several_columns(selection, request)
    return TimedSelection(selection, times, description)
