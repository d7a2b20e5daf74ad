"""Stage 6: choose the column of counts, and make a record of each count with its time and labels.

From here on, the layout of the table no longer matters. A new layout needs a function in `layouts`.
"""

from dataclasses import dataclass

import pandas as pd

from verhulst._mathematics.errors import InputError
from verhulst._outbreak.counts.records.count_column import choose_count_column
from verhulst._outbreak.counts.records.labels import (
    coarse_to_fine,
    has_several_series,
    read_labels,
    require_one_region,
)
from verhulst._outbreak.counts.records.layouts import long_records, wide_records
from verhulst._outbreak.counts.request import Request
from verhulst._outbreak.counts.times import TimedSelection

__all__ = ["Provenance", "Records", "has_several_series", "read_records"]


@dataclass(frozen=True)
class Provenance:
    """What the earlier stages took from the file, for the account of the reading."""

    format: str
    region: str
    time: str
    has_header: bool
    unit: str  # what a record is in the file: "rows" or "cells"
    n_not_asked_for: int  # in that unit


@dataclass(frozen=True, eq=False)
class Records:
    """The counts that were asked for, as the file has them: unsorted, and perhaps several for one time.

    Both frames have the columns ``time``, ``value``, ``line`` (in the file) and ``row`` (in the table),
    and one for each key of `label_titles`.
    """

    complete: pd.DataFrame  # never empty
    incomplete: pd.DataFrame  # those without a time or without a value
    label_titles: dict[int, str]  # from coarse to fine
    name: str  # of the counts; empty if the table gives none
    provenance: Provenance


def _provenance(timed: TimedSelection) -> Provenance:
    selection = timed.selection
    table = selection.table
    n_other_rows = len(table.cells) - len(selection.rows)
    records_per_row = len(table.wide_columns) if table.is_wide else 1
    return Provenance(
        format=table.format,
        region=selection.description,
        time=timed.description,
        has_header=bool(table.header_line),
        unit="cells" if table.is_wide else "rows",
        n_not_asked_for=n_other_rows * records_per_row,
    )


def read_records(timed: TimedSelection, request: Request) -> Records:
    """Read the counts as numbers, and check that they are of one region."""
    selection = timed.selection
    table = selection.table
    label_columns = selection.roles.labels

    names = [label for label in selection.measure_labels if label]
    if table.is_wide:
        frame = wide_records(timed, request)
    else:
        dated_rows = selection.rows[timed.times.notna()]
        count_column = choose_count_column(selection, dated_rows, request)
        frame = long_records(timed, count_column, request)
        names.append(table.title(count_column))
    name = ", ".join(names)
    for column in label_columns:
        frame[column] = read_labels(table, column, frame["row"].to_numpy())

    is_complete = frame["time"].notna() & frame["value"].notna()
    complete = frame[is_complete]
    if complete.empty:
        raise InputError(f"There are no counts in {name or 'the table'} for the rows asked for.")
    require_one_region(table, label_columns, complete, request)

    label_titles = {column: table.title(column) for column in coarse_to_fine(table, label_columns, complete)}
    return Records(complete, frame[~is_complete], label_titles, name, _provenance(timed))
