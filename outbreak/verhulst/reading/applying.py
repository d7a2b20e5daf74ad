"""Carry out a `Reading`. Nothing here guesses: it has no word lists and no thresholds."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import product

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.anomalies import without_final_zeros
from verhulst.arrays import Array, Indices
from verhulst.reading.dates import Spelling, to_date
from verhulst.reading.files import File
from verhulst.reading.numerals import is_number, parse_numbers, parse_periods
from verhulst.reading.record import CUMULATIVE, Reading
from verhulst.reading.table import Table, table_of
from verhulst.series import checked, label

# What becomes of a record. Each row that is kept gives one, or in a wide table one for each time.
USED, BLANK, UNDATED = "used", "blank", "with no date"
SUPERSEDED, UNFINISHED, DROPPED = "superseded by a later release", "unfinished", "dropped from the end"
NOT_ADDED = "parts of a total, repeats or final zeros"


@dataclass(frozen=True, eq=False)
class Applied:
    cases: pd.Series  # running totals, in time order
    records: pd.DataFrame
    warnings: list[str]


def time_cells(table: Table, reading: Reading, rows: Indices) -> tuple[np.ndarray, np.ndarray]:
    """Return the text and the line number of each row's time, or of each wide column's.

    A time that is spread over several columns is joined into one cell.
    """
    if reading.wide:
        names = np.array(table.names, dtype=object)[list(reading.wide)]
        return names, np.full(len(names), reading.header_line)
    lines = table.lines[rows]
    if len(reading.time) == 1:
        codes, texts = table.factorize(reading.time[0], rows)
        return np.array(texts, dtype=object)[codes], lines

    by_column = [
        parse_periods(table.cells[rows, column], lines, table.title(column)) for column in reading.time
    ]
    joiner = "-" if len(by_column) == 3 else "-M" if reading.spelling.second_is_month else " week "
    cells = []
    for row, numbers in zip(rows, np.transpose(by_column), strict=True):
        if not np.isnan(numbers).any():
            cells.append(joiner.join(f"{number:.0f}" for number in numbers))
        else:  # the month may be a name
            cells.append(" ".join([*table.cells[row, list(reading.time[:0:-1])], f"{numbers[0]:.0f}"]))
    return np.array(cells, dtype=object), lines


def spelled_out(codes: Array) -> np.ndarray:
    """Write period codes as text, such as 202509 as "2025-09". NaN becomes an empty string."""
    return np.array(
        ["" if np.isnan(code) else f"{code // 100:.0f}-{code % 100:02.0f}" for code in codes], object
    )


def parse_times(cells: np.ndarray, lines: np.ndarray, spelling: Spelling, name: str = "") -> pd.Index:
    """Parse cells into an index of dates or floats, with a missing value where a cell holds no time."""
    if spelling.form != "dates":
        numbers = parse_periods(cells, lines, name)
        if spelling.form == "numbers":
            return pd.Index(numbers)
        cells = spelled_out(numbers) if spelling.form == "codes" else numbers // spelling.ticks_a_day
    codes, distinct = pd.factorize(cells)
    dates: list[date | None]
    if spelling.form == "serial":
        dates = [spelling.epoch + timedelta(days=day) for day in distinct]
    else:
        dates = [to_date(cell, spelling) for cell in distinct]
    # The same unit in every version of pandas. A missing number has the code -1.
    times = pd.DatetimeIndex(np.array([*dates, None], dtype="datetime64[D]")[codes]).as_unit("us")
    return times + (
        pd.offsets.MonthEnd(0) if spelling.to_end == "month" else pd.Timedelta(days=spelling.to_end)
    )


def times_of(table: Table, reading: Reading, rows: Indices) -> pd.Index:
    if reading.wide or reading.time:
        name = " + ".join(map(table.title, reading.time)) or "the date header"
        return parse_times(*time_cells(table, reading, rows), reading.spelling, name)
    if len(table.names) == 1:  # in a single column, an empty line is a blank count
        return pd.Index(table.lines[rows] - table.lines[rows[0]], dtype=float)
    return pd.Index(np.arange(len(rows)), dtype=float)


def count_cells(table: Table, reading: Reading) -> pd.DataFrame:
    """Collect the cells of counts, as a frame with the ``time``, ``cell``, ``line`` and ``row`` of each record."""
    rows = table.rows(*reading.keep)
    times = times_of(table, reading, rows)
    if reading.wide:
        cells = table.cells[rows][:, reading.wide].ravel()
        times, rows = np.tile(times, len(rows)), np.repeat(rows, len(reading.wide))
    elif reading.line_list:
        fields = table.cells[rows]
        is_note = (
            times.isna() & ((fields != "").sum(axis=1) == 1) & [" " in cell.strip() for cell in fields[:, 0]]
        )
        counts = ~is_note
        if reading.column is not None:
            counts = np.array([cell.strip().startswith("1") for cell in fields[:, reading.column]])
        times, rows, cells = times[counts], rows[counts], np.full(counts.sum(), "1", dtype=object)
    else:
        cells = table.cells[rows, reading.column]
        # Text is a note, not a faulty count, if it has no time or, without times, is above or below all numbers.
        is_text = ~np.array(list(map(is_number, cells)))
        is_outside = np.logical_and.accumulate(is_text) | np.logical_and.accumulate(is_text[::-1])[::-1]
        cells[is_text & times.isna() if reading.time else is_outside] = ""
    cells = pd.Series(cells, dtype=object)
    return pd.DataFrame({"time": times, "cell": cells, "line": table.lines[rows], "row": rows})


def records_of(table: Table, reading: Reading) -> pd.DataFrame:
    """Parse a table into records, one for each count.

    Each has a ``time``, ``line``, ``row`` and ``value``, its labels under their columns' numbers, and its ``fate``
    so far: whether it is used, or why not.
    """
    records = count_cells(table, reading)
    rows, lines = records["row"].to_numpy(), records["line"].to_numpy()
    name = "the counts" if reading.column is None else repr(table.title(reading.column))
    values = parse_numbers(records.pop("cell").to_numpy(), lines, reading.decimal, name)
    records["value"] = np.where(np.isin(values, reading.missing_codes), np.nan, values)
    for column in reading.labels:
        records[column] = table.labels(column, rows)

    is_superseded = np.zeros(len(records), dtype=bool)
    for column, spelling in reading.releases:
        released = pd.Series(parse_times(table.cells[rows, column], lines, spelling)).mask(is_superseded)
        latest = released.groupby([records[key] for key in ("time", *reading.labels)]).transform("max")
        is_superseded |= (released < latest).to_numpy()
    is_late = reading.last_finished is not None and records["time"] > reading.last_finished
    causes = [is_superseded, records["time"].isna(), records["value"].isna(), is_late]
    records["fate"] = np.select(causes, [SUPERSEDED, UNDATED, BLANK, UNFINISHED], USED).astype(object)
    return records


def _part_numbers(records: pd.DataFrame, reading: Reading) -> Indices:
    """Find the position in `reading.parts` of each record's part, or -1 if it is in none."""
    number_of: dict[tuple[int, ...], dict[tuple[str, ...], int]] = defaultdict(dict)
    for number, part in enumerate(reading.parts):
        for labels in product(*(keep.labels for keep in part)):
            number_of[tuple(keep.column for keep in part)][labels] = number
    numbers = np.full(len(records), -1)
    for columns, known in number_of.items():
        keys = records[list(columns)].to_numpy()
        numbers = np.maximum(numbers, [known.get(tuple(key), -1) for key in keys])
    return numbers


