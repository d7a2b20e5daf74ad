"""Parse numbers, with any decimal mark and any thousands mark."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.arrays import Array

_MAX_DIGITS = 15  # up to which a float holds every whole number
OTHER_MARK = {".": ",", ",": "."}

_BLANK = re.compile(r"|[-–—.:…?]+|#?n/?a|n\.[ad]\.|n/?d|nr|nan|null|none|missing", re.IGNORECASE)
# What may follow a count. Brackets with only a word in them are left, as they name a group: 1 (children).
_ANNOTATIONS = re.compile(
    r"(?<=\d)(?:\s*(?:"
    r"[*†‡¹²³⁴-⁹]|\[\w{1,3}\]"  # a footnote: 12* or 12 [a]
    r"|[(\[][^()\[\]\d]*\d[^()\[\]]*[)\]]"  # a change or a share: 1,234 (+56) or 12 (3 new)
    r"|\((?:\W{0,3}|n\.?/?a\.?|est\w*\.?|prov\w*\.?|rev\w*\.?)\)"  # 12 (=) or 12 (est.)
    r"|(?<=\s)[+↑↓▲▼]\s?\d[\d.,]*(?![\d.,])"  # 1,234 +56
    r"|cases?"
    r"))+$",
    re.IGNORECASE,
)
_THOUSANDS_SPACE = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")  # the gap in 1 234 or 1'234
TYPED_FLOAT = re.compile(r"-?\d\.\d{16}e[-+]\d+")  # a workbook's own number, whatever mark its text cells use
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?")  # as an instrument writes time elapsed: 25:15:00
_SEASON = re.compile(r"((?:19|20)\d\d) ?[-–/] ?((?:19|20)?\d\d)")
# All but the number in Day 3, W3 or 2003 [YR2003].
PERIOD_WORDS = re.compile(
    r"^(?:[dtw]|day|tag|jour|d[ií]a|wk|kw|se|ew|epi ?week|week|woche|sem\w*)[. _]*(?=\d+$)| \[\w+\]$",
    re.IGNORECASE,
)


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    """Compile the pattern of a number that is written with these marks.

    With a decimal point, it matches 1234.5, 1,234.5, .5, 1.2e3 and the Indian 1,23,456.
    """
    grouped = rf"[1-9]\d{{0,2}}([{thousands}]\d{{2,3}})*[{thousands}]\d{{3}}"
    return re.compile(rf"[-+]?((\d+|{grouped})([{decimal}]\d*)?|[{decimal}]\d+)(e[-+]?\d+)?", re.IGNORECASE)


_NUMBERS = {mark: _number_pattern(mark, other) for mark, other in OTHER_MARK.items()}


def cleaned(cell: str) -> str:
    """Remove a cell's annotations and spaces between thousands, and replace a typographic minus with a hyphen."""
    text = _ANNOTATIONS.sub("", cell.strip()[:100])  # the length bounds the time that the patterns take
    return _THOUSANDS_SPACE.sub("", text).replace("−", "-")


def possible_marks(text: str) -> set[str]:
    """Return the decimal marks with which a cleaned cell is a valid number."""
    return {mark for mark, pattern in _NUMBERS.items() if pattern.fullmatch(text)}


def is_blank(cell: str) -> bool:
    return bool(_BLANK.fullmatch(cell.strip()))


def is_number(cell: str) -> bool:
    return cell.isdecimal() or bool(possible_marks(cleaned(cell)))


def has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def only_numbers(cells: Iterable[str]) -> np.ndarray:
    return np.array([cell if is_number(cell) else "" for cell in cells], dtype=object)


def first_year_of_season(cell: str) -> str:
    """Return a season's first year, such as "2023" for 2023-24 or 2023/2024, or "" if the cell is not a season."""
    season = _SEASON.fullmatch(cell.strip())
    return season[1] if season and str(int(season[1]) + 1).endswith(season[2]) else ""


def _number(cell: str, decimal: str) -> float | None:
    if (cell.isdecimal() and len(cell) <= _MAX_DIGITS) or TYPED_FLOAT.fullmatch(cell):
        return float(cell)
    if is_blank(cell):
        return np.nan
    text = cleaned(cell)
    if not _NUMBERS[decimal].fullmatch(text):
        return None
    return float(text.replace(OTHER_MARK[decimal], "").replace(",", "."))


def parse_numbers(cells: np.ndarray, lines: np.ndarray, decimal: str, name: str) -> Array:
    """Parse cells into floats, with NaN for blanks.

    Any other cell that is not a number, or is too large, is refused with its line and the `name` of its column.
    """
    codes, distinct = pd.factorize(cells)
    values = [_number(cell, decimal) for cell in distinct]
    for code, value in enumerate(values):
        if value is None or abs(value) > 10**_MAX_DIGITS:
            culprit = f"Line {lines[codes == code][0]} has {distinct[code][:40]!r} in {name}"
            if value is not None:
                raise InputError(f"{culprit}, which is too large to be a count.")
            cause = (
                "the decimal mark differs from the other rows'"
                if is_number(distinct[code])
                else "it is not a number"
            )
            raise InputError(f"{culprit}: {cause}. Correct it, or leave it blank.")
    return np.array(values, dtype=float)[codes]


def _hours(cell: str) -> float:
    clock = _CLOCK.fullmatch(cell.strip())
    hours, minutes, seconds = map(int, clock.groups(default="0")) if clock else (np.nan, 0, 0)
    return hours + minutes / 60 + seconds / 3600


def parse_periods(cells: np.ndarray, lines: np.ndarray, name: str) -> Array:
    """Parse cells into the numbers of hours, days, weeks, years or seasons, with NaN for a cell that has none."""
    if len(cells) and _CLOCK.fullmatch(cells[0].strip()):
        return np.array(list(map(_hours, cells)))
    numbers = only_numbers(first_year_of_season(cell) or PERIOD_WORDS.sub("", cell.strip()) for cell in cells)
    return parse_numbers(numbers, lines, "," if any("," in number for number in numbers) else ".", name)
