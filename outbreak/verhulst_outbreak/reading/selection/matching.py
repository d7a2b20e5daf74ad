"""The rows that have a given label, however it is spelled."""

import re
from collections.abc import Callable, Mapping

import numpy as np

from verhulst import InputError
from verhulst._arrays import Indices
from verhulst_outbreak.reading.messages import suggestions
from verhulst_outbreak.reading.table import Table
from verhulst_outbreak.reading.vocabulary import normalize, tokenize

_UMLAUT = re.compile("([äöü])")  # the ü of Thüringen


def _with_umlauts_spelled_out(text: str) -> str:
    """Thüringen is Thueringen."""
    return normalize(_UMLAUT.sub(r"\1e", text.lower()))


def _with_words_sorted(text: str) -> str:
    """Korea, South is South Korea."""
    return " ".join(sorted(tokenize(text))) or text


# From strict to loose. Two names match if one of these makes them equal.
_COMPARISON_KEYS: list[Callable[[str], str]] = [
    str.strip,
    normalize,
    _with_umlauts_spelled_out,
    _with_words_sorted,
]


def matching_rows(table: Table, columns: list[int], rows: Indices, name: str) -> dict[int, Indices]:
    """Those of `rows` that have `name`, for each column in which some do. The closest spelling wins."""
    factorized = {column: table.factorize(column, rows) for column in columns}
    for key in _COMPARISON_KEYS:
        wanted = key(name)
        matches = {}
        for column, (codes, texts) in factorized.items():
            matching_codes = [code for code, text in enumerate(texts) if key(text) == wanted]
            if matching_codes:
                matches[column] = rows[np.isin(codes, matching_codes)]
        if matches:
            return matches
    return {}


def rows_where(table: Table, where: Mapping[str, str]) -> Indices:
    """The rows that have each value in the column named for it."""
    rows = np.arange(len(table.cells))
    for name, value in where.items():
        column = table.find_column(name, argument="where")
        matches = matching_rows(table, [column], rows, str(value))
        if not matches:
            nearest = suggestions(str(value), table.distinct(column, rows))
            raise InputError(f"No row has {value!r} in {name!r}. The nearest are: {nearest}.")
        rows = matches[column]
    return rows
