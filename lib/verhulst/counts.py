"""Windows on a series of running totals."""

from typing import Any

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.series import ROUNDING, label, matching, span

__all__ = ["first_wave", "first_wave_end", "first_wave_total", "weekly_mean", "window"]

# Our rules of thumb for a wave. None is a number of cases, so none depends on the size of the counts.
_NEIGHBOURS = 7  # reports on either side, so that a weekly rhythm is among them
_ANOMALY = 3  # a report is this many times faster than all but one of them, or as many times slower
_FADED = 0.2  # of the fastest report so far. Above this, counts do not stop dead
_LONGEST_PAUSE = 56  # days, in reporting
_SCATTERED = 10  # a total that has risen no more often than this has had no wave
_SHALLOWEST = 0.75  # of the peak. A lull above this is noise, however many reports show it


def window(cases: pd.Series, start: Any = None, end: Any = None, new_wave: bool = False) -> pd.Series:
    """Select the counts from `start` to `end`, both included.

    Parameters
    ----------
    cases : Series
        Running totals, in time order.
    start, end : str, date or number, optional
        The first and the last time to keep. By default, those of the data.
    new_wave : bool
        Subtract the total before `start`, so that a later wave can be fitted alone.

    Returns
    -------
    Series
        The totals in the window.

    Raises
    ------
    InputError
        If the window holds no counts.

    Examples
    --------
    >>> import pandas as pd
    >>> from verhulst.counts import window
    >>> cases = pd.Series([10, 30, 70, 90], pd.date_range("2020-03-01", periods=4))
    >>> window(cases, start="2020-03-03").tolist()
    [70, 90]
    >>> window(cases, start="2020-03-03", new_wave=True).tolist()
    [40, 60]
    """
    inside = np.ones(len(cases), dtype=bool)
    asked = []
    if start is not None:
        first = matching(start, cases.index)[0]
        inside &= cases.index >= first
        asked.append(f"from {label(first)}")
    if end is not None:
        last = matching(end, cases.index)[0]
        inside &= cases.index <= last
        asked.append(f"to {label(last)}")
    if not inside.any():
        held = f"run from {span(cases.index)}" if len(cases) else "are empty"
        raise InputError(f"The window {' '.join(asked)} lies outside the data, which {held}.")

    kept = cases[inside]
    earlier = cases.iloc[: inside.argmax()]
    note = f"{len(kept):,} of {len(cases):,} counts, {span(kept.index)}"
    if new_wave and len(earlier):
        kept = (kept - earlier.iloc[-1]).clip(lower=0)
        note += f", less the {earlier.iloc[-1]:,.10g} cases before"
    if "reading" in cases.attrs and not inside.all():
        account = cases.attrs["reading"] | {"window": note}
        kept.attrs = cases.attrs | {"reading": account}
    return kept


def _rounding(totals: pd.Series) -> pd.Series:
    """Bound the rounding error of each total. Weeks often tie, and that error must not choose between them."""
    return ROUNDING * totals.abs().cummax()


def _turning_points(mean: pd.Series, slack: pd.Series, half_width: int) -> tuple[pd.Series, pd.Series]:
    """Mark the days that are the highest, and those that are the lowest, within `half_width` days either side."""
    around = mean.rolling(2 * half_width + 1, center=True, min_periods=1)
    return mean + slack >= around.max(), mean - slack <= around.min()


def _neighbours(rate: pd.Series) -> pd.DataFrame:
    return pd.concat([rate.shift(n) for n in range(-_NEIGHBOURS, _NEIGHBOURS + 1) if n], axis=1)


def _second(rate: pd.Series, fastest: bool) -> pd.Series:
    """Find each report's second fastest, or slowest, neighbour. By the first, two anomalies would hide each other."""
    around = _neighbours(rate)
    return around.where(around.rank(axis=1, method="first", ascending=not fastest) == 2).max(axis=1)


def weekly_mean(totals: pd.Series) -> pd.Series:
    """Average the daily increase over the week around each day, without the anomalies of reporting.

    A report that only repeats the last total counts as missed, so the next increase is spread over the gap.
    An increase over three times the second fastest of the seven on either side is a backlog. A fall is a revision,
    and so is an increase under a third of the second slowest. Each is replaced by the median around it.

    A total that all but stands still, for over a week or to the end, is believed only if the increases had already
    faded to a fifth of their fastest, or if it lasts over eight weeks.

    Parameters
    ----------
    totals : Series
        Running totals by date, at any intervals.

    Returns
    -------
    Series
        A value for every day, or NaN where the week reaches beyond the reports that are believed.

    Examples
    --------
    >>> import pandas as pd
    >>> from verhulst.counts import weekly_mean
    >>> new = pd.Series([10] * 10 + [-50] + [10] * 10, pd.date_range("2020-03-01", periods=21))
    >>> weekly_mean(new.cumsum()).dropna().unique().tolist()
    [10.0]
    """
    is_news = ~(totals.diff().abs() <= _rounding(totals))
    reports = totals[is_news]
    gap = reports.index.to_series().diff().dt.days
    rate = reports.diff() / gap
    rising = rate.where(rate > 0)
    margin = 1 + 1e-6  # whole counts are often exact multiples of each other
    for _ in range(2):  # one backlog may hide a smaller one
        rising = rising.mask(rising > margin * _ANOMALY * _second(rising, fastest=True))
    has_faded = rising.rolling(3, min_periods=1).median() <= margin * _FADED * rising.cummax().ffill()
    is_believed = ((gap > 7) & has_faded.shift(fill_value=False)) | (gap > _LONGEST_PAUSE)
    is_too_slow = (margin * _ANOMALY * rate < _second(rising, fastest=False)) & ~is_believed
    is_anomaly = gap.notna() & (rising.isna() | is_too_slow)
    rate = rate.mask(is_anomaly, _neighbours(rising).median(axis=1).fillna(0))

    days = pd.date_range(totals.index[0], totals.index[-1], name=totals.index.name)
    daily = rate.reindex(days, method="bfill")
    is_still = days > reports.index[-1]
    if has_faded.iloc[-1] or is_still.sum() > _LONGEST_PAUSE:
        daily[is_still] = 0
    return daily.rolling(7, center=True).mean().rename(totals.name)


