"""From a file's bytes to sheets of text cells."""

import codecs
import csv
import datetime
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from verhulst._mathematics.errors import InputError
from verhulst._outbreak.counts.vocabulary import fold, meanings

MOST_BYTES = 200_000_000
MOST_CELLS = 50_000_000
MOST_COLUMNS = 16_384

_MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig")]
_MARKS += [(codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")]
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1254",
    "cp1253",
    "cp1257",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
]
_CODE_PAGES += ["iso8859-2", "koi8-r", "mac-roman", "cp850", "cp866", "cp1255", "cp1256", "cp874", "euc-jp"]
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}


@dataclass(frozen=True)
class Sheet:
    name: str
    cells: np.ndarray  # text, as (row, column)
    lines: np.ndarray  # each row's line in the file
    format: str
    separator: str = ""


def _check_size(rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"The table is too large: the limit is {MOST_CELLS:,} cells and {MOST_COLUMNS:,} columns. "
            "Save the rows and columns that you need as a new file."
        )


def _code_page(raw: bytes, wanted: list[str]) -> str:
    """The bytes do not say. Prefer a page in which the names asked for appear, or the header makes sense."""
    from charset_normalizer import from_bytes

    sample = b"\n".join(list(dict.fromkeys(re.findall(rb"[^,;\t\r\n]*[\x80-\xff][^,;\t\r\n]*", raw)))[:5000])
    guesses = [match.encoding for match in from_bytes(sample, cp_isolation=_CODE_PAGES)]
    mostly_ascii = (
        len(re.findall(rb"[\x80-\xff]{3}", sample)) * 20 < len(re.findall(rb"[A-Za-z]", sample)) + 1
    )

    def merit(page: str) -> tuple[int, int]:
        try:
            text = sample.decode(page)
        except UnicodeDecodeError:
            return -1, 0
        known = (
            0 if mostly_ascii else sum(len(meanings(line) - {"unknown"}) for line in text.split("\n")[:30])
        )
        return sum(fold(name) in fold(text) for name in wanted), known

    return max([*["cp1252"] * mostly_ascii, *guesses, *_CODE_PAGES], key=merit)


def _decode(raw: bytes, wanted: list[str]) -> tuple[str, str]:
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if encoding is None and raw[:2000].count(0) > len(raw[:2000]) / 5:
        encoding = "utf-16-le" if raw[1:2000:2].count(0) > raw[:2000:2].count(0) else "utf-16-be"
    text = raw.decode(encoding or "utf-8", "replace")
    damaged = text.count("\ufffd") if encoding is None else 0
    if damaged and 2 * damaged >= len(text) - len(text.encode("ascii", "ignore")):
        encoding = _code_page(raw, wanted)
        text = raw.decode(encoding, "replace")
    text = text.rstrip("\x1a\x00").replace("\ufeff", "")
    if "\x00" in text:
        raise InputError("This is neither text nor an Excel workbook. Unpack it, or save it as CSV.")
    return text.replace("\r\n", "\n").replace("\r", "\n"), (encoding or "utf-8").removesuffix("-sig")


