"""Which columns of a long table give its time."""

import numpy as np

from verhulst._arrays import Array
from verhulst_outbreak.reading.ambiguity import AmbiguousError
from verhulst_outbreak.reading.dates import MOST_WEEKS, are_period_codes, side_dates
from verhulst_outbreak.reading.measures import COUNT_MEANINGS, means_cases
from verhulst_outbreak.reading.messages import quoted_list
from verhulst_outbreak.reading.numerals import parse_period_numbers
from verhulst_outbreak.reading.selection.identifiers import is_identifier
from verhulst_outbreak.reading.table import CellType, Table
from verhulst_outbreak.reading.vocabulary import TIME_MEANINGS

# A name with one of these is no time, whatever else it has: "cases per day", "date of death".
_MEASURE_MEANINGS = COUNT_MEANINGS - {"filler"}

# The ways to give a time in named columns, in order of preference.
_COMPOUND_TIMES = [("year", "month", "day"), ("year", "month", "date"), ("year", "week"), ("year", "month")]
_SINGLE_TIMES = ["date", "day", "week", "month", "year", "hour"]

# Rules of thumb, chosen by trial on publishers' files.
_MIN_RELATIVE_VARIETY = 0.2  # dates with fewer values than this share of the most varied are only stamps
_ROWS_CHECKED_FOR_ORDER = 500
_MIN_MONOTONIC_SHARE = 0.8  # of steps that go one way, for unnamed numbers to be a time
_MIN_DISTINCT_TEXT_SHARE = 0.2  # of rows, for text to be a time rather than a label


def _n_distinct(table: Table, column: int) -> int:
    return len(set(table.sample[:, column]))


def _top_numbers(table: Table, column: int) -> Array:
    top = slice(_ROWS_CHECKED_FOR_ORDER)
    return parse_period_numbers(table.cells[top, column], table.lines[top], table.title(column))


def _holds_period_codes(table: Table, column: int) -> bool:
    if table.column_types[column] is not CellType.NUMBER or table.meanings(column) & _MEASURE_MEANINGS:
        return False
    numbers = _top_numbers(table, column)
    return are_period_codes(numbers[~np.isnan(numbers)])


def _units(table: Table, column: int) -> frozenset[str]:
    """The units of time that a column's name suggests."""
    if table.meanings(column) & _MEASURE_MEANINGS or "current period" in table.hints(column):
        return frozenset()
    units = table.meanings(column) & TIME_MEANINGS
    if (
        not units
        and "epidemiological" in table.hints(column)
        and table.column_types[column] is not CellType.DATE
    ):
        # SE is also Sweden, and a standard error.
        numbers = _top_numbers(table, column)
        if np.isin(numbers, range(1, MOST_WEEKS + 1)).all() or _holds_period_codes(table, column):
            return frozenset({"week"})
    return units


def _end_of_period(table: Table, columns: list[int]) -> int | None:
    """Of columns that give the two ends of one period, the last day."""
    for column in columns:
        if "end" in table.hints(column):
            return column
    if len(columns) != 2:
        return None
    date_of = side_dates(table.sample[:, columns].ravel(), dayfirst=None)
    rows = [row for row in table.sample[:, columns] if all(cell in date_of for cell in row)]
    offsets = {(date_of[second] - date_of[first]).days for first, second in rows}
    if offsets in ({6}, {-6}):
        return columns[1] if offsets == {6} else columns[0]
    return None


def _onset(table: Table, columns: list[int]) -> int | None:
    """Where each row is a person, an epidemic curve goes by the onset of illness."""
    numeric = table.columns_of_type(CellType.NUMBER)
    has_counts = any(
        means_cases(table.names[column]) and not is_identifier(table, column) for column in numeric
    )
    onsets = [column for column in columns if "onset" in table.hints(column)]
    return onsets[0] if len(onsets) == 1 and not has_counts else None


def _choose_among_dates(table: Table, date_columns: list[int]) -> int:
    candidates = [
        column for column in date_columns if not table.hints(column) & {"vintage", "stamp", "birth"}
    ]
    if not any(_n_distinct(table, column) > 1 for column in candidates):
        candidates = date_columns
    onset = _onset(table, candidates)
    if onset is not None:
        return onset
    candidates = [
        column for column in candidates if not table.meanings(column) & _MEASURE_MEANINGS
    ] or candidates

    n_distinct = {column: _n_distinct(table, column) for column in candidates}
    most_distinct = max(n_distinct.values())
    varied = [column for column in candidates if n_distinct[column] > _MIN_RELATIVE_VARIETY * most_distinct]
    n_combinations = len({tuple(row) for row in table.sample[:, varied]})
    one_time = n_combinations == most_distinct  # in two spellings, or as the two ends of a period
    if one_time:
        end = _end_of_period(table, [column for column in varied if n_distinct[column] == most_distinct])
        if end is not None:
            return end

    plainly_named = [column for column in varied if table.meanings(column) <= {"date", "day"}]
    if len(plainly_named) == 1:
        return plainly_named[0]
    if one_time:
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
        for unit in _units(table, column):
            column_of.setdefault(unit, column)
    for unit in ("week", "month"):
        if unit in column_of and _holds_period_codes(table, column_of[unit]):  # they have their own year
            return [column_of[unit]]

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
    steps = np.diff(_top_numbers(table, column))
    if not len(steps):
        return False
    monotonic_share = max(np.mean(steps > 0), np.mean(steps < 0))
    return bool(monotonic_share > _MIN_MONOTONIC_SHARE)


def _guess_from_cells(table: Table) -> list[int]:
    """The time column, if any, of a table that has no dates and names no time."""
    numeric = table.columns_of_type(CellType.NUMBER)
    coded = [
        column for column in numeric if _holds_period_codes(table, column) and _n_distinct(table, column) > 1
    ]
    if coded and len(table.names) > 1:
        return coded[:1]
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
        column for column in table.column_types if column not in date_columns and _units(table, column)
    ]

    # A date that never changes is a stamp of the last update, unless there is no other time.
    dates = [column for column in date_columns if "vintage" not in table.hints(column)]
    dates_change = any(_n_distinct(table, column) > 1 for column in dates)
    if dates_change or (date_columns and not named_as_time):
        return [_choose_among_dates(table, date_columns)]
    onsets = [column for column in table.columns_of_type(CellType.NUMBER) if "onset" in table.hints(column)]
    if not named_as_time and _onset(table, onsets) is not None:  # as day numbers
        return onsets
    if named_as_time:
        return _choose_by_name(table, named_as_time)
    return _guess_from_cells(table)
