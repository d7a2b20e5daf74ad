"""Which column of a long table holds the counts."""

from itertools import permutations

import numpy as np

from verhulst import InputError
from verhulst._arrays import Array, Indices
from verhulst_outbreak.reading.ambiguity import AmbiguousError
from verhulst_outbreak.reading.measures import best_matches_for_cases, means_cases
from verhulst_outbreak.reading.messages import quoted_list
from verhulst_outbreak.reading.records.companions import is_running_total, values_for_comparison
from verhulst_outbreak.reading.request import INCIDENT, Request
from verhulst_outbreak.reading.selection import Selection
from verhulst_outbreak.reading.table import CellType, Table
from verhulst_outbreak.reading.vocabulary import CUMULATIVE_MEANINGS

# Rules of thumb, chosen by trial on publishers' files.
_MIN_ROWS_TO_COMPARE = 3
_MAX_COLUMNS_OF_A_REGION = 2  # its cases and its deaths, say


def _requested_column(selection: Selection, name: str) -> int:
    table = selection.table
    roles = selection.roles
    column = table.find_column(name, argument="column")

    # Numbers outside a short list of count columns are codes, or belong to another region.
    ruled_out = (
        column not in roles.counts
        and table.column_types[column] is CellType.NUMBER
        and len(roles.counts) <= _MAX_COLUMNS_OF_A_REGION
    )
    if column in roles.time or ruled_out:
        raise InputError(
            f"{table.title(column)!r} does not hold the counts asked for. Choose another --column."
        )
    return column


def _named_as_cases(table: Table, count_columns: list[int]) -> list[int]:
    named = [column for column in count_columns if table.names[column]]  # not R's row numbers
    columns = named or count_columns
    best = best_matches_for_cases([table.names[column] for column in columns])
    return [columns[position] for position in best]


def _named_as_kind(table: Table, columns: list[int], kind: str | None) -> list[int]:
    """The columns whose names suit the kind of count asked for, which by default is running totals."""
    cumulative = [column for column in columns if table.meanings(column) & CUMULATIVE_MEANINGS]
    others = [column for column in columns if column not in cumulative]
    incident = [column for column in others if "new" in table.meanings(column)]
    unmarked = [column for column in others if column not in incident]

    # An unmarked name is taken to be of the opposite kind to a marked one beside it.
    if kind != INCIDENT:
        return cumulative or unmarked
    if cumulative:
        return incident or unmarked
    return incident


def _choose_by_values(values_of: dict[int, Array], kind: str | None) -> int | None:
    """Two columns may be one series twice, and their values show it whatever the language."""
    for cumulative, incident in permutations(values_of):
        totals = values_of[cumulative]
        new = values_of[incident]
        if is_running_total(totals, new) or np.array_equal(totals, new):
            return incident if kind == INCIDENT else cumulative
    return None


def _is_topic_code(table: Table, column: int) -> bool:
    """Such as an "indicator" that is 3 on every row."""
    return "topic" in table.meanings(column) and len(set(table.sample[:, column])) == 1


def _infer_column(table: Table, count_columns: list[int], rows: Indices, request: Request) -> int:
    codes = [column for column in count_columns if _is_topic_code(table, column)]
    candidates = _named_as_cases(table, [column for column in count_columns if column not in codes] or codes)
    if len(candidates) == 1:
        return candidates[0]

    preferred = _named_as_kind(table, candidates, request.kind)
    if len(preferred) == 1 and "unknown" not in table.meanings(preferred[0]):
        return preferred[0]

    plain = [column for column in candidates if "unknown" not in table.meanings(column)]
    if not preferred and len(plain) == 1:  # inc, beside inc_low and inc_up
        return plain[0]

    if len(candidates) == 2 and len(rows) >= _MIN_ROWS_TO_COMPARE:
        values_of = {
            column: values_for_comparison(table, column, rows, request.decimal) for column in candidates
        }
        both_are_cases = all(table.meanings(column) & {"cases", "positives"} for column in candidates)
        if len(preferred) == 1 and both_are_cases:
            return preferred[0]
        chosen = _choose_by_values(values_of, request.kind)
        if chosen is not None:
            return chosen

    location = f" on line {table.header_line}" if table.header_line else ""
    titles = quoted_list(map(table.title, candidates))
    names = [table.names[column] for column in candidates]
    is_one_series_twice = len(names) == 2 and any(map(means_cases, names))
    raise AmbiguousError(
        f"Several columns{location} could hold the counts: {titles}. Choose one with --column.",
        argument="column",
        regions=[] if is_one_series_twice else names,
    )


def other_measure_warnings(selection: Selection, chosen: int) -> list[str]:
    """If the table has a column for the cases, and another measure was taken unasked."""
    table = selection.table
    if selection.requested_column is not None or not table.meanings(chosen) & {"deaths", "other", "derived"}:
        return []
    for column, found in table.column_types.items():
        unreadable = found in (CellType.BLANK, CellType.TEXT) and column != chosen
        like_counts = (
            len({cell for cell in table.sample[:, column] if cell[:1].isdecimal()}) > len(table.sample) / 2
        )
        could_be_cases = means_cases(table.names[column]) or (
            like_counts and column not in selection.roles.time
        )
        if unreadable and could_be_cases and not selection.measure_labels:
            cause = f"{table.title(column)!r} cannot be read as numbers"
            return [f"The counts are {table.title(chosen)!r}, and not the cases: {cause}."]
    return []


def choose_count_column(selection: Selection, dated_rows: Indices, request: Request) -> int:
    """The column asked for, or else the one that its name and its values show to be the cases."""
    if selection.requested_column is not None:
        return _requested_column(selection, selection.requested_column)
    if not selection.roles.counts:
        raise AmbiguousError(
            "No column holds counts. If each row is one case, pass --line-list.", argument="line_list"
        )
    return _infer_column(selection.table, selection.roles.counts, dated_rows, request)
