"""Tables as text, with only as many digits as are the same on every processor."""

import math
import re
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import pandas as pd

from verhulst.conventions import EXACT, NO_MATHJAX

Decimals = int | Mapping[Any, int] | None  # for all columns, or for some, as in DataFrame.round

_LARGEST_IN_FULL = 1e12  # beyond this an exponent is easier to read. Set by eye
_HUGE = 1e11  # more cases than any outbreak has had
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_NUMBER = re.compile(r"-?[1-9]\d*(\.\d+)?(e\+\d+)?")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_HARMLESS_MINUS = re.compile(r"-([\d.]+(e[-+]?\d+)?|inf)?$")  # a negative number, or a dash alone
_LONG_INTEGER = re.compile(r"-?[1-9][0-9]{4,14}")  # five digits or more, so a year gets no separator
_SPACE_WITHIN_A_ROW = re.compile(r">\s+<(?!tr)")


def number(value: Any, digits: int = 5) -> str:
    """Format one cell: a date in ISO form, a float to `digits` significant digits, a missing value as blank."""
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, Integral) or not isinstance(value, Real):
        return str(value)
    value = float(value) + 0  # adding zero turns -0.0 into 0.0
    text = f"{value:.{digits}g}"
    may_have_exponent = abs(value) > 10**digits - 1
    if may_have_exponent and abs(value) < _LARGEST_IN_FULL:
        return f"{float(text):.0f}"
    return text


def last_place(value: Any, digits: int, decimals: int | None = None) -> str:
    """Return the power of ten of the last digit that `number` prints, or `EXACT` if the cell must never change.

    A whole number is a count, unless it was rounded to `decimals`.
    """
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        return EXACT
    if decimals is None and float(value).is_integer():
        return EXACT
    places = [] if decimals is None else [-decimals]
    if value and not isinstance(value, Integral):  # integers are printed in full
        first_place = math.floor(math.log10(abs(float(value))))
        places.append(first_place + 1 - digits)
    return str(max(places))


def _with_index_as_columns(table: pd.DataFrame) -> pd.DataFrame:
    """Turn a named index into the first columns, and drop an unnamed one."""
    has_named_index = any(table.index.names)
    return table.reset_index(drop=not has_named_index).astype(object)


def _decimals_by_column(table: pd.DataFrame, decimals: Decimals) -> dict[Any, int]:
    if decimals is None:
        return {}
    if isinstance(decimals, Mapping):
        return dict(decimals)
    return dict.fromkeys(table.columns, decimals)


def as_text(table: pd.DataFrame, digits: int = 5, decimals: Decimals = None) -> pd.DataFrame:
    """Format every cell of a table as text, after rounding to `decimals`. A named index becomes columns."""
    rounded = table if decimals is None else table.round(_decimals_by_column(table, decimals))
    return _with_index_as_columns(rounded).map(number, digits=digits).rename_axis(columns=None)


def last_places(table: pd.DataFrame, digits: int, decimals: Decimals = None) -> str:
    """List the `last_place` of each cell of `as_text`, row by row, to tell the checks how far each may move."""
    cells = _with_index_as_columns(table)
    rounding = _decimals_by_column(table, decimals)
    places = []
    for row in cells.to_numpy():
        for column, value in zip(cells.columns, row, strict=True):
            places.append(last_place(value, digits, rounding.get(column)))
    return " ".join(places)


def _escape_formula(cell: str) -> str:
    """Put an apostrophe before a cell that a spreadsheet would run as a formula, to prevent CSV injection."""
    if cell.startswith(_FORMULA_STARTS) and not _HARMLESS_MINUS.match(cell):
        return f"'{cell}"
    return cell


def as_csv(text: pd.DataFrame) -> str:
    escaped = text.map(_escape_formula)
    escaped = escaped.rename(columns=lambda name: _escape_formula(str(name)))
    return escaped.to_csv(index=False, lineterminator="\n")


def _legible(cell: str) -> str:
    """Rewrite a huge or infinite number for display. CSV files keep ``inf`` and every digit, for programs."""
    if _NUMBER.fullmatch(cell) and _HUGE <= abs(float(cell)) < math.inf:
        mantissa, exponent = f"{float(cell):.1e}".split("e+")
        return f"{mantissa}×10{exponent.translate(_SUPERSCRIPTS)}"
    return "unbounded" if cell == "inf" else cell


def as_plain(text: pd.DataFrame) -> str:
    return text.map(_legible).to_string(index=False)


def _with_separators(cell: str) -> str:
    return f"{int(cell):,}" if _LONG_INTEGER.fullmatch(cell) else cell


def as_html(text: pd.DataFrame) -> str:
    readable = text.map(_legible).map(_with_separators)
    html = readable.to_html(index=False, border=0, classes=NO_MATHJAX, justify="right")
    return _SPACE_WITHIN_A_ROW.sub("><", html)  # a line for each row keeps a stored notebook short
