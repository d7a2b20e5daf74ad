"""The records of a line list: its rows, counted by date."""

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.series import elapsed, label, span
from verhulst_outbreak.reading.records.layouts import require_no_mistyped_date
from verhulst_outbreak.reading.selection import is_identifier
from verhulst_outbreak.reading.times import TimedSelection
from verhulst_outbreak.reading.vocabulary import hints

# Rules of thumb.
_MIN_TIMES_FOR_STEP = 5  # so many dates are not all on one weekday by chance
_MAX_PERIODS = 200_000
_LONG_SILENCE = 365  # days. A case so far from all others may have a mistyped year
_MAX_LABELS_CHECKED = 20


def _all_periods(timed: TimedSelection, times: pd.Index) -> pd.Index:
    """Every day, week or month from the first of the sorted `times` to the last."""
    steps = np.diff(elapsed(times, times[0]))
    if steps.sum() > _MAX_PERIODS:
        raise InputError(f"The times run from {span(times)}. Is one mistyped?")
    if not isinstance(times, pd.DatetimeIndex):
        return times if (steps % 1).any() else pd.Index(times[0] + np.arange(steps.sum() + 1))

    step = "D"
    if len(times) >= _MIN_TIMES_FOR_STEP or timed.are_periods:
        if times.is_month_end.all():
            step = "ME"
        elif not (steps % 7).any():
            step = "7D"
    return pd.date_range(times[0], times[-1], freq=step).as_unit(times.unit)


def _is_case(timed: TimedSelection) -> np.ndarray:
    """False for a footnote, and for a row whose flag is not 1."""
    selection = timed.selection
    cells = selection.table.cells[selection.rows]
    is_note = (
        timed.times.isna() & ((cells != "").sum(axis=1) == 1) & [" " in cell.strip() for cell in cells[:, 0]]
    )
    assert selection.line_list is not None
    if selection.line_list.flag_column is None:
        return ~is_note
    return np.array([cell.strip().startswith("1") for cell in cells[:, selection.line_list.flag_column]])


def _doubtful_rows(timed: TimedSelection, rows: np.ndarray) -> list[str]:
    """Warnings about rows that are counted, but perhaps should not be."""
    table = timed.selection.table
    warnings = []
    for column in set(table.column_types) - set(timed.selection.roles.time):
        codes, texts = table.factorize(column, rows)
        title = table.title(column)
        if "identifier" in table.hints(column) and is_identifier(table, column):
            repeated = [texts[code] for code in codes[pd.Index(codes).duplicated()] if texts[code]]
            if repeated:
                warnings.append(
                    f"Rows that repeat a {title}: {len(repeated)}, such as {repeated[0]!r}. Each is counted."
                )
        elif len(texts) <= _MAX_LABELS_CHECKED:
            for text in texts:
                if "not a case" in hints(text):
                    warnings.append(
                        f"The rows with {text!r} in {title!r} are counted too. To count others alone, use --where."
                    )
    return warnings


def line_list_records(timed: TimedSelection) -> tuple[pd.DataFrame, list[str]]:
    """A record for each period, with 0 if it has no row; and one for each row with no date. Also warnings."""
    table = timed.selection.table
    is_case = _is_case(timed)
    rows = timed.selection.rows[is_case]
    cases = pd.DataFrame({"time": timed.times[is_case], "value": 1.0, "line": table.lines[rows], "row": rows})
    undated = cases[cases["time"].isna()]
    if len(undated) == len(cases):
        raise InputError("No case that was asked for has a date.")
    for row in undated["row"]:
        require_no_mistyped_date(timed, row)

    counted = cases.groupby("time").agg({"value": "sum", "line": "first", "row": "first"})
    warnings = _doubtful_rows(timed, rows)
    silences = np.diff(elapsed(counted.index, counted.index[0]))
    if silences.max(initial=0) > _LONG_SILENCE:
        before, after = counted.index[silences.argmax() :][:2]
        warnings.append(f"There is no case between {label(before)} and {label(after)}. Is a date mistyped?")

    counted = counted.reindex(_all_periods(timed, counted.index), fill_value=0)
    return pd.concat([counted.rename_axis("time").reset_index(), undated], ignore_index=True), warnings
