"""Guess a file's encoding, separator and header."""

import codecs
import csv
import re
from collections import Counter
from dataclasses import replace

import numpy as np

from verhulst import InputError
from verhulst.reading.files import TEXT as TEXT_FILE
from verhulst.reading.files import File, decoded
from verhulst.reading.guessing.columns import BLANK, DATE, NUMBER, TEXT, cell_type
from verhulst.reading.guessing.times import are_period_codes
from verhulst.reading.guessing.vocabulary import TIME, meanings, normalize
from verhulst.reading.numerals import PERIOD_WORDS, has_digit
from verhulst.reading.record import GUESSED, PROVED, Decision, Reading

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_CODE_PAGES = """cp1252 cp1250 cp1251 cp1254 cp1253 cp1257 cp932 gb18030 cp949 big5
    iso8859-2 koi8-r mac-roman cp850 cp866 cp1255 cp1256 cp874 euc-jp"""  # in order of preference
_OTHER_DOCUMENT = re.compile(r"\s*([{\[]\s*[{\"]|<[!?a-zA-Z][^,;\t\n]*>\s*[<\n]|%PDF)")  # JSON, HTML or PDF


def _code_page(raw: bytes, names: list[str]) -> str:
    """Guess the code page of text that is not Unicode, since the bytes do not say which it is.

    Prefer one in which the expected `names` appear, or the header makes sense.
    """
    from charset_normalizer import from_bytes  # slow to load

    fields = dict.fromkeys(re.findall(rb"[^,;\t\r\n]*[\x80-\xff][^,;\t\r\n]*", raw))
    sample = b"\n".join(list(fields)[:5000])
    # Accents seldom come in threes, as the letters of Москва do.
    is_latin = len(re.findall(rb"[A-Za-z]", sample)) >= 20 * len(re.findall(rb"[\x80-\xff]{3}", sample))

    def score(page: str) -> tuple[int, int]:
        try:
            text = sample.decode(page)
        except UnicodeDecodeError:
            return -1, 0
        header = [] if is_latin else text.split("\n")[:30]  # Latin words are known in almost any page
        n_known = sum(len(meanings(field) - {"unknown"}) for field in header)
        return sum(normalize(name) in normalize(text) for name in names), n_known

    likely = [match.encoding for match in from_bytes(sample, cp_isolation=_CODE_PAGES.split())]
    western = ["cp1252"] if is_latin else []
    return max([*western, *likely, *_CODE_PAGES.split()], key=score)


def encoding_of(raw: bytes, names: list[str]) -> str:
    for encoding, marks in _MARKS.items():
        if raw.startswith(marks):
            return encoding
    start = raw[:2000]
    if start.count(0) > 0.2 * len(start):  # in UTF-16, each digit and comma has a zero byte
        return "utf-16-le" if start[1::2].count(0) > start[0::2].count(0) else "utf-16-be"
    text = raw.decode("utf-8", "replace")
    n_invalid = text.count("\ufffd")
    is_mostly_valid = not n_invalid or n_invalid < (len(text) - len(text.encode("ascii", "ignore"))) / 2
    return "utf-8" if is_mostly_valid or raw.startswith(codecs.BOM_UTF8) else _code_page(raw, names)


