"""Which of a sheet's first rows is the header, and whether it has a column for each time."""

import re
from dataclasses import dataclass

import numpy as np

from verhulst import InputError
from verhulst_outbreak.reading.dates import are_period_codes
from verhulst_outbreak.reading.numerals import has_digit, strip_period_words
from verhulst_outbreak.reading.table.cell_types import CellType, cell_type
from verhulst_outbreak.reading.vocabulary import TIME_MEANINGS, meanings

# Rules of thumb, chosen by trial on publishers' files.
_MAX_DATA_ROWS_ABOVE = 2  # lines like "Updated:, 2021-05-01" may pass for data; more mean the table has begun
_MIN_HEADER_CELLS = 2  # unless the data have only one; this rules out a title
_MIN_NUMBERED_PERIODS = 4  # fewer evenly spaced numbers in a row may be chance
_MAX_PERIOD = 99_999  # enough for Excel's day numbers
_STEP_DECIMALS = 6  # 0.3 - 0.2 is not quite 0.1
_PERIOD_STEPS = {1, -1, 5, 7, 10}  # consecutive either way, every fifth year, weekly, every tenth year

_PLAIN_NUMBER = re.compile(r"\d{1,6}([.,]\d+(e[-+]\d\d)?)?")  # 12, 0.25, or a workbook's 2.5e-01
_WELL = re.compile(r"[A-P]\d\d?")  # of a microplate


@dataclass(frozen=True)
class Header:
    position: int  # among the rows that were searched
    wide_columns: list[int]  # the columns whose names are times; empty in a long table


@dataclass(frozen=True)
class _Row:
    cells: list[str]
    types: list[CellType]

    @property
    def n_filled(self) -> int:
        return len(self.types) - self.types.count(CellType.BLANK)

    @property
    def has_data(self) -> bool:
        return CellType.NUMBER in self.types or CellType.DATE in self.types


def _dated_columns(row: _Row, below: _Row) -> list[int]:
    """The columns of a header like ``Country, 1/22/20, 1/23/20``, if the row is one."""
    dated = [column for column, found in enumerate(row.types) if found is CellType.DATE]
    n_dates_below = sum(below.types[column] is CellType.DATE for column in dated)
    if len(dated) < 2 or n_dates_below >= len(dated) / 2 or CellType.NUMBER in row.types:
        return []
    if len(dated) == 2 and CellType.NUMBER not in below.types:  # a title: from one date to another
        return []
    return dated


def _are_periods(numbers: list[float]) -> bool:
    """Evenly spaced by a usual step, or by any step from 0; or codes like 202509."""
    if are_period_codes(numbers):
        return bool((np.diff(numbers) > 0).all())
    steps = set(np.diff(numbers).round(_STEP_DECIMALS))
    usual = steps <= _PERIOD_STEPS or (numbers[0] == 0 and min(steps) > 0)
    return bool(len(steps) == 1 and usual and max(numbers) <= _MAX_PERIOD)


def _names_samples(row: _Row, below: _Row, periods: list[int]) -> bool:
    """In ``time, D1, D2, D3`` the time runs down the rows. And beside the well A1, D1 is no day."""
    others = [cell for column, cell in enumerate(row.cells) if column not in periods]
    first_is_time = meanings(row.cells[0]) & (TIME_MEANINGS - {"year"}) and has_digit(below.cells[0])
    return bool(first_is_time) or sum(map(bool, map(_WELL.fullmatch, others))) >= _MIN_NUMBERED_PERIODS


def _numbered_columns(row: _Row, below: _Row) -> list[int]:
    """The columns of a header like ``Country, 1990, 1991`` or ``Country, Day 1, Day 2``."""
    if CellType.DATE in row.types or CellType.DATE in below.types:
        return []

    period_of = {}
    for column, cell in enumerate(row.cells):
        number = strip_period_words(cell)
        if _PLAIN_NUMBER.fullmatch(number):
            period_of[column] = float(number.replace(",", "."))

    enough = len(period_of) >= max(_MIN_NUMBERED_PERIODS, row.types.count(CellType.NUMBER))
    leaves_room_for_labels = 0 not in period_of
    if not (enough and leaves_room_for_labels and _are_periods(list(period_of.values()))):
        return []
    return [] if _names_samples(row, below, list(period_of)) else list(period_of)


def _could_be_names(row: _Row, below: _Row) -> bool:
    """Names are text. Some may be numbers, but then the row must be unlike the one below."""
    if CellType.TEXT not in row.types or CellType.DATE in row.types:
        return False
    pairs = zip(row.types, below.types, strict=True)
    like_below = all(upper is lower or CellType.BLANK in (upper, lower) for upper, lower in pairs)
    return not (CellType.NUMBER in row.types and like_below)


def _header_score(row: _Row) -> tuple[int, bool]:
    """The row with the most names wins, and then the one that names a time."""
    n_names = row.types.count(CellType.TEXT)
    names_a_time = any(meanings(cell) & TIME_MEANINGS for cell in row.cells)
    return n_names, names_a_time


def _typed(cells: list[str]) -> _Row:
    return _Row(cells, [cell_type(cell) for cell in cells])


def first_row_as_header(top_rows: list[list[str]]) -> Header:
    """For a table whose header is known. Only its layout is left to find."""
    if len(top_rows) < 2:
        return Header(0, wide_columns=[])
    row, below = map(_typed, top_rows[:2])
    return Header(0, _dated_columns(row, below) or _numbered_columns(row, below))


def find_header(top_rows: list[list[str]]) -> Header | None:
    """The header among the first rows of a sheet, or None if the table has none."""
    rows = [_typed(cells) for cells in top_rows]
    data_positions = [position for position, row in enumerate(rows) if row.has_data]
    if not data_positions:
        raise InputError("No numbers were found near the top. Is this a table of counts?")
    usual_width = np.median([rows[position].n_filled for position in data_positions])
    min_width = max(usual_width / 2, min(usual_width, _MIN_HEADER_CELLS))

    best = None
    best_score = (0, False)
    for position, row in enumerate(rows[:-1]):
        below = rows[position + 1]
        wide_enough = row.n_filled >= min_width
        if wide_enough:
            wide_columns = _dated_columns(row, below) or _numbered_columns(row, below)
            if wide_columns:
                return Header(position, wide_columns)

        data_above = [rows[other] for other in data_positions if other < position]
        if sum(above.n_filled >= usual_width for above in data_above) > _MAX_DATA_ROWS_ABOVE:
            break

        has_data_below = position < data_positions[-1]
        if wide_enough and has_data_below and _could_be_names(row, below):
            score = _header_score(row)
            # Of equal rows above the data, the lowest is the header and the others are titles.
            if score > best_score or (score == best_score and not data_above):
                best = Header(position, wide_columns=[])
                best_score = score
    return best
