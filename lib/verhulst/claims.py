"""The ledger: each number that a paper prints, beside ours, with a verdict and a cause."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas as pd

from verhulst import InputError
from verhulst.conventions import EXACT
from verhulst.tables import last_place, number

__all__ = ["verdict"]

# Shares of the printed number. They are this project's own rule, not a statistical test.
_REPRODUCED_WITHIN = Decimal("0.001")
_CLOSE_WITHIN = Decimal("0.05")

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_WHOLE_NUMBER = re.compile(r"-?\d+")

WINDOWS = ("stated", "inferred", "ours")
COLUMNS = [
    "paper",
    "item",
    "quantity",
    "published",
    "recomputed",
    "verdict",
    "window",
    "reason",
    "cause",
    "explained",
    "kind",
]
STATUSES = ("reproduced", "explained", "unexplained")
UNKNOWN = "unknown"
RESULT = "result"  # the kind of a number that the authors computed
INPUT = "input"  # the kind of a number that they chose, held fixed or counted
_NOT_REPRODUCED = "A conjecture for this number, which it does not give."
_NOT_COMPUTED = "No computation shows it for this number, so the ledger counts it as a conjecture."

Key = tuple[str, str]  # an item of the paper, such as a table, and a quantity in it


def verdict(published: str, recomputed: str) -> str:
    """Judge a recomputed number against a printed one.

    It is ``reproduced`` if it rounds to the printed digits or is within 0.1 %, ``close`` if it is within
    5 %, and otherwise it ``differs``. The trailing zeros of a whole number are not digits. A printed range
    is held to its nearest point. A date has no per cent: it matches or it differs.

    Parameters
    ----------
    published : str
        A number as the paper prints it, a range written ``low to high``, or a date such as ``2020-03-31``.
        It is text, so that its digits can be counted.
    recomputed : str
        Our number or date, also as text. One that is blank or not finite differs from any printed one.

    Returns
    -------
    {"reproduced", "close", "differs"}
        The verdict.

    Examples
    --------
    >>> from verhulst.claims import verdict
    >>> [verdict("0.23", ours) for ours in ("0.2257", "0.2201", "0.2")]
    ['reproduced', 'close', 'differs']
    >>> verdict("83000", "82640")
    'reproduced'
    """
    if not recomputed or _ISO_DATE.fullmatch(published):
        return "reproduced" if published == recomputed else "differs"
    ours = Decimal(recomputed)
    if not ours.is_finite():
        return "differs"

    if " to " in published:
        low, high = map(Decimal, published.split(" to "))
        theirs = min(max(ours, low), high)
        rounding = Decimal(0)
    else:
        theirs = Decimal(published)
        rounding = _unit_of_last_digit(published) / 2

    gap = abs(ours - theirs)
    if gap <= max(rounding, _REPRODUCED_WITHIN * abs(theirs)):
        return "reproduced"
    if gap <= _CLOSE_WITHIN * abs(theirs):
        return "close"
    return "differs"


def _unit_of_last_digit(printed: str) -> Decimal:
    """Return the unit of a printed number's last digit: 0.01 for "0.20", and 1000 for "83000"."""
    value = Decimal(printed)
    if _WHOLE_NUMBER.fullmatch(printed):
        value = value.normalize()  # drops the trailing zeros
    return Decimal(10) ** int(value.as_tuple().exponent)


@dataclass(frozen=True)
class Value:
    """A number as the ledger prints it, with its `last_place`, which tells the checks how far it may move."""

    text: str = ""
    place: str = EXACT

    @classmethod
    def of(cls, value: Any, digits: int, decimals: int | None) -> "Value":
        place = last_place(value, digits, decimals)
        if decimals is not None and isinstance(value, float):
            value = round(value, decimals)
        return cls(number(value, digits), place)


def status(published: str, recomputed: str, explained: str) -> str:
    """Return a row's status, one of `STATUSES`. It is explained if its cause reproduces the printed number."""
    if verdict(published, recomputed) == "reproduced":
        return "reproduced"
    return "explained" if verdict(published, explained) == "reproduced" else "unexplained"


def statuses(rows: pd.DataFrame) -> pd.Series:
    """Return the status of each row of a ledger that was read as text. An input has none, and is marked `INPUT`."""
    found = map(status, rows["published"], rows["recomputed"], rows["explained"])
    each = pd.Series(list(found), rows.index, dtype=object, name="status")
    return each.mask(rows["kind"] == INPUT, INPUT)


def tally(rows: pd.DataFrame) -> dict[str, int]:
    """Count the results with each status."""
    found = list(statuses(rows))
    return {name: found.count(name) for name in STATUSES}


def inputs_left_out(rows: pd.DataFrame) -> str:
    """Return a sentence that says how many of these rows are inputs, to follow any total of their results."""
    inputs = sum(rows["kind"] == INPUT)
    return f"Inputs, such as values that the authors chose, are left out: {inputs or 'there are none'}."


