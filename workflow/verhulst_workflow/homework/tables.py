"""A table with a row for each student, as people save one: a roster, or the grades after an edit."""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

from verhulst import InputError
from verhulst.reading.files import decoded
from verhulst.reading.guessing.layout import encoding_of

Grid = list[list[str]]
Rows = dict[str, dict[str, str]]  # by id: the other cells, by column

_SAFE_NAME = re.compile(r"\w([\w .@+'-]{0,62}[\w+'-])?")
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_ROUNDED_BY_EXCEL = re.compile(r"\d[.,]\d+E\+\d+")


def is_safe_name(name: str) -> bool:
    """Say whether a name is safe for a folder on any system."""
    return bool(_SAFE_NAME.fullmatch(name)) and not _RESERVED_ON_WINDOWS.fullmatch(name)


def _as_shown(value: Any, number_format: str) -> str:
    """Give a cell's text as Excel shows it. Excel may hold the id 007 as the number 7, with the format 000."""
    if isinstance(value, int | float) and float(value).is_integer():
        width = len(number_format) if set(number_format) == {"0"} else 0
        return str(int(value)).zfill(width)
    return "" if value is None else str(value)


def _grids(raw: bytes) -> Iterator[Grid]:
    """Yield each visible sheet of a workbook, or a text cut at the first separator that gives a column `id`."""
    if raw.startswith(b"PK\x03\x04"):
        import openpyxl

        for sheet in openpyxl.load_workbook(io.BytesIO(raw), data_only=True).worksheets:
            if sheet.sheet_state == "visible":
                yield [[_as_shown(cell.value, cell.number_format) for cell in row] for row in sheet.rows]
    elif raw.startswith(b"\xd0\xcf\x11\xe0"):
        import xlrd

        book = xlrd.open_workbook(file_contents=raw, formatting_info=True, logfile=io.StringIO())
        formats = [book.format_map[style.format_key].format_str for style in book.xf_list]
        for rows in (sheet.get_rows() for sheet in book.sheets() if sheet.visibility == 0):
            yield [[_as_shown(cell.value, formats[cell.xf_index]) for cell in row] for row in rows]
    else:
        text = decoded(raw, encoding_of(raw, []))
        separators = [separator for separator in ",;\t" if _header_of(_cut(text, separator)) is not None]
        for separator in separators[:1]:  # with one column, any will do
            yield _cut(text, separator, strict=True)


def _cut(text: str, separator: str, strict: bool = False) -> Grid:
    return list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict))


def _header_of(grid: Grid) -> int | None:
    """Find the first row that has a cell `id`. A title may stand above it."""
    has_id = ("id" in [cell.strip().lower() for cell in row] for row in grid)
    return next((number for number, found in enumerate(has_id) if found), None)


def _records(file: Path) -> Iterable[tuple[int, dict[str, str]]]:
    """Yield each row of a file's table that is not empty, with its number."""
    raw = file.read_bytes()
    try:
        with warnings.catch_warnings(action="ignore"):  # about a workbook's styles
            tables = [(grid, top) for grid in _grids(raw) if (top := _header_of(grid)) is not None]
    except csv.Error:
        raise InputError(f"{file} has a stray quotation mark. Remove it.") from None
    except Exception:  # a damaged workbook can raise nearly anything
        raise InputError(f"{file} is neither CSV nor a sound Excel workbook. Save it as CSV.") from None
    if not tables:
        raise InputError(f"{file} has no column headed id. Give the column of the students' ids that name.")
    if len(tables) > 1:
        raise InputError(f"{file} has several sheets with a column id. Save the one that you mean as CSV.")

    grid, top = tables[0]
    header = ["id" if name.strip().lower() == "id" else name.strip() for name in grid[top]]
    if twice := [name for name in header if name and header.count(name) > 1]:
        raise InputError(f"{file} has two columns headed {twice[0]!r}. Rename one.")
    for number, row in enumerate(grid[top + 1 :], start=top + 2):
        cells = [(name, cell.strip()) for name, cell in zip_longest(header, row, fillvalue="")]
        if stray := [cell for name, cell in cells if cell and not name]:
            raise InputError(
                f"{file}, row {number}: {stray[0]!r} is under no heading. "
                "Add one, or put a name that holds a comma in quotation marks."
            )
        if any(cell for _, cell in cells):
            yield number, {name: cell for name, cell in cells if name}


def read_rows(file: Path) -> Rows:
    """Read a table of students as text, by id. Each id must be able to name a folder of its own."""
    rows: Rows = {}
    seen: dict[str, int] = {}
    for number, row in _records(file):
        student = unicodedata.normalize("NFC", row.pop("id"))
        place = f"{file}, row {number}: the id {student!r}"
        if _ROUNDED_BY_EXCEL.fullmatch(student):
            raise InputError(f"{place} has been rounded by a spreadsheet. Keep that column as text.")
        if not is_safe_name(student):
            raise InputError(f"{place} is no safe name for a folder. Use letters, digits and . _ - @")
        if student.casefold() in seen:  # Windows and macOS would give Ann and ann one folder
            raise InputError(f"{place} is also in row {seen[student.casefold()]}. Give each student one row.")
        seen[student.casefold()] = number
        rows[student] = row
    if not rows:
        raise InputError(f"{file} lists no students.")
    return rows
