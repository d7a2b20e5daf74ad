"""What reporting does to counts: corrections, backlogs, and totals that drop to zero."""

from bisect import bisect_right

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.series import elapsed, label


def without_final_zeros(cases: pd.Series) -> tuple[pd.Series, list[str]]:
    """A total that ends at zero has stopped being reported. Returns the rest, and a warning if so."""
    counted = np.flatnonzero(cases.to_numpy())
    if not len(counted) or counted[-1] == len(cases) - 1:
        return cases, []
    kept, zeros = cases.iloc[: counted[-1] + 1], cases.index[counted[-1] + 1 :]
    return kept, [
        f"The total drops to zero from {label(zeros[0])} to the end. "
        f"Those {len(zeros)} reports are left out as missing."
    ]


def rising(totals: Array) -> NDArray[np.intp]:
    """The most reports that can be kept, the last among them, so that the total never falls."""
    if (np.diff(totals) >= 0).all():
        return np.arange(len(totals))
    lowest: list[float] = []  # the lowest last value of a rising run of each length
    ends: list[int] = []
    previous = {}
    for i, value in enumerate(totals):
        length = bisect_right(lowest, value)
        previous[i] = ends[length - 1] if length else -1
        lowest[length : length + 1], ends[length : length + 1] = [value], [i]
    kept = [len(totals) - 1]
    while previous[kept[-1]] >= 0:
        kept.append(previous[kept[-1]])
    return np.array(kept[::-1])


def backlogs(t: Array, totals: Array) -> Array:
    """The excess in each step that adds cases over three times as fast as any of the seven on either side."""
    new, widths = np.diff(totals), np.diff(t)
    if len(new) < 8:
        return np.zeros(len(new))
    rates = new / widths
    around = np.delete(sliding_window_view(np.pad(rates, 7, constant_values=np.nan), 15), 7, axis=1)
    highest = np.maximum(np.nanmax(around, axis=1), 0) * widths
    highest[-1] *= np.clip(rates[-2] / max(rates[-3], 1e-9), 1, 3)  # fast growth is no backlog
    found = (new > 3 * highest + 10) & (new > 0.002 * totals.max()) & (highest > 0)
    excess = np.zeros(len(new))
    excess[found] = new[found] - widths[found] * np.maximum(np.nanmedian(around[found], axis=1), 0)
    return excess


def describe(cases: pd.Series) -> list[str]:
    """A sentence for each kind of oddity in a series of totals."""
    totals, notes = cases.to_numpy(), []
    new = pd.Series(np.diff(totals), cases.index[1:])
    if (falls := new[new < 0]).size:
        times = "once" if len(falls) == 1 else f"{len(falls)} times, most"
        notes.append(
            f"Downward revision: the total falls {times} by {-falls.min():,.10g} on {label(falls.idxmin())}."
        )
        if len(falls) > max(5, len(new) / 4):
            notes.append("It falls so often that these may be new cases, not running totals.")
    kept = rising(totals)
    jumps = kept[1:][backlogs(elapsed(cases.index, cases.index[0])[kept], totals[kept]) > 0]
    if len(jumps):
        listed = ", ".join(f"+{new.iloc[i - 1]:,.10g} on {label(cases.index[i])}" for i in jumps[:5])
        more = f" and {len(jumps) - 5} more" if len(jumps) > 5 else ""
        notes.append(f"Probable backlog: the total jumps far more than on the days around, {listed}{more}.")
    return notes
