"""Tables as text, with only as many digits as are the same on every processor."""

import re
from numbers import Integral, Real
from typing import Any

import pandas as pd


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


def as_text(table: pd.DataFrame, digits: int = 5) -> pd.DataFrame:
    """Every cell as text. A named index becomes the first columns."""
    flat = table.reset_index(drop=not any(table.index.names))
    return flat.astype(object).map(number, digits=digits).rename_axis(columns=None)


def _inert(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{cell}" if re.match(r"[=+@\t\r]|-(?!([\d.]+(e[-+]?\d+)?|inf)?$)", cell) else cell


def as_csv(text: pd.DataFrame) -> str:
    return (
        text.map(_inert)
        .rename(columns=lambda name: _inert(str(name)))
        .to_csv(index=False, lineterminator="\n")
    )


def as_html(text: pd.DataFrame) -> str:
    readable = text.map(lambda cell: f"{int(cell):,}" if re.fullmatch(r"-?[1-9][0-9]{4,14}", cell) else cell)
    html = readable.to_html(index=False, border=0, classes="tex2jax_ignore mathjax_ignore", justify="right")
    return re.sub(r">\s+<(?!tr)", "><", html)
