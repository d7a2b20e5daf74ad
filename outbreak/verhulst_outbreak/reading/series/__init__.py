"""Stage 8: from records of a known kind to one series of running totals, with its account."""

from dataclasses import dataclass

import pandas as pd

from verhulst import InputError
from verhulst._oddities import without_final_zeros
from verhulst.series import are_counts, checked, label
from verhulst_outbreak.reading.kind import NOISE_BELOW_ZERO, ClassifiedRecords, carried_over
from verhulst_outbreak.reading.records import Records
from verhulst_outbreak.reading.request import CUMULATIVE, Request
from verhulst_outbreak.reading.series.account import describe_reading, missing_count_warnings
from verhulst_outbreak.reading.series.aggregation import aggregate
from verhulst_outbreak.reading.series.gaps import Gap, find_gaps

__all__ = ["Reading", "build_series"]

_MAX_RESTARTS_LISTED = 3


@dataclass(frozen=True, eq=False)
class Reading:
    """The result of the last stage."""

    cases: pd.Series  # running totals, in time order
    account: dict[str, str]  # what was taken and left out, by heading
    warnings: list[str]  # about whatever changed the counts
    gaps: list[Gap]  # periods that the totals lack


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


def _running_totals(values: pd.Series, classified: ClassifiedRecords) -> tuple[pd.Series, list[str]]:
    """From a file's own totals, with what was done to them."""
    warnings = []
    restarts = values.index.get_indexer(values.index.intersection(classified.restarts))
    restarts = restarts[restarts > 0]
    if len(restarts):
        values = pd.Series(carried_over(values.to_numpy(), restarts), values.index)
        times = ", ".join(map(label, values.index[restarts[:_MAX_RESTARTS_LISTED]]))
        more = " and later" if len(restarts) > _MAX_RESTARTS_LISTED else ""
        warnings.append(
            f"The total starts again from zero on {times}{more}. What came before is carried over."
        )

    is_noise = -NOISE_BELOW_ZERO * values.max() < values.min() < 0
    if is_noise and not are_counts(values.to_numpy()):
        warnings.append(f"Readings a little below zero are set to zero: {(values < 0).sum()}.")
        values = values.clip(lower=0)
    totals, final_zero_warnings = without_final_zeros(values)
    return totals, warnings + final_zero_warnings


def build_series(classified: ClassifiedRecords, request: Request) -> Reading:
    """Sum the parts, add up new cases, and check the result."""
    records = classified.records
    combined = aggregate(classified, request)
    n_kept = len(combined.values) - request.drop_last
    if n_kept < 1:
        raise InputError(
            f"--drop-last {request.drop_last} leaves nothing of the {len(combined.values)} periods."
        )
    values = combined.values.iloc[:n_kept]

    gaps: list[Gap] = []
    changes: list[str] = []
    if classified.kind == CUMULATIVE:
        totals, changes = _running_totals(values, classified)
    else:
        totals = values.cumsum()
        gaps = find_gaps(values, pd.Index(records.incomplete["time"].dropna()))
    totals = checked(totals)
    times = totals.index

    cases = totals.rename(_series_name(records, request))
    cases.index = _final_index(times)
    account = describe_reading(classified, combined, times, dropped=combined.values.index[n_kept:])
    earlier_warnings = records.warnings + classified.warnings + combined.warnings
    return Reading(
        cases, account, earlier_warnings + missing_count_warnings(classified, times, gaps) + changes, gaps
    )
