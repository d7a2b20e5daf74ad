"""What a table's cells and names look like, and so what each column could be for."""

import re
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from verhulst import InputError
from verhulst.reading.dates import split
from verhulst.reading.files import File
from verhulst.reading.guessing import vocabulary
from verhulst.reading.guessing.vocabulary import COUNT, TIME, means_cases, normalize
from verhulst.reading.names import quoted_list
from verhulst.reading.numerals import first_year_of_season, is_blank, is_number
from verhulst.reading.record import Reading
from verhulst.reading.table import Table, table_of

BLANK, DATE, NUMBER, TEXT = "blank", "date", "number", "text"
# A count with something else, such as <5 or "12 or so"; but neither C001 nor the ages 20-24 and 80+.
_SPOILT_COUNT = re.compile(r"(?!\d+\s*(?:[-–]\s*\d+|\+)$)(?:\W*|\D*\s)\d")


@lru_cache(maxsize=20_000)
def is_date(cell: str) -> bool:
    shape, fields = split(cell)
    return bool(vocabulary.month_readings(fields[1:2]) if shape == "named month" else shape)


def cell_type(cell: str) -> str:
    return BLANK if is_blank(cell) else DATE if is_date(cell) else NUMBER if is_number(cell) else TEXT


def _evenly(rows: np.ndarray, most: int) -> np.ndarray:
    """Sample rows evenly from top to bottom, since the top of a file may be unlike the rest."""
    return rows[:: len(rows) // most + 1]


def are_seasons(cells: Iterable[str]) -> bool:
    """Tell whether most filled cells are seasons like 2023-24. One such cell alone could be a week."""
    filled = [cell for cell in cells if cell]
    return sum(map(bool, map(first_year_of_season, filled))) > 0.8 * len(filled)


def _column_type(cells: np.ndarray) -> str:
    sample = _evenly(cells[cells != ""], 60)
    types = [found for found in map(cell_type, sample) if found != BLANK]
    commonest = max([DATE, NUMBER, TEXT], key=types.count) if types else BLANK
    if commonest == DATE and types.count(NUMBER) > 0.1 * len(
        types
    ):  # counts near 20 million look like 20200301
        return NUMBER
    return TEXT if are_seasons(sample) else commonest


class Columns:
    def __init__(self, table: Table, wide: tuple[int, ...]) -> None:
        self.table, self.is_wide, self.title = table, bool(wide), table.title
        self.sample = _evenly(table.cells, 100)
        others = sorted(set(range(len(table.names))) - set(wide))
        self.types = {column: _column_type(table.cells[:, column]) for column in others}

    def of_type(self, wanted: str) -> list[int]:
        return [column for column, found in self.types.items() if found == wanted]

    def meanings(self, column: int) -> frozenset[str]:
        return vocabulary.meanings(self.table.names[column])

    def hints(self, column: int) -> frozenset[str]:
        return vocabulary.hints(self.table.names[column])

    def means_cases(self, column: int) -> bool:
        return means_cases(self.table.names[column])

    def variety(self, column: int) -> int:
        return len(set(self.sample[:, column]))

    def titles(self, columns: Iterable[int]) -> str:
        return quoted_list(map(self.title, columns))

    def in_a_flag(self, column: int) -> str:
        """Identify a column for a command-line flag: by name if `find` would lead back to it, or else by number."""
        name = self.table.names[column]
        return name if name and self.table.names.count(name) == 1 and "=" not in name else str(column + 1)

    def find(self, name: str) -> int:
        """Find a column by its name, trying the exact spelling first, or by its number from 1."""
        for key in (str.strip, normalize):
            matches = [column for column, other in enumerate(self.table.names) if key(other) == key(name)]
            if len(matches) > 1:
                numbers = " and ".join(str(column + 1) for column in matches)
                raise InputError(
                    f"Columns {numbers} are all called {name!r}. Give a number instead of the name."
                )
            if matches:
                return matches[0]
        if name.isdecimal() and len(name) < 6 and 1 <= int(name) <= len(self.table.names):
            return int(name) - 1
        raise InputError(
            f"There is no column {name!r}. The nearest are: {vocabulary.nearest(name, self.table.names)}."
        )

    def names_one_person(self, column: int) -> bool:
        """Tell whether a column's name refers to one person, like "patient" or "case no".

        "Case count" and "number of cases" do not.
        """
        is_singular = {"case", "cas", "caso", "fall"} & set(vocabulary.tokenize(self.table.names[column]))
        is_one_case = is_singular and self.meanings(column) <= {"cases", "filler", "code"}
        return bool(is_one_case or "one person" in self.hints(column))

    def is_named_as_identifier(self, column: int) -> bool:
        is_named = self.names_one_person(column) or "identifier" in self.hints(column)
        return is_named and not self.meanings(column) & {"running", "total", "new", "place"}

    def is_identifier(self, column: int) -> bool:
        """Tell whether a column identifies rows: its cells differ, and it numbers the rows or is named as an id.

        A few repeats are allowed, since some cases are entered twice.
        """
        cells = [cell for cell in self.table.cells[:1000, column] if cell]
        if self.types[column] not in (NUMBER, TEXT) or len(set(cells)) < 0.9 * len(cells):
            return False
        if (
            len(cells) >= 5
            and all(map(str.isdecimal, cells))
            and np.mean(np.diff(sorted(map(float, cells))) == 1) >= 0.9
        ):
            return True
        # "Case" and "nombre de cas" may be counts, which all differ by chance.
        could_be_counts = self.types[column] == NUMBER and not self.hints(column) & {
            "one person",
            "identifier",
        }
        return self.is_named_as_identifier(column) and not could_be_counts

    def _holds_spoilt_counts(self, column: int) -> bool:
        """Tell whether a text column is named as cases and holds unreadable counts, such as "<5".

        Such a column must lead to a refusal that names the line.
        """
        if self.types[column] != TEXT or self.is_wide or not self.means_cases(column):
            return False
        if self.is_identifier(column) or self.meanings(column) & {"remark", "topic", "place"}:
            return False
        cells = set(self.sample[:, column]) - {""}
        return sum(bool(_SPOILT_COUNT.match(cell.strip())) for cell in cells) > 0.3 * len(cells)

    def _role(self, column: int) -> str:
        meaning, own_type = self.meanings(column), self.types[column]
        is_spoilt = self._holds_spoilt_counts(column)
        if self.is_wide or "place" in meaning or not meaning & {"remark", *TIME}:
            # Numbers under "state" are codes. Under "United States" they are counts.
            is_code = "code" in meaning or ("place" in meaning and "unknown" not in meaning)
            if not is_spoilt if own_type == TEXT else own_type != DATE and is_code and not meaning & COUNT:
                return "label"
        meaning -= {"filler"}
        if self.hints(column) & {"mmwr", "iso", "epidemiological"}:
            meaning -= {"unknown", "code"}
        is_only_a_time = meaning and meaning <= TIME  # "week number", beside the dates
        return "count" if (own_type == NUMBER or is_spoilt) and not is_only_a_time else "neither"

    def roles(self, time: tuple[int, ...]) -> tuple[tuple[int, ...], list[int]]:
        """Return the columns of labels, which say whom a row counts, and the columns that could hold the counts."""
        roles = {column: self._role(column) for column in self.types if column not in time}
        labels = tuple(column for column in roles if roles[column] == "label")
        return labels, [column for column in roles if roles[column] == "count"]


def columns_of(file: File, reading: Reading) -> Columns:
    table = table_of(file, reading)
    if not len(table.cells):
        raise InputError("The table has a header and no rows.")
    if table not in file.tables:
        file.tables[table] = Columns(table, reading.wide)
    return file.tables[table]
