"""The cells of a text file, separated by commas, semicolons, tabs, bars or spaces."""

import csv
import io
import re
import warnings
from collections import Counter

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst_outbreak.reading.cells.decoding import decode
from verhulst_outbreak.reading.cells.sheet import Sheet, check_size

_WHITESPACE = " "  # as a separator, any run of it
_PUNCTUATION_SEPARATORS = ("\t", ";", "|", ",")  # in order of preference
_SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", _WHITESPACE: "spaces"}

_MAX_SAMPLED_LENGTH = 100_000  # characters of a line, which is within the csv module's limit for a field

# Rules of thumb, chosen by trial on publishers' files.
_SAMPLED_LINES = 100  # from the top, and about as many again from the rest
_NON_COMMA_WEIGHT = 1.25  # a comma may be a decimal mark, so it loses a close contest
_MIN_SCORE_PER_LINE = 0.6  # out of 2 for commas; below this, whitespace is tried

_DECLARED_SEPARATOR = re.compile(r'"?sep=([\t;|,])"?\s*')  # sep=; as a first line, for Excel
_PARSER_ERROR_ROW = re.compile(r"starting at row (\d+)")  # pandas: EOF inside string starting at row 3
_OTHER_DOCUMENT = re.compile(
    r"\s*("
    r"[{\[]\s*[{\"]"  # JSON: [{ or {"
    r"|<[!?a-zA-Z][^,;\t\n]*>\s*[<\n]"  # HTML or XML: <!DOCTYPE html><html>
    r"|%PDF)"
)


def _separator_score(lines: list[str], separator: str) -> float:
    """A point for each line that is cut, and another if it is cut into the usual number of fields."""
    lines_by_width: Counter[int] = Counter()
    for line in lines:
        # One line at a time, so that an unclosed quotation mark spoils no other.
        fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        if len(fields) != 1:
            lines_by_width[len(fields)] += 1
    score = lines_by_width.total() + max(lines_by_width.values(), default=0)
    return score if separator == "," else score * _NON_COMMA_WEIGHT


def _infer_separator(lines: list[str]) -> str:
    declared = _DECLARED_SEPARATOR.fullmatch(lines[0])
    if declared:
        return declared[1]

    stride = len(lines) // _SAMPLED_LINES + 1
    sampled = lines[:_SAMPLED_LINES] + lines[_SAMPLED_LINES::stride]
    sample = [line[:_MAX_SAMPLED_LENGTH] for line in sampled if line.strip()]
    scores = {separator: _separator_score(sample, separator) for separator in _PUNCTUATION_SEPARATORS}
    best = max(scores, key=lambda separator: scores[separator])

    unconvincing = scores[best] < _MIN_SCORE_PER_LINE * len(sample)
    n_spaced = sum(len(line.split()) > 1 for line in sample)
    if unconvincing and n_spaced > len(sample) / 2:
        return _WHITESPACE
    return best


def _max_fields(lines: list[str], separator: str) -> int:
    if separator == _WHITESPACE:
        return max(len(line.split()) for line in lines)
    return 1 + max(line.count(separator) for line in lines)


def _split_fields(text: str, separator: str, n_columns: int) -> np.ndarray:
    """Every field as it is written. Short rows are padded with empty strings."""
    try:
        # pandas only warns when it drops fields.
        with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
            frame = pd.read_csv(
                io.BytesIO(text.encode("utf-8", "replace")),
                sep=r"\s+" if separator == _WHITESPACE else separator,
                header=None,
                names=range(n_columns),
                index_col=False,
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            )
    except (ValueError, pd.errors.ParserWarning) as error:
        row = _PARSER_ERROR_ROW.search(str(error))
        location = f" from line {int(row[1]) + 1}" if row else ""
        raise InputError(
            f"The fields cannot be told apart{location}. Look for an unclosed quotation mark."
        ) from None
    return frame.to_numpy()


def _line_numbers(cells: np.ndarray, n_lines: int, separator: str) -> np.ndarray:
    """The line on which each row begins, given that a quoted cell may hold line breaks."""
    line_numbers = np.arange(1, len(cells) + 1)
    if len(cells) >= n_lines - 1:  # the text after the last line break is no row
        return line_numbers

    breaks_in_row = np.array(["".join(row).count("\n") for row in cells])
    line_numbers[1:] += np.cumsum(breaks_in_row)[:-1]

    swallowed_row = re.compile(rf"\n.*{re.escape(separator)}\d")  # a new line like 2020-03-01,5
    for row in np.flatnonzero(breaks_in_row):
        if any(swallowed_row.search(cell) for cell in cells[row]):
            raise InputError(
                f"A quotation mark on line {line_numbers[row]} swallows the rows after it. Remove it."
            )
    return line_numbers


def read_delimited(raw: bytes, expected_names: list[str]) -> Sheet:
    """The one sheet of a text file. `expected_names` help to guess a code page."""
    text, encoding = decode(raw, expected_names)
    if not text.strip():
        raise InputError("The file is empty.")
    if _OTHER_DOCUMENT.match(text):
        raise InputError("This is JSON, a web page or a PDF, not a table. Save the table as CSV or Excel.")

    lines = text.split("\n")
    separator = _infer_separator(lines)
    n_columns = _max_fields(lines, separator)
    check_size(len(lines), n_columns)
    cells = _split_fields(text, separator, n_columns)
    return Sheet(
        name="",
        cells=cells,
        lines=_line_numbers(cells, len(lines), separator),
        format=f"{encoding} text, separated by {_SEPARATOR_NAMES[separator]}",
        separator=separator,
    )
