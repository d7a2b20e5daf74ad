"""Which column holds the counts, and how its numbers are written."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import permutations

import numpy as np

from verhulst import InputError
from verhulst.arrays import Array, Indices
from verhulst.reading.applying import count_cells, times_of
from verhulst.reading.guessing.columns import BLANK, NUMBER, TEXT, Columns
from verhulst.reading.guessing.vocabulary import likeliest_cases, measure, normalize
from verhulst.reading.numerals import (
    OTHER_MARK,
    TYPED_FLOAT,
    cleaned,
    has_digit,
    is_number,
    only_numbers,
    parse_numbers,
    possible_marks,
)
from verhulst.reading.record import (
    GIVEN,
    GUESSED,
    INCIDENT,
    PROVED,
    Decision,
    Reading,
    Request,
    SeveralSeries,
)

_WHOLE = re.compile(r"[-+]?\d+(e[-+]?\d+)?", re.IGNORECASE)


def _decimal(columns: Columns, cells: np.ndarray, lines: np.ndarray, separator: str) -> tuple[str, str]:
    """Infer the decimal mark of some cells, and return it with its basis, which is empty if no cell has a mark."""
    texts = {cell: cleaned(cell) for cell in dict.fromkeys(cells) if not TYPED_FLOAT.fullmatch(cell)}
    marked = {
        cell: text for cell, text in texts.items() if not _WHOLE.fullmatch(text) and possible_marks(text)
    }
    votes = {mark: sum(mark in possible_marks(text) for text in marked.values()) for mark in ".,"}
    if not marked or min(votes.values()) < len(marked):  # some cell rules a mark out
        return max(votes, key=lambda mark: votes[mark]), PROVED if marked else ""

    # All are like 1.234, so only circumstance can tell.
    first = next(iter(marked))
    seen = "," if "," in marked[first] else "."
    whole = [text.lstrip("+-") for text in texts.values() if _WHOLE.fullmatch(text)]
    elsewhere = (possible_marks(cleaned(cell)) for cell in columns.sample[:, columns.of_type(NUMBER)].ravel())
    shown = {mark for marks in elsewhere if len(marks) == 1 for mark in marks}
    if len(marked) >= 4 and all(text.endswith("000") for text in marked.values()):  # not all round thousands
        return seen, GUESSED
    if (
        any(text.strip("0") for text in whole) and max(map(len, whole)) <= 3
    ):  # bare up to 999, and marked after
        return OTHER_MARK[seen], GUESSED
    if len(shown) == 1 or (seen == "," and separator != ";"):  # decimal commas usually come with semicolons
        return shown.pop() if len(shown) == 1 else ".", GUESSED
    raise InputError(
        f"{first!r} on line {lines[list(cells).index(first)]} is ambiguous: is its mark for decimals or thousands? "
        "Name the decimal mark with --decimal . or --decimal ,"
    )


def comparable(columns: Columns, request: Request, reading: Reading, column: int, rows: Indices) -> Array:
    """Parse a column for comparison with another, with zero for any cell that is not a number."""
    cells, lines = only_numbers(columns.table.cells[rows, column]), columns.table.lines[rows]
    decimal = request.decimal or _decimal(columns, cells, lines, reading.separator)[0]
    return np.nan_to_num(parse_numbers(cells, lines, decimal, repr(columns.title(column))))


def steps_that_match(totals: Array, new: Array) -> list[tuple[Array, Array]]:
    """Compare each step of `totals` with the count in `new`, going down the rows and then up them.

    For each direction, return which steps match, and the counts that they were compared with.
    """
    return [(np.diff(totals) == new[1:], new[1:]), (-np.diff(totals) == new[:-1], new[:-1])]


def dated_rows(columns: Columns, reading: Reading) -> Indices:
    rows = columns.table.rows(*reading.keep)
    return rows[times_of(columns.table, reading, rows).notna()]


def _of_the_kind(columns: Columns, candidates: list[int], kind: str | None) -> list[int]:
    """Select the candidates whose names suggest this kind of count, or running totals if no kind is given.

    A name that shows no kind is taken to be of the opposite kind to one beside it that does.
    """
    totals = [column for column in candidates if columns.meanings(column) & {"running", "total"}]
    new = [column for column in candidates if column not in totals and "new" in columns.meanings(column)]
    unmarked = [column for column in candidates if column not in totals + new]
    if kind != INCIDENT:
        return totals or unmarked
    return unmarked if totals and not new else new


def _without_side_columns(columns: Columns, candidates: list[int], rows: Indices) -> list[int]:
    """Drop the candidates that only accompany the counts, unless none would be left.

    Examples are R's row numbers, an "indicator" that is 3 on every row, and populations and rates beside counts.
    """
    names = columns.table.names
    has_counts = any(measure(names[column]) != "derived" for column in candidates)

    def is_beside(column: int) -> bool:
        meaning = columns.meanings(column)
        is_derived = has_counts and measure(names[column]) == "derived" and "cases" not in meaning
        if not (is_derived or "topic" in meaning):
            return False
        cells = columns.table.distinct(column, rows)  # these confirm what the name proposes
        has_fractions = any(re.search(r"[.,]\d*[1-9]", cell) for cell in cells)
        return len(cells) == 1 or (is_derived and has_fractions)

    candidates = [column for column in candidates if not is_beside(column)] or candidates
    return [column for column in candidates if names[column]] or candidates


def _likeliest(columns: Columns, request: Request, reading: Reading, candidates: list[int]) -> int:
    table, rows = columns.table, dated_rows(columns, reading)
    candidates = _without_side_columns(columns, candidates, rows)
    candidates = [candidates[position] for position in likeliest_cases([table.names[c] for c in candidates])]
    if len(candidates) == 1:
        return candidates[0]
    # The kind of count may single out a column, but never another measure over one that may be the cases.
    measures = {column: measure(table.names[column]) for column in candidates}
    eligible = [
        c
        for c in candidates
        if measures[c] not in ("deaths", "other", "derived") or len({*measures.values()}) == 1
    ]
    preferred = _of_the_kind(columns, candidates, request.kind)
    plain = [
        column for column in candidates if "unknown" not in columns.meanings(column)
    ]  # inc, beside inc_low
    if len(named := preferred or plain) == 1 and named[0] in plain and named[0] in eligible:
        return named[0]
    if len(candidates) == 2 and len(rows) >= 3:  # they may be one series twice, which shows in any language
        are_cases = all(columns.meanings(column) & {"cases", "positives"} for column in candidates)
        if are_cases and len(preferred) == 1 and preferred[0] in eligible:
            return preferred[0]
        values = {column: comparable(columns, request, reading, column, rows) for column in candidates}
        for totals, new in permutations(candidates):
            adds_up = any(
                matches.mean() > 0.8 for matches, _ in steps_that_match(values[totals], values[new])
            )
            if adds_up or np.array_equal(values[totals], values[new]):
                return new if request.kind == INCIDENT else totals

    place = f" on line {reading.header_line}" if reading.header_line else ""
    message = f"Several columns{place} could hold the counts: {columns.titles(candidates)}. Choose one with --column."
    if len(candidates) == 2 and any(map(columns.means_cases, candidates)):
        raise InputError(message)
    raise SeveralSeries(message, [table.names[column] for column in candidates])


def _require_no_unreadable_cases(columns: Columns, reading: Reading, chosen: int) -> None:
    """Refuse if an unreadable column may hold the cases, so that another measure never replaces them unasked."""
    for column in {*columns.of_type(BLANK), *columns.of_type(TEXT)} - {chosen, *reading.time}:
        n_like_counts = len({cell for cell in columns.sample[:, column] if cell[:1].isdecimal()})
        is_named = columns.means_cases(column) and not (
            columns.types[column] == TEXT and column in reading.labels
        )
        is_suppressed = (
            np.mean([bool(re.fullmatch(r"<? ?\d+", cell)) for cell in columns.sample[:, column]]) > 0.8
        )
        if is_named or is_suppressed or n_like_counts > len(columns.sample) / 2:
            raise InputError(
                f"{columns.title(column)!r} may hold the cases, but has no numbers that can be read. Correct it, "
                f'or take another measure with --column "{columns.in_a_flag(chosen)}".'
            )


def guess_column(
    columns: Columns, request: Request, reading: Reading, candidates: list[int], measures: list[str]
) -> Reading:
    asked = request.column
    names = [columns.table.names[column] for column in candidates]
    if asked is not None and asked not in names and normalize(asked) in map(normalize, measures):
        asked = None
    measures = list(filter(None, measures))
    if reading.wide:
        if asked is not None:
            raise InputError(f"This table has a column for each date, and no {asked!r}. Leave out --column.")
        return reading.decided(
            "column", Decision(PROVED, ", ".join(measures)), column=None, name=", ".join(measures) or "cases"
        )

    if asked is not None:
        column, basis = columns.find(asked), GIVEN
        # Beside a region's own cases and deaths, other numbers are codes, or another region's.
        if column in reading.time or (
            column not in candidates and columns.types[column] == NUMBER and len(candidates) <= 2
        ):
            raise InputError(
                f"{columns.title(column)!r} does not hold the counts asked for. Choose another --column."
            )
    elif not candidates:
        raise InputError("No column holds counts. If each row is one case, pass --line-list.")
    else:
        column, basis = (
            _likeliest(columns, request, reading, candidates),
            GUESSED if candidates[1:] else PROVED,
        )
        if columns.meanings(column) & {"deaths", "other", "derived"} and not (
            measures or columns.means_cases(column)
        ):
            _require_no_unreadable_cases(columns, reading, column)
    name = ", ".join([*measures, columns.title(column)])
    decision = Decision(basis, name, ("--column", columns.in_a_flag(column)))
    return reading.decided("column", decision, column=column, name=name if reading.header_line else "cases")


def require_no_mistyped_dates(columns: Columns, reading: Reading, undated: Iterable[int]) -> None:
    """Refuse an unreadable time that is mostly digits, since it is a faulty date and not a note."""
    if len(reading.time) != 1:
        return
    for row in undated:
        cell = columns.table.cells[row, reading.time[0]]
        if has_digit(cell) and sum(map(str.isdigit, cell)) >= len(cell.strip()) / 2:
            line = columns.table.lines[row]
            raise InputError(
                f"The date formats are mixed, or one is mistyped: line {line} has {cell!r}. Correct it."
            )


def _require_no_shifted_cells(columns: Columns, reading: Reading, rows: Indices) -> None:
    """Refuse a row with too many fields, or a wide header with a mistyped date.

    A separator inside an unquoted field shifts every cell after it. A mistyped date would lose its column.
    """
    table = columns.table
    if reading.separator and not table.names[-1]:
        named = [column for column, name in enumerate(table.names) if name]
        full = np.flatnonzero((table.cells != "").mean(axis=0) > (0.98 if named else 0.7))
        width = 1 + max([*named, *full], default=0)
        if too_long := [row for row in rows if any(map(is_number, table.cells[row, width:]))]:
            raise InputError(
                f"Line {table.lines[too_long[0]]} has more fields than the rest. "
                "Put quotation marks round any name or number that holds the separator."
            )
    for column in sorted(
        set(range(min(reading.wide, default=0), max(reading.wide, default=0))) - set(reading.wide)
    ):
        if has_digit(name := table.names[column]):
            raise InputError(
                f"{name!r} on line {reading.header_line} is not a date like its neighbours. Correct it."
            )


def guess_numbers(columns: Columns, request: Request, reading: Reading) -> Reading:
    records = count_cells(columns.table, reading)
    is_dated, cells, lines = records["time"].notna(), records["cell"].to_numpy(), records["line"].to_numpy()
    _require_no_shifted_cells(columns, reading, records["row"][is_dated].unique())
    require_no_mistyped_dates(columns, reading, records["row"][~is_dated & (cells != "")])

    decimal, basis = (
        (request.decimal, GIVEN) if request.decimal else _decimal(columns, cells, lines, reading.separator)
    )
    reading = replace(reading, decimal=decimal)
    # A mark that the cells prove is only part of the format, and needs no flag.
    if basis in (GIVEN, GUESSED) and any("." in cell or "," in cell for cell in set(cells)):
        reading = reading.decided("decimal mark", Decision(basis, "", ("--decimal", decimal)))

    name = "the counts" if reading.column is None else repr(columns.title(reading.column))
    values = parse_numbers(cells, lines, decimal, name)
    negative = values[values < 0]
    if len(negative) and set(negative) <= {
        -99,
        -999,
        -9999,
    }:  # if nothing else is negative, these are not corrections
        reading = reading.decided(
            "missing values", Decision(GUESSED), missing_codes=tuple(np.unique(negative))
        )
        line = lines[values < 0][0]
        return reading.warned(
            f"{negative[0]:g}, as on line {line}, is taken for a missing count and not for a correction."
        )
    return reading