def _separator(lines: list[str]) -> str:
    """The one that cuts the most lines into equally many fields. A comma may be a decimal mark, so it loses ties."""
    if declared := re.fullmatch(r'"?sep=([\t;|,])"?\s*', lines[0]):
        return declared[1]
    sample = [line[:100_000] for line in lines[:100] + lines[100 :: len(lines) // 100 + 1] if line.strip()]
    scores = {}
    for mark in _SEPARATORS:
        widths = Counter(
            len(next(csv.reader([line], delimiter=mark, skipinitialspace=True))) for line in sample
        )
        del widths[1]
        scores[mark] = (widths.total() + max(widths.values(), default=0)) * (1 if mark == "," else 1.25)
    best = max(scores, key=lambda mark: scores[mark])
    spaced = sum(len(line.split()) > 1 for line in sample)
    return " " if scores[best] < 0.6 * len(sample) and spaced > len(sample) / 2 else best


def _text_sheet(raw: bytes, wanted: list[str]) -> Sheet:
    text, encoding = _decode(raw, wanted)
    if not text.strip():
        raise InputError("The file is empty.")
    if re.match(r"\s*([{\[]\s*[{\"]|<[!?a-zA-Z][^,;\t\n]*>\s*[<\n]|%PDF)", text):
        raise InputError("This is JSON, a web page or a PDF, not a table. Save the table as CSV or Excel.")
    lines = text.split("\n")
    mark = _separator(lines)
    width = 1 + max(line.count(mark) for line in lines) if mark != " " else max(len(x.split()) for x in lines)
    _check_size(len(lines), width)
    options = {"header": None, "names": range(width), "dtype": object, "na_filter": False, "index_col": False}
    try:
        with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
            cells = pd.read_csv(
                io.BytesIO(text.encode("utf-8", "replace")),
                sep=r"\s+" if mark == " " else mark,
                skip_blank_lines=False,
                skipinitialspace=True,
                **options,
            ).to_numpy()
    except (ValueError, pd.errors.ParserWarning) as error:
        opened = re.search(r"starting at row (\d+)", str(error))
        where = f" from line {int(opened[1]) + 1}" if opened else ""
        raise InputError(
            f"The fields cannot be told apart{where}. Look for an unclosed quotation mark."
        ) from None
    numbers = np.arange(1, len(cells) + 1)
    if len(cells) < len(lines) - 1:  # some quoted cells hold line breaks
        breaks = np.array(["".join(row).count("\n") for row in cells])
        numbers[1:] += np.cumsum(breaks)[:-1]
        for row in np.flatnonzero(breaks):
            if any(re.search(rf"\n.*{re.escape(mark)}\d", cell) for cell in cells[row]):
                raise InputError(
                    f"A quotation mark on line {numbers[row]} swallows the rows after it. Remove it."
                )
    return Sheet("", cells, numbers, f"{encoding} text, separated by {_SEPARATORS.get(mark, 'spaces')}", mark)


def _as_text(value: Any) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, float):  # in exponent form, which nobody can take for thousands
        return str(int(value)) if value.is_integer() else f"{value:.16e}"
    return "" if value is None else str(value)


def _workbook_sheet(name: str, rows: Iterable[Iterable[Any]]) -> Sheet:
    kept, numbers, width = [], [], 1
    for number, row in enumerate(rows, 1):
        cells = [_as_text(value) for value in row]
        if any(cells):
            kept.append(cells)
            numbers.append(number)
        width = max(width, len(cells))
        _check_size(max(len(kept), number // 2), width)
    grid = np.array([row + [""] * (width - len(row)) for row in kept], dtype=object).reshape(-1, width)
    return Sheet(name, grid, np.array(numbers), f"Excel workbook, sheet {name!r}")


def _new_workbook(raw: bytes) -> Iterator[Sheet]:
    import openpyxl

    unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist())
    if unpacked > min(MOST_BYTES, 10_000_000 + 100 * len(raw)):
        raise InputError(
            f"The workbook is too large: it unpacks to {unpacked / 1e6:,.0f} MB, and the limit is "
            f"{MOST_BYTES // 10**6} MB or 100 times its size. Save the table as CSV."
        )
    for sheet in openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True).worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # the stored ones are often wrong
            yield _workbook_sheet(sheet.title, sheet.iter_rows(values_only=True))


def _old_workbook(raw: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=raw, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for sheet in book.sheets():
        if not sheet.visibility:
            yield _workbook_sheet(sheet.name, (map(value, row) for row in sheet.get_rows()))


def read_sheets(path: Path, wanted: list[str]) -> list[Sheet]:
    """Every sheet that holds anything. The content, not the file's name, decides the format."""
    try:
        with path.open("rb") as file:
            size = path.stat().st_size or MOST_BYTES  # a pipe has no size
            raw = file.read(size + 1) if size <= MOST_BYTES else b""
    except (OSError, ValueError) as error:
        raise InputError(f"The file cannot be opened: {getattr(error, 'strerror', error)}.") from None
    if max(size, len(raw)) > MOST_BYTES:
        raise InputError(f"The file is too large: the limit is {MOST_BYTES // 10**6} MB. Save a part of it.")
    if not raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return [_text_sheet(raw, wanted)]
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that we do not read
            sheets = list(_new_workbook(raw) if raw.startswith(b"PK") else _old_workbook(raw))
    except InputError:
        raise
    except Exception:  # a damaged workbook can raise nearly anything
        raise InputError(
            "This is a damaged or protected workbook, or another archive. Save it as CSV."
        ) from None
    if not (sheets := [sheet for sheet in sheets if sheet.cells.size]):
        raise InputError("The workbook is empty.")
    return sheets
