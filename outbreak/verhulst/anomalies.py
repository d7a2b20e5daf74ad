"""What reporting does to counts: corrections, backlogs, and totals that drop to zero."""

from bisect import bisect_right

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import log_ndtr

from verhulst.arrays import Array, Indices
from verhulst.series import are_counts, case_size, elapsed, label

# Our rules of thumb for a backlog.
_NEIGHBOURS = 7  # steps on either side, so that a weekly rhythm is among them
_BACKLOG_FACTOR = 3  # times the fastest of them
_BACKLOG_MARGIN = 10  # cases more, since small counts triple by chance
_BACKLOG_SHARE = 0.002  # of the total; a smaller jump does no harm
_MOST_LISTED = 5
# And for a measured level: the share of its steps that fall, and its deepest dip as a share of its range.
_LEVEL_FALL_SHARE, LEVEL_DEEPEST_DIP = 0.2, 0.15
LEAST_BEFORE_MISSED_WEEK = 50  # cases. After so many, a week of none is a missed report and not chance

# A revised total falls at no more than this share of its changes, and ends near its highest.
RARE_FALL_SHARE, LEAST_FINAL_LEVEL = 0.06, 0.7
# New cases that have only risen so far look like totals. Steady reporting has about this dispersion,
_STEADY_DISPERSION = 0.02
_MAX_CHANCE = 0.02  # and the evidence is thin if new cases would rise so steadily with more than this chance.


def without_final_zeros(cases: pd.Series) -> tuple[pd.Series, list[str]]:
    """Drop the zeros at the end of a total, which mean that reporting stopped. Return the rest, and any warning."""
    counted = np.flatnonzero(cases.to_numpy())
    if not len(counted) or counted[-1] == len(cases) - 1:
        return cases, []
    end = counted[-1] + 1
    warning = (
        f"The total drops to zero from {label(cases.index[end])} to the end. "
        f"Those {len(cases) - end} reports are left out as missing."
    )
    return cases.iloc[:end], [warning]


def longest_non_decreasing(totals: Array) -> Indices:
    """Find the most reports that can be kept, the last among them, so that the total never falls.

    This is the longest increasing subsequence, with ties allowed, by patience sorting.
    """
    if (np.diff(totals) >= 0).all():
        return np.arange(len(totals))
    ends: list[int] = []  # for each length, the report that ends a run of that length lowest
    previous: dict[int, int] = {}
    for report, total in enumerate(totals):
        length = bisect_right(ends, total, key=lambda end: totals[end])
        if length:
            previous[report] = ends[length - 1]
        ends[length : length + 1] = [report]  # replaces that entry, or adds a longer run
    kept = [len(totals) - 1]
    while kept[-1] in previous:
        kept.append(previous[kept[-1]])
    return np.array(kept[::-1])


def backlogs(t: Array, totals: Array) -> Array:
    """Return the excess in each step that adds cases far faster than its neighbours, and 0 in the others."""
    new, widths = np.diff(totals), np.diff(t)
    excess = np.zeros(len(new))
    if len(new) <= _NEIGHBOURS:
        return excess
    rates = new / widths
    padded = np.pad(rates, _NEIGHBOURS, constant_values=np.nan)
    windows = sliding_window_view(padded, 2 * _NEIGHBOURS + 1)
    neighbours = np.delete(windows, _NEIGHBOURS, axis=1)
    highest = np.nanmax(neighbours, axis=1) * widths

    # The last step has no later neighbours, so allow for the growth before it: fast growth is no backlog.
    growth = rates[-2] / max(rates[-3], 1e-9)  # the floor is for a step without cases
    highest[-1] *= np.clip(growth, 1, _BACKLOG_FACTOR)

    stands_out = (highest > 0) & (new > _BACKLOG_FACTOR * highest + _BACKLOG_MARGIN)
    found = stands_out & (new > _BACKLOG_SHARE * totals.max())
    usual_rate = np.maximum(np.nanmedian(neighbours[found], axis=1), 0)
    excess[found] = new[found] - widths[found] * usual_rate
    return excess


def is_level(totals: Array) -> bool:
    """Tell whether a series falls often but never far, as a measured level does. Revisions are rarer."""
    dips = np.maximum.accumulate(totals) - totals
    falls_often = np.count_nonzero(np.diff(totals) < 0) > max(5, _LEVEL_FALL_SHARE * len(totals))
    return bool(falls_often and dips.max() < LEVEL_DEEPEST_DIP * np.ptp(totals))


def falls_too_often(totals: Array) -> bool:
    """Tell whether a series falls too often for a running total: over five times, and over one step in four."""
    return bool(np.count_nonzero(np.diff(totals) < 0) > max(5, (len(totals) - 1) / 4))


def describe(cases: pd.Series, least_share: float = 0) -> list[str]:
    """Write a sentence for each kind of anomaly in the totals that exceeds `least_share` of the highest total."""
    totals = cases.to_numpy()
    if is_level(totals):
        return ["These wobble like a measured level. Only least squares suits them."]
    new = pd.Series(np.diff(totals), cases.index[1:])
    notes = []

    falls = new[new < 0]
    if -falls.sum() > least_share * totals.max():
        times = "once" if len(falls) == 1 else f"{len(falls)} times, most"
        largest = f"{-falls.min():,.10g} on {label(falls.idxmin())}"
        notes.append(f"Downward revision: the total falls {times} by {largest}.")
    if falls_too_often(totals):
        notes.append("It falls so often that these may be new cases, not running totals.")

    kept = longest_non_decreasing(totals)
    t = elapsed(cases.index, cases.index[0])
    excess = backlogs(t[kept], totals[kept] / case_size(totals))
    jumps = new.loc[cases.index[kept[1:][excess > 0]]]
    if jumps.sum() > least_share * totals.max():
        listed = ", ".join(f"+{n:,.10g} on {label(day)}" for day, n in jumps.head(_MOST_LISTED).items())
        more = f" and {len(jumps) - _MOST_LISTED} more" if len(jumps) > _MOST_LISTED else ""
        notes.append(f"Probable backlog: the total jumps far more than on the days around, {listed}{more}.")
    return notes


def impute_anomalies(totals: Array, missed_week: bool = True) -> Array:
    """Return the new cases a day, with usual values in place of corrections, backlogs and a missed last week.

    Those say nothing of next week.
    """
    new = np.diff(totals)
    positive = np.maximum(new, 0)
    falls = new < 0
    for day in np.flatnonzero(falls):
        if day == 0:
            new[day] = 0
        elif falls[day - 1]:  # a correction in a weekly report is spread over seven days
            new[day] = new[day - 1]
        else:
            new[day] = positive[max(day - 7, 0) : day].mean()

    last_week, week_before = new[-7:], new[-14:-7]
    if missed_week and not last_week.any() and week_before.sum() >= LEAST_BEFORE_MISSED_WEEK:
        new[-7:] = week_before

    days = np.arange(len(totals), dtype=float)
    return new - backlogs(days, np.append(0, new.cumsum()))


def could_be_rising_new_cases(values: Array) -> bool:
    """Tell whether values that have only risen could be new cases, and not running totals.

    New cases that grow slowly, or not at all, soon fall by chance. Those that grow fast need not.
    """
    positive = values[values > 0]
    before, after = positive[:-1], positive[1:]
    rises = after >= before
    poisson_variance = 1 / before + 1 / after if are_counts(values) else 0
    spread = np.sqrt(2 * _STEADY_DISPERSION + poisson_variance)  # of the log of their ratio
    log_chance = log_ndtr(np.log(after / before) / spread)[rises].sum()
    return bool(log_chance > np.log(_MAX_CHANCE))
