"""From a table and a request to one cumulative series, with an account of how it was made."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from verhulst._mathematics import oddities
from verhulst._mathematics.errors import InputError
from verhulst._mathematics.series import checked, elapsed, label
from verhulst._outbreak.counts import choose as _choose
from verhulst._outbreak.counts.kind import infer_kind
from verhulst._outbreak.counts.numbers import decimal_mark, is_blank, is_number, parse_numbers
from verhulst._outbreak.counts.parts import Combiner, largest_part
from verhulst._outbreak.counts.table import TIME_WORDS, Table, listing
from verhulst._outbreak.counts.time import parse_times, read_times, time_columns
from verhulst._outbreak.counts.vocabulary import fold, meanings


@dataclass(frozen=True)
class Request:
    region: str | None
    column: str | None
    kind: str | None
    where: Mapping[str, str]
    date_column: str | None
    dayfirst: bool | None
    decimal: str | None
    duplicates: str | None


def _values(table: Table, cells: np.ndarray, lines: np.ndarray, name: str, decimal: str | None) -> np.ndarray:
    numeric = [column for column, sort in table.holds.items() if sort == "number"]
    mark = decimal or decimal_mark(set(cells), table.sample[:, numeric].ravel(), table.sheet.separator)
    if mark is None:
        at = next(i for i, cell in enumerate(cells) if is_number(cell) and not cell.strip().isdecimal())
        raise InputError(
            f"{cells[at]!r} on line {lines[at]} is ambiguous: is its mark for decimals or thousands? "
            "Name the decimal mark with --decimal . or --decimal ,"
        )
    return parse_numbers(cells, lines, mark, name)


def _check_widths(table: Table, rows: np.ndarray) -> None:
    """A separator inside an unquoted field shifts every cell after it."""
    if not table.sheet.separator:  # a workbook
        return
    filled = table.cells != ""
    named = [column for column, name in enumerate(table.names) if name]
    width = max([*named[-1:], *np.flatnonzero(filled.mean(axis=0) > (0.98 if named else 0.7)), 0]) + 1
    for row in rows[filled[rows, width:].any(axis=1)]:
        if any(map(is_number, table.cells[row, width:])):
            raise InputError(
                f"Line {table.lines[row]} has more fields than the rest. "
                "Put quotation marks round any name or number that holds the separator."
            )


def _pick_column(table: Table, counts: list[int], rows: np.ndarray, request: Request) -> int:
    counts = [column for column in counts if table.names[column]] or counts  # not R's row numbers
    likely = [counts[i] for i in _choose.likeliest_names([table.names[column] for column in counts])]
    if len(likely) == 1:
        return likely[0]
    says = {column: meanings(table.names[column]) for column in likely}
    new = [c for c in likely if "new" in says[c] and not says[c] & {"running", "total"}]
    running = [c for c in likely if says[c] & {"running", "total"}] or [c for c in likely if c not in new]
    wanted = (new or [c for c in likely if c not in running]) if request.kind == "incident" else running
    if len(wanted) == 1 and "unknown" not in says[wanted[0]]:
        return wanted[0]
    if len(likely) == 2 and len(rows) > 2:  # one series twice, whatever the language
        values = {}
        for column in likely:
            cells = np.array([c if is_number(c) else "" for c in table.cells[rows, column]], dtype=object)
            values[column] = np.nan_to_num(_values(table, cells, table.lines[rows], "", request.decimal))
        if len(wanted) == 1 and all(says[column] & {"cases", "positives"} for column in likely):
            return wanted[0]
        for total, each in (likely, likely[::-1]):
            steps = np.diff(values[total])
            adds_up = max(np.mean(steps == values[each][1:]), np.mean(-steps == values[each][:-1])) > 0.8
            if adds_up or np.array_equal(values[total], values[each]):
                return each if request.kind == "incident" else total
    where = f" on line {table.header_line}" if table.header_line else ""
    raise InputError(
        f"Several columns{where} could hold the counts: {listing(map(table.title, likely))}. Choose one with --column."
    )


def _long(
    table: Table, time: list[int], counts: list[int], rows: np.ndarray, request: Request
) -> tuple[pd.DataFrame, str, str]:
    """Records of a table with a row for each time; the count column's name; and how time was read."""
    times, how = read_times(table, time, rows, request.dayfirst)
    if request.column is not None:
        column = table.find(request.column)
        if column in time or (column not in counts and table.holds[column] == "number" and len(counts) < 3):
            raise InputError(
                f"{table.title(column)!r} does not hold the counts asked for. Choose another --column."
            )
    elif counts:
        column = _pick_column(table, counts, rows[times.notna()], request)
    else:
        raise InputError("No column holds counts. If each row is one case, count them by date first.")
    cells, lines, undated = table.cells[rows, column], table.lines[rows], np.asarray(times.isna())
    _check_widths(table, rows[~undated])
    for at in np.flatnonzero(undated) if len(time) == 1 else []:
        text = table.cells[rows[at], time[0]]
        if is_number(cells[at]) and 2 * sum(map(str.isdigit, text)) >= len(text.strip()) > 0:
            raise InputError(
                f"The date formats are mixed, or one is mistyped: line {lines[at]} has {text!r}. Correct it."
            )
        if not is_number(cells[at]):
            cells[at] = ""  # a footnote
    if not time:  # with no dates to mark the table's ends, text above and below the numbers is not data
        numbers = np.flatnonzero([is_number(cell) for cell in cells])
        cells[: numbers.min(initial=len(cells))] = cells[numbers.max(initial=0) + 1 :] = ""
    values = _values(table, cells, lines, repr(table.title(column)), request.decimal)
    return (
        pd.DataFrame({"time": times, "value": values, "line": lines, "row": rows}),
        table.title(column),
        how,
    )


