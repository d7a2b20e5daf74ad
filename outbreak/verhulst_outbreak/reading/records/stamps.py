"""What a file shows of when its counts were taken: earlier releases of a count, and a period not yet over."""

import re

import numpy as np
import pandas as pd

from verhulst.series import label
from verhulst_outbreak.reading.dates import side_dates
from verhulst_outbreak.reading.request import Request
from verhulst_outbreak.reading.selection import Selection
from verhulst_outbreak.reading.table import CellType, Table
from verhulst_outbreak.reading.vocabulary import hints, normalize

_STAMP_IN_TITLE = re.compile(
    r"\b(?:as of|as at|updated|extracted|downloaded|(?:daten)?stand)\b(?: on)?\W*(.+)", re.IGNORECASE
)
_MIN_WHOLE_WEEK_SHARE = 0.7  # of the rows; a rule of thumb
_MAX_UNFINISHED_SHARE = 0.5  # what holds for most of the rows is no sign of an unfinished end
_FLAG_HINTS = {"finished", "unfinished", "days covered"}
_YES = {"true", "yes", "y", "1"}
_NO = {"false", "no", "n", "0"}


def _dates(table: Table, column: int, frame: pd.DataFrame, request: Request) -> pd.Series:
    """Each record's date in a column that is not its time; NaT if it has none."""
    cells = table.cells[frame["row"], column]
    date_of = side_dates(cells, request.dayfirst)
    return pd.Series(pd.DatetimeIndex([date_of.get(cell) for cell in cells]), frame.index)


def _other_date_columns(selection: Selection) -> list[int]:
    return [
        column
        for column in selection.table.columns_of_type(CellType.DATE)
        if column not in selection.roles.time
    ]


def without_earlier_releases(selection: Selection, frame: pd.DataFrame, request: Request) -> pd.DataFrame:
    """An archive repeats each count with every release. Only the latest release of each is kept."""
    table = selection.table
    for column in _other_date_columns(selection):
        if "vintage" in table.hints(column):
            released = _dates(table, column, frame, request)
            series_and_time = [frame[key] for key in ("time", *selection.roles.labels)]
            latest = released.groupby(series_and_time).transform("max")
            frame = frame[~(released < latest)]
    return frame


def _early_stamps(selection: Selection, frame: pd.DataFrame, request: Request) -> list[tuple[pd.Series, str]]:
    """For each stamp of when the counts were taken: which records end after it, and the stamp in words."""
    table = selection.table
    found = []
    for column in _other_date_columns(selection):
        stamps = _dates(table, column, frame, request)
        is_named = table.hints(column) & {"vintage", "stamp"}
        is_early = stamps < frame["time"]
        # Any other date that never changes is a stamp too, if it lies within the last period.
        within_last = stamps.nunique() == 1 and frame["time"][is_early].nunique() == 1
        if is_early.any() and (is_named or within_last):
            found.append((is_early, f"{table.title(column)} is {label(stamps[is_early].max())}"))

        days_covered = (frame["time"] - stamps).dt.days + 1
        if (days_covered == 7).mean() > _MIN_WHOLE_WEEK_SHARE:  # this column holds the starts of weeks
            found.append((days_covered < 7, "that week has fewer than seven days"))

    for title in table.titles:
        stamp = _STAMP_IN_TITLE.search(title)
        for day in side_dates([stamp[1].strip(" .)")] if stamp else [], request.dayfirst).values():
            found.append((frame["time"] > pd.Timestamp(day), f"the counts are as of {day}"))
    return found


def _flags(selection: Selection, frame: pd.DataFrame) -> list[tuple[pd.Series, str]]:
    """For each column that may say so: which records it calls unfinished, and the column in words."""
    table = selection.table
    found = []
    for column in set(table.column_types) - set(selection.roles.time):
        hint, title = table.hints(column), table.title(column)
        if table.column_types[column] is not CellType.TEXT and not hint & _FLAG_HINTS:
            continue
        codes, texts = table.factorize(column, frame["row"].to_numpy())
        if "days covered" in hint:
            says_so = [text in list("123456") and "7" in texts for text in texts]
        else:
            answers = _YES if "unfinished" in hint else _NO if "finished" in hint else set()
            says_so = [normalize(text) in answers or "unfinished" in hints(text) for text in texts]
        found.append((pd.Series(np.array(says_so)[codes], frame.index), f"the column {title!r} says so"))
    return found


def without_unfinished_periods(
    selection: Selection, frame: pd.DataFrame, request: Request
) -> tuple[pd.DataFrame, list[str]]:
    """The records without the last periods, if the file shows that those were not over. Also a warning."""
    evidence = _flags(selection, frame)
    if pd.api.types.is_datetime64_any_dtype(frame["time"]):
        evidence += _early_stamps(selection, frame, request)

    for is_unfinished, reason in evidence:
        last_finished = frame["time"][~is_unfinished].max()
        is_later = frame["time"] > last_finished
        if is_later.any() and is_unfinished.mean() < _MAX_UNFINISHED_SHARE:
            first = label(frame["time"][is_later].min())
            return frame[~is_later], [f"From {first} on, the counts are unfinished and left out: {reason}."]
    return frame, []
