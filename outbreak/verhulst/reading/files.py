"""Turn a file, or a pandas table, into sheets of text cells."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from verhulst import InputError

# Our own limits, since all is held in memory.
MAX_BYTES = 200_000_000
_MAX_CELLS, _MAX_COLUMNS = 50_000_000, 16_384
_MAX_COMPRESSION, _UNPACKED_ALLOWANCE = 100, 10_000_000

XLSX, XLS, TEXT, FRAME = "xlsx", "xls", "text", "pandas table"
_SIGNATURES = {b"PK\x03\x04": XLSX, b"\xd0\xcf\x11\xe0": XLS}
_UNSAVED_FORMULA = re.compile(rb'<c(?![^>]*t="str")[^>]*><f[^>]*(/>|>[^<]*</f>)(<v ?/>|<v></v>)?</c>')


@dataclass(frozen=True, eq=False)
class Sheet:
    """The non-empty rows of a text file, worksheet or pandas table, including titles and footnotes."""

    name: str
    cells: np.ndarray
    lines: np.ndarray  # each row's line number in the file
    from_1904: bool = False  # whether the workbook numbers its days from 1904

    @cached_property
    def is_comment(self) -> np.ndarray:
        return self.cells[:, 0].astype("U1") == "#"


def _sheet(name: str, cells: np.ndarray, lines: np.ndarray, from_1904: bool = False) -> Sheet:
    is_filled = cells != ""
    rows, width = is_filled.any(axis=1), np.flatnonzero(is_filled.any(axis=0)).max(initial=-1) + 1
    return Sheet(name, cells[rows, :width], lines[rows], from_1904)


def _check_size(n_rows: int, n_columns: int) -> None:
    if n_columns > _MAX_COLUMNS or n_rows * n_columns > _MAX_CELLS:
        raise InputError(
            f"The table is too large: the limit is {_MAX_CELLS:,} cells and {_MAX_COLUMNS:,} columns. "
            "Save the rows and columns that you need as a new file."
        )


def _as_text(value: Any) -> str:
    """Write a typed value as text that can be read in only one way."""
    if isinstance(value, tuple):  # a name in a header of several levels
        return " ".join(map(_as_text, value)).strip()
    if isinstance(value, pd.Period):
        value = value.end_time
    if isinstance(value, datetime.date):
        return value.isoformat()[: len("YYYY-MM-DD")]
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, float | np.floating):  # nobody can take the point of this form for a thousands mark
        return str(int(value)) if float(value).is_integer() else f"{value:.16e}"
    return "" if value is None else str(value)


def decoded(raw: bytes, encoding: str) -> str:
    """Decode bytes into text with Unix line ends.

    A DOS end-of-file mark is dropped, and so are byte-order marks, which joined files have in the middle too.
    """
    text = raw.decode(encoding, "replace").rstrip("\x1a\x00").replace("\ufeff", "")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _delimited(text: str, separator: str) -> Sheet:
    """Parse delimited text into a sheet. A space as the separator stands for any run of white space."""
    lines = text.split("\n")
    width = max(len(line.split()) if separator == " " else line.count(separator) + 1 for line in lines)
    _check_size(len(lines), width)
    as_written = {"dtype": object, "na_filter": False, "skip_blank_lines": False, "skipinitialspace": True}
    try:
        with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):  # of dropped fields
            file, sep = io.BytesIO(text.encode("utf-8", "replace")), separator.replace(" ", r"\s+")
            cells = pd.read_csv(file, sep=sep, names=range(width), index_col=False, **as_written).to_numpy()
    except (ValueError, csv.Error, pd.errors.ParserWarning) as error:
        row = re.search(r"starting at row (\d+)", str(error))
        place = f" from line {int(row[1]) + 1}" if row else ""
        raise InputError(
            f"The fields cannot be told apart{place}. Look for an unclosed quotation mark."
        ) from None

    numbers = np.arange(1, len(cells) + 1)
    if len(cells) < len(lines) - 1:  # a quoted cell holds line breaks
        breaks = np.array(["".join(row).count("\n") for row in cells])
        numbers[1:] += np.cumsum(breaks)[:-1]
        for position in np.flatnonzero(breaks):
            if any(re.search(rf"\n.*{re.escape(separator)}\d", cell) for cell in cells[position]):
                raise InputError(
                    f"A quotation mark on line {numbers[position]} swallows the rows after it. Remove it."
                )
    return _sheet("", cells, numbers)


def _worksheet(name: str, rows: Iterable[Iterable[Any]], from_1904: bool) -> Sheet:
    filled, width = {}, 1
    for line, row in enumerate(rows, start=1):
        cells = list(map(_as_text, row))
        if any(cells):
            filled[line] = cells
        width = max(width, len(cells))
        _check_size(max(len(filled), line // 2), width)  # empty rows take no memory, but they take time
    padded = [cells + [""] * (width - len(cells)) for cells in filled.values()]
    return _sheet(name, np.array(padded, dtype=object).reshape(-1, width), np.array(list(filled)), from_1904)


def _xlsx(raw: bytes) -> Iterator[Sheet]:
    import openpyxl  # slow to load

    unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(raw)).infolist())
    if unpacked > min(MAX_BYTES, _UNPACKED_ALLOWANCE + _MAX_COMPRESSION * len(raw)):
        raise InputError(
            f"The workbook is too large: it unpacks to {unpacked / 1e6:,.0f} MB. Save the table as CSV."
        )
    book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # the stored ones are often wrong
            yield _worksheet(sheet.title, sheet.iter_rows(values_only=True), book.epoch.year == 1904)


def _xls(raw: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=raw, logfile=io.StringIO(), ragged_rows=True)

    def value_of(cell: Any) -> Any:
        """Convert a cell to its value. XLS stores dates and errors as numbers, which must not pass for counts."""
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for sheet in book.sheets():
        if sheet.visibility == 0:
            yield _worksheet(sheet.name, (map(value_of, row) for row in sheet.get_rows()), book.datemode == 1)


def _workbook(sheets: Iterator[Sheet]) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that we do not read
            filled = [sheet for sheet in sheets if sheet.cells.size]
    except InputError:
        raise
    except Exception:  # a damaged workbook can raise nearly anything
        raise InputError(
            "This is a damaged or protected workbook, or another archive. Save it as CSV."
        ) from None
    if not filled:
        raise InputError("The workbook is empty.")
    return filled


def _frame_column(values: pd.Series | pd.Index) -> np.ndarray:
    try:
        codes, distinct = pd.factorize(values)
    except TypeError:  # lists, say
        codes, distinct = pd.factorize(values.map(str))
    return np.array([*map(_as_text, distinct), ""], dtype=object)[codes]  # a missing value has the code -1


def _frame(table: pd.DataFrame | pd.Series, has_names: bool) -> Sheet:
    """Turn a pandas table into a sheet, as if it were saved with its index first.

    A DataFrame's unnamed integer index only numbers its rows, and is left out.
    """
    frame = table
    if isinstance(table, pd.Series):
        frame = table.to_frame("cases" if table.name is pd.NA else table.name or "cases")
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    numbering = [level.name is None and pd.api.types.is_integer_dtype(level) for level in levels]
    if frame is table:
        levels = [level for level, numbers_rows in zip(levels, numbering, strict=True) if not numbers_rows]
    elif numbering[0]:  # a Series has nowhere else to keep its time
        levels[0] = levels[0].rename("t")
    _check_size(len(frame), len(levels) + frame.shape[1])

    columns = [*map(_frame_column, levels), *(_frame_column(values) for _, values in frame.items())]
    cells = np.array(columns, dtype=object).reshape(len(columns), len(frame)).T
    if has_names:
        names = [*(level.name for level in levels), *frame.columns]
        cells = np.vstack([np.array(list(map(_as_text, names)), dtype=object), cells])
    return _sheet("", cells, np.arange(1, len(cells) + 1))


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            size = path.stat().st_size or MAX_BYTES  # a pipe has none, and one byte more shows it too long
            raw = file.read(size + 1) if size <= MAX_BYTES else b""
    except (OSError, ValueError) as error:
        raise InputError(f"The file cannot be opened: {getattr(error, 'strerror', error)}.") from None
    if max(size, len(raw)) > MAX_BYTES:
        raise InputError(f"The file is too large: the limit is {MAX_BYTES // 10**6} MB. Save a part of it.")
    return raw


class File:
    """A file or pandas table, read and parsed once however many series are taken from it.

    A file's content decides its format.
    """

    def __init__(self, source: Path | pd.DataFrame | pd.Series) -> None:
        self.raw, self.has_names = b"", False
        self.tables: dict[Any, Any] = {}  # for `table.table_of`
        self._texts: dict[tuple[str, str], list[Sheet]] = {}
        self._sheets: list[Sheet] = []
        if isinstance(source, Path):
            self.name, self.raw = source.name, _read(source)
            self.format = _SIGNATURES.get(self.raw[:4], TEXT)
            if self.format != TEXT:
                self._sheets = _workbook(_xlsx(self.raw) if self.format == XLSX else _xls(self.raw))
        else:
            self.name, self.format = type(source).__name__, FRAME
            self.has_names = source.ndim == 1 or not source.columns.equals(pd.RangeIndex(source.shape[1]))
            self._sheets = [_frame(source, self.has_names)]

    def sheets(self, encoding: str, separator: str) -> list[Sheet]:
        if self.format == TEXT and (encoding, separator) not in self._texts:
            text = decoded(self.raw, encoding).replace("\x00", "")
            self._texts[encoding, separator] = [_delimited(text, separator)]
        return self._sheets or self._texts[encoding, separator]

    def has_unsaved_formulas(self) -> bool:
        """Tell whether an XLSX workbook has formulas with no stored values, which read as blanks.

        A program that writes formulas may leave it to Excel to compute them.
        """
        if self.format != XLSX:
            return False
        archive = zipfile.ZipFile(io.BytesIO(self.raw))
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        return any(b"</f>" in xml and _UNSAVED_FORMULA.search(xml) for xml in map(archive.read, sheets))
