"""Stage 3: from a sheet to its table, without titles, comments or empty rows.

A table is *long* if it has a row for each time, and *wide* if it has a column for each.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst._arrays import Indices
from verhulst_outbreak.reading.ambiguity import AmbiguousError
from verhulst_outbreak.reading.cells import Sheet
from verhulst_outbreak.reading.messages import suggestions
from verhulst_outbreak.reading.table.cell_types import CellType, column_type, even_sample
from verhulst_outbreak.reading.table.header import find_header, first_row_as_header
from verhulst_outbreak.reading.vocabulary import hints, meanings, normalize

__all__ = ["CellType", "Table", "find_table"]

_MAX_COLUMN_DIGITS = 5  # a sheet has at most 16,384 columns

# Rules of thumb, which keep the work small however large the file is.
_SAMPLED_ROWS = 100
_MAX_ROWS_SEARCHED = 60  # for the header
_MAX_CELLS_SEARCHED = 6000  # so a very wide sheet has fewer rows searched,
_MIN_ROWS_SEARCHED = 12  # but never fewer than this


@dataclass(frozen=True, eq=False)
class Table:
    """Named columns of text cells. Rows and columns are referred to by position, from 0."""

    names: list[str]  # empty strings if there is no header
    cells: np.ndarray  # the rows below the header
    lines: np.ndarray  # each row's line in the file
    header_line: int  # 0 if there is no header
    wide_columns: list[int]  # the columns whose names are times; empty in a long table
    format: str  # as for the sheet
    separator: str  # as for the sheet
    from_1904: bool = False  # as for the sheet
    titles: tuple[str, ...] = ()  # the text of each row above the header

    @property
    def is_wide(self) -> bool:
        return bool(self.wide_columns)

    @cached_property
    def sample(self) -> np.ndarray:
        """Some rows, spread evenly from top to bottom."""
        return even_sample(self.cells, _SAMPLED_ROWS)

    @cached_property
    def column_types(self) -> dict[int, CellType]:
        """The type of each column, but for the wide ones."""
        columns = set(range(len(self.names))) - set(self.wide_columns)
        return {column: column_type(self.cells[:, column]) for column in sorted(columns)}

    def columns_of_type(self, wanted: CellType) -> list[int]:
        return [column for column, found in self.column_types.items() if found is wanted]

    def title(self, column: int) -> str:
        """What messages call a column."""
        return self.names[column] or f"column {column + 1}"

    def meanings(self, column: int) -> frozenset[str]:
        """What the column's name suggests."""
        return meanings(self.names[column])

    def hints(self, column: int) -> frozenset[str]:
        """The finer shades of its name."""
        return hints(self.names[column])

    def find_column(self, name: str, *, argument: str) -> int:
        """A column by its name, or by its number from 1, as given in this `argument` of `read_counts`."""
        for key in (str.strip, normalize):  # the exact spelling wins
            matches = [column for column, other in enumerate(self.names) if key(other) == key(name)]
            if len(matches) == 1:
                return matches[0]
            if matches:
                numbers = " and ".join(str(column + 1) for column in matches)
                raise AmbiguousError(
                    f"Columns {numbers} are all called {name!r}. Give a number instead of the name.",
                    argument=argument,
                )
        is_number = name.isdecimal() and len(name) <= _MAX_COLUMN_DIGITS
        if is_number and 1 <= int(name) <= len(self.names):
            return int(name) - 1
        raise InputError(f"There is no column {name!r}. The nearest are: {suggestions(name, self.names)}.")

    def factorize(self, column: int, rows: Indices) -> tuple[Indices, list[str]]:
        """A code for each row, and the distinct texts that the codes stand for, without outer spaces."""
        # Two passes, so that each distinct text is stripped once, not each row's.
        raw_codes, raw_texts = pd.factorize(self.cells[rows, column])
        stripped = np.array([text.strip() for text in raw_texts], dtype=object)
        codes, texts = pd.factorize(stripped)
        return codes[raw_codes], list(texts)

    def distinct(self, column: int, rows: Indices) -> list[str]:
        """The distinct texts in these rows of a column, in order of appearance."""
        _, texts = self.factorize(column, rows)
        return texts


def _header_candidates(is_comment: np.ndarray, n_columns: int) -> Indices:
    """The first rows that are not comments, and the last of any opening comments, as in ``# date,cases``."""
    is_candidate = ~is_comment
    first_uncommented = np.argmin(is_comment)
    if first_uncommented > 0:
        is_candidate[first_uncommented - 1] = True
    n_rows = np.clip(_MAX_CELLS_SEARCHED // n_columns, _MIN_ROWS_SEARCHED, _MAX_ROWS_SEARCHED)
    return np.flatnonzero(is_candidate)[:n_rows]


def _fill_down(cells: np.ndarray, names: list[str]) -> None:
    """A place or a year that is written once, or merged, above a run of blanks is copied into the run."""
    if not len(cells):
        return
    for column, name in enumerate(names):
        if not meanings(name) & {"place", "year"} or not cells[0, column]:
            continue
        run_starts = np.flatnonzero(cells[:, column] != "")
        labels = cells[run_starts, column]
        mostly_blank = len(labels) < len(cells) / 2
        if mostly_blank and len(set(labels)) == len(labels):
            run_lengths = np.diff([*run_starts, len(cells)])
            cells[:, column] = labels.repeat(run_lengths)


def find_table(sheet: Sheet) -> Table:
    """The header and the rows below it. Footnotes stay, until they turn out to have no time or count."""
    is_filled = sheet.cells != ""
    if not is_filled.any():
        raise InputError("The table is empty.")
    filled_rows = is_filled.any(axis=1)
    n_columns = np.flatnonzero(is_filled.any(axis=0))[-1] + 1
    cells = sheet.cells[filled_rows, :n_columns]
    lines = sheet.lines[filled_rows]

    is_comment = np.array([cell.startswith("#") for cell in cells[:, 0]], dtype=bool)
    candidates = _header_candidates(is_comment, n_columns)
    top_rows = [[cell.strip().lstrip("# ") for cell in cells[row]] for row in candidates]
    header = first_row_as_header(top_rows) if sheet.header_is_first else find_header(top_rows)

    in_body = ~is_comment
    if header is None:
        names = [""] * n_columns
        header_line = header_row = 0
        wide_columns = []
    else:
        header_row = candidates[header.position]
        in_body[: header_row + 1] = False
        names = [" ".join(name.split()) for name in top_rows[header.position]]
        header_line = lines[header_row]
        wide_columns = header.wide_columns

    body = cells[in_body]
    if not wide_columns:
        _fill_down(body, names)
    titles = tuple(" ".join(row) for row in cells[:header_row])
    origin = sheet.format, sheet.separator, sheet.from_1904
    return Table(names, body, lines[in_body], header_line, wide_columns, *origin, titles)
