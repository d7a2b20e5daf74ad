"""Stage 8: from records of a known kind to one series of running totals, with its account."""

from dataclasses import dataclass

import pandas as pd

from verhulst._mathematics.oddities import without_final_zeros
from verhulst._mathematics.series import checked
from verhulst._outbreak.counts.kind import ClassifiedRecords
from verhulst._outbreak.counts.records import Records
from verhulst._outbreak.counts.request import CUMULATIVE, Request
from verhulst._outbreak.counts.series.account import describe_reading, missing_count_warnings
from verhulst._outbreak.counts.series.aggregation import aggregate

__all__ = ["Reading", "build_series"]


@dataclass(frozen=True, eq=False)
class Reading:
    """The result of the last stage."""

    cases: pd.Series  # running totals, in time order
    account: dict[str, str]  # what was taken and left out, by heading
    warnings: list[str]  # about whatever changed the counts


def _series_name(records: Records, request: Request) -> str:
    if request.region:
        return request.region
    if records.provenance.has_header and records.name:
        return records.name
    return "cases"


def _final_index(times: pd.Index) -> pd.Index:
    if isinstance(times, pd.DatetimeIndex):
        return times.rename("date")
    all_whole = not (times % 1).any()
    if all_whole:
        times = times.astype(int)
    return times.rename("time")


def build_series(classified: ClassifiedRecords, request: Request) -> Reading:
    """Sum the parts, add up new cases, and check the result."""
    combined = aggregate(classified, request)
    if classified.kind == CUMULATIVE:
        totals, final_zero_warnings = without_final_zeros(combined.values)
    else:
        totals = combined.values.cumsum()
        final_zero_warnings = []
    totals = checked(totals)
    times = totals.index

    cases = totals.rename(_series_name(classified.records, request))
    cases.index = _final_index(times)
    return Reading(
        cases,
        account=describe_reading(classified, combined, times),
        warnings=[*combined.warnings, *missing_count_warnings(classified, times), *final_zero_warnings],
    )
