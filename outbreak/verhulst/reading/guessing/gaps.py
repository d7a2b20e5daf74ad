"""The cases that a series lacks. A period of new cases with no count is missing, and not zero."""

from dataclasses import replace

import numpy as np
import pandas as pd

from verhulst.arrays import Array, Flags
from verhulst.reading.applying import BLANK, UNDATED
from verhulst.reading.record import CUMULATIVE, Reading
from verhulst.series import DAY, elapsed, label


def _keep_a_schedule(t: Array, is_long: Flags, usual: float) -> Flags:
    """Mark the long steps that recur, as when reports skip weekends or turn weekly.

    These are not gaps, since the next report catches up.
    """
    steps = np.diff(t)
    scheduled = np.zeros(len(steps), dtype=bool)
    for length in np.unique(steps[is_long]):
        positions = np.flatnonzero(steps == length)
        recurs = np.isin(np.diff(t[positions]), [length, 7] if usual == 1 else [length])
        for run in np.split(positions, np.flatnonzero(~recurs) + 1):
            is_weekly = usual == 1 and (np.diff(t[run]) == 7).all()
            scheduled[run] = len(run) >= (3 if is_weekly else 6)
    # Where weekends are caught up with, so are holidays.
    return is_long if usual == 1 and scheduled.any() and scheduled.sum() >= is_long.sum() / 2 else scheduled


def _gaps(new: pd.Series, blank_times: pd.Index) -> list[tuple]:
    """Find the gaps in a series of new cases.

    Each is a tuple: the last time with a count, the end of the last period without one, and the number of periods
    without one.
    """
    times, counts = new.index, new.to_numpy()
    t = elapsed(times, times[0])
    steps = np.diff(t)
    usual = np.quantile(steps, 0.5, method="lower")
    n_periods = np.round(steps / usual)
    is_whole = np.abs(steps / usual - n_periods) <= 0.12  # months have 28 to 31 days
    is_long = is_whole & (n_periods > 1)
    is_regular = np.mean(is_whole & (n_periods == 1)) >= 0.5  # or else each count runs from the report before
    # Beside a few cases, a period that a file without zeros leaves out probably had none.
    is_skipped = is_regular & is_long & ~(counts.all() & (np.minimum(counts[:-1], counts[1:]) <= 3))

    blanks = blank_times.difference(times)
    first_blank = blanks.searchsorted(times)
    n_blanks = np.diff(first_blank)
    only_fill_the_calendar = is_regular and np.mean(n_blanks > 0) > 0.9  # on days when no report was due
    has_blanks = (n_blanks > 0) & (is_long if only_fill_the_calendar else True)

    one_period = usual * DAY if isinstance(times, pd.DatetimeIndex) else usual
    gaps = []
    for step in np.flatnonzero((has_blanks | is_skipped) & ~_keep_a_schedule(t, is_long, usual)):
        if is_regular and is_long[step]:
            gaps.append((times[step], times[step + 1] - one_period, int(n_periods[step]) - 1))
        else:
            gaps.append((times[step], blanks[first_blank[step + 1] - 1], int(n_blanks[step])))
    return gaps


def guess_gaps(reading: Reading, records: pd.DataFrame, values: pd.Series) -> Reading:
    lost = records["line"][(records["fate"] == UNDATED) & records["value"].notna()]
    if len(lost):
        rows = "Cases with no date" if reading.line_list else "Rows with a count but no date"
        reading = reading.warned(f"{rows} are left out: {len(lost)}, from line {lost.iloc[0]}.")
    if reading.kind == CUMULATIVE:  # the next total includes a blank's cases
        return reading
    blank = records[records["fate"] == BLANK]
    if len(values) > 1 and (gaps := _gaps(values, pd.Index(blank["time"]))):
        plain = label if isinstance(values.index, pd.DatetimeIndex) else float  # so that `attrs` can be saved
        reading = replace(
            reading, gaps=tuple((plain(after), plain(until)) for after, until, _ in gaps)
        ).warned(
            f"Blank or absent counts: {sum(gap[2] for gap in gaps)}, the first after {label(gaps[0][0])}. "
            "The totals lack them. They are taken as missing, not as zero."
        )
    if len(in_parts := blank["line"][blank["time"].isin(values.index)]):
        return reading.warned(
            f"Blank counts: {len(in_parts)}, from line {in_parts.iloc[0]}. The totals lack them."
        )
    return reading