def first_wave_end(totals: pd.Series, half_width: int = 28, least_peak: float = 0) -> pd.Timestamp | None:
    """Find the last day of the first wave, by a rule that does not depend on the size of the counts.

    A lull is a day on which the running median of the `weekly_mean` is the lowest within `half_width` days either
    side, so that one low week makes none. The wave ends at the first lull that is deep enough, on the day of the
    lowest mean within `half_width` days of it.

    The fewer the reports, the deeper a lull must be to stand out from their noise. Each rise of the total after the
    tenth allows it 1 % of the highest median so far, up to 75 %. The size of the next wave plays no part.

    Parameters
    ----------
    totals : Series
        Running totals by date, at any intervals.
    half_width : int
        The number of days on either side over which a lull must be the lowest.
    least_peak : float
        Pass over a peak of less than this a day. Above zero, it makes the size of the counts matter.

    Returns
    -------
    Timestamp or None
        None if the counts show no end. A trough needs a week of later means, or it may be a pause in the fall.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> from verhulst.counts import first_wave_end
    >>> new = pd.Series(201 - 200 * np.cos(2 * np.pi * np.arange(160) / 80), pd.date_range("2020-01-01", periods=160))
    >>> print(first_wave_end(new.cumsum()), first_wave_end(new.cumsum() / 1000), first_wave_end(new.cumsum()[:70]))
    2020-03-21 00:00:00 2020-03-21 00:00:00 None
    """
    totals = totals.iloc[totals.gt(0).argmax() :]  # zeros before the outbreak are no reports of it
    mean = weekly_mean(totals).dropna()
    slack = _rounding(totals).reindex(mean.index, method="bfill")
    median = mean.rolling(half_width // 2 * 2 + 1, center=True, min_periods=1).median()
    _, is_lull = _turning_points(median, slack, half_width)
    rises = (totals.diff() > _rounding(totals)).cumsum().reindex(mean.index, method="ffill")
    allowed = ((rises - _SCATTERED) / 100).clip(upper=_SHALLOWEST)
    is_deep = median + slack < allowed * median.cummax()
    height = mean.cummax()
    lulls = mean.index[is_lull & is_deep & (height + slack >= least_peak)]
    if lulls.empty:
        return None

    lull, reach = lulls[0], pd.Timedelta(days=half_width)
    peak = (mean + slack >= height[lull]).idxmax()
    near = mean[max(peak, lull - reach) : lull + reach]
    end = (near - slack[near.index] <= near.min()).idxmax()  # the first of equal days
    return end if end + pd.Timedelta(weeks=1) <= mean.index[-1] else None


def first_wave(cases: pd.Series, half_width: int = 28, least_peak: float = 100) -> pd.Series:
    """Cut daily totals at the end of their first wave of a given height, taking the reports as they stand.

    The wave peaks on the first day whose weekly mean is the highest within `half_width` days either side and has at
    least `least_peak` cases. It ends on the first later day that is the lowest within as many, or with the data.
    For counts of any size, or with revisions and backlogs, use `first_wave_end`.

    Parameters
    ----------
    cases : Series
        Running totals, one a day.
    half_width : int
        The number of days on either side over which a peak must be the highest, and a trough the lowest.
    least_peak : float
        The fewest new cases a day that count as a peak.

    Returns
    -------
    Series
        The totals from the first day to the trough.

    Raises
    ------
    InputError
        If the new cases never reach `least_peak`.

    Examples
    --------
    Waves that peak on days 40 and 120 have their trough on day 80.

    >>> import numpy as np, pandas as pd
    >>> from verhulst.counts import first_wave
    >>> new = pd.Series(200 - 200 * np.cos(2 * np.pi * np.arange(160) / 80))
    >>> int(first_wave(new.cumsum()).index[-1])
    80
    """
    mean, slack = cases.diff().rolling(7, center=True).mean(), _rounding(cases)
    is_highest, is_lowest = _turning_points(mean, slack, half_width)
    peaks = cases.index[is_highest & (mean + slack >= least_peak)]
    if peaks.empty:
        raise InputError(f"{cases.name} never reaches {least_peak:g} new cases a day. Ask for a lower peak.")
    troughs = cases.index[is_lowest & (cases.index > peaks[0])]
    return cases.loc[: troughs[0]] if len(troughs) else cases


def first_wave_total(cases: pd.Series) -> float:
    """Return the total on the day of `first_wave_end`, or NaN if the counts show no such end.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> from verhulst.counts import first_wave_total
    >>> new = pd.Series(200 - 200 * np.cos(2 * np.pi * np.arange(160) / 80), pd.date_range("2020-01-01", periods=160))
    >>> first_wave_total(new.cumsum()), first_wave_total(new.cumsum()[:70])
    (16000.0, nan)
    """
    end = first_wave_end(cases)
    if end is None:
        return np.nan
    return float(round(cases.resample("D").last().interpolate()[end]))