def causes(rows: pd.DataFrame) -> pd.DataFrame:
    """Tabulate each cause's reason and its rows by status. The one that explains most is first, the unknown last."""
    found: list[tuple[Any, ...]] = []
    for cause, group in rows[rows["verdict"] != "reproduced"].groupby("cause", sort=False):
        counts = statuses(group).value_counts().reindex(["explained", "unexplained", INPUT], fill_value=0)
        reasons = (
            group["reason"].str.removesuffix(f" {_NOT_REPRODUCED}").str.removesuffix(f" {_NOT_COMPUTED}")
        )
        found.append((cause, *counts, " ".join(reasons.unique())))
    found.sort(key=lambda row: (row[0] == UNKNOWN, -row[1]))
    return pd.DataFrame(found, columns=["cause", "explained", "unexplained", "inputs", "reason"])


def _capitalised(name: str) -> str:
    """Capitalise a name if it begins with a word. A symbol, such as γ or r, would become a different symbol."""
    begins_with_a_word = name.startswith("a ") or re.match("[a-z]{2}", name)
    return name[0].upper() + name[1:] if begins_with_a_word else name


def cause_lines(rows: pd.DataFrame) -> list[tuple[str, str]]:
    """Return two strings for each cause: its name with its counts, and its reason."""
    lines = []
    for cause, explained, unexplained, inputs, reason in causes(rows).to_numpy():
        counts = []
        if explained:
            counts.append(f"{explained} explained")
        if unexplained:
            words = "unexplained" if cause == UNKNOWN else "unexplained: a conjecture"
            counts.append(f"{unexplained} {words}")
        if inputs:
            counts.append("1 input" if inputs == 1 else f"{inputs} inputs")
        lead = f"{_capitalised(cause)} ({', '.join(counts)})."
        lines.append((lead, reason))
    return lines


def read_published(file: Path) -> tuple[dict[Key, str], dict[Key, str]]:
    """Read a paper's printed numbers and their kinds, by item and quantity. The default kind is `RESULT`."""
    rows = pd.read_csv(file, dtype=str, keep_default_na=False, index_col=[0, 1])
    kinds = rows.reindex(columns=["kind"], fill_value="")["kind"].replace("", RESULT)
    if wrong := set(kinds) - {RESULT, INPUT}:
        raise InputError(f"{file.name}: a kind must be {RESULT} or {INPUT}, not {min(wrong)!r}.")
    return rows.iloc[:, 0].to_dict(), kinds.to_dict()


class Ledger:
    """What a paper printed, and what its notebook has found for each number so far."""

    def __init__(self, paper: str, published: Mapping[Key, str], kinds: Mapping[Key, str]) -> None:
        self.paper = paper
        self.published = published
        self.kinds = kinds
        self._rows: dict[Key, dict[str, Value]] = {}

    def compare(self, key: Key, ours: Value, window: str, reason: str) -> None:
        judged = verdict(self.published[key], ours.text)
        if judged == "reproduced":
            cause = reason = ""
        else:
            cause = UNKNOWN
            reason = reason or "No cause was found."
        item, quantity = key
        texts = {
            "paper": self.paper,
            "item": item,
            "quantity": quantity,
            "published": self.published[key],
            "verdict": judged,
            "window": window,
            "reason": reason,
            "cause": cause,
            "explained": "",
            "kind": self.kinds[key],
        }
        row = {column: Value(text) for column, text in texts.items()}
        row["recomputed"] = ours
        self._rows[key] = row

    def explain(self, key: Key, value: Value, cause: str, reason: str) -> None:
        """Record a row's cause and its value with that cause, unless it is reproduced or explained by another."""
        row = self._row(key)
        published = self.published[key]
        so_far = status(published, row["recomputed"].text, row["explained"].text)
        explained_by_another = so_far == "explained" and row["cause"].text != cause
        if so_far == "reproduced" or explained_by_another:
            return
        if cause != UNKNOWN and self.kinds[key] == RESULT and verdict(published, value.text) != "reproduced":
            reason = f"{reason} {_NOT_REPRODUCED if value.text else _NOT_COMPUTED}"
        row.update(cause=Value(cause), reason=Value(reason), explained=value)

    def table(self, keys: Sequence[Key]) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return these rows as text, and the last place of each of their cells."""
        rows = [[self._row(key)[column] for column in COLUMNS] for key in keys]
        text = pd.DataFrame([[cell.text for cell in row] for row in rows], columns=COLUMNS)
        places = pd.DataFrame([[cell.place for cell in row] for row in rows], columns=COLUMNS)
        return text, places

    def entered(self) -> list[Key]:
        return list(self._rows)

    def missing(self) -> list[Key]:
        return [key for key in self.published if key not in self._rows]

    def _row(self, key: Key) -> dict[str, Value]:
        if key not in self._rows:
            raise ValueError(f"{key} is not in the ledger. Enter it with compare first.")
        return self._rows[key]