def _separator(lines: list[str]) -> str:
    if declared := re.fullmatch(r'"?sep=([\t;|,])"?\s*', lines[0]):
        return declared[1]
    sample = [line[:100_000] for line in lines[:100] + lines[100 :: len(lines) // 100 + 1] if line.strip()]

    def score(separator: str) -> float:
        """Score a separator: a point for each line that it splits, and another if into the usual number of fields."""
        # One line at a time, so that an unclosed quotation mark spoils no other.
        rows = (next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in sample)
        widths = Counter(len(row) for row in rows if len(row) != 1)
        weight = 1 if separator == "," else 1.25  # a comma may be a decimal mark
        return weight * (widths.total() + max(widths.values(), default=0))

    best = max("\t;|,", key=score)
    is_spaced = sum(len(line.split()) > 1 for line in sample) > len(sample) / 2
    return " " if is_spaced and score(best) < 0.6 * len(sample) else best


def guess_format(file: File, names: list[str]) -> Reading:
    if file.format != TEXT_FILE:
        return Reading(separator="").decided("format", Decision(PROVED))
    reading = Reading(encoding=encoding_of(file.raw, names))
    text = decoded(file.raw, reading.encoding)
    if "\x00" in text:
        if re.search(r"[\x01-\x08\x0e-\x19]", text):
            raise InputError("This is neither text nor an Excel workbook. Unpack it, or save it as CSV.")
        line = text[: text.index("\x00")].count("\n") + 1
        reading = reading.warned(
            f"Line {line} has a NUL byte, a sign of damage. All such bytes are left out."
        )
        text = text.replace("\x00", "")
    if not text.strip():
        raise InputError("The file is empty.")
    if _OTHER_DOCUMENT.match(text):
        raise InputError("This is JSON, a web page or a PDF, not a table. Save the table as CSV or Excel.")
    basis = PROVED if reading.encoding.startswith("utf") else GUESSED
    return reading.decided("format", Decision(basis), separator=_separator(text.split("\n")))


class _Row:
    def __init__(self, cells: np.ndarray) -> None:
        self.cells = [cell.strip().lstrip("# ") for cell in cells]
        self.types = list(map(cell_type, self.cells))
        self.width = len(self.types) - self.types.count(BLANK)
        self.has_data = NUMBER in self.types or DATE in self.types


def _dated_columns(row: _Row, below: _Row) -> list[int]:
    """Find the columns of dates in a wide header, like ``Country, 1/22/20, 1/23/20``.

    Two dates with no numbers below them are a title.
    """
    dated = [column for column, found in enumerate(row.types) if found == DATE]
    are_dates_below = sum(below.types[column] == DATE for column in dated) >= len(dated) / 2
    is_title = len(dated) == 2 and NUMBER not in below.types
    return [] if len(dated) < 2 or are_dates_below or is_title or NUMBER in row.types else dated


def _numbered_columns(row: _Row, below: _Row) -> list[int]:
    """Find the numbered periods in a wide header, like ``Country, 1990, 1991`` or ``Country, Day 1, Day 2``."""
    bare = enumerate(PERIOD_WORDS.sub("", cell).replace(",", ".") for cell in row.cells)
    periods = {
        column: float(cell) for column, cell in bare if re.fullmatch(r"\d{1,6}(\.\d+(e[-+]\d\d)?)?", cell)
    }
    if DATE in row.types + below.types or len(periods) < max(4, row.types.count(NUMBER)) or 0 in periods:
        return []
    numbers = np.array(list(periods.values()))
    steps = set(np.diff(numbers).round(6))
    is_usual = steps <= {1, -1, 5, 7, 10} or (numbers[0] == 0 and min(steps) > 0)
    are_periods = (
        min(steps) > 0 if are_period_codes(numbers) else is_usual and len(steps) == 1 and numbers.max() < 1e5
    )
    # In ``time, D1, D2`` the time runs down the rows. And beside the well A1, D1 is not a day.
    runs_down = meanings(row.cells[0]) & (TIME - {"year"}) and has_digit(below.cells[0])
    wells = [
        cell
        for column, cell in enumerate(row.cells)
        if column not in periods and re.fullmatch(r"[A-P]\d\d?", cell)
    ]
    return list(periods) if are_periods and not runs_down and len(wells) < 4 else []


def _could_be_names(row: _Row, below: _Row) -> bool:
    """Tell whether a row could be a header. Some names may be numbers, but then it must be unlike the row below."""
    is_like_below = all(len({*pair} - {BLANK}) < 2 for pair in zip(row.types, below.types, strict=True))
    return TEXT in row.types and DATE not in row.types and not (NUMBER in row.types and is_like_below)


def _header(rows: list[_Row]) -> tuple[int | None, list[int]]:
    """Find the header's position, or None if there is no header, and any columns whose names are times.

    The row with most names wins. In a tie, one that names a time does.
    """
    data = [position for position, row in enumerate(rows) if row.has_data]
    if not data:
        raise InputError("No numbers were found near the top. Is this a table of counts?")
    usual_width = np.median([rows[position].width for position in data])
    best, best_score = None, (0, False)
    for position, (row, below) in enumerate(zip(rows, rows[1:], strict=False)):
        is_no_title = row.width >= max(usual_width / 2, min(usual_width, 2))
        if is_no_title and (wide := _dated_columns(row, below) or _numbered_columns(row, below)):
            return position, wide
        above = [rows[other] for other in data if other < position]
        if sum(other.width >= usual_width for other in above) > 2:  # "Updated:, 2021-05-01" may pass for data
            break
        if is_no_title and position < data[-1] and _could_be_names(row, below):
            score = row.types.count(TEXT), any(meanings(cell) & TIME for cell in row.cells)
            if score > best_score or (score == best_score and not above):  # of equals, the upper are titles
                best, best_score = position, score
    return best, []


def _is_written_once(name: str, cells: np.ndarray) -> bool:
    """Tell whether a column has each place or year only once, above a run of blanks, as merged cells leave it."""
    if not meanings(name) & {"place", "year"} or not any(cells[:1]):
        return False
    labels = cells[cells != ""]
    return len(labels) < len(cells) / 2 and len(set(labels)) == len(labels)


def guess_header(file: File, reading: Reading) -> Reading:
    (sheet,) = (
        sheet for sheet in file.sheets(reading.encoding, reading.separator) if sheet.name == reading.sheet
    )
    if not sheet.cells.size:
        raise InputError("The table is empty.")
    if sheet not in file.tables:
        in_body = ~sheet.is_comment
        searched = np.flatnonzero(
            in_body | (np.arange(len(in_body)) == in_body.argmax() - 1)
        )  # "# date,cases"
        searched = searched[: np.clip(6000 // sheet.cells.shape[1], 12, 60)]
        rows = [_Row(sheet.cells[position]) for position in searched]
        if file.has_names:
            position, wide = 0, rows[1:] and (_dated_columns(*rows[:2]) or _numbered_columns(*rows[:2]))
        else:
            position, wide = _header(rows)  # type: ignore[assignment]
        line = 0 if position is None else int(sheet.lines[searched[position]])
        body = np.flatnonzero(in_body & (sheet.lines > line))
        names = enumerate(rows[position].cells if line and not wide else [])
        once = [column for column, name in names if _is_written_once(name, sheet.cells[body, column])]
        file.tables[sheet] = {"header_line": line, "wide": tuple(wide), "filled_down": tuple(once)}
    return replace(reading, **file.tables[sheet])
