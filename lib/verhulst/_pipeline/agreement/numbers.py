"""Compare text in which the last printed digit of a computed number may move by one, and nothing else may.

A table says which of its cells are computed: see `verhulst._presentation.tables.last_places`.
In a sentence, the spelling has to tell.
"""

import csv
import io
import re
from decimal import Decimal

_NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?"
# Not a piece of a name or of a version, such as fig03 or 1.2.3.
_NUMBER_IN_TEXT = re.compile(rf"(?<![\w.])({_NUMBER})(?!\w|\.\d)")
_CELL = re.compile(r"<td>(.*?)</td>", re.DOTALL)
# A whole number is a count, unless such words bring it in, or the range that it ends.
# The last two are how `Fit.summary` brings in its estimates.
ESTIMATE_FOLLOWS = re.compile(rf"(about|≈|±|interval of|K =) ({_NUMBER} to )?$")
_FEWEST_DIGITS = 3  # an estimate such as 140,000 is taken to show at least this many


def _value(text: str) -> Decimal:
    return Decimal(text.replace(",", ""))


def _one_step_apart(stored: str, fresh: str, place: int) -> bool:
    """Whether two spellings are neighbours, when the last digit is worth 10 ** place."""
    if not (re.fullmatch(_NUMBER, stored) and re.fullmatch(_NUMBER, fresh)):
        return False
    old, new = _value(stored), _value(fresh)
    only_the_sign_of_zero = old == new and stored.lstrip("-") == fresh.lstrip("-")
    return only_the_sign_of_zero or abs(old - new) == Decimal(10) ** place


def _changed(stored: str, fresh: str) -> str:
    """Both texts, from a little before the point where they part."""
    alike = next((i for i, pair in enumerate(zip(stored, fresh, strict=False)) if pair[0] != pair[1]), None)
    start = max((min(len(stored), len(fresh)) if alike is None else alike) - 40, 0)
    return f"{stored[start : start + 100]!r} is now {fresh[start : start + 100]!r}"


def _cells_difference(stored: list[str], fresh: list[str], places: list[str]) -> str | None:
    if not len(stored) == len(fresh) == len(places):
        return _changed(" ".join(stored), " ".join(fresh))
    for old, new, place in zip(stored, fresh, places, strict=True):
        if old != new and (place == "x" or not _one_step_apart(old, new, int(place))):
            return _changed(old, new)
    return None


def csv_difference(stored: str, fresh: str, places: str) -> str | None:
    try:
        old_rows = list(csv.reader(io.StringIO(stored, newline="")))
    except csv.Error:
        return "the stored file is not CSV"
    new_rows = list(csv.reader(io.StringIO(fresh, newline="")))
    if list(map(len, old_rows)) != list(map(len, new_rows)):
        return "its rows or columns are not as many"
    header = ["x"] * len(new_rows[0])
    return _cells_difference(sum(old_rows, []), sum(new_rows, []), header + places.split())


def html_table_difference(stored: str, fresh: str, places: str) -> str | None:
    old_frame, new_frame = _CELL.sub("<td>", stored), _CELL.sub("<td>", fresh)
    if old_frame != new_frame:
        return _changed(old_frame, new_frame)
    return _cells_difference(_CELL.findall(stored), _CELL.findall(fresh), places.split())


def plain_table_difference(stored: str, fresh: str, fresh_html: str, places: str) -> str | None:
    """Plain text has no marks between cells, so go word by word, and take the cells from its HTML twin."""
    cells = _CELL.findall(fresh_html)
    body = [place for cell, place in zip(cells, places.split(), strict=True) for _ in cell.split()]
    header = ["x"] * (len(fresh.split()) - len(body))
    return _cells_difference(stored.split(), fresh.split(), header + body)


def _last_place(text: str) -> int:
    """The power of ten of the last digit shown. Zeros that pad a whole number are not digits."""
    value = _value(text)
    if not re.fullmatch(r"[-\d,]+", text):
        return int(value.as_tuple().exponent)
    last_nonzero = int(value.normalize().as_tuple().exponent)
    return min(last_nonzero, max(value.adjusted() + 1 - _FEWEST_DIGITS, 0))


def sentence_difference(stored: str, fresh: str, source: str = "") -> str | None:
    """A number that stands in `source`, the code that made the sentence, was typed and not computed."""
    # Splitting on a group leaves the words at even positions, and the numbers at odd ones.
    # Padding is dropped, because a number that moves can change its width.
    old = _NUMBER_IN_TEXT.split(re.sub(" +", " ", stored))
    new = _NUMBER_IN_TEXT.split(re.sub(" +", " ", fresh))
    if old[::2] != new[::2]:
        return _changed(stored, fresh)
    typed = _NUMBER_IN_TEXT.findall(source)
    for i in range(1, len(new), 2):
        if old[i] == new[i]:
            continue
        before = "".join(new[:i])
        computed = re.search("[.e]", old[i] + new[i]) or ESTIMATE_FOLLOWS.search(before)
        place = min(_last_place(old[i]), _last_place(new[i]))
        if new[i] in typed or not computed or not _one_step_apart(old[i], new[i], place):
            return _changed(before + old[i], before + new[i])
    return None
