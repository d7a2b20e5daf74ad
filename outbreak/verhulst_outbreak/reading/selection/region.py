"""Find a region: among the labels of the rows, or else among the names of the columns."""

import re
from dataclasses import dataclass

import numpy as np

from verhulst import InputError
from verhulst._arrays import Indices
from verhulst_outbreak.reading.ambiguity import AmbiguousError
from verhulst_outbreak.reading.measures import COUNT_MEANINGS
from verhulst_outbreak.reading.messages import quoted_list, suggestions
from verhulst_outbreak.reading.selection.matching import matching_rows
from verhulst_outbreak.reading.selection.roles import ColumnRoles
from verhulst_outbreak.reading.table import Table
from verhulst_outbreak.reading.vocabulary import meanings, normalize, tokenize

_NEVER_IN_PLACE_NAMES = COUNT_MEANINGS - {"new"}  # New York
_OUTER_NEW = re.compile(r"^new[_ ]|[_ ]new$", re.IGNORECASE)  # in new_cases_Guinea or Guinea_new


@dataclass(frozen=True)
class Region:
    """The part of a table that is about one region."""

    rows: Indices
    count_columns: list[int]
    description: str  # where its name was found


def _require_one_place(table: Table, matches: dict[int, Indices], column: int, region: str) -> None:
    """Georgia is a country and a state. Matches in other columns must lie within those of `column`."""
    rows = matches[column]
    for other_column, other_rows in matches.items():
        if not np.isin(other_rows, rows).all():
            title = table.title(column)
            other_title = table.title(other_column)
            raise AmbiguousError(
                f"{region!r} is one place in {title!r} (line {table.lines[rows[0]]}) and "
                f"another in {other_title!r} (line {table.lines[other_rows[0]]}). "
                f'Instead of --region, pass --where "{title}={region}" or --where "{other_title}={region}".',
                argument="where",
            )


def _require_one_parent(table: Table, labels: list[int], rows: Indices, region: str) -> None:
    """Several states have an Orange County, and these are not parts of one region."""
    for column in labels:
        if "large place" not in table.meanings(column):
            continue
        parents = table.distinct(column, rows)
        if len(parents) > 1:
            raise AmbiguousError(
                f"There is a {region!r} in each of {quoted_list(parents)}. "
                f'Add --where "{table.title(column)}={parents[0]}".',
                argument="where",
            )


def _add_respellings(
    table: Table, time_columns: list[int], column: int, rows: Indices, matched: Indices
) -> Indices:
    """Publishers respell names over time. A like name is the same place if it never shares a date."""
    name = normalize(table.cells[matched[0], column])
    codes, texts = table.factorize(column, rows)
    like_codes = [code for code, text in enumerate(texts) if normalize(text) == name]
    like_rows = rows[np.isin(codes, like_codes)]
    respelled = np.setdiff1d(like_rows, matched)

    def times_of(some_rows: Indices) -> set[tuple[str, ...]]:
        return {tuple(cells) for cells in table.cells[some_rows][:, time_columns]}

    if times_of(matched) & times_of(respelled):
        return matched
    return np.union1d(matched, respelled)


def _find_in_rows(table: Table, roles: ColumnRoles, rows: Indices, region: str) -> Region | None:
    matches = matching_rows(table, roles.labels, rows, region)
    if not matches:
        return None
    column = max(matches, key=lambda column: len(matches[column]))
    matched = matches[column]

    _require_one_place(table, matches, column, region)
    if "small place" in table.meanings(column):
        _require_one_parent(table, roles.labels, matched, region)

    spelling = table.cells[matched[0], column].strip()
    return Region(
        rows=_add_respellings(table, roles.time, column, rows, matched),
        count_columns=roles.counts,
        description=f"{spelling}, in {table.title(column)}",
    )


def _without_count_words(name: str) -> str:
    """Cases_Guinea is Guinea."""
    return "".join(word for word in tokenize(name) if not meanings(word) & _NEVER_IN_PLACE_NAMES)


def _without_count_words_or_new(name: str) -> str:
    """New_cases_Guinea is Guinea. This is the last resort, since it also makes New York York."""
    return _without_count_words(_OUTER_NEW.sub("", name))


def _find_in_columns(table: Table, roles: ColumnRoles, rows: Indices, region: str) -> Region | None:
    for key in (normalize, _without_count_words, _without_count_words_or_new):
        wanted = key(region)
        columns = [column for column in roles.counts if key(table.names[column]) == wanted]
        if wanted and columns:
            return Region(rows, columns, f"{region}, a column of its own")
    return None


def find_region(table: Table, roles: ColumnRoles, rows: Indices, region: str) -> Region:
    """Narrow the `rows`, or the columns of counts, to one region."""
    found = _find_in_rows(table, roles, rows, region) or _find_in_columns(table, roles, rows, region)
    if found:
        return found

    known_names = [text for column in roles.labels for text in table.distinct(column, rows)]
    if len(set(known_names)) < 2:  # the rows are not regions, so perhaps the columns are
        known_names += [table.names[column] for column in roles.counts]
    nearest = suggestions(region, known_names)
    raise InputError(f"There is no region {region!r}. The nearest names are: {nearest}.")
