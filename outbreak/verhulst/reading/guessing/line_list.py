"""Decide whether a table is a line list, with one row for each case. If so, the rows are counted by date."""

from dataclasses import replace

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.reading.applying import records_of
from verhulst.reading.guessing.columns import Columns
from verhulst.reading.guessing.counts import require_no_mistyped_dates
from verhulst.reading.guessing.vocabulary import COUNT, hints, normalize
from verhulst.reading.numerals import is_blank
from verhulst.reading.record import CUMULATIVE, GIVEN, GUESSED, INCIDENT, Decision, Reading, Request
from verhulst.series import elapsed, label, span


def _is_flag(columns: Columns, column: int) -> bool:
    """Tell whether a column has only 0s, 1s and blanks. The sample rules most columns out quickly."""
    samples = (columns.sample[:, column], columns.table.cells[:, column])
    return all(
        is_blank(cell) or cell.strip() in ("0", "1", "0.0", "1.0") for cells in samples for cell in set(cells)
    )


def _could_be_counts(columns: Columns, column: int) -> bool:
    is_measurement = columns.hints(column) & {"measurement", "onset"} and not columns.means_cases(column)
    return not (is_measurement or columns.is_identifier(column) or _is_flag(columns, column))


def _reason(columns: Columns, request: Request, reading: Reading, candidates: list[int]) -> str:
    """Give the reason to take the table for a line list, or "" if there is none. Refuse an ambiguous table."""
    possible = [column for column in candidates if _could_be_counts(columns, column)]
    worded = [column for column in possible if columns.meanings(column) & (COUNT - {"derived"})]
    # Unlike "number of contacts", a plain name means counts. With --duplicates, the caller says that they are.
    if any("unknown" not in columns.meanings(column) for column in worded) or (
        possible and request.duplicates
    ):
        return ""

    def top(*which: int) -> pd.DataFrame:
        return pd.DataFrame(columns.table.cells[:5000, which], dtype=object)

    others = [column for column in columns.types if column not in reading.time]
    ids = list(filter(columns.is_identifier, others))
    keys = [c for c in others if (c in reading.labels and c not in ids) or "vintage" in columns.hints(c)]
    has_id = any(map(columns.is_named_as_identifier, ids))
    is_about_people = any(columns.hints(column) & {"person", "one person"} for column in columns.types)
    times_repeat = top(*reading.time).duplicated().mean() >= 0.1  # fewer are only mistakes
    is_told_apart = not top(*reading.time, *keys).duplicated().any()
    is_balanced = (
        top(*reading.time).value_counts().value_counts(normalize=True).max() >= 0.7
    )  # rows for each time

    if not possible:
        flags = [column for column in candidates if columns.means_cases(column) and _is_flag(columns, column)]
        if not times_repeat:  # a small outbreak may have one case a date
            is_list = has_id and is_about_people and not flags
            return "its rows describe people, and no column holds counts" if is_list else ""
        has_zeros = any("0" in map(str.strip, columns.sample[:, column]) for column in flags)
        return (
            "" if is_told_apart and (is_balanced or has_zeros) else "dates repeat, and no column holds counts"
        )

    if not times_repeat or (is_told_apart and is_balanced):
        return ""
    if is_about_people and any(map(columns.names_one_person, ids)):
        return "dates repeat, and each row has its own case number"
    lists_people, has_cases = has_id and is_about_people, any(map(columns.means_cases, possible))
    if (worded and not lists_people) or (has_cases and is_told_apart):
        return ""
    if not is_told_apart and not has_cases and (has_id or is_about_people):
        return "dates repeat, and its rows describe people"
    if lists_people or not (is_told_apart or is_balanced):
        raise InputError(
            f"Each row may be one case, or {columns.titles(possible)} may hold counts. "
            "Say which with --line-list or --no-line-list."
        )
    return ""


