"""The outlook that users ask for: the checks on their series, its quantiles, and reasons to doubt them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from verhulst import InputError, _oddities
from verhulst._arrays import Array
from verhulst._reports import daily_totals
from verhulst.series import DAY, case_size, label, warn_unless_counts
from verhulst_outbreak.forecasting.remainder import learnt, missing_rise, remainder, wave_of
from verhulst_outbreak.forecasting.scores import QUANTILES
from verhulst_outbreak.forecasting.waves import END_SHARE, LONGEST
from verhulst_outbreak.forecasting.weeks import by_the_week

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEAST_CASES = 10
_LEAST_PEAK_TAUGHT = 28  # counts a week, in the smallest waves that it learnt from
_LEAST_WEEKS_TAUGHT = 3
_NOTABLE_MISSING_RISE = np.log(2)
_NOTABLE_REBOUND = 1.25  # times the lowest fortnight since the wave ended


def outlook(cases: pd.Series) -> "Outlook":
    """The running total at which the current wave will end, as a distribution.

    It is the count so far plus the cases still to come. A wave ends when its new cases are under a tenth of
    their peak. What is to come is read off logistic curves, averaged over all the parameters that the last
    six weeks allow, and corrected by their errors on past waves of COVID-19.

    Parameters
    ----------
    cases : Series
        Dated running totals, daily or weekly, that span two weeks or more. Give the whole history: the
        current wave is found in it.

    Returns
    -------
    Outlook
        The quantiles of that total, on the scale of `cases`, so with any earlier waves included.

    Raises
    ------
    InputError
        If the series is undated, too short, reported too seldom, under ten cases, or not a running total.

    Warns
    -----
    UserWarning
        If the totals are not whole numbers, so that the size of one case had to be inferred.

    Examples
    --------
    A wave in weekly counts, while it falls and when it is over:

    >>> import pandas as pd
    >>> import verhulst
    >>> new = [10, 40, 150, 500, 900, 700, 400, 200, 80, 30, 10]
    >>> cases = pd.Series(new, pd.date_range("2021-01-02", periods=11, freq="7D")).cumsum()
    >>> falling = verhulst.outlook(cases.iloc[:7])
    >>> bool(cases.iloc[6] < falling.interval[0] < cases.iloc[-1] < falling.interval[1])
    True
    >>> verhulst.outlook(cases).interval
    (3020.0, 3020.0)
    """
    cases = by_the_week(cases, "an outlook")
    totals = cases.to_numpy()
    if _oddities.is_level(totals) or _oddities.falls_too_often(totals):
        raise InputError(
            "An outlook needs a running total of counts, and this series often falls. "
            "If it holds new cases, add them up first."
        )
    one_case = case_size(totals)
    if totals[-1] < _LEAST_CASES * one_case:
        raise InputError(
            f"There is too little to go on: an outlook needs {_LEAST_CASES} cases, "
            f"and the total is {totals[-1]:.10g}."
        )
    warn_unless_counts(totals, stacklevel=2)

    wave = wave_of(daily_totals(cases) / one_case)
    to_come = one_case * remainder(wave, np.array(learnt()["coefficients"]))
    quantiles = pd.Series(totals[-1] + to_come, pd.Index(QUANTILES, name="level"), name=cases.name)
    week_ends = pd.date_range(end=cases.index[-1], periods=len(wave.weekly), freq=7 * DAY)
    weekly = pd.Series(one_case * wave.weekly, week_ends)
    if wave.weeks_since_end is None:
        warnings = _reasons_for_doubt(wave.weekly)
    else:
        warnings = _rebound(wave.weekly[-wave.weeks_since_end - 2 :])
    return Outlook(cases, quantiles, warnings, weekly, wave.weeks_since_end)


@dataclass(eq=False, repr=False)
class Outlook:
    """Where the current wave will end, as `verhulst.outlook` returns it.

    Attributes
    ----------
    cases : Series
        The totals that were given, in time order.
    quantiles : Series
        Of the final total, indexed by the hubs' 23 levels. None is below the count so far.
    warnings : list of str
        The ways in which this wave is unlike those that the outlook learnt from, or that a new one may be coming.

    Examples
    --------
    >>> import pandas as pd
    >>> import verhulst
    >>> cases = pd.Series([10, 50, 200, 700], pd.date_range("2021-01-02", periods=4, freq="7D"))
    >>> ahead = verhulst.outlook(cases)
    >>> len(ahead.quantiles), ahead.is_over
    (23, False)
    """

    cases: pd.Series
    quantiles: pd.Series
    warnings: list[str]
    _weekly: pd.Series  # the current wave's counts, by the day on which each week ends
    _weeks_since_end: int | None

    @property
    def is_over(self) -> bool:
        """Whether the wave has ended already. Then every quantile is the count so far."""
        return self._weeks_since_end is not None

    @property
    def median(self) -> float:
        """The total that the wave is as likely to pass as not."""
        return float(self.quantiles[0.5])

    @property
    def interval(self) -> tuple[float, float]:
        """The central 95 % interval of the final total."""
        return float(self.quantiles[0.025]), float(self.quantiles[0.975])

    def summary(self) -> str:
        """The answer, its warnings, what it assumes and how often it has held, in words.

        Returns
        -------
        str
            A line for each. Printing the outlook shows the same.

        Examples
        --------
        >>> import pandas as pd
        >>> import verhulst
        >>> cases = pd.Series([10, 900, 990, 999, 999], pd.date_range("2021-01-02", periods=5, freq="7D"))
        >>> print(verhulst.outlook(cases).summary().splitlines()[0])
        Outlook: this wave is over, and the total now stands at 999.
        """
        warnings = [f"Warning: {warning}" for warning in self.warnings]
        if self._weeks_since_end is None:
            return "\n".join([*self._what_is_to_come(), *warnings, *_assumption_and_record()])
        assumption = "It assumes that no new wave begins. Any cases that still come will add to the total."
        return "\n".join([*self._when_it_ended(self._weeks_since_end), *warnings, assumption])

    def __repr__(self) -> str:
        return self.summary()

    def _when_it_ended(self, weeks_ago: int) -> list[str]:
        total = self.cases.iloc[-1]
        lines = [f"Outlook: this wave is over, and the total now stands at {total:,.10g}."]
        if not self._weekly.any():
            return [*lines, "No week of these counts has a new case."]
        day = self._weekly.index[-1 - weeks_ago]
        then = self.cases.asof(day)
        return [
            *lines,
            f"New cases were under a tenth of their peak by {label(day)}, when the total was {then:,.10g}.",
        ]

    def _what_is_to_come(self) -> list[str]:
        so_far = self.cases.iloc[-1]
        about, least, most = (_rounded(total, so_far) for total in (self.median, *self.interval))
        return [
            f"Outlook: this wave will end with the total at about {about}, with a 95 % interval of {least} to {most}.",
            f"That is the {so_far:,.10g} so far, plus those to come until new cases are under a tenth of their peak.",
        ]

    def plot(self, ax: Any = None) -> "Figure":
        """The wave's totals under the outlook's bands, and its weekly counts with the level at which it ends.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw the totals and the bands alone. By default, both are drawn on a new figure.

        Returns
        -------
        Figure
            The new figure, or the one that holds `ax`.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> import pandas as pd
        >>> import verhulst
        >>> cases = pd.Series([10, 50, 200, 700], pd.date_range("2021-01-02", periods=4, freq="7D"))
        >>> figure = verhulst.outlook(cases).plot()
        >>> len(figure.axes)
        2
        >>> plt.close(figure)
        """
        # Matplotlib is slow to load, and an outlook does not need it.
        from verhulst_outbreak.plots.forecast import plot_outlook

        return plot_outlook(self, ax)


def _rebound(since_end: Array) -> list[str]:
    """A new wave is recognised only once it has grown, so say if one may be on its way."""
    fortnights = since_end[1:] + since_end[:-1]
    lowest, latest = fortnights.min(), fortnights[-1]
    by_chance = 2 * np.sqrt(latest + lowest)  # two of Poisson's standard errors
    if latest < _NOTABLE_REBOUND * lowest or latest - lowest <= by_chance:
        return []
    return [
        "New cases have risen again since their lowest, though not enough to count as a new wave. "
        "If they become one, the outlook will jump."
    ]


def _reasons_for_doubt(weekly: Array) -> list[str]:
    """The ways in which this wave is unlike those that the outlook learnt from."""
    reasons = []
    if missing_rise(weekly) > _NOTABLE_MISSING_RISE:
        reasons.append(
            "The outlook learnt from waves that rose tenfold. This one has not, so it expects a further rise. "
            "It is too high if the wave began before these counts do, and means little if they are steady."
        )
    if len(weekly) < _LEAST_WEEKS_TAUGHT:
        reasons.append("This wave has only two whole weeks of counts. The outlook learnt from three or more.")
    if weekly.max() < _LEAST_PEAK_TAUGHT:
        reasons.append(
            f"No week of this wave has had {_LEAST_PEAK_TAUGHT} cases. The outlook learnt from larger ones."
        )
    if 7 * np.count_nonzero(weekly >= END_SHARE * weekly.max()) > LONGEST:
        reasons.append(f"This wave has lasted over {LONGEST} days. The outlook learnt from shorter ones.")
    return reasons


def _assumption_and_record() -> list[str]:
    record = learnt()["record"]
    held, overshot = (f"{100 * record[name]:.0f} %" for name in ("covered_95", "overshot"))
    return [
        "It assumes that this wave ends as past waves did, before another begins.",
        f"In {record['waves']} finished waves of COVID-19 that it had not learnt from, the 95 % interval held {held} "
        "of the time. But many waves ran into the next one. Over all waves, finished or not, the total went above "
        f"the interval {overshot} of the time.",
    ]


def _rounded(total: float, so_far: float) -> str:
    """To two significant digits of what is to come, and never to less than the count so far."""
    if total <= so_far:
        return f"{so_far:,.10g}"
    decimals = 1 - int(np.floor(np.log10(total - so_far)))
    if float(so_far).is_integer():
        decimals = min(decimals, 0)
    return f"{max(round(total, decimals), so_far):,.12g}"
