"""Which steps of a series were really observed. What is missing is not zero.

A total that stands still between weekly reports says nothing of those days. And a total that was added up
from new cases lacks any period that had no count; `read_counts` lists those in ``attrs["unreported"]``.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from verhulst.arrays import Array, Flags
from verhulst.series import DAY, case_size, elapsed, matching

UNREPORTED = "unreported"  # pairs: the last time before a gap, and the end of the gap

# Our rules of thumb for a weekly schedule, which sparse cases should not meet by chance.
_SHORTEST_WEEK = 5  # days between two reports, one of which may be early or late
_LEAST_WHOLE_WEEKS, _LEAST_WHOLE_SHARE = 3, 0.6  # of those spacings, as a number and as a share
_RECENT_STEPS = 8  # by which the reporting step is judged


@dataclass(frozen=True, eq=False)
class Reports:
    """The totals that a fit uses."""

    totals: pd.Series
    t: Array  # their times, from the first of the whole series
    unreported: Flags  # for each step, whether its cases are only an estimate

    @classmethod
    def of(cls, cases: pd.Series, least: int) -> "Reports":
        """Fill the gaps or, if there are none, drop the days between weekly reports, provided `least` totals remain."""
        totals, estimated = with_gaps_filled(cases)
        t = elapsed(totals.index, cases.index[0])
        if not estimated.any():
            kept = _report_days(t, totals.to_numpy())
            if kept.sum() >= least:
                return cls(totals[kept], t[kept], unreported=np.zeros(kept.sum() - 1, dtype=bool))
        return cls(totals, t, estimated)


def with_gaps_filled(cases: pd.Series) -> tuple[pd.Series, Flags]:
    """Add a step for each gap, at the rate of the steps around it. Return the totals, and flags for those steps."""
    dated = isinstance(cases.index, pd.DatetimeIndex)
    gaps = [gap for gap in cases.attrs.get(UNREPORTED, []) if isinstance(gap[0], str) == dated]
    if not gaps:
        return cases, np.zeros(len(cases) - 1, dtype=bool)
    before, ends = (matching(list(times), cases.index) for times in zip(*gaps, strict=True))
    # The series may have been cut since it was read.
    following = cases.index.searchsorted(ends, side="right")
    inside = (following < len(cases)) & (cases.index[following - 1] == before)
    totals = cases.reindex(cases.index.union(ends[inside])).ffill()
    estimated = totals.index[1:].isin(ends[inside])

    t = elapsed(totals.index, totals.index[0])
    widths = np.diff(t)
    middles = t[:-1] + widths / 2
    rates = np.maximum(np.diff(totals), 0) / widths
    one_case = case_size(cases.to_numpy())
    added = np.zeros(len(widths))
    if estimated.any():
        added[estimated] = np.interp(middles[estimated], middles[~estimated], rates[~estimated])
    return totals + one_case * np.cumsum([0, *np.round(added * widths / one_case)]), estimated


def _report_days(t: Array, totals: Array) -> Flags:
    """Flag the days to keep: all but those on which the total only waits for the next weekly report."""
    kept = np.ones(len(t), dtype=bool)
    if np.median(np.diff(t)) != 1:
        return kept
    changes = t[1:][np.diff(totals) != 0]
    for run in np.split(changes, 1 + np.flatnonzero(np.diff(changes) < _SHORTEST_WEEK)):
        whole_weeks = np.diff(run) % 7 == 0
        if whole_weeks.sum() < _LEAST_WHOLE_WEEKS or whole_weeks.mean() < _LEAST_WHOLE_SHARE:
            continue
        # The schedule also holds before the first change of all, and after the last.
        within = ((t >= run[0]) | (run[0] == changes[0])) & ((t <= run[-1]) | (run[-1] == changes[-1]))
        upcoming = run[np.minimum(np.searchsorted(run, t), len(run) - 1)]
        kept &= ~within | ((upcoming - t) % 7 == 0)  # a week without cases is still a report
    return kept


def reporting_step(cases: pd.Series) -> float:
    """Return the median number of days between the latest rows."""
    return float(np.median(np.diff(cases.index[-_RECENT_STEPS - 1 :]) / DAY))


def daily_totals(cases: pd.Series) -> Array:
    """Interpolate the total on every day up to the last, spreading the cases between two reports evenly."""
    totals, _ = with_gaps_filled(cases)
    t = elapsed(totals.index, origin=cases.index[-1])
    days = np.arange(np.ceil(t[0]), 1)
    return np.interp(days, t, totals.to_numpy())


def reported_between(cases: pd.Series, days: Array) -> Array:
    """Count the new cases between successive `days`, which are relative to the last date.

    A period that was not wholly reported gives NaN.
    """
    totals, estimated = with_gaps_filled(cases)
    t = elapsed(totals.index, origin=cases.index[-1])
    new = np.diff(np.interp(days, t, totals.to_numpy(), left=np.nan, right=np.nan))
    gaps_so_far = np.interp(days, t, np.cumsum([0, *estimated]))
    return np.where(np.diff(gaps_so_far) > 0, np.nan, new)