def guess_line_list(columns: Columns, request: Request, reading: Reading, candidates: list[int]) -> Reading:
    if request.line_list and not reading.time:
        raise InputError("A line list needs a column of dates. Name it with --date-column.")
    if request.line_list and request.kind == CUMULATIVE:
        raise InputError("The rows of a line list are new cases. Leave out --cumulative.")
    if request.line_list is False:
        return reading.decided("line list", Decision(GIVEN, "", ("--no-line-list",)))
    if request.column is None:
        flags = [c for c in candidates if columns.means_cases(c) and "unknown" not in columns.meanings(c)]
    else:
        flags = [c for c in candidates if normalize(columns.table.names[c]) == normalize(request.column)][:1]
    flags = [column for column in flags if _is_flag(columns, column)]
    could_be = reading.time and request.kind != CUMULATIVE and len(columns.table.cells) >= 5
    reason = "as you said" if request.line_list else ""
    if not reason and could_be and (flags or request.column is None):
        reason = _reason(columns, request, reading, candidates)
    if not reason:
        return reading

    if request.column is not None and not _is_flag(columns, (flags := [columns.find(request.column)])[0]):
        raise InputError(
            f"The rows of a line list are counted, and {columns.title(flags[0])!r} is not added up. "
            "Leave out --column, or name one of 0s and 1s."
        )
    only = ("--column", columns.in_a_flag(flags[0])) if len(flags) == 1 else ()
    decision = Decision(
        GIVEN if request.line_list else GUESSED, f"a line list: {reason}", ("--line-list", *only)
    )
    fields = {"line_list": True, "kind": INCIDENT, "adds_repeats": True, "labels": ()}
    return reading.decided("kind", decision, column=flags[0] if only else None, **fields)


def _doubts(columns: Columns, reading: Reading, rows: np.ndarray) -> list[str]:
    """List warnings about rows that are counted but perhaps should not be: repeated ids, and discarded cases."""
    warnings = []
    for column in sorted(set(columns.types) - set(reading.time)):
        (codes, texts), title = columns.table.factorize(column, rows), columns.title(column)
        if "identifier" in columns.hints(column) and columns.is_identifier(column):
            if repeated := [texts[code] for code in codes[pd.Index(codes).duplicated()] if texts[code]]:
                warnings.append(
                    f"Rows that repeat a {title}: {len(repeated)}, such as {repeated[0]!r}. Each is counted."
                )
        elif len(texts) <= 20:
            for text in texts:
                if "not a case" in hints(text):
                    warnings.append(
                        f"The rows with {text!r} in {title!r} are counted too. To count others alone, use --where."
                    )
    return warnings


def guess_step(columns: Columns, reading: Reading) -> tuple[Reading, pd.DataFrame]:
    """Decide whether to count a line list by day, week or month. Return the reading and the records."""
    records = records_of(columns.table, reading)
    times = pd.Index(records["time"]).dropna().unique().sort_values()
    if times.empty:
        raise InputError("No case that was asked for has a date.")
    require_no_mistyped_dates(columns, reading, records["row"][records["time"].isna()])
    reading = reading.warned(*_doubts(columns, reading, records["row"].to_numpy()))
    steps = np.diff(elapsed(times, times[0]))
    if steps.sum() > 200_000:
        raise InputError(f"The times run from {span(times)}. Is one mistyped?")
    if steps.max(initial=0) > 365:
        before, after = map(label, times[steps.argmax() :][:2])
        reading = reading.warned(f"There is no case between {before} and {after}. Is a date mistyped?")

    step = "" if (steps % 1).any() else "D"
    units = set().union(*map(columns.meanings, reading.time))
    are_periods = len(times) >= 5 or (
        units & {"week", "month"} and "day" not in units
    )  # and not so by chance
    if isinstance(times, pd.DatetimeIndex) and are_periods:
        step = "ME" if times.is_month_end.all() else "D" if (steps % 7).any() else "7D"
    return replace(reading, step=step), records
