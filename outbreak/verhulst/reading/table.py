"""The named columns below a header.

A table is long if it has a row for each time, and wide if it has a column for each.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from verhulst.arrays import Indices
from verhulst.reading.files import File, Sheet
from verhulst.reading.numerals import is_blank
from verhulst.reading.record import Keep, Reading


@dataclass(frozen=True, eq=False)
class Table:
    names: list[str]  # empty if there is no header
    cells: np.ndarray
    lines: np.ndarray  # each row's line number in the file
    sheet: Sheet
    _factorized: dict[int, tuple[Indices, np.ndarray]] = field(default_factory=dict)
    _rows: dict[tuple[Keep, ...], Indices] = field(default_factory=dict)

    def title(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def factorize(self, column: int, rows: Indices) -> tuple[Indices, list[str]]:
        """Encode a column as a code for each of these rows, and the stripped texts that the codes stand for."""
        if column not in self._factorized:
            raw_codes, raw_texts = pd.factorize(self.cells[:, column])
            codes, texts = pd.factorize(np.array([text.strip() for text in raw_texts], dtype=object))
            self._factorized[column] = codes[raw_codes], texts
        codes, texts = self._factorized[column]
        own_codes, used = pd.factorize(codes[rows])
        return own_codes, list(texts[used])

    def distinct(self, column: int, rows: Indices) -> list[str]:
        return self.factorize(column, rows)[1]

    def labels(self, column: int, rows: Indices) -> np.ndarray:
        """Return a column's labels in these rows, with "" for blanks. "NA" is kept, since it may be Namibia."""
        codes, texts = self.factorize(column, rows)
        return np.array(["" if is_blank(text) and text != "NA" else text for text in texts], dtype=object)[
            codes
        ]

    def rows(self, *conditions: Keep) -> Indices:
        if not conditions:
            return np.arange(len(self.cells))
        if conditions not in self._rows:
            rows, (column, labels) = self.rows(*conditions[:-1]), conditions[-1]
            codes, texts = self.factorize(column, rows)
            self._rows[conditions] = rows[np.array([text in labels for text in texts], dtype=bool)[codes]]
        return self._rows[conditions]


def table_of(file: File, reading: Reading) -> Table:
    """Build and cache the table that a reading describes, without titles and comments.

    Footnotes stay, until they turn out to have no time or no count.
    """
    key = reading.encoding, reading.separator, reading.sheet, reading.header_line, reading.filled_down
    if key not in file.tables:
        sheets = file.sheets(reading.encoding, reading.separator)
        sheet = next(sheet for sheet in sheets if sheet.name == reading.sheet or not reading.sheet)
        header = sheet.cells[sheet.lines == reading.header_line]
        names = [" ".join(name.strip().lstrip("# ").split()) for name in header.ravel()]
        in_body = (sheet.lines > reading.header_line) & ~sheet.is_comment
        cells = sheet.cells[in_body]
        for column in reading.filled_down:
            starts = np.flatnonzero(cells[:, column] != "")
            cells[:, column] = cells[starts, column].repeat(np.diff([*starts, len(cells)]))
        file.tables[key] = Table(names or [""] * cells.shape[1], cells, sheet.lines[in_body], sheet)
    return file.tables[key]
