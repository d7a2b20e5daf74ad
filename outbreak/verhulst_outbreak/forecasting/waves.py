"""Where a wave begins and ends: as it looks at the time, and as it looks in hindsight."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from verhulst._arrays import Array
from verhulst_outbreak.forecasting.weeks import to_log

END_SHARE = 0.1  # a wave rises from this share of its peak, and has ended when it is back under it
SHORTEST, LONGEST = 35, 250  # days that a finished wave may last
_SMOOTHING = 15  # days
_LARGEST_DAY = 0.1  # of a wave's total. More is a backlog, which would be scored in place of the wave
_RECOVERY = 0.25  # of the fall from peak to trough, in logs. A smaller rise is not yet a new wave


@dataclass(frozen=True)
class CurrentWave:
    weekly: Array  # its counts, from the trough before it or from the first week of all
    weeks_since_end: int | None

    @property
    def is_over(self) -> bool:
        return self.weeks_since_end is not None


def current_wave(weekly: Array) -> CurrentWave:
    """The latest wave. It is judged on means of two weeks, so that one odd report cannot end or start it."""
    levels = (weekly + np.append(weekly[0], weekly[:-1])) / 2
    logs = to_log(levels)
    start = peak = end = 0
    trough = None  # until the wave has ended
    for week, level in enumerate(levels):
        if trough is None:
            if level > levels[peak]:
                peak = week
            elif level < END_SHARE * levels[peak]:
                trough = end = week
        elif level <= levels[trough]:
            trough = week
        elif logs[week] - logs[trough] > _RECOVERY * (logs[peak] - logs[trough]):
            start, peak, trough = trough, week, None
    is_over = trough is not None or not levels.any()
    return CurrentWave(weekly[start:], len(weekly) - 1 - end if is_over else None)


def smoothed(totals: Array) -> Array:
    """The centred mean of the new cases a day. It is NaN in the first and the last week."""
    return pd.Series(totals).diff().rolling(_SMOOTHING, center=True).mean().to_numpy()


def finished_waves(totals: Array, least_peak: float) -> list[tuple[int, int]]:
    """The first and the last day of each wave that can be scored. The first is a week before it begins."""
    mean = smoothed(totals)
    is_top = (mean >= least_peak) & (mean > np.roll(mean, 1)) & (mean >= np.roll(mean, -1))
    waves = []
    for peak in np.flatnonzero(is_top):
        quiet = np.flatnonzero(mean < END_SHARE * mean[peak])
        before, after = quiet[quiet < peak], quiet[quiet > peak]
        if not len(before) or not len(after):
            continue
        begin, end = before[-1], after[0]
        is_highest = begin + mean[begin:end].argmax() == peak
        new = np.diff(totals[begin - 7 : end + 1])
        is_clean = new.min() >= 0 and new.max() < _LARGEST_DAY * new.sum()
        if is_highest and is_clean and SHORTEST <= end - begin <= LONGEST:
            waves.append((int(begin - 7), int(end)))
    return waves
