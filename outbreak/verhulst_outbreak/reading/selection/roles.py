"""What each column is for: the time, a label, or a count."""

import re
from dataclasses import dataclass

from verhulst_outbreak.reading.measures import COUNT_MEANINGS, means_cases
from verhulst_outbreak.reading.selection.identifiers import is_identifier
from verhulst_outbreak.reading.selection.time_columns import find_time_columns
from verhulst_outbreak.reading.table import CellType, Table
from verhulst_outbreak.reading.vocabulary import TIME_MEANINGS

# A count with something else, such as <5 or "12 or so"; but neither C001 nor the ages 20-24 and 80+.
_SPOILT_COUNT = re.compile(r"(?!\d+\s*(?:[-–]\s*\d+|\+)$)(?:\W*|\D*\s)\d")
_MIN_SPOILT_SHARE = 0.3  # of a column's distinct cells; a rule of thumb


@dataclass(frozen=True)
class ColumnRoles:
    """Columns by their role. Remarks have none, nor have the wide columns of a wide table."""

    time: list[int]  # together they give a row's time
    labels: list[int]  # names and codes, which say whom a row counts
    counts: list[int]  # any of them could be the counts wanted


def _holds_spoilt_counts(table: Table, column: int) -> bool:
    """Cases that cannot be read must lead to a refusal, and not to another column."""
    if table.column_types[column] is not CellType.TEXT or not means_cases(table.names[column]):
        return False
    if table.is_wide or is_identifier(table, column) or table.meanings(column) & {"remark", "topic", "place"}:
        return False
    cells = set(table.sample[:, column]) - {""}
    return sum(bool(_SPOILT_COUNT.match(cell.strip())) for cell in cells) > _MIN_SPOILT_SHARE * len(cells)


def _is_label(table: Table, column: int) -> bool:
    meaning = table.meanings(column)
    remark_or_time = "remark" in meaning or meaning & TIME_MEANINGS
    if remark_or_time and "place" not in meaning and not table.is_wide:
        return False
    if table.column_types[column] is CellType.TEXT:
        return not _holds_spoilt_counts(table, column)
    if table.column_types[column] is CellType.DATE or meaning & COUNT_MEANINGS:
        return False
    # Numbers under "state" are codes. Under "United States" they are counts.
    return "code" in meaning or ("place" in meaning and "unknown" not in meaning)


def _names_only_a_time(table: Table, column: int) -> bool:
    """Such as "week number", beside the dates that were taken for the time."""
    meaning = table.meanings(column) - {"filler"}
    if table.hints(column) & {"mmwr", "iso", "epidemiological"}:
        meaning -= {"unknown", "code"}
    return bool(meaning) and meaning <= TIME_MEANINGS


def assign_roles(table: Table, date_column: str | None) -> ColumnRoles:
    time = find_time_columns(table, date_column)
    labels = [column for column in table.column_types if column not in time and _is_label(table, column)]
    taken = {*time, *labels}
    counts = [
        column
        for column, found in table.column_types.items()
        if (found is CellType.NUMBER or _holds_spoilt_counts(table, column))
        and column not in taken
        and not _names_only_a_time(table, column)
    ]
    return ColumnRoles(time, labels, counts)
