"""Bring each layout of table to one form: a frame of ``time``, ``value``, ``line`` and ``row``."""

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst._arrays import Indices
from verhulst_outbreak.reading.numerals import has_digit, is_number
from verhulst_outbreak.reading.records.values import parse_counts
from verhulst_outbreak.reading.request import Request
from verhulst_outbreak.reading.table import Table
from verhulst_outbreak.reading.times import TimedSelection

# Rules of thumb, chosen by trial on publishers' files.
# A column with no name belongs to the table if more than this share of its cells are filled.
_MIN_FILLED_SHARE_WITH_HEADER = 0.98
_MIN_FILLED_SHARE_WITHOUT_HEADER = 0.7
_MIN_DIGIT_SHARE_OF_DATE = 0.5  # of its characters, for an unreadable time to be a date and not a note


def _check_row_widths(table: Table, rows: Indices) -> None:
    """A separator inside an unquoted field shifts every cell after it."""
    if not table.separator:  # a workbook
        return
    named_columns = [column for column, name in enumerate(table.names) if name]
    if len(table.names) - 1 in named_columns:  # no row is wider than the header
        return
    is_filled = table.cells != ""
    min_share = _MIN_FILLED_SHARE_WITH_HEADER if named_columns else _MIN_FILLED_SHARE_WITHOUT_HEADER
    full_columns = np.flatnonzero(is_filled.mean(axis=0) > min_share)
    width = 1 + max([*named_columns, *full_columns], default=0)

    overflows = is_filled[rows, width:].any(axis=1)
    for row in rows[overflows]:
        if any(map(is_number, table.cells[row, width:])):
            raise InputError(
                f"Line {table.lines[row]} has more fields than the rest. "
                "Put quotation marks round any name or number that holds the separator."
            )


def require_no_mistyped_date(timed: TimedSelection, row: int) -> None:
    """For a row whose time could not be read."""
    table = timed.selection.table
    if len(timed.selection.roles.time) != 1:
        return
    cell = table.cells[row, timed.selection.roles.time[0]]
    n_digits = sum(map(str.isdigit, cell))
    if n_digits > 0 and n_digits >= _MIN_DIGIT_SHARE_OF_DATE * len(cell.strip()):
        raise InputError(
            f"The date formats are mixed, or one is mistyped: line {table.lines[row]} has {cell!r}. Correct it."
        )


def _blank_footnotes(cells: np.ndarray, timed: TimedSelection) -> None:
    """A row with neither a time nor a count is a note. One with a count may have a mistyped date."""
    for position in np.flatnonzero(timed.times.isna()):
        if is_number(cells[position]):
            require_no_mistyped_date(timed, timed.selection.rows[position])
        else:
            cells[position] = ""


def _blank_outer_text(cells: np.ndarray) -> None:
    """With no dates to mark the table's ends, text above and below the numbers is not data."""
    numbers = np.flatnonzero([is_number(cell) for cell in cells])
    first = numbers.min(initial=len(cells))
    last = numbers.max(initial=0)
    cells[:first] = ""
    cells[last + 1 :] = ""


def long_records(timed: TimedSelection, column: int, request: Request) -> pd.DataFrame:
    """A record for each chosen row, with its count from `column`."""
    table = timed.selection.table
    rows = timed.selection.rows
    _check_row_widths(table, rows[timed.times.notna()])

    cells = table.cells[rows, column]  # a copy
    n_time_columns = len(timed.selection.roles.time)
    if n_time_columns == 0:
        _blank_outer_text(cells)
    elif n_time_columns == 1:
        _blank_footnotes(cells, timed)

    lines = table.lines[rows]
    values = parse_counts(table, cells, lines, repr(table.title(column)), request.decimal)
    return pd.DataFrame({"time": timed.times, "value": values, "line": lines, "row": rows})


def _check_wide_header(table: Table) -> None:
    """A mistyped date among the others would silently lose its column."""
    span = range(table.wide_columns[0], table.wide_columns[-1])
    for column in sorted(set(span) - set(table.wide_columns)):
        name = table.names[column]
        if has_digit(name):
            raise InputError(
                f"{name!r} on line {table.header_line} is not a date like its neighbours. Correct it."
            )


def wide_records(timed: TimedSelection, request: Request) -> pd.DataFrame:
    """A record for each cell of the chosen rows that stands under a time, row by row."""
    table = timed.selection.table
    rows = timed.selection.rows
    _check_row_widths(table, rows)
    _check_wide_header(table)

    cells = table.cells[rows][:, table.wide_columns].ravel()
    row_of_cell = np.repeat(rows, len(table.wide_columns))
    lines = table.lines[row_of_cell]
    times = np.tile(timed.times, len(rows))
    values = parse_counts(table, cells, lines, "the counts", request.decimal)
    return pd.DataFrame({"time": times, "value": values, "line": lines, "row": row_of_cell})
