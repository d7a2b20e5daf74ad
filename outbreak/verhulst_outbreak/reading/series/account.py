"""The account of a reading: what was taken, what was left out, and what the caller should be warned of."""

import pandas as pd

from verhulst.series import describe_step, label, span
from verhulst_outbreak.reading.kind import ClassifiedRecords
from verhulst_outbreak.reading.records import Records
from verhulst_outbreak.reading.request import INCIDENT
from verhulst_outbreak.reading.series.aggregation import Aggregate
from verhulst_outbreak.reading.series.gaps import Gap


def _undated(records: Records) -> pd.DataFrame:
    return records.incomplete[records.incomplete["time"].isna()]


def _blank(records: Records) -> pd.DataFrame:
    """The records that have a time and no count."""
    return records.incomplete[records.incomplete["time"].notna()]


def _describe_left_out(records: Records, n_used: int, n_dropped: int) -> str:
    number_by_reason = {
        "not asked for": records.provenance.n_not_asked_for,
        "blank": len(_blank(records)),
        "with no date": len(_undated(records)),
        "superseded by a later release": records.provenance.n_superseded,
        "unfinished": records.provenance.n_unfinished,
        "dropped from the end": n_dropped,
        "parts of a total, repeats or final zeros": len(records.complete) - n_used - n_dropped,
    }
    reasons = [f"{number:,} {reason}" for reason, number in number_by_reason.items() if number]
    return ", ".join(reasons) or "none"


def describe_reading(
    classified: ClassifiedRecords, combined: Aggregate, times: pd.Index, dropped: pd.Index
) -> dict[str, str]:
    """The lines of ``attrs["reading"]``, for a series that has these `times`, and had the `dropped` ones."""
    records = classified.records
    provenance = records.provenance

    kind = f"{classified.kind} ({classified.reason})"
    if classified.kind == INCIDENT:
        kind += ", added up"
    n_used = int(combined.n_records.loc[times].sum())
    n_dropped = int(combined.n_records.loc[dropped].sum())
    used = f"{n_used:,} {provenance.unit}, {span(times)}"

    account = {
        "format": provenance.format,
        "region": provenance.region,
        "column": records.name or "one for each date",
        "time": provenance.time,
        "kind": kind,
        "step": describe_step(times),
        "rows used": "; ".join([used, *combined.actions]),
        "rows left out": _describe_left_out(records, n_used, n_dropped),
    }
    if provenance.is_line_list:
        account["column"] = "none: the rows are counted"
        account["rows used"] = (
            f"{combined.values[times].sum():,.0f} rows, counted into {len(times):,} periods, {span(times)}"
        )
    return {heading: text for heading, text in account.items() if text}


def missing_count_warnings(classified: ClassifiedRecords, times: pd.Index, gaps: list[Gap]) -> list[str]:
    """Warnings about the cases that the series lacks."""
    warnings = []
    records = classified.records
    lost_counts = _undated(records).dropna(subset="value")
    if len(lost_counts):
        rows = "Cases with no date" if records.provenance.is_line_list else "Rows with a count but no date"
        warnings.append(f"{rows} are left out: {len(lost_counts)}, from line {lost_counts['line'].iloc[0]}.")

    if gaps:
        n_periods = sum(gap.n_periods for gap in gaps)
        warnings.append(
            f"Blank or absent counts: {n_periods}, the first after {label(gaps[0].after)}. "
            "The totals lack them. They are taken as missing, not as zero."
        )
    # A blank among totals loses nothing, since the next total includes its cases.
    if classified.kind == INCIDENT:
        blank = _blank(records)
        in_parts = blank[blank["time"].isin(times)]
        if len(in_parts):
            warnings.append(
                f"Blank counts: {len(in_parts)}, from line {in_parts['line'].iloc[0]}. The totals lack them."
            )
    return warnings
