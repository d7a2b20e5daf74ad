"""Numbers, with any decimal mark and any thousands mark."""

import re
from collections.abc import Iterable

import numpy as np

from verhulst import InputError
from verhulst._arrays import Array
from verhulst_outbreak.reading.messages import MAX_QUOTED_CELL

_MAX_COUNT = 1e15  # the last power of ten up to which a float holds every whole number
_MAX_COUNT_DIGITS = 15
_MAX_CELL_LENGTH = 100  # characters; this bounds the time that the patterns take
_GROUP_DIGITS = 3  # between thousands marks

# A rule of thumb: this many numbers that all end like 12.000 have decimals, and are not round thousands.
_MIN_ROUND_NUMBERS = 4

_OTHER_MARK = {".": ",", ",": "."}

# Nothing, -, ..., NA, #N/A, n.d., null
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
_WITHOUT_MARKS = re.compile(r"[-+]?\d+(e[-+]?\d+)?", re.IGNORECASE)  # -12 or 3e5

# 1.2340000000000000e+00: a workbook's own number, whatever mark its text cells use.
_WORKBOOK_FLOAT = re.compile(r"-?\d\.\d{16}e[-+]\d+")

_CLOCK = re.compile(
    r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?"
)  # time elapsed, as an instrument writes it: 25:15:00

# All but the number in Day 3, W3 or 2003 [YR2003].
_PERIOD_WORDS = re.compile(
    r"^(?:[dtw]|day|tag|jour|d[ií]a|wk|kw|se|ew|epi ?week|week|woche|sem\w*)[. _]*(?=\d+$)| \[\w+\]$",
    re.IGNORECASE,
)


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    """With a decimal point, this matches 1234.5, 1,234.5, .5, 1.2e3 and the Indian 1,23,456."""
    grouped = rf"[1-9]\d{{0,2}}([{thousands}]\d{{2,3}})*[{thousands}]\d{{3}}"
    with_whole_part = rf"(\d+|{grouped})([{decimal}]\d*)?"
    fraction_only = rf"[{decimal}]\d+"
    exponent = r"e[-+]?\d+"
    return re.compile(rf"[-+]?({with_whole_part}|{fraction_only})({exponent})?", re.IGNORECASE)


_NUMBER_BY_DECIMAL_MARK = {mark: _number_pattern(mark, other) for mark, other in _OTHER_MARK.items()}


def _clean(cell: str) -> str:
    """A cell without its annotations, spaces between thousands, or a typographer's minus."""
    text = cell.strip()[:_MAX_CELL_LENGTH]
    text = _ANNOTATIONS.sub("", text)
    text = _THOUSANDS_SPACE.sub("", text)
    return text.replace("−", "-")


