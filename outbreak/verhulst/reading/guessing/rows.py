"""Which rows are kept: those of the region, of the conditions asked for, and of one measure."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.arrays import Indices
from verhulst.reading.guessing.columns import Columns
from verhulst.reading.guessing.vocabulary import (
    COUNT,
    hints,
    is_same_name,
    likeliest_cases,
    meanings,
    measure,
    nearest,
    normalize,
    tokenize,
)
from verhulst.reading.names import look_alike, quoted_list
from verhulst.reading.record import GIVEN, GUESSED, INCIDENT, Decision, Keep, Reading, Request

_MEASURE = COUNT - {"filler", "total", "derived"}  # "Total" and "7-14" are as likely to be groups of people
# From strict to loose. Thüringen is Thueringen, and "Korea, South" is South Korea.
_SPELLINGS: list[Callable[[str], str]] = [
    str.strip,
    normalize,
    lambda name: normalize(re.sub("([äöü])", r"\1e", name.lower())),
    lambda name: " ".join(sorted(tokenize(name))) or name,
]


def _matches(columns: Columns, candidates: tuple[int, ...], rows: Indices, name: str) -> list[Keep]:
    """Find a name in these rows, and return a `Keep` for each column that has it. The closest spelling wins."""
    texts = {column: columns.table.distinct(column, rows) for column in candidates}
    for key in _SPELLINGS:
        found = [
            Keep(column, tuple(text for text in texts[column] if key(text) == key(name))) for column in texts
        ]
        if found := [keep for keep in found if keep.labels]:
            return found
    return []


def _keeping(columns: Columns, reading: Reading, keep: Keep) -> Reading:
    """Add a condition on rows to the reading, widened to other spellings of its label.

    A spelling is included if it is the same name and its rows share no date with those kept. Other similar labels
    are recorded as lookalikes.
    """
    table, column, name = columns.table, keep.column, keep.labels[0]

    def times_of(*labels: str) -> set[tuple[str, ...]]:
        return set(map(tuple, table.cells[table.rows(*reading.keep, Keep(column, labels))][:, reading.time]))

    for other in table.distinct(column, table.rows(*reading.keep))[:5000]:
        is_same = is_same_name(name, other)
        if other in keep.labels or not (is_same or look_alike(name, other)):
            continue
        shares_a_date = bool(times_of(other) & times_of(*keep.labels))
        if is_same and not shares_a_date:
            keep = Keep(column, (*keep.labels, other))
            if normalize(other) != normalize(name):
                reading = reading.warned(
                    f"The rows of {other!r} are taken for {name!r} too: they share no date."
                )
            continue
        reading = replace(reading, lookalikes=(*reading.lookalikes, other))
        if is_same or not shares_a_date:
            fix = "If the two are one, give them one name in the file."
            reading = reading.warned(
                f"The rows of {other!r} look like those of {name!r}, and are left out. {fix}"
            )
    return replace(reading, keep=(*reading.keep, keep))


def _region_in_rows(columns: Columns, reading: Reading, matches: list[Keep], region: str) -> Keep:
    table = columns.table
    rows_of = {keep: table.rows(*reading.keep, keep) for keep in matches}
    best = max(matches, key=lambda keep: len(rows_of[keep]))
    rows, title = rows_of[best], table.title(best.column)
    if keep := next((keep for keep in matches if not np.isin(rows_of[keep], rows).all()), None):  # Georgia
        other = table.title(keep.column)
        raise InputError(
            f"{region!r} is one place in {title!r} (line {table.lines[rows[0]]}) and another in {other!r} (line "
            f'{table.lines[rows_of[keep][0]]}). Instead of --region, pass --where "{title}={region}" or '
            f'--where "{other}={region}".'
        )
    larger = [column for column in reading.labels if "large place" in columns.meanings(column)]
    for column in larger:  # several states have an Orange County
        if (
            "small place" in columns.meanings(best.column)
            and len(parents := table.distinct(column, rows)) > 1
        ):
            fix = f'Add --where "{table.title(column)}={parents[0]}".'
            raise InputError(f"There is a {region!r} in each of {quoted_list(parents)}. {fix}")
    return best


def _region_in_names(columns: Columns, candidates: list[int], region: str) -> list[int]:
    def place(name: str) -> str:
        """Extract the place from a column's name: Cases_Guinea gives guinea."""
        return "".join(word for word in tokenize(name) if not meanings(word) & (COUNT - {"new"}))

    # The last key is for new_cases_Guinea, and also makes New York York.
    for key in (normalize, place, lambda name: place(re.sub(r"(?i)^new[_ ]|[_ ]new$", "", name))):
        if key(region) and (
            own := [column for column in candidates if key(columns.table.names[column]) == key(region)]
        ):
            return own
    return []


