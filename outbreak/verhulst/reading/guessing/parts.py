"""Decide what several records for one time are: different regions, parts to be added up, or a conflict."""

from dataclasses import replace

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.reading.guessing import overlaps
from verhulst.reading.guessing.columns import TEXT, Columns
from verhulst.reading.guessing.kind import has_several_series, names_a_level
from verhulst.reading.guessing.vocabulary import hints, meanings
from verhulst.reading.names import quoted_list
from verhulst.reading.record import (
    CUMULATIVE,
    GIVEN,
    GUESSED,
    PROVED,
    Decision,
    Keep,
    Reading,
    Request,
    SeveralSeries,
)
from verhulst.series import elapsed, label

Parts = list[tuple[Keep, ...]]


def _n_repeats(records: pd.DataFrame, *labels: int) -> int:
    return int(records.duplicated(["time", *labels]).sum())


def _require_one_region(
    columns: Columns, reading: Reading, records: pd.DataFrame, labels: list[int]
) -> Reading:
    """Refuse records of several regions, which are not added up unless the caller asks for it.

    If they form one unbroken series with a row for each date, only warn.
    """
    for column in sorted(
        labels, key=lambda column: (records[column] == "").any()
    ):  # provinces are often blank
        names = list(filter(None, records[column].unique()))
        holds = f"{columns.title(column)!r} holds {quoted_list(names, 5)}"
        if len(names) > 1 and "place" in columns.meanings(column):
            times = pd.Index(records["time"]).sort_values()
            steps = np.diff(elapsed(times, times[0]))
            if len(steps) >= 4 and steps.min() > 0 and steps.max() <= 2 * np.median(steps):  # unbroken
                return reading.warned(f"{holds}, but each date has one row. They are read as one series.")
            or_all = ", or take them all together with --duplicates sum" if _n_repeats(records) else ""
            raise SeveralSeries(f"{holds}. Choose one with --region{or_all}.", names)
        n_told_apart = _n_repeats(records) - _n_repeats(records, column)
        if len(names) > 1 and columns.types[column] == TEXT and n_told_apart > 0.3 * len(records):
            or_all = "If they are separate groups of people, --duplicates sum takes them all together."
            raise SeveralSeries(f"{holds}. Choose one with --region. {or_all}", names)
    return reading


def series_labels(
    columns: Columns, request: Request, reading: Reading, records: pd.DataFrame
) -> tuple[Reading, dict[int, str]]:
    """Find the columns of labels that tell series apart. A label like "provisional" only describes a row.

    Return the reading, and the titles of those columns by number, from coarse to fine.
    """
    labels = list(reading.labels)
    if _n_repeats(records):
        for column in sorted(labels, key=lambda column: records[column].nunique()):
            others = [other for other in labels if other != column]
            if others and "place" not in columns.meanings(column):
                changes_within_series = records.groupby(others)[column].nunique().max() > 1
                if changes_within_series and _n_repeats(records, *others) == _n_repeats(records, *labels):
                    labels = others
    is_place_given = any("place" in columns.meanings(columns.find(name)) for name in request.where)
    if request.region is None and not (request.adds_rows or is_place_given):
        reading = _require_one_region(columns, reading, records, labels)
    # Names before codes; then a column with blanks, which may mark totals; then the fewest labels.
    labels.sort(key=lambda c: (columns.types[c] != TEXT, not (records[c] == "").any(), records[c].nunique()))
    return reading, {column: columns.title(column) for column in labels}