def added_up(records: pd.DataFrame, reading: Reading) -> tuple[pd.Series, list[str]]:
    """Add up the records into one value for each time, and return the values with any warnings.

    The ``fate`` of the records that are not added, or are dropped from the end, is updated in place.
    """
    used = records[records["fate"] == USED]
    used = used.assign(part=_part_numbers(used, reading))
    is_added = used["part"] >= 0
    if not reading.adds_repeats:
        is_added &= ~used.duplicated(["time", "part"], keep="last")
    records.loc[used.index[~is_added], "fate"] = NOT_ADDED
    by_part = used[is_added].groupby(["time", "part"])["value"].sum().unstack()

    warnings = []
    if reading.kind == CUMULATIVE:  # a part that skips a date has not gone to zero
        skips = (by_part.isna() & by_part.ffill().notna()).stack()
        by_part = by_part.ffill()
        if skips.any():
            time, part = skips.idxmax()
            name = ", ".join(keep.labels[0] for keep in reading.parts[part])
            warnings.append(
                f"Some parts have no count on some dates, such as {name!r} on {label(time)}. "
                "Their last total is carried forward."
            )
    values = by_part.sum(axis=1)
    if reading.step:  # between a line list's cases, there were none
        first, last = values.index[[0, -1]]
        is_dated = isinstance(first, pd.Timestamp)
        periods = (
            pd.date_range(first, last, freq=reading.step, unit="us")
            if is_dated
            else np.arange(first, last + 1)
        )
        values = values.reindex(periods, fill_value=0)
    if reading.drop_last >= len(values):
        raise InputError(f"--drop-last {reading.drop_last} leaves nothing of the {len(values)} periods.")
    values = values.iloc[: len(values) - reading.drop_last]
    records.loc[(records["fate"] == USED) & (records["time"] > values.index[-1]), "fate"] = DROPPED
    return values, warnings


def carried_over(totals: pd.Series, restarts: pd.Index | tuple) -> pd.Series:
    """Undo the restarts of running totals, by carrying over the total reached before each."""
    return totals + totals.shift(fill_value=0).where(totals.index.isin(restarts), 0).cumsum()


def apply(file: File, reading: Reading) -> Applied:
    records = records_of(table_of(file, reading), reading)
    values, warnings = added_up(records, reading)
    if reading.kind == CUMULATIVE:
        totals = carried_over(values, reading.restarts)
        totals, about_zeros = without_final_zeros(totals.clip(lower=0) if reading.clips_at_zero else totals)
        warnings += about_zeros
        records.loc[(records["fate"] == USED) & (records["time"] > totals.index[-1]), "fate"] = NOT_ADDED
    else:
        totals = values.cumsum()

    cases = checked(totals).rename(reading.name)
    if isinstance(cases.index, pd.DatetimeIndex):
        return Applied(cases.rename_axis("date"), records, warnings)
    is_whole = not (cases.index % 1).any()
    return Applied(
        cases.set_axis(cases.index.astype(int if is_whole else float).rename("time")), records, warnings
    )
