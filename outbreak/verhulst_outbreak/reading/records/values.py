"""The values in cells of counts, read with the decimal mark that the table uses."""

import numpy as np
import pandas as pd

from verhulst._arrays import Array
from verhulst_outbreak.reading.ambiguity import AmbiguousError
from verhulst_outbreak.reading.numerals import infer_decimal_mark, is_number, parse_numbers
from verhulst_outbreak.reading.table import CellType, Table

_MISSING_VALUE_CODES = (-99, -999, -9999)


def parse_counts(table: Table, cells: np.ndarray, lines: np.ndarray, name: str, decimal: str | None) -> Array:
    """The cells as floats, with NaN for blanks. `name` is what a refusal calls them."""
    if decimal is None:
        other_numbers = table.sample[:, table.columns_of_type(CellType.NUMBER)].ravel()
        decimal = infer_decimal_mark(set(cells), other_numbers, table.separator)
    if decimal is None:
        marked = (position for position, cell in enumerate(cells) if _is_more_than_digits(cell))
        first = next(marked)
        raise AmbiguousError(
            f"{cells[first]!r} on line {lines[first]} is ambiguous: is its mark for decimals or thousands? "
            "Name the decimal mark with --decimal . or --decimal ,",
            argument="decimal",
        )
    return parse_numbers(cells, lines, decimal, name)


def blank_missing_value_codes(frame: pd.DataFrame) -> list[str]:
    """If every negative value is a usual code for a missing one, they are no corrections. Returns a warning."""
    negative = frame[frame["value"] < 0]
    if negative.empty or not negative["value"].isin(_MISSING_VALUE_CODES).all():
        return []
    frame.loc[negative.index, "value"] = np.nan
    code, line = negative["value"].iloc[0], negative["line"].iloc[0]
    return [f"{code:g}, as on line {line}, is taken for a missing count and not for a correction."]


def _is_more_than_digits(cell: str) -> bool:
    return is_number(cell) and not cell.strip().isdecimal()
