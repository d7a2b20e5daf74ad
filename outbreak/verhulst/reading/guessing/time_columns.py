"""Which columns give the time."""

import numpy as np

from verhulst import InputError
from verhulst.arrays import Array
from verhulst.reading.dates import to_date
from verhulst.reading.guessing.columns import DATE, NUMBER, TEXT, Columns, are_seasons, is_date
from verhulst.reading.guessing.times import are_period_codes, side_spelling
from verhulst.reading.guessing.vocabulary import COUNT, TIME, normalize
from verhulst.reading.numerals import parse_periods
from verhulst.reading.record import GIVEN, GUESSED, PROVED, Decision, Reading, Request

_MEASURE = COUNT - {"filler"}  # with one of these, a name is not a time: "cases per day", "date of death"
# In order of preference.
_COMPOUND = [("year", "month", "day"), ("year", "month", "date"), ("year", "week"), ("year", "month")]
_SINGLE = ["date", "day", "week", "month", "year", "hour"]


def _top_numbers(columns: Columns, column: int) -> Array:
    return parse_periods(columns.table.cells[:500, column], columns.table.lines[:500], columns.title(column))


def _holds_codes(columns: Columns, column: int) -> bool:
    if columns.types[column] != NUMBER or columns.meanings(column) & _MEASURE:
        return False
    numbers = _top_numbers(columns, column)
    return are_period_codes(numbers[~np.isnan(numbers)])


def _units(columns: Columns, column: int) -> frozenset[str]:
    meaning, hint = columns.meanings(column), columns.hints(column)
    if meaning & _MEASURE or "current period" in hint:
        return frozenset()
    is_se = "epidemiological" in hint and not meaning & TIME  # which is also Sweden, and a standard error
    if is_se and (
        np.isin(_top_numbers(columns, column), range(1, 54)).all() or _holds_codes(columns, column)
    ):
        return frozenset({"week"})
    return meaning & TIME


def _onset(columns: Columns, candidates: list[int]) -> list[int]:
    """Choose the one column of onset times, if no column counts cases. Otherwise return an empty list.

    Where each row is a person, an epidemic curve goes by the onset of illness.
    """
    has_counts = any(columns.means_cases(c) and not columns.is_identifier(c) for c in columns.of_type(NUMBER))
    onsets = [column for column in candidates if "onset" in columns.hints(column)]
    return onsets if len(onsets) == 1 and not has_counts else []


def _end_of_period(columns: Columns, candidates: list[int]) -> list[int]:
    if named := [column for column in candidates if "end" in columns.hints(column)]:
        return named[:1]
    pairs = [row for row in columns.sample[:, candidates] if all(map(is_date, row))]
    if len(candidates) != 2 or not (spelling := side_spelling(np.ravel(pairs))):
        return []
    days = {(to_date(second, spelling) - to_date(first, spelling)).days for first, second in pairs}  # type: ignore[operator]
    return candidates[1:] if days == {6} else candidates[:1] if days == {-6} else []


def _among_dates(columns: Columns, dates: list[int], header_line: int) -> list[int]:
    candidates = [column for column in dates if not columns.hints(column) & {"vintage", "stamp", "birth"}]
    if not any(columns.variety(column) > 1 for column in candidates):
        candidates = dates
    if onset := _onset(columns, candidates):
        return onset
    candidates = [column for column in candidates if not columns.meanings(column) & _MEASURE] or candidates
    most = max(map(columns.variety, candidates))
    varied = [column for column in candidates if columns.variety(column) > 0.2 * most]  # the rest are stamps
    is_one_time = len(set(map(tuple, columns.sample[:, varied]))) == most  # spelled twice, or a period's ends
    if is_one_time and (end := _end_of_period(columns, [c for c in varied if columns.variety(c) == most])):
        return end
    if len(plain := [column for column in varied if columns.meanings(column) <= {"date", "day"}]) == 1:
        return plain
    if is_one_time:
        return [max(varied, key=lambda column: (columns.variety(column), "date" in columns.meanings(column)))]
    raise InputError(
        f"Several columns on line {header_line} hold dates: {columns.titles(varied)}. Choose one with --date-column."
    )


def _by_name(columns: Columns, named: list[int]) -> list[int]:
    """Choose time columns by name: year, month and day, or the like, if all are there, or else the finest unit."""
    column_of: dict[str, int] = {}
    for column in sorted(named, key=lambda column: columns.types[column] != NUMBER):  # a day's number first
        column_of = dict.fromkeys(_units(columns, column), column) | column_of
    for unit in ("week", "month"):
        if unit in column_of and _holds_codes(columns, column_of[unit]):  # they have their own year
            return [column_of[unit]]
    for units in _COMPOUND:
        found = [column_of[unit] for unit in units if unit in column_of]
        if len(set(found)) == len(units) and columns.types[found[0]] == NUMBER:
            return found

    finest = column_of[next(unit for unit in _SINGLE if unit in column_of)]
    seasons = [c for c in columns.of_type(TEXT) if c != finest and are_seasons(columns.sample[:, c])]
    if seasons:  # which give the year to weeks that pass New Year, or to dates like "7 Oct"
        numbers = _top_numbers(columns, finest)
        passes_new_year = {"week", "month"} & columns.meanings(finest) and (
            np.abs(np.diff(numbers)) > 6
        ).any()
        if passes_new_year or np.isnan(numbers).all():
            return [seasons[0], finest]
    return [finest]


def _by_cells(columns: Columns) -> list[int]:
    """Choose a time column by its cells, in a table that has no dates and names no time."""
    numeric = columns.of_type(NUMBER)
    coded = [column for column in numeric if _holds_codes(columns, column) and columns.variety(column) > 1]
    if coded and len(columns.types) > 1:
        return coded[:1]
    if len(numeric) > 1 and not columns.meanings(numeric[0]) & (_MEASURE - {"derived"}):  # but "index" may be
        steps = np.diff(_top_numbers(columns, numeric[0]))
        if max(np.sum(steps > 0), np.sum(steps < 0)) > 0.8 * len(steps):
            return numeric[:1]
    # Text that keeps changing is probably a time. A refusal that says so is better than numbering the rows.
    for column in columns.of_type(TEXT):
        keeps_changing = len(set(columns.sample[:, column]) - {""}) - 1 > 0.2 * len(columns.sample)
        if keeps_changing and "remark" not in columns.meanings(column):
            return [column]
    return []


def guess_time_columns(columns: Columns, request: Request, reading: Reading) -> Reading:
    if reading.wide:
        return reading.decided("time", Decision(PROVED), time=())
    dates = columns.of_type(DATE)
    if (asked := request.date_column) is not None:
        is_one_name = normalize(asked) in map(normalize, columns.table.names) or asked.count("+") > 2
        time, basis = list(map(columns.find, [asked] if is_one_name else asked.split("+"))), GIVEN
    else:
        named = [column for column in columns.types if column not in dates and _units(columns, column)]
        # A date that never changes is a stamp of the last update, unless there is no other time.
        changing = [
            column
            for column in dates
            if columns.variety(column) > 1 and "vintage" not in columns.hints(column)
        ]
        if changing or (dates and not named):
            time = _among_dates(columns, dates, reading.header_line)
        elif named:
            time = _by_name(columns, named)
        else:
            time = _onset(columns, columns.of_type(NUMBER)) or _by_cells(columns)
        basis = PROVED if time == dates else GUESSED
    flags = ("--date-column", "+".join(map(columns.in_a_flag, time))) if time else ()
    return reading.decided("time", Decision(basis, "", flags), time=tuple(time))