def _wide(table: Table, rows: np.ndarray, request: Request) -> tuple[pd.DataFrame, str, str]:
    if request.column is not None:
        raise InputError(
            f"This table has a column for each date, and no {request.column!r}. Leave out --column."
        )
    names = np.array([table.names[column] for column in table.across], dtype=object)
    times, how = parse_times(
        names, np.full(len(names), table.header_line), "the date header", request.dayfirst
    )
    _check_widths(table, rows)
    between = set(range(table.across[0], table.across[-1])) - set(table.across)
    if odd := [table.names[c] for c in sorted(between) if any(map(str.isdigit, table.names[c]))]:
        raise InputError(
            f"{odd[0]!r} on line {table.header_line} is not a date like its neighbours. Correct it."
        )
    cells, each = table.cells[rows][:, table.across].ravel(), np.repeat(rows, len(names))
    values = _values(table, cells, table.lines[each], "the counts", request.decimal)
    records = {"time": np.tile(times, len(rows)), "value": values, "line": table.lines[each], "row": each}
    return pd.DataFrame(records), "", how


def _require_one_region(table: Table, labels: list[int], records: pd.DataFrame) -> None:
    for column in sorted(labels, key=lambda column: (records[column] == "").any()):
        names, says = (
            list(dict.fromkeys(name for name in records[column] if name)),
            meanings(table.names[column]),
        )
        together = records["time"].duplicated().mean() > 0.3 and table.holds[column] == "text"
        if len(names) > 1 and ("place" in says or together):
            raise InputError(
                f"{table.title(column)!r} holds {listing(names, 5)}. "
                "Choose one with --region, or add all with --duplicates sum."
            )


def _step(index: pd.Index) -> str:
    steps = np.diff(elapsed(index, index[0]))
    if not len(steps):
        return "a single count"
    unit = " days" if isinstance(index, pd.DatetimeIndex) else ""
    usual = pd.Series(steps).mode()[0]
    name = {1: "daily", 7: "weekly"}.get(usual, "") if unit else ""
    if steps.min() == steps.max():
        return name or f"{usual:g}{unit}"
    return f"{f'mostly {name}' if name else 'irregular'}, {steps.min():g} to {steps.max():g}{unit}"