def _possible_marks(text: str) -> set[str]:
    """The decimal marks with which a cleaned cell is a number."""
    return {mark for mark, pattern in _NUMBER_BY_DECIMAL_MARK.items() if pattern.fullmatch(text)}


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or has a usual sign for a missing value."""
    return bool(_BLANK.fullmatch(cell.strip()))


def is_number(cell: str) -> bool:
    """Whether a cell is a number, with one decimal mark or the other."""
    return cell.isdecimal() or bool(_possible_marks(_clean(cell)))


def has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def only_numbers(cells: Iterable[str]) -> np.ndarray:
    """The cells, with a blank for each that is not a number."""
    return np.array([cell if is_number(cell) else "" for cell in cells], dtype=object)


def strip_period_words(cell: str) -> str:
    """``Day 3``, ``W3`` and ``2003 [YR2003]`` without their words."""
    return _PERIOD_WORDS.sub("", cell.strip())


def _mark_shown_by(cells: Iterable[str]) -> str | None:
    """The decimal mark of the cells that can have only one, if they agree."""
    shown: set[str] = set()
    for cell in cells:
        marks = _possible_marks(_clean(cell))
        if len(marks) == 1:
            shown |= marks
    return next(iter(shown)) if len(shown) == 1 else None


def infer_decimal_mark(cells: Iterable[str], other_cells: Iterable[str], separator: str) -> str | None:
    """The decimal mark of a column, or None if something like 1.234 could be read either way.

    If the column does not show it, `other_cells` of the file and its field `separator` may.
    """
    texts = [_clean(cell) for cell in cells if not _WORKBOOK_FLOAT.fullmatch(cell)]
    marked = [text for text in texts if not _WITHOUT_MARKS.fullmatch(text) and _possible_marks(text)]
    if not marked:
        return "."

    votes = {mark: sum(mark in _possible_marks(text) for text in marked) for mark in (".", ",")}
    if min(votes.values()) < len(marked):  # some cell rules a mark out
        return max(votes, key=lambda mark: votes[mark])

    # Every marked cell is like 1.234, so only circumstance can tell.
    mark_seen = "," if "," in marked[0] else "."
    if len(marked) >= _MIN_ROUND_NUMBERS and all(text.endswith("000") for text in marked):
        return mark_seen

    unmarked = [text.lstrip("+-") for text in texts if _WITHOUT_MARKS.fullmatch(text)]
    any_nonzero = any(text.strip("0") for text in unmarked)
    if any_nonzero and max(map(len, unmarked)) <= _GROUP_DIGITS:
        return _OTHER_MARK[mark_seen]  # whole numbers up to 999, and marked ones from there on

    mark_elsewhere = _mark_shown_by(other_cells)
    if mark_elsewhere:
        return mark_elsewhere
    if mark_seen == "," and separator != ";":  # decimal commas usually come with semicolons
        return "."
    return None


def _parse_number(cell: str, decimal: str) -> float | None:
    """A cell's value: NaN if it is blank, and None if it is no number with this decimal mark."""
    if is_blank(cell):
        return np.nan
    plain_integer = cell.isdecimal() and len(cell) <= _MAX_COUNT_DIGITS
    if plain_integer or _WORKBOOK_FLOAT.fullmatch(cell):
        return float(cell)

    text = _clean(cell)
    if not _NUMBER_BY_DECIMAL_MARK[decimal].fullmatch(text):
        return None
    ungrouped = text.replace(_OTHER_MARK[decimal], "")
    return float(ungrouped.replace(",", "."))


def _bad_number_error(cell: str, line: int, name: str, *, too_large: bool) -> InputError:
    culprit = f"Line {line} has {cell[:MAX_QUOTED_CELL]!r} in {name}"
    if too_large:
        return InputError(f"{culprit}, which is too large to be a count.")
    cause = "the decimal mark differs from the other rows'" if is_number(cell) else "it is not a number"
    return InputError(f"{culprit}: {cause}. Correct it, or leave it blank.")


def parse_numbers(cells: np.ndarray, lines: np.ndarray, decimal: str, name: str) -> Array:
    """The cells as floats, with NaN for blanks. Anything else is refused, by its line and column `name`."""
    value_of: dict[str, float] = {}
    for cell, line in zip(cells, lines, strict=True):
        if cell in value_of:
            continue
        value = _parse_number(cell, decimal)
        if value is None or abs(value) > _MAX_COUNT:
            raise _bad_number_error(cell, line, name, too_large=value is not None)
        value_of[cell] = value
    return np.array([value_of[cell] for cell in cells], dtype=float)


def _hours(cell: str) -> float:
    clock = _CLOCK.fullmatch(cell.strip())
    if not clock:
        return np.nan
    hours, minutes, seconds = map(int, clock.groups(default="0"))
    return hours + minutes / 60 + seconds / 3600


def parse_period_numbers(cells: np.ndarray, lines: np.ndarray, name: str) -> Array:
    """The numbers of hours, days, weeks or years, with NaN for a cell that has none."""
    if len(cells) and _CLOCK.fullmatch(cells[0].strip()):
        return np.array([_hours(cell) for cell in cells])
    numbers = only_numbers(map(strip_period_words, cells))
    decimal = "," if any("," in number for number in numbers) else "."
    return parse_numbers(numbers, lines, decimal, name)