class _Splitter:
    """A splitter of records into parts, which works from coarse labels to fine and notes what it decides."""

    def __init__(
        self, request: Request, reading: Reading, records: pd.DataFrame, titles: dict[int, str]
    ) -> None:
        self.request, self.titles, self.records = request, titles, records
        self.is_cumulative, self.is_level = (
            reading.kind == CUMULATIVE,
            names_a_level(reading.decisions["column"].reason),
        )
        self.notes = overlaps.Notes()
        self._divides_all: dict[int, bool] = {}

    def _names_parts(self, records: pd.DataFrame, column: int) -> bool:
        """Tell whether a column's labels divide these records into parts.

        Places and groups of people need only divide one time. Any other label must divide most times, here or in
        the whole file.
        """
        is_split = records.groupby("time")[column].nunique() > 1
        if not is_split.any():
            return False
        if (
            "place" in meanings(self.titles[column])
            or "group" in hints(self.titles[column])
            or is_split.mean() > 0.5
        ):
            return True
        if column not in self._divides_all:
            others = [other for other in self.titles if other != column]
            is_needed = self.records.groupby(["time", *others])[column].nunique() > 1
            self._divides_all[column] = is_needed.groupby("time").any().mean() > 0.5
        return self._divides_all[column]

    def split(
        self, records: pd.DataFrame, labels: list[int], is_unnamed: bool = False
    ) -> tuple[pd.Series, Parts]:
        """Split records by their labels, and return their combined value at each time and the parts that make it.

        `is_unnamed` says that a coarser label is blank for these records.
        """
        for position, column in enumerate(labels if records["time"].duplicated().any() else []):
            if self._names_parts(records, column):
                return self._split_by(records, column, labels[position + 1 :], is_unnamed)
        by_time = records.groupby("time")["value"]
        if self.request.adds_rows:
            return by_time.sum(), [()]
        if (clashes := by_time.nunique() > 1).any() and self.request.duplicates is None:
            raise self._clash(records[records["time"] == clashes.idxmax()], has_several_series(records))
        if (repeats := by_time.size() > 1).any():
            self.notes.warnings.append(
                f"Some dates, such as {label(repeats.idxmax())}, have more than one row. Only the last is counted, "
                f"which leaves out {len(records) - len(repeats):,} of {len(records):,}."
            )
        return by_time.last(), [()]

    def _split_by(
        self, records: pd.DataFrame, column: int, finer: list[int], is_unnamed: bool
    ) -> tuple[pd.Series, Parts]:
        title, notes = self.titles[column], self.notes
        groups = {str(name): group for name, group in records.groupby(column, sort=False)}
        if self.is_level and not self.request.adds_rows:
            fix = f'Choose one with --where "{title}={next(iter(groups))}".'
            raise InputError(
                f"{title!r} holds {quoted_list(groups, 3)}, and measured levels are not added up. {fix}"
            )
        if (
            is_unnamed
            and "code" in meanings(title)
            and max(groups, key=lambda name: groups[name]["value"].sum()) == ""
        ):
            groups = {"": groups[""]}  # with neither a name nor a code, the largest is the whole

        splits = {name: self.split(group, finer, is_unnamed or not name) for name, group in groups.items()}
        values = pd.DataFrame({name: own for name, (own, _) in splits.items()}).sort_index()
        parts = {name: [(Keep(column, (name,)), *part) for part in own] for name, (_, own) in splits.items()}
        for old, new in overlaps.respellings(values, title, self.is_cumulative, notes):
            groups[new] = pd.concat([groups[new], groups.pop(old)])
            spellings = Keep(column, tuple(groups[new][column].unique()))
            values[new], own = self.split(groups[new], finer)
            values, parts[new] = values.drop(columns=old), [(spellings, *part) for part in own]

        added = list(values)
        if len(added) > 1 and self.request.duplicates != "all":
            added = overlaps.disjoint(values, title, self.request, self.is_cumulative, notes)
        if len(added) > 1:
            if self.request.duplicates != "all":
                overlaps.require_one_breakdown(groups, values, finer, title)
            examples = "" if notes.actions else f": {quoted_list(added, 3)}"  # for the first sum only
            notes.actions.append(f"summed over {title}{examples}")
        values = values[added].dropna(how="all")
        return (values.ffill() if self.is_cumulative else values).sum(axis=1), [
            part for name in added for part in parts[name]
        ]

    def _clash(self, at_one_time: pd.DataFrame, is_common: bool) -> InputError:
        """Build the error for different counts at one time.

        It offers only the fixes that could be right: keeping the last of many rows loses cases, and adding a repeat
        doubles them.
        """
        one, other = at_one_time.drop_duplicates("value").head(2).itertuples()
        fix = "Remove one, or pass --duplicates last to keep the lower row."
        if is_common:
            fix = (
                "Most dates have several rows. If they are separate groups of people, pass --duplicates sum."
            )
        elif not self.is_cumulative:
            fix += " If both are new cases, --duplicates sum adds them."
        return InputError(
            f"{label(one.time)} appears twice with different {'totals' if self.is_cumulative else 'counts'}: "
            f"{one.value:,.10g} on line {one.line} and {other.value:,.10g} on line {other.line}. {fix}"
        )


def guess_parts(
    columns: Columns, request: Request, reading: Reading, records: pd.DataFrame, titles: dict[int, str]
) -> Reading:
    splitter = _Splitter(request, reading, records, titles)
    _, parts = splitter.split(records, list(titles))
    notes = splitter.notes
    reading = replace(reading, parts=tuple(parts)).warned(*notes.warnings)
    if not notes.actions:
        return reading
    basis = GUESSED if notes.has_guess else GIVEN if request.duplicates == "all" else PROVED
    # A flag can give a guessed total if no other part is added to it.
    shared = [keep for keep in parts[0] if all(keep in part for part in parts) and notes.has_guess]
    flags = []
    for column, (name, *other_spellings) in shared:
        if name and not other_spellings:
            flags += ["--where", f"{columns.in_a_flag(column)}={name}"]
    return reading.decided("parts", Decision(basis, "; ".join(dict.fromkeys(notes.actions)), tuple(flags)))
