"""A grid of text cells, and how large it may be."""

import datetime
from dataclasses import dataclass
from typing import Any

import numpy as np

from verhulst import InputError

_MAX_CELLS = 50_000_000  # our own limit, to bound the memory used
_MAX_COLUMNS = 16_384  # as in Excel


@dataclass(frozen=True, eq=False)
class Sheet:
    """Everything on a sheet, titles and footnotes too, before anything is interpreted."""

    name: str  # empty for a text file
    cells: np.ndarray  # strings, by row and column
    lines: np.ndarray  # each row's line in the file, from 1
    format: str  # in words, such as "utf-8 text, separated by commas"
    separator: str = ""  # empty for a workbook
    from_1904: bool = False  # a workbook may number its days from 1904, and not from 1900
    header_is_first: bool = False  # known only for a DataFrame


def as_text(value: Any) -> str:
    """A typed value as a cell, spelled so that it can be read in only one way."""
    if value is None:
        return ""
    if isinstance(value, datetime.date):
        return value.isoformat()[: len("YYYY-MM-DD")]
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, float | np.floating):
        if float(value).is_integer():
            return str(int(value))
        return f"{value:.16e}"  # nobody can take this point for a thousands mark; `numerals` knows the form
    return str(value)


def check_size(n_rows: int, n_columns: int) -> None:
    """Refuse a grid that is too large, before it is made."""
    if n_columns > _MAX_COLUMNS or n_rows * n_columns > _MAX_CELLS:
        raise InputError(
            f"The table is too large: the limit is {_MAX_CELLS:,} cells and {_MAX_COLUMNS:,} columns. "
            "Save the rows and columns that you need as a new file."
        )
