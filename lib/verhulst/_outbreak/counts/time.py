"""Which column of a long table is its time, and the time of each row."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from verhulst._mathematics.errors import InputError
from verhulst._outbreak.counts.dates import is_date, numbers_as_dates, parse_dates
from verhulst._outbreak.counts.numbers import is_blank, is_number, parse_numbers, period_number
from verhulst._outbreak.counts.table import TIME_WORDS, Table, listing
from verhulst._outbreak.counts.vocabulary import meanings

_MEASURES = {"cases", "positives", "deaths", "other", "derived", "new", "running", "total"}


def _numbers(cells: np.ndarray, lines: np.ndarray, name: str) -> np.ndarray:
    bare = map(period_number, cells)
    kept = np.array([cell if is_number(cell) else "" for cell in bare], dtype=object)
    return parse_numbers(kept, lines, "," if any("," in cell for cell in kept) else ".", name)


def _one_of_the_dates(table: Table, dated: list[int]) -> int:
    variety = {column: len(set(table.sample[:, column])) for column in dated}
    varied = [column for column in dated if variety[column] > max(variety.values()) / 5]
    plain = [column for column in varied if meanings(table.names[column]) <= {"date", "day"}]
    if len(plain) == 1:
        return plain[0]
    together = len({tuple(row) for row in table.sample[:, varied]})
    if together == max(variety.values()):  # one time in two spellings, or the two ends of a week
        return max(varied, key=lambda column: (variety[column], "date" in meanings(table.names[column])))
    raise InputError(
        f"Several columns on line {table.header_line} hold dates: {listing(map(table.title, varied))}. "
        "Choose one with --date-column."
    )


def time_columns(table: Table, chosen: str | None) -> list[int]:
    """One column; or year and week, or year, month and day; or none, if rows are simply in order."""
    if chosen is not None:
        return [table.find(chosen)]
    says = {column: meanings(table.names[column]) for column in table.holds}
    timely = [column for column in says if says[column] & TIME_WORDS and not says[column] & _MEASURES]
    dated = [column for column, sort in table.holds.items() if sort == "date"]
    if any(len(set(table.sample[:, column])) > 1 for column in dated) or (
        dated and set(timely) <= set(dated)
    ):
        return [_one_of_the_dates(table, [c for c in dated if not says[c] & _MEASURES] or dated)]
    timely = [column for column in timely if column not in dated]  # those left are a stamp of the last update
    timely.sort(key=lambda column: table.holds[column] != "number")
    named = {word: column for column in timely[::-1] for word in says[column] & TIME_WORDS}
    for parts in (["year", "month", "day"], ["year", "month", "date"], ["year", "week"], ["year", "month"]):
        columns = [named.get(part, -1) for part in parts]
        if len(set(columns) - {-1}) == len(parts) and table.holds[columns[0]] == "number":
            return columns
    if timely:
        return [next(named[word] for word in ("date", "day", "week", "month", "year") if word in named)]
    numeric = [column for column, sort in table.holds.items() if sort == "number"]
    if len(numeric) > 1 and not says[numeric[0]] & (_MEASURES - {"derived"}):
        steps = np.diff(_numbers(table.cells[:500, numeric[0]], table.lines[:500], "the first column"))
        if max((steps > 0).mean(), (steps < 0).mean()) > 0.8 if len(steps) else False:
            return numeric[:1]
    # Text that changes from row to row is probably a time that we cannot read. Say so, rather than count rows.
    texts = [
        column for column, sort in table.holds.items() if sort == "text" and "remark" not in says[column]
    ]
    return [
        column for column in texts if 5 * len(set(table.sample[:, column]) - {""}) > len(table.sample) + 5
    ][:1]


def _combined(table: Table, columns: list[int], rows: np.ndarray) -> np.ndarray:
    """Separate years, months or weeks, and days, written as one date."""
    if table.holds[columns[1]] == "text" and "month" in meanings(table.names[columns[1]]):
        return np.array([" ".join(parts[::-1]) for parts in table.cells[rows][:, columns]], dtype=object)
    parts = np.transpose([_numbers(table.cells[rows, c], table.lines[rows], table.title(c)) for c in columns])
    weeks = len(columns) == 2 and "week" in meanings(table.names[columns[1]])
    joint = "-" if len(columns) == 3 else "-W" if weeks else "-M"
    return np.array(
        ["" if np.isnan(p).any() else joint.join(f"{n:.0f}" for n in p) for p in parts], dtype=object
    )


def read_times(
    table: Table, columns: list[int], rows: np.ndarray, dayfirst: bool | None
) -> tuple[pd.Index, str]:
    """The time of each row, missing where there is none, and how it was read."""
    lines = table.lines[rows]
    if not columns:
        # In a single column, an empty line is a blank count.
        steps = lines - lines[0] if len(table.names) == 1 else np.arange(len(rows))
        return pd.Index(steps, dtype=float), "none found, so the rows are numbered from 0"
    name = " + ".join(map(table.title, columns))
    if len(columns) > 1:
        return parse_times(_combined(table, columns, rows), lines, name, dayfirst)
    codes, texts = table.labels(columns[0], rows)
    cells = np.array(texts, dtype=object)[codes]
    try:
        return parse_times(cells, lines, name, dayfirst)
    except InputError as error:
        if "ambiguous" not in str(error):
            raise
    # The other regions' rows may show whether the day or the month comes first.
    elsewhere = _first_lines(map(str.strip, table.cells[:, columns[0]]), table.lines)
    return parse_times(cells, lines, name, dayfirst, elsewhere)


def _first_lines(cells: Iterable[str], lines: np.ndarray) -> dict[str, int]:
    """Each distinct cell, with the line on which it first stands."""
    first: dict[str, int] = {}
    for cell, line in zip(cells, lines, strict=True):
        first.setdefault(cell, line)
    return first


def parse_times(
    cells: np.ndarray,
    lines: np.ndarray,
    name: str,
    dayfirst: bool | None,
    elsewhere: dict[str, int] | None = None,
) -> tuple[pd.Index, str]:
    first_lines = _first_lines(cells, lines)
    dated = {cell: line for cell, line in (first_lines | (elsewhere or {})).items() if is_date(cell)}
    if 2 * len(dated) > sum(not is_blank(cell) and any(map(str.isdigit, cell)) for cell in first_lines):
        dates, how = parse_dates(dated, name, dayfirst)
        return pd.DatetimeIndex([dates.get(cell) for cell in cells]).as_unit("us"), f"{name} ({how})"
    values = _numbers(cells, lines, name)
    known = values[~np.isnan(values)]
    filled = [cell for cell in first_lines if not is_blank(cell)] or [cells[0]]
    no_year = "date" in meanings(name) and any(re.fullmatch(r"\d\d?[.,]\d\d\.?", cell) for cell in filled)
    if 2 * len(np.unique(known)) < len(filled) or no_year:
        raise InputError(
            f"{filled[0][:40]!r} on line {first_lines[filled[0]]} cannot be read as a date or a day number. "
            "Dates need a year, as in 2020-03-31. If the time is in another column, name it with --date-column."
        )
    if disguised := numbers_as_dates(list(known), name):
        dates = dict(zip(known, disguised[0], strict=True))
        index = pd.DatetimeIndex([dates.get(value) for value in values]).as_unit("us")
        return index, f"{name} ({disguised[1]})"
    wraps = known.max() <= 53 and (np.abs(np.diff(known)) > 26).any() and len(known) == len(set(known))
    if wraps and "week" in meanings(name):
        raise InputError(f"The numbers in {name} start again at New Year. Add a column with the year.")
    return pd.Index(values), f"{name} (numbers)"
