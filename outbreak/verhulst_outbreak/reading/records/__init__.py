"""Stage 6: choose the column of counts, and make a record of each count with its time and labels.

From here on, the layout of the table no longer matters. A new layout needs a function in `layouts`.
"""

from dataclasses import dataclass, field, replace

import pandas as pd

from verhulst import InputError
from verhulst_outbreak.reading.records.companions import kind_by_companion
from verhulst_outbreak.reading.records.count_column import choose_count_column, other_measure_warnings
from verhulst_outbreak.reading.records.labels import (
    coarse_to_fine,
    has_several_series,
    read_labels,
    require_one_region,
    telling_labels,
)
from verhulst_outbreak.reading.records.layouts import long_records, wide_records
from verhulst_outbreak.reading.records.line_list import line_list_records
from verhulst_outbreak.reading.records.stamps import without_earlier_releases, without_unfinished_periods
from verhulst_outbreak.reading.records.values import blank_missing_value_codes
from verhulst_outbreak.reading.request import INCIDENT, Request
from verhulst_outbreak.reading.times import TimedSelection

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
    n_superseded: int = 0  # by a later release
    n_unfinished: int = 0
    is_line_list: bool = False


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
    known_kind: tuple[str, str] | None = None  # and the reason, if the rest of the table shows it
    warnings: list[str] = field(default_factory=list)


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


def _count_rows(timed: TimedSelection, reason: str) -> Records:
    frame, warnings = line_list_records(timed)
    is_dated = frame["time"].notna()
    n_cases = int(frame["value"].sum())
    provenance = replace(
        _provenance(timed), is_line_list=True, n_not_asked_for=len(timed.selection.table.cells) - n_cases
    )
    known_kind = INCIDENT, f"a line list: {reason}"
    return Records(frame[is_dated], frame[~is_dated], {}, "cases", provenance, known_kind, warnings)


def read_records(timed: TimedSelection, request: Request) -> Records:
    """Read the counts as numbers, and check that they are of one region."""
    selection = timed.selection
    table = selection.table
    if selection.line_list:
        return _count_rows(timed, selection.line_list.reason)

    names = [label for label in selection.measure_labels if label]
    known_kind, warnings = None, []
    if table.is_wide:
        frame = wide_records(timed, request)
    else:
        dated_rows = selection.rows[timed.times.notna()]
        count_column = choose_count_column(selection, dated_rows, request)
        frame = long_records(timed, count_column, request)
        names.append(table.title(count_column))
        known_kind = kind_by_companion(selection, count_column, dated_rows, request.decimal)
        warnings += other_measure_warnings(selection, count_column)
    name = ", ".join(names)
    warnings += blank_missing_value_codes(frame)
    for column in selection.roles.labels:
        frame[column] = read_labels(table, column, frame["row"].to_numpy())

    latest = without_earlier_releases(selection, frame, request)
    is_complete = latest["time"].notna() & latest["value"].notna()
    if not is_complete.any():
        raise InputError(f"There are no counts in {name or 'the table'} for the rows asked for.")
    complete, unfinished_warnings = without_unfinished_periods(selection, latest[is_complete], request)
    n_unfinished = is_complete.sum() - len(complete)
    provenance = replace(_provenance(timed), n_superseded=len(frame) - len(latest), n_unfinished=n_unfinished)

    label_columns = telling_labels(table, selection.roles.labels, complete)
    warnings += require_one_region(table, label_columns, complete, request) + unfinished_warnings
    label_titles = {column: table.title(column) for column in coarse_to_fine(table, label_columns, complete)}
    return Records(complete, latest[~is_complete], label_titles, name, provenance, known_kind, warnings)
