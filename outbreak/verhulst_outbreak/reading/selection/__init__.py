"""Stage 4: from a table to the rows that were asked for, and the columns that could hold their counts.

The last choice among those columns waits for stage 6, since it compares their values on the dated rows.
"""

from dataclasses import dataclass, replace

from verhulst import InputError
from verhulst._arrays import Indices
from verhulst_outbreak.reading.request import Request
from verhulst_outbreak.reading.selection.identifiers import is_identifier
from verhulst_outbreak.reading.selection.line_list import LineList, find_line_list
from verhulst_outbreak.reading.selection.matching import rows_where
from verhulst_outbreak.reading.selection.measure_rows import find_measure_rows
from verhulst_outbreak.reading.selection.region import find_region
from verhulst_outbreak.reading.selection.roles import ColumnRoles, assign_roles
from verhulst_outbreak.reading.table import Table
from verhulst_outbreak.reading.vocabulary import normalize

__all__ = ["Selection", "is_identifier", "select"]


@dataclass(frozen=True, eq=False)
class Selection:
    """The part of a table that the request is about."""

    table: Table
    rows: Indices
    roles: ColumnRoles  # if the region has columns of its own, only those are counts
    measure_labels: list[str]  # such as "confirmed", in a table with a row for each measure
    requested_column: str | None  # None also if the name asked for turned out to be such a label
    description: str  # of the region and the other conditions; empty if there are none
    line_list: LineList | None = None  # if each row is one case


def select(table: Table, request: Request) -> Selection:
    """Give the columns their roles, and narrow the rows by `where`, by region and by measure."""
    if not len(table.cells):
        raise InputError("The table has a header and no rows.")
    roles = assign_roles(table, request.date_column)

    rows = rows_where(table, request.where)
    conditions = [f"{name} = {value}" for name, value in request.where.items()]
    if request.region is not None:
        region = find_region(table, roles, rows, request.region)
        rows = region.rows
        roles = replace(roles, counts=region.count_columns)
        conditions.insert(0, region.description)

    description = ", ".join(conditions)
    line_list = find_line_list(table, roles, request)
    if line_list:  # its labels, such as "recovered", describe people and are no measures
        return Selection(table, rows, roles, [], None, description, line_list)

    column = request.column
    rows, measure_labels = find_measure_rows(table, roles, rows, column, request.kind)
    if column is not None and normalize(column) in map(normalize, measure_labels):
        column = None
    if column is not None and table.is_wide:
        raise InputError(f"This table has a column for each date, and no {column!r}. Leave out --column.")

    return Selection(table, rows, roles, measure_labels, column, description)
