"""Which columns of a long table give its time."""

import numpy as np

from verhulst._outbreak.counts.ambiguity import AmbiguousError
from verhulst._outbreak.counts.measures import COUNT_MEANINGS
from verhulst._outbreak.counts.messages import quoted_list
from verhulst._outbreak.counts.numerals import parse_period_numbers
from verhulst._outbreak.counts.table import CellType, Table
from verhulst._outbreak.counts.vocabulary import TIME_MEANINGS

# A name with one of these is no time, whatever else it has: "cases per day", "date of death".
_MEASURE_MEANINGS = COUNT_MEANINGS - {"filler"}

# The ways to give a time in named columns, in order of preference.
_COMPOUND_TIMES = [("year", "month", "day"), ("year", "month", "date"), ("year", "week"), ("year", "month")]
_SINGLE_TIMES = ["date", "day", "week", "month", "year"]

# Rules of thumb, chosen by trial on publishers' files.
_MIN_RELATIVE_VARIETY = 0.2  # dates with fewer values than this share of the most varied are only stamps
_ROWS_CHECKED_FOR_ORDER = 500
_MIN_MONOTONIC_SHARE = 0.8  # of steps that go one way, for unnamed numbers to be a time
_MIN_DISTINCT_TEXT_SHARE = 0.2  # of rows, for text to be a time rather than a label


def _n_distinct(table: Table, column: int) -> int:
    return len(set(table.sample[:, column]))


def _choose_among_dates(table: Table, date_columns: list[int]) -> int:
    candidates = [column for column in date_columns if not table.meanings(column) & _MEASURE_MEANINGS]
    candidates = candidates or date_columns

    n_distinct = {column: _n_distinct(table, column) for column in candidates}
    most_distinct = max(n_distinct.values())
    varied = [column for column in candidates if n_distinct[column] > _MIN_RELATIVE_VARIETY * most_distinct]

    plainly_named = [column for column in varied if table.meanings(column) <= {"date", "day"}]
    if len(plainly_named) == 1:
        return plainly_named[0]

    n_combinations = len({tuple(row) for row in table.sample[:, varied]})
    if n_combinations == most_distinct:  # one time in two spellings, or the two ends of a week
        return max(varied, key=lambda column: (n_distinct[column], "date" in table.meanings(column)))

    titles = quoted_list(map(table.title, varied))
    raise AmbiguousError(
        f"Several columns on line {table.header_line} hold dates: {titles}. Choose one with --date-column.",
        argument="date_column",
    )


def _choose_by_name(table: Table, named_as_time: list[int]) -> list[int]:
    """Year, month and day, or the like, if all are there; otherwise the finest unit that is."""

    def is_numeric(column: int) -> bool:
        return table.column_types[column] is CellType.NUMBER

    column_of: dict[str, int] = {}
    for column in sorted(named_as_time, key=is_numeric, reverse=True):  # a day's number before its name
        for unit in table.meanings(column) & TIME_MEANINGS:
            column_of.setdefault(unit, column)

    for units in _COMPOUND_TIMES:
        columns = [column_of[unit] for unit in units if unit in column_of]
        each_has_its_own = len(set(columns)) == len(units)
        if each_has_its_own and is_numeric(column_of["year"]):
            return columns

    finest = next(unit for unit in _SINGLE_TIMES if unit in column_of)
    return [column_of[finest]]


def _is_counter(table: Table, column: int) -> bool:
    """Whether a column of numbers runs steadily up or down, and is not named as a count."""
    if table.meanings(column) & (_MEASURE_MEANINGS - {"derived"}):  # "index" is among the derived
        return False
    top = slice(_ROWS_CHECKED_FOR_ORDER)
    numbers = parse_period_numbers(table.cells[top, column], table.lines[top], "the first column")
    steps = np.diff(numbers)
    if not len(steps):
        return False
    monotonic_share = max(np.mean(steps > 0), np.mean(steps < 0))
    return bool(monotonic_share > _MIN_MONOTONIC_SHARE)


def _guess_from_cells(table: Table) -> list[int]:
    """The time column, if any, of a table that has no dates and names no time."""
    numeric = table.columns_of_type(CellType.NUMBER)
    if len(numeric) > 1 and _is_counter(table, numeric[0]):
        return [numeric[0]]

    # Text that changes from row to row is probably a time that we cannot read.
    # Choosing it leads to a refusal that says so, which is better than numbering the rows.
    for column in table.columns_of_type(CellType.TEXT):
        n_texts = len(set(table.sample[:, column]) - {""})
        keeps_changing = n_texts - 1 > _MIN_DISTINCT_TEXT_SHARE * len(table.sample)
        if keeps_changing and "remark" not in table.meanings(column):
            return [column]
    return []


def find_time_columns(table: Table, date_column: str | None) -> list[int]:
    """One column; or year and week, or year, month and day; or none, if the rows are simply in order."""
    if table.is_wide:
        return []
    if date_column is not None:
        return [table.find_column(date_column, argument="date_column")]

    date_columns = table.columns_of_type(CellType.DATE)
    named_as_time = [
        column
        for column in table.column_types
        if column not in date_columns
        and table.meanings(column) & TIME_MEANINGS
        and not table.meanings(column) & _MEASURE_MEANINGS
    ]

    # A date that never changes is a stamp of the last update, unless there is no other time.
    dates_change = any(_n_distinct(table, column) > 1 for column in date_columns)
    if dates_change or (date_columns and not named_as_time):
        return [_choose_among_dates(table, date_columns)]
    if named_as_time:
        return _choose_by_name(table, named_as_time)
    return _guess_from_cells(table)
