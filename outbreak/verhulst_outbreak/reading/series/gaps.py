"""Periods of new cases that have no count. They are missing, not zero."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from verhulst._arrays import Array, Flags
from verhulst.series import DAY, elapsed, label

# Rules of thumb.
_MIN_REGULAR_SHARE = 0.5  # of the steps. With fewer of one length, each count runs from the report before
_STEP_TOLERANCE = 0.12  # of a step: months have 28 to 31 days
# So many long steps, one a week or one after another, are a schedule and no gaps.
_MIN_WEEKLY_STEPS, _MIN_SUCCESSIVE_STEPS = 3, 6
_MIN_FILLER_SHARE = 0.9  # of the steps. If so many have blank rows within them, those only fill the calendar
_FEW_CASES = 3  # beside so few, a period that is left out of a file with no zeros probably had none


@dataclass(frozen=True)
class Gap:
    after: Any  # the last time with a count
    until: Any  # the end of the last period without one
    n_periods: int

    def as_pair(self) -> tuple[str, str] | tuple[float, float]:
        """In plain types, so that a series with it in its `attrs` can still be saved."""
        if isinstance(self.after, pd.Timestamp):
            return label(self.after), label(self.until)
        return float(self.after), float(self.until)


def _keep_a_schedule(t: Array, is_long: Flags, usual: float) -> Flags:
    """The long steps that recur, as when reports skip weekends or turn weekly. Those reports catch up."""
    steps = np.diff(t)
    scheduled = np.zeros(len(steps), dtype=bool)
    for length in np.unique(steps[is_long]):
        positions = np.flatnonzero(steps == length)
        recurs = np.isin(np.diff(t[positions]), [length, 7] if usual == 1 else [length])
        for run in np.split(positions, np.flatnonzero(~recurs) + 1):
            is_weekly = usual == 1 and (np.diff(t[run]) == 7).all()
            scheduled[run] = len(run) >= (_MIN_WEEKLY_STEPS if is_weekly else _MIN_SUCCESSIVE_STEPS)
    # Where weekends are caught up with, so are holidays.
    return is_long if usual == 1 and scheduled.any() and scheduled.sum() >= is_long.sum() / 2 else scheduled


def find_gaps(new: pd.Series, blank_times: pd.Index) -> list[Gap]:
    """Periods whose count is blank, and periods that a regular series skips."""
    times = new.index
    t = elapsed(times, times[0])
    steps = np.diff(t)
    if not len(steps):
        return []
    usual = np.quantile(steps, 0.5, method="lower")
    n_periods = np.round(steps / usual)
    is_whole = np.abs(steps / usual - n_periods) <= _STEP_TOLERANCE
    is_long = is_whole & (n_periods > 1)
    scheduled = _keep_a_schedule(t, is_long, usual)
    is_regular = np.mean(is_whole & (n_periods == 1)) >= _MIN_REGULAR_SHARE
    counts = new.to_numpy()
    probably_zero = counts.all() & (np.minimum(counts[:-1], counts[1:]) <= _FEW_CASES)

    blanks = blank_times.difference(times)
    first_blank = blanks.searchsorted(times)
    n_blanks = np.diff(first_blank)
    # Blanks between the reports of a regular series are only days on which none was due.
    with_blanks = (n_blanks > 0) & (
        is_long if is_regular and np.mean(n_blanks > 0) > _MIN_FILLER_SHARE else True
    )
    skipped = is_regular & is_long & ~probably_zero

    one_period = usual * DAY if isinstance(times, pd.DatetimeIndex) else usual
    gaps = []
    for step in np.flatnonzero((with_blanks | skipped) & ~scheduled):
        if is_regular and is_long[step]:
            gaps.append(Gap(times[step], times[step + 1] - one_period, int(n_periods[step]) - 1))
        else:
            gaps.append(Gap(times[step], blanks[first_blank[step + 1] - 1], int(n_blanks[step])))
    return gaps