def _records(table: Table, request: Request) -> tuple[pd.DataFrame, list[int], dict[str, str]]:
    """The rows that were asked for, as ``time``, ``value``, ``line`` and labels, and what was taken."""
    if not len(table.cells):
        raise InputError("The table has a header and no rows.")
    time = [] if table.across else time_columns(table, request.date_column)
    labels = _choose.label_columns(table, time)
    counts = [
        column
        for column, sort in table.holds.items()
        if sort == "number" and column not in time + labels
        if not meanings(table.names[column]) <= TIME_WORDS | {"filler"}
        or not meanings(table.names[column]) & TIME_WORDS
    ]
    rows, place = _choose.rows_where(table, request.where), ""
    if request.region is not None:
        rows, counts, place = _choose.find_region(table, time, labels, counts, rows, request.region)
    rows, measures = _choose.find_measure(table, labels, rows, request.column)
    if request.column is not None and fold(request.column) in map(fold, measures):
        request = replace(request, column=None)
    records, name, how = (
        _wide(table, rows, request) if table.across else _long(table, time, counts, rows, request)
    )
    for column in labels:
        codes, texts = table.labels(column, records["row"].to_numpy())
        records[column] = np.array(["" if is_blank(t) and t != "NA" else t for t in texts], dtype=object)[
            codes
        ]
    place = ", ".join(filter(None, [place, *(f"{key} = {value}" for key, value in request.where.items())]))
    taken = {
        "format": table.sheet.format,
        "region": place,
        "column": ", ".join(filter(None, [*measures, name])),
    }
    return records, labels, taken | {"time": how}


def read_table(table: Table, request: Request) -> pd.Series:
    everything, labels, taken = _records(table, request)
    records = everything.dropna(subset=["time", "value"])
    if records.empty:
        raise InputError(f"There are no counts in {taken['column'] or 'the table'} for the rows asked for.")
    placed = any("place" in meanings(table.names[table.find(name)]) for name in request.where)
    if request.region is None and not placed and request.duplicates != "sum":
        _require_one_region(table, labels, records)
    # Names before codes; then a column with blanks, which may mark totals; then from coarse to fine.
    labels.sort(key=lambda c: (table.holds[c] != "text", (records[c] != "").all(), records[c].nunique()))
    values, name = largest_part(records, labels), taken["column"]
    kind, why = (request.kind, "as you said") if request.kind else infer_kind(values, name)
    if kind is None:
        fall = records["line"][records["value"] == values[np.argmax(np.diff(values) < 0) + 1]].iloc[0]
        raise InputError(
            f"The counts in {name or 'the table'} could be running totals or new cases: {why} (see line {fall}). "
            "Say which with --cumulative or --incident."
        )
    titles = {column: table.title(column) for column in labels}
    combiner = Combiner(titles, request.region, kind == "cumulative", request.duplicates)
    combined = combiner.combine(records, labels).sort_index()
    cases, warnings = combined["value"], list(combiner.warnings)
    cases, dropped = oddities.without_final_zeros(cases) if kind == "cumulative" else (cases.cumsum(), [])
    cases = checked(cases)

    undated = everything["line"][everything["time"].isna() & everything["value"].notna()]
    blank = everything[everything["time"].notna() & everything["value"].isna()]
    if len(undated):
        warnings.append(
            f"Rows with a count but no date are left out: {len(undated)}, from line {undated.iloc[0]}."
        )
    if kind == "incident" and (inside := blank["time"].between(*cases.index[[0, -1]])).any():
        warnings.append(
            f"Blank counts: {inside.sum()}, from line {blank['line'][inside].iloc[0]}. The totals lack them."
        )
    used, unit = int(combined["rows"][cases.index].sum()), "cells" if table.across else "rows"
    left_out = {
        "not asked for": len(table.cells) * max(len(table.across), 1) - len(everything),
        "blank": len(blank),
        "with no date": everything["time"].isna().sum(),
        "parts of a total, repeats or final zeros": len(records) - used,
    }
    taken |= {
        "column": name or "one for each date",
        "kind": f"{kind} ({why})" + (", added up" if kind == "incident" else ""),
        "step": _step(cases.index),
        "rows used": "; ".join(
            [f"{used:,} {unit}, {label(cases.index[0])} to {label(cases.index[-1])}", *combiner.done]
        ),
        "rows left out": ", ".join(f"{count:,} {why}" for why, count in left_out.items() if count) or "none",
    }
    if not isinstance(cases.index, pd.DatetimeIndex) and not (cases.index % 1).any():
        cases.index = cases.index.astype(int)
    cases = cases.rename(request.region or (name if table.header_line else "") or "cases")
    cases.index.name = "date" if isinstance(cases.index, pd.DatetimeIndex) else "time"
    cases.attrs = {
        "reading": {key: text for key, text in taken.items() if text},
        "warnings": warnings + dropped,
    }
    return cases
