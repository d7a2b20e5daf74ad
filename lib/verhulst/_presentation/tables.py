"""Tables as text, with only as many digits as are the same on every processor."""

import math
import re
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import pandas as pd

Decimals = int | Mapping[Any, int] | None  # for all columns, or for some, as in DataFrame.round


def number(value: Any, digits: int = 5) -> str:
    """One cell as text: a date in ISO form, a float to `digits` significant digits, nothing as blank."""
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, Integral) or not isinstance(value, Real):
        return str(value)
    text = f"{float(value) + 0:.{digits}g}"
    return f"{float(text):.0f}" if 10**digits - 1 < abs(float(value)) < 1e12 else text


def last_place(value: Any, digits: int, decimals: int | None = None) -> str:
    """The power of ten of the last digit that `number` prints, or "x" if the cell must never change.

    A whole number is a count, unless it was rounded to `decimals`.
    """
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        return "x"
    if decimals is None and float(value).is_integer():
        return "x"
    places = [] if decimals is None else [-decimals]
    if value and not isinstance(value, Integral):  # integers are printed in full
        places.append(math.floor(math.log10(abs(float(value)))) + 1 - digits)
    return str(max(places))


def _flat(table: pd.DataFrame) -> pd.DataFrame:
    """A named index becomes the first columns."""
    return table.reset_index(drop=not any(table.index.names)).astype(object)


def _by_column(table: pd.DataFrame, decimals: Decimals) -> dict[Any, int]:
    if decimals is None:
        return {}
    return dict(decimals) if isinstance(decimals, Mapping) else dict.fromkeys(table.columns, decimals)


def as_text(table: pd.DataFrame, digits: int = 5, decimals: Decimals = None) -> pd.DataFrame:
    """Every cell as text."""
    rounded = table if decimals is None else table.round(_by_column(table, decimals))
    return _flat(rounded).map(number, digits=digits).rename_axis(columns=None)


def last_places(table: pd.DataFrame, digits: int, decimals: Decimals = None) -> str:
    """The `last_place` of each cell of `as_text`, row by row. It tells the checks how far a cell may move."""
    flat, rounding = _flat(table), _by_column(table, decimals)
    return " ".join(
        last_place(value, digits, rounding.get(column))
        for row in flat.to_numpy()
        for column, value in zip(flat.columns, row, strict=True)
    )


def _inert(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{cell}" if re.match(r"[=+@\t\r]|-(?!([\d.]+(e[-+]?\d+)?|inf)?$)", cell) else cell


def as_csv(text: pd.DataFrame) -> str:
    return (
        text.map(_inert)
        .rename(columns=lambda name: _inert(str(name)))
        .to_csv(index=False, lineterminator="\n")
    )


def _worded(text: pd.DataFrame) -> pd.DataFrame:
    """A CSV file keeps ``inf``, which programs can read as a number."""
    return text.map(lambda cell: "unbounded" if cell == "inf" else cell)


def as_plain(text: pd.DataFrame) -> str:
    return _worded(text).to_string(index=False)


def _with_separators(cell: str) -> str:
    return f"{int(cell):,}" if re.fullmatch(r"-?[1-9][0-9]{4,14}", cell) else cell


def as_html(text: pd.DataFrame) -> str:
    readable = _worded(text).map(_with_separators)
    html = readable.to_html(index=False, border=0, classes="tex2jax_ignore mathjax_ignore", justify="right")
    return re.sub(r">\s+<(?!tr)", "><", html)
