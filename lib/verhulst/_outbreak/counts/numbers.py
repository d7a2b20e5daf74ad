"""Numbers, with any decimal mark and any thousands mark."""

import re
from collections.abc import Iterable

import numpy as np

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.errors import InputError

_BLANK = re.compile(r"|[-–—.:…?]+|#?n/?a|n\.[ad]\.|n/?d|nan|null|none|missing", re.IGNORECASE)
_FOOTNOTE = re.compile(r"\s*([*†‡]+|\[\w{1,3}\])$")
_SPACES = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_UNMARKED = re.compile(r"[-+]?\d+(e[-+]?\d+)?", re.IGNORECASE)


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}([{thousands}]\d{{2,3}})*[{thousands}]\d{{3}}"  # groups of two are Indian
    return re.compile(rf"[-+]?(({whole})([{decimal}]\d*)?|[{decimal}]\d+)(e[-+]?\d+)?", re.IGNORECASE)


_WITH = {".": _spelling(".", ","), ",": _spelling(",", ".")}
_NATIVE = re.compile(r"-?\d\.\d{16}e[-+]\d+")  # a workbook's own number, whatever the text cells use


def _bare(cell: str) -> str:
    return _SPACES.sub("", _FOOTNOTE.sub("", cell.strip()[:100])).replace("−", "-")


def period_number(cell: str) -> str:
    """``Day 3``, ``W3`` and ``2003 [YR2003]`` without their words."""
    return re.sub(
        r"(?i)^(?:[dtw]|day|tag|jour|d[ií]a|wk|kw|se|week|woche|sem\w*)[. _]*(?=\d+$)| \[\w+\]$",
        "",
        cell.strip(),
    )


def is_blank(cell: str) -> bool:
    return bool(_BLANK.fullmatch(cell.strip()))


def _marks(cell: str) -> set[str]:
    """The decimal marks with which this cell is a number."""
    return {mark for mark, spelling in _WITH.items() if spelling.fullmatch(cell)}


def is_number(cell: str) -> bool:
    return cell.isdecimal() or bool(_marks(_bare(cell)))


def decimal_mark(cells: Iterable[str], elsewhere: Iterable[str], separator: str) -> str | None:
    """The decimal mark of a column, or None if something like 1.234 could be read either way."""
    column = [_bare(cell) for cell in cells if not _NATIVE.fullmatch(cell)]
    marked = [cell for cell in column if not _UNMARKED.fullmatch(cell) and _marks(cell)]
    if not marked:
        return "."
    possible = set.intersection(*map(_marks, marked))
    if len(possible) < 2:
        return possible.pop() if possible else max(".,", key=lambda m: sum(m in _marks(c) for c in marked))
    mark, other = (",", ".") if "," in marked[0] else (".", ",")
    if all(cell.endswith("000") for cell in marked) and len(marked) > 3:
        return mark
    plain = [cell.lstrip("+-") for cell in column if _UNMARKED.fullmatch(cell)]
    if any(cell.strip("0") for cell in plain) and max(map(len, plain)) <= 3:
        return other  # whole numbers up to 999, and marked ones from there on
    certain = {marks.pop() for cell in elsewhere if len(marks := _marks(_bare(cell))) == 1}
    if len(certain) == 1:
        return certain.pop()
    return "." if mark == "," and separator != ";" else None


def parse_numbers(cells: np.ndarray, lines: np.ndarray, decimal: str, name: str) -> Array:
    """The cells as floats, with NaN for blanks. Anything else is refused."""
    known: dict[str, float] = {}
    for cell, line in zip(cells, lines, strict=True):
        if cell in known:
            continue
        if is_blank(cell):
            known[cell] = np.nan
        elif (cell.isdecimal() and len(cell) < 16) or _NATIVE.fullmatch(cell):
            known[cell] = float(cell)
        elif _WITH[decimal].fullmatch(bare := _bare(cell)):
            known[cell] = float(bare.replace("," if decimal == "." else ".", "").replace(",", "."))
        else:
            cure = (
                "the decimal mark differs from the other rows'" if is_number(cell) else "it is not a number"
            )
            raise InputError(
                f"Line {line} has {cell[:40]!r} in {name}: {cure}. Correct it, or leave it blank."
            )
        if abs(known[cell]) > 1e15:
            raise InputError(f"Line {line} has {cell[:40]!r} in {name}, which is too large to be a count.")
    return np.array([known[cell] for cell in cells], dtype=float)
