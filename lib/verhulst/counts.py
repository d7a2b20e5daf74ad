"""Windows on a series of running totals."""

from typing import Any

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.series import ROUNDING, label, matching, span

__all__ = ["first_wave", "first_wave_total", "window"]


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


def first_wave(cases: pd.Series, half_width: int = 28, least_peak: float = 100) -> pd.Series:
    """Cut daily totals at the end of their first wave, judged by the weekly mean of the new cases.

    The wave peaks on the first day that is the highest within `half_width` days either side and has at least
    `least_peak` cases. It ends on the first later day that is the lowest within as many, or with the data.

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
    weekly_mean = cases.diff().rolling(7, center=True).mean()
    around = weekly_mean.rolling(2 * half_width + 1, center=True, min_periods=1)
    # Weeks often tie, and rounding error must not choose between them.
    slack = ROUNDING * cases.abs().cummax()
    is_highest = weekly_mean + slack >= around.max()
    is_lowest = weekly_mean - slack <= around.min()

    peaks = cases.index[is_highest & (weekly_mean + slack >= least_peak)]
    if peaks.empty:
        raise InputError(f"{cases.name} never reaches {least_peak:g} new cases a day. Ask for a lower peak.")
    troughs = cases.index[is_lowest & (cases.index > peaks[0])]
    return cases.loc[: troughs[0]] if len(troughs) else cases


def first_wave_total(cases: pd.Series) -> float:
    """Return the total at the end of the `first_wave` of dated totals, or NaN if later counts show no such end.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> from verhulst.counts import first_wave_total
    >>> new = pd.Series(200 - 200 * np.cos(2 * np.pi * np.arange(160) / 80), pd.date_range("2020-01-01", periods=160))
    >>> first_wave_total(new.cumsum()), first_wave_total(new.cumsum()[:70])
    (16000.0, nan)
    """
    daily = cases.resample("D").last().interpolate()
    try:
        wave = first_wave(daily)
    except InputError:
        return np.nan
    has_ended = len(daily) - len(wave) > 3  # the last weekly mean is three days from the end
    return float(round(wave.iloc[-1])) if has_ended else np.nan
