"""Columns that number or name the rows, such as a case number. Their values must never be added up."""

import numpy as np

from verhulst_outbreak.reading.table import CellType, Table
from verhulst_outbreak.reading.vocabulary import tokenize

# Rules of thumb.
_ROWS_CHECKED = 1000
_MIN_DISTINCT_SHARE = 0.9  # some cases are entered twice
_MIN_UNIT_STEP_SHARE = 0.9  # and some are struck out
_MIN_SERIAL_ROWS = 5

_ONE_CASE = {"case", "cas", "caso", "fall"}  # in the singular


def _is_serial(cells: np.ndarray) -> bool:
    """Whether the numbers are 1, 2, 3 and so on, from any start and in any order."""
    if len(cells) < _MIN_SERIAL_ROWS or not all(cell.isdecimal() for cell in cells):
        return False
    steps = np.diff(np.sort(cells.astype(float)))
    return bool(np.mean(steps == 1) >= _MIN_UNIT_STEP_SHARE)


def names_one_person(table: Table, column: int) -> bool:
    """Like "patient" or "case no". "Case count" and "number of cases" do not."""
    words = set(tokenize(table.names[column]))
    one_case = words & _ONE_CASE and table.meanings(column) <= {"cases", "filler", "code"}
    return bool(one_case or "one person" in table.hints(column))


def is_named_as_identifier(table: Table, column: int) -> bool:
    if table.meanings(column) & {"running", "total", "new", "place"}:
        return False
    return names_one_person(table, column) or "identifier" in table.hints(column)


def is_identifier(table: Table, column: int) -> bool:
    """Whether a column differs from row to row, and is named as an identifier or counts the rows."""
    cells = table.cells[:_ROWS_CHECKED, column]
    cells = cells[cells != ""]
    if table.column_types[column] not in (CellType.NUMBER, CellType.TEXT):
        return False
    if len(set(cells)) < _MIN_DISTINCT_SHARE * len(cells):
        return False
    # "Case", "nombre de cas" and "patients" may be counts, which all differ by chance.
    is_number = table.column_types[column] is CellType.NUMBER
    could_be_counts = is_number and not table.hints(column) & {"one person", "identifier"}
    return _is_serial(cells) or (is_named_as_identifier(table, column) and not could_be_counts)
