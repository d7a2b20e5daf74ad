"""The cells of a pandas table, as if it had been saved with its header on line 1."""

from typing import Any

import numpy as np
import pandas as pd

from verhulst_outbreak.reading.cells.sheet import Sheet, as_text, check_size


def _cell(value: Any) -> str:
    if isinstance(value, pd.Period):
        return as_text(value.end_time)
    if isinstance(value, tuple):  # a name in a header of several levels
        return " ".join(map(_cell, value)).strip()
    return as_text(value)


def _column(values: pd.Series | pd.Index) -> np.ndarray:
    """Each distinct value is spelled once."""
    try:
        codes, distinct = pd.factorize(values)
    except TypeError:  # lists, say, which are no counts
        codes, distinct = pd.factorize(values.map(str))
    return np.array([*map(_cell, distinct), ""], dtype=object)[codes]  # a missing value has the code -1


def _only_numbers_rows(level: pd.Index) -> bool:
    """Such as what a filter leaves of 0, 1, 2. Its gaps are not gaps in time."""
    return level.name is None and pd.api.types.is_integer_dtype(level)


def read_frame(table: pd.DataFrame | pd.Series) -> Sheet:
    """The index comes first, unless it only numbers the rows."""
    frame = table.to_frame(table.name or "cases") if isinstance(table, pd.Series) else table
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    if isinstance(table, pd.DataFrame):
        levels = [level for level in levels if not _only_numbers_rows(level)]
    elif _only_numbers_rows(levels[0]):  # a Series has nowhere else to keep its time
        levels[0] = levels[0].rename("t")
    check_size(len(frame), len(levels) + frame.shape[1])

    columns = [*map(_column, levels), *(_column(values) for _, values in frame.items())]
    cells = np.array(columns, dtype=object).reshape(len(columns), len(frame)).T
    has_names = not frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    if has_names:
        names = [*(level.name for level in levels), *frame.columns]
        cells = np.vstack([np.array([_cell(name) for name in names], dtype=object), cells])
    return Sheet("", cells, np.arange(1, len(cells) + 1), "pandas table", header_is_first=has_names)
