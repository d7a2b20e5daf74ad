"""Find the table on a sheet: its header, its rows, and what each column holds."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property

import numpy as np
import pandas as pd

from verhulst._mathematics.errors import InputError
from verhulst._outbreak.counts.cells import Sheet
from verhulst._outbreak.counts.dates import is_date
from verhulst._outbreak.counts.numbers import is_blank, is_number, period_number
from verhulst._outbreak.counts.vocabulary import fold, meanings

TIME_WORDS = {"date", "day", "week", "month", "year"}


def _sort(cell: str) -> str:
    return "" if is_blank(cell) else "date" if is_date(cell) else "number" if is_number(cell) else "text"


def listing(names: Iterable[str], most: int = 8) -> str:
    quoted = [repr(name[:60]) for name in names]
    return ", ".join(quoted[:most]) + (f" and {len(quoted) - most} more" if len(quoted) > most else "")


def nearest(name: str, names: Iterable[str]) -> str:
    """The names most like `name`, those that contain it first."""
    folded, key = {fold(other): other for other in names if other}, fold(name)
    containing = sorted((k for k in folded if len(k) > 3 and (key in k or k in key)), key=len)
    similar = get_close_matches(key, list(folded)[:20_000], 4, cutoff=0)
    return listing(folded[k] for k in list(dict.fromkeys(containing[:3] + similar))[:4]) or "none"


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    names: list[str]  # empty strings if there is no header
    cells: np.ndarray
    lines: np.ndarray
    header_line: int
    across: list[int]  # the columns whose names are times, in a wide table

    def title(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    @cached_property
    def sample(self) -> np.ndarray:
        return self.cells[:: len(self.cells) // 100 + 1]

    @cached_property
    def holds(self) -> dict[int, str]:
        """What most cells of each column are: "date", "number", "text", or "" if all are blank."""
        sorts = {}
        for column in sorted(set(range(len(self.names))) - set(self.across)):
            filled = self.cells[self.cells[:, column] != "", column]
            found = [sort for sort in map(_sort, filled[:: len(filled) // 60 + 1]) if sort]
            sorts[column] = max(["date", "number", "text"], key=found.count) if found else ""
            if sorts[column] == "date" and found.count("number") > len(found) / 10:
                sorts[column] = "number"  # counts near 20 million can look like 20200301
        return sorts

    def find(self, name: str) -> int:
        """A column by its name, or by its number from 1."""
        for same in (str.strip, fold):
            if len(found := [i for i, other in enumerate(self.names) if same(other) == same(name)]) == 1:
                return found[0]
            if found:
                numbers = " and ".join(str(i + 1) for i in found)
                raise InputError(
                    f"Columns {numbers} are all called {name!r}. Give a number instead of the name."
                )
        if name.isdecimal() and len(name) < 6 and 1 <= int(name) <= len(self.names):
            return int(name) - 1
        raise InputError(f"There is no column {name!r}. The nearest are: {nearest(name, self.names)}.")

    def labels(self, column: int, rows: np.ndarray) -> tuple[np.ndarray, list[str]]:
        """A code for each row, and the distinct texts that the codes stand for."""
        codes, texts = pd.factorize(self.cells[rows, column])
        merged, distinct = pd.factorize(np.array([text.strip() for text in texts], dtype=object))
        return merged[codes], list(distinct)


def _times_across(row: list[str], sorts: list[str], below: list[str]) -> list[int]:
    """The cells of a row that make it the header of a wide table."""
    dates = [i for i, sort in enumerate(sorts) if sort == "date"]
    if len(dates) >= 2 and 2 * sum(below[i] == "date" for i in dates) < len(dates) and "number" not in sorts:
        return dates if len(dates) > 2 or "number" in below else []
    row = [period_number(cell) for cell in row]
    numbered = [i for i, cell in enumerate(row) if cell.isdecimal() and len(cell) < 6]
    steps = set(np.diff([int(row[i]) for i in numbered]))
    alone = len(numbered) >= sorts.count("number") and not dates and numbered[:1] != [0]
    if len(numbered) >= 4 and steps in ({1}, {-1}, {5}, {7}, {10}) and alone and "date" not in below:
        return numbered
    return []


def _header(rows: list[list[str]]) -> tuple[int | None, list[int]]:
    """The header's position among the first rows, and its times if the table is wide."""
    sorts = [[_sort(cell) for cell in row] for row in rows]
    filled = [len(row) - row.count("") for row in sorts]
    data = [i for i, row in enumerate(sorts) if "number" in row or "date" in row]
    if not data:
        raise InputError("No numbers were found near the top. Is this a table of counts?")
    usual = np.median([filled[i] for i in data])
    best, best_score = None, (0.0, False)
    for i, row in enumerate(sorts[:-1]):
        wide_enough = filled[i] >= max(usual / 2, min(usual, 2))
        if wide_enough and (across := _times_across(rows[i], row, sorts[i + 1])):
            return i, across
        if sum(j < i and filled[j] >= usual for j in data) > 2:
            break  # the table has begun
        like_data = "number" in row and all(
            a == b or "" in (a, b) for a, b in zip(row, sorts[i + 1], strict=True)
        )
        if wide_enough and "text" in row and "date" not in row and not like_data and i < data[-1]:
            score = (row.count("text"), any(meanings(cell) & TIME_WORDS for cell in rows[i]))
            if score > best_score or (score == best_score and not any(j < i for j in data)):
                best, best_score = i, score
    return best, []


def _fill_down(cells: np.ndarray, names: list[str]) -> np.ndarray:
    """A place or a year that is written once, or merged, above a run of blanks holds for the run."""
    for column, name in enumerate(names if len(cells) else []):
        if meanings(name) & {"place", "year"} and cells[0, column]:
            heads = np.flatnonzero(cells[:, column] != "")
            if 2 * len(heads) < len(cells) and len(set(cells[heads, column])) == len(heads):
                cells[:, column] = cells[heads, column].repeat(np.diff([*heads, len(cells)]))
    return cells


def find_table(sheet: Sheet) -> Table:
    filled = sheet.cells != ""
    comments = np.array([cell.startswith("#") for cell in sheet.cells[:, 0]], dtype=bool)
    keep = filled.any(axis=1)
    cells, lines, comments = sheet.cells[keep], sheet.lines[keep], comments[keep]
    used = np.flatnonzero(filled.any(axis=0))
    if not len(used):
        raise InputError("The file is empty.")
    cells = cells[:, : used[-1] + 1]
    top = np.flatnonzero(~comments | (np.arange(len(cells)) == np.argmin(comments) - 1))[:60]
    rows = [[cell.strip().lstrip("# ") for cell in cells[i]] for i in top]
    at, across = _header(rows[: max(12, 6000 // cells.shape[1])])
    body = ~comments & (np.arange(len(cells)) > (-1 if at is None else top[at]))
    if at is None:
        return Table(sheet, [""] * cells.shape[1], cells[body], lines[body], 0, [])
    names = [" ".join(name.split()) for name in rows[at]]
    cells = cells[body] if across else _fill_down(cells[body], names)
    return Table(sheet, names, cells, lines[body], lines[top[at]], across)
