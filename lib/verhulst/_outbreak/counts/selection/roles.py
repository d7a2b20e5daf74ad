"""What each column is for: the time, a label, or a count."""

from dataclasses import dataclass

from verhulst._outbreak.counts.measures import COUNT_MEANINGS
from verhulst._outbreak.counts.selection.time_columns import find_time_columns
from verhulst._outbreak.counts.table import CellType, Table
from verhulst._outbreak.counts.vocabulary import TIME_MEANINGS


@dataclass(frozen=True)
class ColumnRoles:
    """Columns by their role. Remarks have none, nor have the wide columns of a wide table."""

    time: list[int]  # together they give a row's time
    labels: list[int]  # names and codes, which say whom a row counts
    counts: list[int]  # any of them could be the counts wanted


def _is_label(table: Table, column: int) -> bool:
    meaning = table.meanings(column)
    remark_or_time = "remark" in meaning or meaning & TIME_MEANINGS
    if remark_or_time and "place" not in meaning and not table.is_wide:
        return False
    if table.column_types[column] is CellType.TEXT:
        return True
    if table.column_types[column] is CellType.DATE or meaning & COUNT_MEANINGS:
        return False
    # Numbers under "state" are codes. Under "United States" they are counts.
    return "code" in meaning or ("place" in meaning and "unknown" not in meaning)


def _names_only_a_time(table: Table, column: int) -> bool:
    """Such as "week number", beside the dates that were taken for the time."""
    meaning = table.meanings(column) - {"filler"}
    return bool(meaning) and meaning <= TIME_MEANINGS


def assign_roles(table: Table, date_column: str | None) -> ColumnRoles:
    time = find_time_columns(table, date_column)
    labels = [column for column in table.column_types if column not in time and _is_label(table, column)]
    taken = {*time, *labels}
    counts = [
        column
        for column in table.columns_of_type(CellType.NUMBER)
        if column not in taken and not _names_only_a_time(table, column)
    ]
    return ColumnRoles(time, labels, counts)
