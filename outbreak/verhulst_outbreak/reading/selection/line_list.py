"""Is the table a line list, with a row for each case?"""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from verhulst import InputError
from verhulst_outbreak.reading.ambiguity import AmbiguousError
from verhulst_outbreak.reading.measures import COUNT_MEANINGS, means_cases
from verhulst_outbreak.reading.messages import quoted_list
from verhulst_outbreak.reading.numerals import is_blank
from verhulst_outbreak.reading.request import CUMULATIVE, Request
from verhulst_outbreak.reading.selection.identifiers import (
    is_identifier,
    is_named_as_identifier,
    names_one_person,
)
from verhulst_outbreak.reading.selection.roles import ColumnRoles
from verhulst_outbreak.reading.table import Table
from verhulst_outbreak.reading.vocabulary import normalize

# Rules of thumb.
_ROWS_CHECKED = 5000
_MIN_REPEAT_SHARE = 0.1  # of the rows. Fewer that repeat a time are only mistakes
_MIN_BALANCED_SHARE = 0.7  # of the times. A table of counts has the same number of rows for most
_MIN_ROWS = 5

_COUNT_WORDS = COUNT_MEANINGS - {"derived"}
_FLAG_VALUES = {"0", "1", "0.0", "1.0"}


@dataclass(frozen=True)
class LineList:
    reason: str  # why the table was taken for one
    flag_column: int | None = None  # if it has one, only the rows with a 1 there count


def _values(cells: Iterable[str]) -> set[str]:
    return {cell.strip() for cell in set(cells) if not is_blank(cell)}


def _is_flag(table: Table, column: int) -> bool:
    """Whether a column has only 0s and 1s. The sample rules most columns out quickly."""
    return all(_values(cells) <= _FLAG_VALUES for cells in (table.sample[:, column], table.cells[:, column]))


def _could_be_counts(table: Table, column: int) -> bool:
    is_measurement = table.hints(column) & {"measurement", "onset"} and not means_cases(table.names[column])
    return not (is_measurement or is_identifier(table, column) or _is_flag(table, column))


def _repeat_share(table: Table, columns: list[int]) -> float:
    """The share of the rows that are like an earlier one in these columns."""
    return float(pd.DataFrame(table.cells[:_ROWS_CHECKED, columns], dtype=object).duplicated().mean())


def _is_balanced(table: Table, time_columns: list[int]) -> bool:
    rows_per_time = pd.DataFrame(table.cells[:_ROWS_CHECKED, time_columns], dtype=object).value_counts()
    return bool(rows_per_time.value_counts(normalize=True).max() >= _MIN_BALANCED_SHARE)


@dataclass(frozen=True)
class _Signs:
    """What a table's columns and rows show of whether each row is a person."""

    possible_counts: list[int]
    count_words: bool  # one of those has a word like "number" in its name
    case_words: bool  # or one like "cases"
    has_identifier: bool  # a column that is named as one, such as "id"
    numbers_people: bool  # or even as "case no" or "patient"
    about_people: bool  # a column such as "age" or "onset"
    times_repeat: bool
    told_apart: bool  # no two rows have the same time and labels
    is_balanced: bool


def _signs(table: Table, roles: ColumnRoles, possible_counts: list[int]) -> _Signs:
    others = [column for column in table.column_types if column not in roles.time]
    identifiers = [column for column in others if is_identifier(table, column)]
    labels = [column for column in roles.labels if column not in identifiers]
    releases = [column for column in others if "vintage" in table.hints(column)]
    return _Signs(
        possible_counts,
        count_words=any(table.meanings(column) & _COUNT_WORDS for column in possible_counts),
        case_words=any(means_cases(table.names[column]) for column in possible_counts),
        has_identifier=any(is_named_as_identifier(table, column) for column in identifiers),
        numbers_people=any(names_one_person(table, column) for column in identifiers),
        about_people=any(table.hints(column) & {"person", "one person"} for column in table.column_types),
        times_repeat=_repeat_share(table, roles.time) >= _MIN_REPEAT_SHARE,
        told_apart=_repeat_share(table, [*roles.time, *labels, *releases]) == 0,
        is_balanced=_is_balanced(table, roles.time),
    )


