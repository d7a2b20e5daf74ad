"""Where a wave begins and ends: as it looks at the time, and as it looks in hindsight."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from verhulst.anomalies import impute_anomalies
from verhulst.arrays import Array, Flags
from verhulst.forecasting.weeks import to_log
from verhulst.recent_trend import is_clearly_above

END_SHARE = 0.1  # a wave rises from this share of its peak, and has ended when it is back under it
SHORTEST, LONGEST = 35, 250  # days that a finished wave may last
_SMOOTHING = 15  # days
_LARGEST_DAY = 0.1  # of a wave's total. More is a backlog, which would be scored in place of the wave
_RECOVERY = 0.25  # of the fall from peak to trough, in logs. A smaller rise is not yet a new wave
_NOTABLE_RISE = 1.2  # on the week before
_CALM_DAYS = 8  # without a rise. Then two weeks of rises are over a week away


@dataclass(frozen=True)
class CurrentWave:
    rolling: Array  # for each day, the count of the week that ends on it, earlier waves included
    days: int  # since the trough before it, or since the first whole week
    highest_week: float
    days_since_end: int | None

    @property
    def is_over(self) -> bool:
        return self.days_since_end is not None

    def weekly(self, days_ago: int = 0) -> Array:
        """Return the counts of successive weeks, of which the last ends `days_ago` days ago."""
        return self.rolling[-1 - days_ago :: -7][::-1]


def _rolling_weeks(totals: Array) -> Array:
    """Count, for each day, the cases in the seven days that end on it."""
    return np.maximum(totals[7:] - totals[:-7], 0)


def _week_before(values: NDArray[Any]) -> NDArray[Any]:
    """Shift daily values a week later. The first week has none before it, so it keeps its own."""
    return np.append(values[:7], values[:-7])


def _rises(reported: Array, usual: Array) -> tuple[Flags, Flags]:
    """Flag the days whose week rose, and those for which the week before rose too."""
    by_a_fifth = (reported >= _NOTABLE_RISE * _week_before(reported)) & (reported > 0)
    clearly = is_clearly_above(usual, _week_before(usual))  # twice of this is what gets a doubling time
    twice = (by_a_fifth & _week_before(by_a_fifth)) | (clearly & _week_before(clearly))
    return by_a_fifth | clearly, twice


def current_wave(totals: Array) -> CurrentWave:
    """Find the latest wave in daily totals.

    They are replayed a day at a time, so today's verdict builds on yesterday's, whatever the weekday. It takes
    more to change the verdict than to keep it, so that it stands for over a week.
    """
    weeks = _rolling_weeks(np.append(0, impute_anomalies(totals).cumsum()))
    levels = (weeks + _week_before(weeks)) / 2  # so that one odd report cannot end or start a wave
    logs = to_log(levels)
    rose, rose_twice = _rises(_rolling_weeks(totals), weeks)

    start = peak = 0
    trough = end = None  # until the wave has died down, and until it is called over
    last_rise = -_CALM_DAYS
    for day, level in enumerate(levels):
        if rose[day]:
            last_rise = day
        if trough is None and level > levels[peak]:
            peak = day
        is_low = level < END_SHARE * levels[peak]
        if is_low and (trough is None or level <= levels[trough]):
            trough = day

        has_just_ended = end is not None and day - end < _CALM_DAYS
        is_back = rose[day] and weeks[day] > END_SHARE * levels[peak] and not has_just_ended
        if rose_twice[day] or is_back:
            end = None
        elif end is None and is_low and day - last_rise >= _CALM_DAYS:
            end = day
            continue

        if trough is None or has_just_ended:
            continue
        if logs[day] - logs[trough] > _RECOVERY * (logs[peak] - logs[trough]):
            start, peak, trough, end = trough, day, None, None

    today = len(weeks) - 1
    if not levels.any():
        end = today
    return CurrentWave(weeks, today - start, weeks[start:].max(), None if end is None else today - end)


def smoothed(totals: Array) -> Array:
    """Take the centred 15-day mean of the new cases a day. It is NaN in the first and the last week."""
    return pd.Series(totals).diff().rolling(_SMOOTHING, center=True).mean().to_numpy()


def finished_waves(totals: Array, least_peak: float) -> list[tuple[int, int]]:
    """Find the first and the last day of each wave that can be scored. The first is a week before it begins."""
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
