"""Compare text in which the last printed digit of a computed number may move by one, and nothing else may.

A table says which of its cells are computed: see `verhulst.tables.last_places`.
In a sentence, that is inferred from how each number is written.
"""

import csv
import io
import re
from decimal import Decimal
from itertools import chain

from verhulst.conventions import AS_SPELT, EXACT

_NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?"
# Not a piece of a name or of a version, such as fig03 or 1.2.3.
_NUMBER_IN_TEXT = re.compile(rf"(?<![\w.])({_NUMBER})(?!\w|\.\d)")
_CELL = re.compile(r"<td>(.*?)</td>", re.DOTALL)
# A whole number is a count, unless such words introduce it, or the range that it ends.
# The last two are how `Fit.summary` introduces its estimates.
ESTIMATE_FOLLOWS = re.compile(rf"(about|≈|±|interval of|K =) ({_NUMBER} to )?$")
_FEWEST_DIGITS = 3  # an estimate such as 140,000 is taken to show at least this many
# How many letters a message quotes, and how many of them come before the change. Set by eye.
_QUOTED = 100
_QUOTED_BEFORE = 40


def _value(text: str) -> Decimal:
    return Decimal(text.replace(",", ""))


def _one_step_apart(stored: str, fresh: str, place: int) -> bool:
    """Say whether two numbers, given as text, differ by exactly 10 ** place, or only in the sign of zero."""
    if not (re.fullmatch(_NUMBER, stored) and re.fullmatch(_NUMBER, fresh)):
        return False
    old, new = _value(stored), _value(fresh)
    only_the_sign_of_zero = old == new and stored.lstrip("-") == fresh.lstrip("-")
    return only_the_sign_of_zero or abs(old - new) == Decimal(10) ** place


def _changed(stored: str, fresh: str) -> str:
    """Quote both texts, from a little before their first difference."""
    alike = 0
    for old, new in zip(stored, fresh, strict=False):
        if old != new:
            break
        alike += 1
    start = max(alike - _QUOTED_BEFORE, 0)
    end = start + _QUOTED
    return f"{stored[start:end]!r} is now {fresh[start:end]!r}"


def _cells_difference(stored: list[str], fresh: list[str], places: list[str]) -> str | None:
    if not len(stored) == len(fresh) == len(places):
        return _changed(" ".join(stored), " ".join(fresh))
    for old, new, place in zip(stored, fresh, places, strict=True):
        if old == new:
            continue
        if place == AS_SPELT and re.fullmatch(_NUMBER, old) and re.fullmatch(_NUMBER, new):
            place = str(min(_last_place(old), _last_place(new)))
        if place in (EXACT, AS_SPELT) or not _one_step_apart(old, new, int(place)):
            return _changed(old, new)
    return None


def csv_difference(stored: str, fresh: str, places: str) -> str | None:
    try:
        old_rows = list(csv.reader(io.StringIO(stored, newline="")))
    except csv.Error:
        return "the stored file is not CSV"
    new_rows = list(csv.reader(io.StringIO(fresh, newline="")))
    if [len(row) for row in old_rows] != [len(row) for row in new_rows]:
        return "its rows or columns are not as many"
    header = [EXACT] * len(new_rows[0])
    old_cells = list(chain.from_iterable(old_rows))
    new_cells = list(chain.from_iterable(new_rows))
    return _cells_difference(old_cells, new_cells, header + places.split())


def html_table_difference(stored: str, fresh: str, places: str) -> str | None:
    old_frame, new_frame = _CELL.sub("<td>", stored), _CELL.sub("<td>", fresh)
    if old_frame != new_frame:
        return _changed(old_frame, new_frame)
    return _cells_difference(_CELL.findall(stored), _CELL.findall(fresh), places.split())


def plain_table_difference(stored: str, fresh: str, fresh_html: str, places: str) -> str | None:
    """Compare two plain-text tables word by word. They do not delimit their cells, so take those from the HTML."""
    cells = _CELL.findall(fresh_html)
    body = []  # a last place for each word
    for cell, place in zip(cells, places.split(), strict=True):
        body += [place] * len(cell.split())
    header = [EXACT] * (len(fresh.split()) - len(body))
    return _cells_difference(stored.split(), fresh.split(), header + body)


def _last_place(text: str) -> int:
    """Give the power of ten of a number's last digit shown. Zeros that pad a whole number are not digits."""
    value = _value(text)
    if not re.fullmatch(r"[-\d,]+", text):
        return int(value.as_tuple().exponent)
    last_nonzero = int(value.normalize().as_tuple().exponent)
    digit_count = value.adjusted() + 1
    most_padding = max(digit_count - _FEWEST_DIGITS, 0)
    return min(last_nonzero, most_padding)


def sentence_difference(stored: str, fresh: str, source: str = "") -> str | None:
    """Compare two sentences, in which a computed number may move by one in its last digit.

    A number that appears in `source`, the code that made the sentence, was typed and must not move.
    """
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
        has_point_or_exponent = re.search("[.e]", old[i] + new[i])
        computed = has_point_or_exponent or ESTIMATE_FOLLOWS.search(before)
        place = min(_last_place(old[i]), _last_place(new[i]))
        if new[i] in typed or not computed or not _one_step_apart(old[i], new[i], place):
            return _changed(before + old[i], before + new[i])
    return None
