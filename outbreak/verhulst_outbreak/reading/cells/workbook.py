"""The cells of an Excel workbook, written as text so that they are read like any others."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from verhulst import InputError
from verhulst_outbreak.reading.cells.sheet import Sheet, as_text, check_size
from verhulst_outbreak.reading.file import MAX_BYTES, MEGABYTE, FileContent, FileFormat

# Rules of thumb against a small archive that unpacks to fill the memory.
_MAX_COMPRESSION_RATIO = 100
_UNPACKED_ALLOWANCE = 10 * MEGABYTE  # on top of that ratio


def _make_sheet(name: str, rows: Iterable[Iterable[Any]], from_1904: bool) -> Sheet:
    filled_rows = []
    lines = []
    n_columns = 1
    for line, row in enumerate(rows, start=1):
        cells = [as_text(value) for value in row]
        if any(cells):
            filled_rows.append(cells)
            lines.append(line)
        n_columns = max(n_columns, len(cells))
        # Empty rows take no memory, but they take time, so half of all rows count in any case.
        check_size(max(len(filled_rows), line // 2), n_columns)

    padded = [cells + [""] * (n_columns - len(cells)) for cells in filled_rows]
    grid = np.array(padded, dtype=object).reshape(-1, n_columns)
    return Sheet(name, grid, np.array(lines), format=f"Excel workbook, sheet {name!r}", from_1904=from_1904)


def _check_unpacked_size(raw: bytes) -> None:
    members = zipfile.ZipFile(io.BytesIO(raw)).infolist()
    unpacked = sum(member.file_size for member in members)
    limit = min(MAX_BYTES, _UNPACKED_ALLOWANCE + _MAX_COMPRESSION_RATIO * len(raw))
    if unpacked > limit:
        raise InputError(
            f"The workbook is too large: it unpacks to {unpacked / MEGABYTE:,.0f} MB, and the limit is "
            f"{MAX_BYTES // MEGABYTE} MB or {_MAX_COMPRESSION_RATIO} times its size. Save the table as CSV."
        )


def _xlsx_sheets(raw: bytes) -> Iterator[Sheet]:
    import openpyxl  # slow to load, and text files never need it

    _check_unpacked_size(raw)
    book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # the stored ones are often wrong
            yield _make_sheet(sheet.title, sheet.iter_rows(values_only=True), book.epoch.year == 1904)


def _xls_sheets(raw: bytes) -> Iterator[Sheet]:
    import xlrd

    unread_log = io.StringIO()  # xlrd would otherwise print
    book = xlrd.open_workbook(file_contents=raw, logfile=unread_log, ragged_rows=True)

    def value_of(cell: Any) -> Any:
        """The format stores dates and errors as numbers, which must not pass for counts."""
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return cell.value

    for sheet in book.sheets():
        hidden = sheet.visibility != 0
        if not hidden:
            rows = (map(value_of, row) for row in sheet.get_rows())
            yield _make_sheet(sheet.name, rows, from_1904=book.datemode == 1)


def read_workbook(content: FileContent) -> list[Sheet]:
    """Every visible sheet that holds anything."""
    read_sheets = _xlsx_sheets if content.format is FileFormat.XLSX else _xls_sheets
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that we do not read
            sheets = [sheet for sheet in read_sheets(content.raw) if sheet.cells.size]
    except InputError:
        raise
    except Exception:  # a damaged workbook can raise nearly anything
        raise InputError(
            "This is a damaged or protected workbook, or another archive. Save it as CSV."
        ) from None
    if not sheets:
        raise InputError("The workbook is empty.")
    return sheets
