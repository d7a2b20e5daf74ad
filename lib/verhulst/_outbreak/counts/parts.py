"""Several rows for one date: parts to be summed, a total beside its parts, or a clash."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from verhulst._mathematics.errors import InputError
from verhulst._mathematics.series import label
from verhulst._outbreak.counts.table import listing
from verhulst._outbreak.counts.vocabulary import fold, meanings


def _overlapping(names: list[str]) -> list[str]:
    """Two ranges, such as the ages 0-59 and 20-24, that would count some people twice."""
    found = (re.fullmatch(r"\D{0,3}(\d{1,3}) ?(?:[-_–] ?\D?(\d{1,3})|\+)", name) for name in names)
    ranges = sorted((int(m[1]), int(m[2] or 999), m[0]) for m in found if m)
    return next(([a[2], b[2]] for a, b in pairwise(ranges) if b[0] < a[1]), [])


class Combiner:
    """Makes one series from records of ``time``, ``value``, ``line`` and labels, and notes what it did."""

    def __init__(
        self, titles: dict[int, str], region: str | None, cumulative: bool, duplicates: str | None
    ) -> None:
        self.titles, self.region, self.cumulative, self.duplicates = titles, region, cumulative, duplicates
        self.done: dict[str, None] = {}
        self.warnings: dict[str, None] = {}

    def combine(self, records: pd.DataFrame, labels: list[int], unnamed: bool = False) -> pd.DataFrame:
        """Values and the number of rows behind them, by time. `labels` run from coarse to fine."""
        for at, column in enumerate(labels if records["time"].duplicated().any() else []):
            # A label that has two values on a few dates only is a flag or a remark, not a part.
            side_by_side = (records.groupby("time")[column].nunique() > 1).mean()
            if side_by_side > (0 if "place" in meanings(self.titles[column]) else 0.5):
                groups = dict(list(records.groupby(column, sort=False)))
                if unnamed and "" in groups and "code" in meanings(self.titles[column]):
                    return self.combine(groups[""], labels[at + 1 :], True)  # neither a name nor a code
                parts = {str(name): self.combine(g, labels[at + 1 :], not name) for name, g in groups.items()}
                return self._total(parts, self.titles[column])
        return self._one_a_date(records)

    def _one_a_date(self, records: pd.DataFrame) -> pd.DataFrame:
        by_time = records.groupby("time")["value"]
        if self.duplicates == "sum":
            return pd.DataFrame({"value": by_time.sum(), "rows": by_time.size()})
        if (clash := by_time.nunique() > 1).any() and self.duplicates is None:
            one, other = (
                records[records["time"] == clash.idxmax()].drop_duplicates("value").iloc[:2].itertuples()
            )
            raise InputError(
                f"{label(one.time)} appears twice with different {'totals' if self.cumulative else 'counts'}: "
                f"{one.value:,.10g} on line {one.line} and {other.value:,.10g} on line {other.line}. Remove one, "
                "or pass --duplicates last (keep the lower row) or --duplicates sum."
            )
        if (repeated := by_time.size() > 1).any():
            when = label(repeated.idxmax())
            self.warnings[
                f"Some dates, such as {when}, have more than one row. Only the last is counted."
            ] = None
        return pd.DataFrame({"value": by_time.last(), "rows": 1})

    def _which_is_total(self, values: pd.DataFrame, title: str) -> str | None:
        for name in values:
            if meanings(name) & {"total", "all"} and meanings(name) <= {
                "total",
                "all",
                "place",
                "code",
                "filler",
            }:
                return name
            if fold(name) in ("allages", "bothsexes", "allgenders"):
                return name
        filled = values.ffill().fillna(0) if self.cumulative else values.fillna(0).cumsum()
        largest = filled.sum().idxmax()
        own, others = filled[largest], filled.drop(columns=largest).sum(axis=1)
        seen = values.drop(columns=largest).notna().any(axis=1) & values[largest].notna()
        if not own[seen].sum() > 0:
            return None
        mismatch, share = (
            (own - others)[seen].abs().sum() / own[seen].sum(),
            others[seen].sum() / own[seen].sum(),
        )
        unnamed = not largest or fold(largest) == fold(self.region or "")
        if unnamed and mismatch < 0.15:
            return largest
        if mismatch < 0.02 and len(values.columns) > 2:
            self.warnings[
                f"{largest!r} in {title} is taken for the total, since the other rows add up to it. "
                "If it is a part, pass --duplicates sum."
            ] = None
            return largest
        if (unnamed and 0.25 < share < 1) or (mismatch < 0.1 and len(values.columns) > 4):
            raise InputError(
                f"The rows with {largest!r} in {title!r} may be a total or a part: the others add up to "
                f'{share:.0%} of them. Take them alone with --where "{title}={largest}", or add all with '
                "--duplicates sum."
            )
        return None

    def _total(self, parts: dict[str, pd.DataFrame], title: str) -> pd.DataFrame:
        values = pd.DataFrame({name: part["value"] for name, part in parts.items()}).sort_index()
        if self.duplicates != "sum" and (total := self._which_is_total(values, title)) is not None:
            self.done[f"the rows with {total!r} in {title} are the total, so the others are not added"] = None
            return parts[total]
        if self.duplicates != "sum" and (pair := _overlapping(list(parts))):
            raise InputError(
                f'The groups {listing(pair)} in {title!r} overlap. Choose one with --where "{title}=...".'
            )
        self.done[f"summed over {title}" + (f": {listing(parts, 3)}" if not self.done else "")] = None
        rows = pd.DataFrame({name: part["rows"] for name, part in parts.items()}).sum(axis=1)
        if not self.cumulative:
            return pd.DataFrame({"value": values.sum(axis=1), "rows": rows})
        # A part that skips a date has not gone to zero.
        carried = values.ffill()
        skipped = (values.isna() & carried.notna()).any(axis=1)
        if skipped.any():
            self.warnings[
                f"Some parts in {title} have no count on some dates, such as {label(skipped.idxmax())}. "
                "Their last total is carried forward."
            ] = None
        return pd.DataFrame({"value": carried.sum(axis=1), "rows": rows})


def largest_part(records: pd.DataFrame, labels: list[int]) -> np.ndarray:
    """The values of the largest single series among the records, in time order."""
    if labels and records["time"].duplicated().mean() > 0.3:
        groups = records.groupby(labels, sort=False).ngroup()
        records = records[groups == records["value"].abs().groupby(groups).sum().idxmax()]
    return records.groupby("time")["value"].max().to_numpy()