def guess_rows(
    columns: Columns, request: Request, reading: Reading, candidates: list[int]
) -> tuple[Reading, list[int]]:
    """Keep the rows that the request's `where` and `region` ask for.

    Return the reading, and the `candidates` for the counts that are left, since a region may have its own columns.
    """
    table = columns.table
    for name, value in request.where.items():
        column, rows = columns.find(name), table.rows(*reading.keep)
        if not (matches := _matches(columns, (column,), rows, value)):
            raise InputError(
                f"No row has {value!r} in {name!r}. The nearest are: {nearest(value, table.distinct(column, rows))}."
            )
        is_label = column in reading.labels
        reading = (
            _keeping(columns, reading, matches[0])
            if is_label
            else replace(reading, keep=(*reading.keep, *matches))
        )
    if request.where:
        words = ", ".join(f"{name} = {value}" for name, value in request.where.items())
        flags = tuple(flag for pair in request.where.items() for flag in ("--where", "=".join(pair)))
        reading = reading.decided("where", Decision(GIVEN, words, flags))
    if (region := request.region) is None:
        return reading, candidates

    rows = table.rows(*reading.keep)
    if matches := _matches(columns, reading.labels, rows, region):
        keep = _region_in_rows(columns, reading, matches, region)
        reading, words = _keeping(columns, reading, keep), f"{keep.labels[0]}, in {table.title(keep.column)}"
    elif own := _region_in_names(columns, candidates, region):
        candidates, words = own, f"{region}, a column of its own"
    else:
        known = [text for column in reading.labels for text in table.distinct(column, rows)]
        if len(set(known)) < 2:  # the rows are not regions, so perhaps the columns are
            known += [table.names[column] for column in candidates]
        raise InputError(f"There is no region {region!r}. The nearest names are: {nearest(region, known)}.")
    return reading.decided("region", Decision(GIVEN, words, ("--region", region))), candidates


def _names_a_measure(label: str, is_topic: bool) -> bool:
    """Tell whether a label says what is counted, like "wk inc flu hosp". "Weekly bulletin" only describes."""
    meaning = meanings(label)
    if "periodic" in hints(label) and "running" not in meaning:
        return "unknown" not in meaning and bool(meaning & (_MEASURE - {"new"}))
    return bool(meaning & (_MEASURE - {"new"} if "unknown" in meaning and not is_topic else _MEASURE))


def _lists_measures(columns: Columns, reading: Reading, column: int, rows: Indices) -> bool:
    """Tell whether a column's labels are different measures.

    They may instead only describe the rows of one series, as "suspected" and later "confirmed" would.
    """
    codes, labels = columns.table.factorize(column, rows)
    n_measures = sum(bool(meanings(label) & _MEASURE) for label in labels[:50])
    if "topic" not in columns.meanings(column) and n_measures < len(labels) / 2:
        return False
    differ = any(len({key in meanings(label) for label in labels}) > 1 for key in ("deaths", "running"))
    if differ or "disease" in columns.hints(column) or not reading.time:
        return differ or "disease" in columns.hints(column) or columns.is_wide
    places = [other for other in reading.labels if "place" in columns.meanings(other)]
    keys = [columns.table.factorize(other, rows)[0] for other in (*reading.time, *places)]
    stand_side_by_side = pd.Series(codes).groupby(keys).transform("nunique") > 1
    return bool(stand_side_by_side.groupby(codes).mean().max() > 0.3)


def _require_no_cases_elsewhere(columns: Columns, column: int, label: str) -> None:
    """Refuse to give a region's deaths or other measure in place of the cases that other regions have."""
    if measure(label) in ("deaths", "other"):
        labels = columns.table.distinct(column, columns.table.rows())
        if len(labels) <= 50 and "cases" in map(measure, labels):
            fix = f'To take those, pass --where "{columns.in_a_flag(column)}={label}".'
            raise InputError(f"The rows asked for have no cases, but only {label!r}. {fix}")


def guess_measure(columns: Columns, request: Request, reading: Reading) -> tuple[Reading, list[str]]:
    """Keep the rows of one measure, in a table that has a row for each.

    Return the reading, and that measure's labels, of which most tables have none.
    """
    measures, flags, basis = [], [], GIVEN
    for column in reading.labels:
        if "place" in columns.meanings(column):
            continue
        rows = columns.table.rows(*reading.keep)
        labels, title = columns.table.distinct(column, rows), columns.title(column)
        best = [label for label in labels if request.column and normalize(label) == normalize(request.column)]
        if len(labels) == 1:
            if not best and column not in [keep.column for keep in reading.keep]:
                _require_no_cases_elsewhere(columns, column, labels[0])
            if best or _names_a_measure(labels[0], "topic" in columns.meanings(column)):
                measures += labels
        elif _lists_measures(columns, reading, column, rows):
            basis = basis if best else GUESSED
            best = best or [labels[position] for position in likeliest_cases(labels)]
            totals = [label for label in best if meanings(label) & {"running", "total"}]
            if len(best) == 2 and len(totals) == 1 and any("new" in meanings(label) for label in best):
                best = [label for label in best if (label in totals) != (request.kind == INCIDENT)]
            if len(best) > 1:
                fix = f'Choose with --where "{title}={best[0]}".'
                raise InputError(f"{title!r} holds several measures: {quoted_list(labels)}. {fix}")
            reading = _keeping(columns, reading, Keep(column, tuple(best)))
            measures += best
            flags += ["--where", f"{columns.in_a_flag(column)}={best[0]}"]
    return reading.decided("measure", Decision(basis, "", tuple(flags))) if flags else reading, measures
