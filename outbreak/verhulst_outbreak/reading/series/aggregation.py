"""Several records for one time: parts to be summed, a total beside its parts, or a clash."""

from dataclasses import dataclass

import pandas as pd

from verhulst.series import label
from verhulst_outbreak.reading.ambiguity import AmbiguousError
from verhulst_outbreak.reading.kind import ClassifiedRecords
from verhulst_outbreak.reading.messages import quoted_list
from verhulst_outbreak.reading.records import has_several_series
from verhulst_outbreak.reading.request import CUMULATIVE, Request
from verhulst_outbreak.reading.series.double_counting import (
    find_subtotals,
    find_total,
    require_disjoint_ranges,
    require_one_breakdown,
)
from verhulst_outbreak.reading.vocabulary import hints, meanings

# A rule of thumb: a label that has several values at no more than this share of the times is a flag or
# a remark, and does not name parts. Places and groups of people always do.
_MAX_SPLIT_SHARE_OF_FLAG = 0.5

_MAX_PARTS_LISTED = 3


@dataclass(frozen=True, eq=False)
class Aggregate:
    """One value for each time, in time order, and how it came about."""

    values: pd.Series
    n_records: pd.Series  # behind each value
    actions: list[str]  # such as "summed over province"
    warnings: list[str]


class _Aggregator:
    """Works down the labels, from coarse to fine, and notes what it does on the way.

    Its methods return a frame, indexed by time, of ``value`` and ``n_records``.
    """

    def __init__(self, classified: ClassifiedRecords, request: Request) -> None:
        self.titles = classified.records.label_titles
        self.cumulative = classified.kind == CUMULATIVE
        self.are_levels = classified.are_levels
        self.request = request
        self.actions: list[str] = []
        self.warnings: list[str] = []

    def combine(self, frame: pd.DataFrame, label_columns: list[int], unnamed: bool = False) -> pd.DataFrame:
        """Split by the first label that names parts. `unnamed`: the label above was blank for these."""
        if frame["time"].duplicated().any():
            for position, column in enumerate(label_columns):
                if self._names_parts(frame, column):
                    finer_columns = label_columns[position + 1 :]
                    return self._combine_parts(frame, column, finer_columns, unnamed)
        return self._resolve_duplicates(frame)

    def _names_parts(self, frame: pd.DataFrame, column: int) -> bool:
        is_split = frame.groupby("time")[column].nunique() > 1
        if "place" in meanings(self.titles[column]) or "group" in hints(self.titles[column]):
            return bool(is_split.any())
        return bool(is_split.mean() > _MAX_SPLIT_SHARE_OF_FLAG)

    def _combine_parts(
        self, frame: pd.DataFrame, column: int, finer_columns: list[int], unnamed: bool
    ) -> pd.DataFrame:
        title = self.titles[column]
        groups = {str(name): group for name, group in frame.groupby(column, sort=False)}
        if unnamed and "" in groups and "code" in meanings(title):
            # Records with neither a name nor a code are the whole, of which the coded ones are parts.
            return self.combine(groups[""], finer_columns, unnamed=True)

        if self.are_levels and not self.request.adds_rows:
            raise AmbiguousError(
                f"{title!r} holds {quoted_list(groups, _MAX_PARTS_LISTED)}, and measured levels are not added up. "
                f'Choose one with --where "{title}={next(iter(groups))}".',
                argument="where",
            )

        parts = {name: self.combine(group, finer_columns, unnamed=not name) for name, group in groups.items()}
        values = pd.DataFrame({name: part["value"] for name, part in parts.items()}).sort_index()
        if self.request.duplicates != "all":
            total = find_total(values, title, self.request, self.cumulative)
            if total and total.warning:
                self.warnings.append(total.warning)
            if total and total.name is not None:
                self.actions.append(
                    f"the rows with {total.name!r} in {title} are the total, so the others are not added"
                )
                return parts[total.name]
            require_disjoint_ranges(list(parts), title)
            require_one_breakdown(groups, values, finer_columns, title)
            if subtotals := find_subtotals(list(parts)):
                self.actions.append(
                    f"the subtotals {quoted_list(subtotals, _MAX_PARTS_LISTED)} are not added"
                )
                parts = {name: part for name, part in parts.items() if name not in subtotals}
                values = values[list(parts)]

        action = f"summed over {title}"
        if not self.actions:  # examples for the first sum only, to keep the account short
            action += f": {quoted_list(parts, _MAX_PARTS_LISTED)}"
        self.actions.append(action)

        if self.cumulative:
            values = self._carry_forward(values, title)
        n_records = pd.DataFrame({name: part["n_records"] for name, part in parts.items()})
        return pd.DataFrame({"value": values.sum(axis=1), "n_records": n_records.sum(axis=1)})

    def _carry_forward(self, totals: pd.DataFrame, title: str) -> pd.DataFrame:
        """A part that skips a date has not gone to zero."""
        carried = totals.ffill()
        skipped = (totals.isna() & carried.notna()).any(axis=1)
        if skipped.any():
            self.warnings.append(
                f"Some parts in {title} have no count on some dates, such as {label(skipped.idxmax())}. "
                "Their last total is carried forward."
            )
        return carried

    def _resolve_duplicates(self, frame: pd.DataFrame) -> pd.DataFrame:
        """For records that no label tells apart."""
        by_time = frame.groupby("time")["value"]
        if self.request.adds_rows:
            return pd.DataFrame({"value": by_time.sum(), "n_records": by_time.size()})

        clashes = by_time.nunique() > 1
        if clashes.any() and self.request.duplicates is None:
            raise self._clash_error(frame[frame["time"] == clashes.idxmax()], has_several_series(frame))

        repeated = by_time.size() > 1
        if repeated.any():
            self.warnings.append(
                f"Some dates, such as {label(repeated.idxmax())}, have more than one row. "
                f"Only the last is counted, which leaves out {len(frame) - len(repeated):,} of {len(frame):,}."
            )
        return pd.DataFrame({"value": by_time.last(), "n_records": 1})

    def _clash_error(self, at_one_time: pd.DataFrame, is_common: bool) -> AmbiguousError:
        one, other = at_one_time.drop_duplicates("value").head(2).itertuples()
        noun = "totals" if self.cumulative else "counts"
        # Offer only what could be right: keeping the last of many loses cases, and adding a repeat doubles them.
        if is_common:
            cure = (
                "Most dates have several rows. If they are separate groups of people, pass --duplicates sum."
            )
        else:
            cure = "Remove one, or pass --duplicates last to keep the lower row."
            if not self.cumulative:
                cure += " If both are new cases, --duplicates sum adds them."
        return AmbiguousError(
            f"{label(one.time)} appears twice with different {noun}: "
            f"{one.value:,.10g} on line {one.line} and {other.value:,.10g} on line {other.line}. {cure}",
            argument="duplicates",
        )


def _without_repeats(messages: list[str]) -> list[str]:
    return list(dict.fromkeys(messages))


def aggregate(classified: ClassifiedRecords, request: Request) -> Aggregate:
    """Reduce the records to one value for each time, counting nobody twice."""
    records = classified.records
    aggregator = _Aggregator(classified, request)
    combined = aggregator.combine(records.complete, list(records.label_titles)).sort_index()
    return Aggregate(
        values=combined["value"],
        n_records=combined["n_records"],
        actions=_without_repeats(aggregator.actions),
        warnings=_without_repeats(aggregator.warnings),
    )
