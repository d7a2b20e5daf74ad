"""Signs of when a file's counts were taken: earlier releases of a count, and a period that is not yet over."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.reading.applying import parse_times
from verhulst.reading.guessing.columns import DATE, TEXT, Columns
from verhulst.reading.guessing.times import side_spelling
from verhulst.reading.guessing.vocabulary import hints, normalize
from verhulst.reading.record import GUESSED, PROVED, Decision, Reading, Request
from verhulst.series import label

_STAMP = re.compile(
    r"\b(?:as of|as at|updated|extracted|downloaded|(?:daten)?stand)\b(?: on)?\W*(.+)", re.IGNORECASE
)
_ANSWERS = {"unfinished": {"true", "yes", "y", "1"}, "finished": {"false", "no", "n", "0"}}


def guess_releases(columns: Columns, request: Request, reading: Reading) -> Reading:
    """Find the columns of release dates, in an archive that repeats each count with every release."""
    for column in (
        c for c in columns.of_type(DATE) if c not in reading.time and "vintage" in columns.hints(c)
    ):
        cells = columns.table.cells[columns.table.rows(*reading.keep), column]
        if len(set(cells)) > 1 and (spelling := side_spelling(cells, request.dayfirst)):
            reading = reading.decided(
                "releases", Decision(GUESSED), releases=(*reading.releases, (column, spelling))
            )
    return reading


def _dates(cells: np.ndarray, request: Request) -> pd.Index:
    spelling = side_spelling(cells, request.dayfirst)
    return (
        parse_times(cells, np.zeros(len(cells)), spelling)
        if spelling
        else pd.DatetimeIndex([None] * len(cells))
    )


def _signs(
    columns: Columns, request: Request, reading: Reading, records: pd.DataFrame
) -> Iterator[tuple[np.ndarray, str]]:
    """Yield each sign of unfinished counts, as a mask of the records that it marks and a reason in words."""
    table, rows, times = columns.table, records["row"].to_numpy(), pd.Index(records["time"])
    others = [column for column in columns.types if column not in reading.time]
    for column in others:
        hint = columns.hints(column)
        if columns.types[column] == TEXT or hint & {"days covered", *_ANSWERS}:
            codes, texts = table.factorize(column, rows)
            answers = next((_ANSWERS[key] for key in _ANSWERS if key in hint), set())
            says_so = [normalize(text) in answers or "unfinished" in hints(text) for text in texts]
            if "days covered" in hint:
                says_so = [text in list("123456") and "7" in texts for text in texts]
            yield np.array(says_so)[codes], f"the column {table.title(column)!r} says so"
    if not isinstance(times, pd.DatetimeIndex):
        return

    for column in others:
        if columns.types[column] != DATE:
            continue
        stamps = _dates(table.cells[rows, column], request)
        is_early = stamps < times
        # Whatever its name, a date that never changes is a stamp if it lies within the last period.
        is_stamp = (
            columns.hints(column) & {"vintage", "stamp"} or stamps.nunique() == times[is_early].nunique() == 1
        )
        if is_stamp and is_early.any():
            yield is_early, f"{table.title(column)} is {label(stamps[is_early].max())}"
        days_covered = (times - stamps).days + 1
        if np.mean(days_covered == 7) > 0.7:  # this column holds the starts of weeks
            yield days_covered < 7, "that week has fewer than seven days"
    for title in table.sheet.cells[table.sheet.lines < reading.header_line]:
        if stamp := _STAMP.search(" ".join(title)):
            for day in _dates(np.array([stamp[1].strip(" .)")], dtype=object), request).dropna():
                yield times > day, f"the counts are as of {label(day)}"


def guess_last_finished(
    columns: Columns, request: Request, reading: Reading, records: pd.DataFrame
) -> Reading:
    if records.empty:
        raise InputError(
            f"There are no counts in {reading.decisions['column'].reason or 'the table'} for the rows asked for."
        )
    for is_unfinished, reason in _signs(columns, request, reading, records):
        last = records["time"][~is_unfinished].max()
        later = records["time"][records["time"] > last]
        if len(later) and is_unfinished.mean() < 0.5:  # what holds for most rows is no sign of an end
            reading = reading.decided("last period", Decision(PROVED), last_finished=last)
            return reading.warned(
                f"From {label(later.min())} on, the counts are unfinished and left out: {reason}."
            )
    return reading
