"""One series given twice, as new cases and as their running total. The values show it in any language."""

import numpy as np

from verhulst import InputError
from verhulst._arrays import Array, Indices
from verhulst_outbreak.reading.numerals import only_numbers
from verhulst_outbreak.reading.records.values import parse_counts
from verhulst_outbreak.reading.request import CUMULATIVE, INCIDENT
from verhulst_outbreak.reading.selection import Selection
from verhulst_outbreak.reading.table import Table

# Rules of thumb, chosen by trial on publishers' files.
_MIN_MATCHING_SHARE = 0.8  # of one column's steps that equal another's values; revisions spoil the rest
_MIN_MATCHES = 4
_ROWS_COMPARED, _COLUMNS_COMPARED = 60, 20


def values_for_comparison(table: Table, column: int, rows: Indices, decimal: str | None) -> Array:
    cells = only_numbers(table.cells[rows, column])
    return np.nan_to_num(parse_counts(table, cells, table.lines[rows], "", decimal))


def is_running_total(totals: Array, new: Array) -> bool:
    """Whether `totals` adds up `new`, down the rows or up them."""
    steps = np.diff(totals)
    oldest_first = np.mean(steps == new[1:])
    newest_first = np.mean(-steps == new[:-1])
    return bool(max(oldest_first, newest_first) > _MIN_MATCHING_SHARE)


def _clearly_adds_up(totals: Array, new: Array) -> bool:
    """Like `is_running_total`, but zeros and blanks, which match anything that stands still, do not count."""
    for steps, counts in [(np.diff(totals), new[1:]), (-np.diff(totals), new[:-1])]:
        matches = (steps == counts)[counts != 0]
        if matches.sum() >= _MIN_MATCHES and matches.mean() > _MIN_MATCHING_SHARE:
            return True
    return False


def kind_by_companion(
    selection: Selection, column: int, rows: Indices, decimal: str | None
) -> tuple[str, str] | None:
    """The kind of count in `column` and the reason, if another column is its running total or its steps."""
    table = selection.table
    rows = rows[-_ROWS_COMPARED:]

    def values_of(which: int) -> Array | None:
        try:
            return values_for_comparison(table, which, rows, decimal)
        except InputError:  # these rows alone may not show how a column is written
            return None

    own = values_of(column)
    if own is None:
        return None
    for other in selection.roles.counts[:_COLUMNS_COMPARED]:
        theirs = None if other == column else values_of(other)
        if theirs is None:
            continue
        if _clearly_adds_up(theirs, own):
            return INCIDENT, f"{table.title(other)} is their running total"
        if _clearly_adds_up(own, theirs):
            return CUMULATIVE, f"they add up {table.title(other)}"
    return None