def _without_counts(table: Table, roles: ColumnRoles, signs: _Signs) -> str | None:
    """No column could hold counts, but for one of cases that never has more than 1."""
    named = [column for column in roles.counts if means_cases(table.names[column])]
    flags = [column for column in named if _is_flag(table, column)]
    if not signs.times_repeat:  # a small outbreak may have one case a date
        is_list = signs.has_identifier and signs.about_people and not flags
        return "its rows describe people, and no column holds counts" if is_list else None
    has_zeros = any("0" in _values(table.sample[:, column]) for column in flags)
    if signs.told_apart and (signs.is_balanced or has_zeros):  # a row for each date and group
        return None
    return "dates repeat, and no column holds counts"


def _despite_numbers(table: Table, signs: _Signs) -> str | None:
    """Some column could hold counts, or could as well be a measurement of each person."""
    if not signs.times_repeat or (signs.told_apart and signs.is_balanced):
        return None
    if signs.numbers_people and signs.about_people:
        return "dates repeat, and each row has its own case number"
    lists_people = signs.has_identifier and signs.about_people
    if (signs.count_words and not lists_people) or (signs.case_words and signs.told_apart):
        return None
    if not signs.told_apart and not signs.case_words and (signs.has_identifier or signs.about_people):
        return "dates repeat, and its rows describe people"
    if lists_people or not (signs.told_apart or signs.is_balanced):
        titles = quoted_list(map(table.title, signs.possible_counts))
        raise AmbiguousError(
            f"Each row may be one case, or {titles} may hold counts. Say which with --line-list or --no-line-list.",
            argument="line_list",
        )
    return None


def _recognize(table: Table, roles: ColumnRoles, request: Request) -> str | None:
    """The reason to take the table for a line list, if there is one."""
    possible_counts = [column for column in roles.counts if _could_be_counts(table, column)]
    for column in possible_counts:
        meaning = table.meanings(column)
        plainly_counts = meaning & _COUNT_WORDS and "unknown" not in meaning  # unlike "number of contacts"
        if plainly_counts or request.duplicates:  # with that, the caller takes the rows for counts
            return None
    signs = _signs(table, roles, possible_counts)
    return _despite_numbers(table, signs) if possible_counts else _without_counts(table, roles, signs)


def _flag_column(table: Table, roles: ColumnRoles, asked: str | None) -> int | None:
    if asked is None:
        named = [column for column in roles.counts if means_cases(table.names[column])]
        flags = [
            column for column in named if "unknown" not in table.meanings(column) and _is_flag(table, column)
        ]
        return flags[0] if len(flags) == 1 else None
    column = table.find_column(asked, argument="column")
    if not _is_flag(table, column):
        raise InputError(
            f"The rows of a line list are counted, and {table.title(column)!r} is not added up. "
            "Leave out --column, or name one of 0s and 1s."
        )
    return column


def find_line_list(table: Table, roles: ColumnRoles, request: Request) -> LineList | None:
    """The caller's word, or else the table's shape."""
    if request.line_list:
        if not roles.time:
            raise InputError("A line list needs a column of dates. Name it with --date-column.")
        if request.kind == CUMULATIVE:
            raise InputError("The rows of a line list are new cases. Leave out --cumulative.")
        return LineList("as you said", _flag_column(table, roles, request.column))

    ruled_out = request.line_list is not None or request.kind == CUMULATIVE
    if ruled_out or not roles.time or len(table.cells) < _MIN_ROWS:
        return None
    if request.column is not None:
        asked = [
            column for column in roles.counts if normalize(table.names[column]) == normalize(request.column)
        ]
        if not asked or not _is_flag(table, asked[0]):
            return None
    reason = _recognize(table, roles, request)
    return LineList(reason, _flag_column(table, roles, request.column)) if reason else None
