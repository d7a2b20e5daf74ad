"""What a cell, or most of a column, looks like."""

from enum import Enum, auto

import numpy as np

from verhulst_outbreak.reading.dates import is_date
from verhulst_outbreak.reading.numerals import is_blank, is_number

# Rules of thumb, chosen by trial on publishers' files.
_SAMPLED_CELLS = 60  # at most, spread evenly down a column
_MAX_NUMBER_SHARE_IN_DATES = 0.1  # with more, the dates are counts near 20 million that look like 20200301


class CellType(Enum):
    BLANK = auto()
    DATE = auto()
    NUMBER = auto()
    TEXT = auto()


def cell_type(cell: str) -> CellType:
    if is_blank(cell):
        return CellType.BLANK
    if is_date(cell):
        return CellType.DATE
    if is_number(cell):
        return CellType.NUMBER
    return CellType.TEXT


def even_sample(rows: np.ndarray, max_size: int) -> np.ndarray:
    """Evenly spaced entries from top to bottom, since the top of a file may be unlike the rest."""
    stride = len(rows) // max_size + 1
    return rows[::stride]


def column_type(cells: np.ndarray) -> CellType:
    """The commonest type among the cells that are not blank."""
    sample = even_sample(cells[cells != ""], _SAMPLED_CELLS)
    types: list[CellType] = [found for found in map(cell_type, sample) if found is not CellType.BLANK]
    if not types:
        return CellType.BLANK

    commonest = max([CellType.DATE, CellType.NUMBER, CellType.TEXT], key=types.count)
    number_share = types.count(CellType.NUMBER) / len(types)
    if commonest is CellType.DATE and number_share > _MAX_NUMBER_SHARE_IN_DATES:
        return CellType.NUMBER
    return commonest
