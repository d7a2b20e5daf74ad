"""The outlook that users ask for: the checks on their series, its quantiles, and reasons to doubt them."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from verhulst import InputError, anomalies
from verhulst.forecasting.remainder import learnt, remainder
from verhulst.forecasting.scores import QUANTILES
from verhulst.forecasting.waves import CurrentWave, current_wave
from verhulst.forecasting.weeks import by_the_week, is_reported_daily
from verhulst.observed import daily_totals
from verhulst.recent_trend import trend_of
from verhulst.series import DAY, are_counts, case_size, label, warn_unless_counts
from verhulst.subject import subject_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEAST_CASES = 10
_LEAST_PEAK_TAUGHT = 28  # counts a week, in the smallest waves that it learnt from
_LEAST_WEEKS_TAUGHT = 3


def outlook(cases: pd.Series) -> "Outlook":
    """Estimate the running total at the end of the current wave, if that dies down before another begins.

    It is the count so far plus the cases still to come. A wave ends when its new cases are under a tenth of
    their peak. What is to come is read off logistic curves, averaged over all the parameters that the last
    six weeks allow, and corrected by their errors on past waves of COVID-19. Many waves run into the next,
    so treat the result as a floor, not a ceiling.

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
    if anomalies.is_level(totals) or anomalies.falls_too_often(totals):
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

    daily = daily_totals(cases) / one_case
    wave = current_wave(daily)
    trend = trend_of(cases)
    # Reports that are over a week apart can hide a rise from the weekly counts, so check the trend too.
    if trend and (trend.doubling_time or 0) > 0:
        wave = replace(wave, days_since_end=None)
    to_come = remainder(wave, daily, is_reported_daily(cases), np.array(learnt()["coefficients"]))
    quantiles = pd.Series(totals[-1] + one_case * to_come, pd.Index(QUANTILES, name="level"), name=cases.name)

    week_ends = pd.date_range(end=cases.index[-1], periods=wave.days // 7 + 1, freq=7 * DAY)
    weekly = pd.Series(one_case * wave.weekly()[-len(week_ends) :], week_ends)
    if wave.days_since_end is None:
        return Outlook(cases, quantiles, _reasons_for_doubt(wave), weekly, None)
    return Outlook(cases, quantiles, [], weekly, wave.days_since_end / 7)


@dataclass(eq=False, repr=False)
class Outlook:
    """The rest of the current wave, as `verhulst.outlook` returns it.

    Attributes
    ----------
    cases : Series
        The totals that were given, in time order.
    quantiles : Series
        Of the final total, indexed by the hubs' 23 levels. None is below the count so far.
    warnings : list of str
        The ways in which this wave is unlike those that the outlook learnt from.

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
    _weeks_since_end: float | None

    @property
    def is_over(self) -> bool:
        """Whether the wave has ended already. Then every quantile is the count so far."""
        return self._weeks_since_end is not None

    @property
    def wave_start(self) -> pd.Timestamp:
        """The start of the lowest week before this wave, or of the first whole week if it is the first."""
        return self._weekly.index[0] - 7 * DAY

    @property
    def median(self) -> float:
        """The total that the wave is as likely to pass as not, if it dies down."""
        return float(self.quantiles[0.5])

    @property
    def interval(self) -> tuple[float, float]:
        """The 0.025 and 0.975 quantiles. Over all weeks they hold far less than 95 %: see `summary`."""
        return float(self.quantiles[0.025]), float(self.quantiles[0.975])

    def summary(self) -> str:
        """Describe the outlook in words: the answer, what it assumes, how often it has held, and its warnings.

        Returns
        -------
        str
            Several lines. Printing the outlook shows the same.
        """
        if self._weeks_since_end is None:
            lines = [*self._what_is_to_come(), _record()]
        else:
            lines = self._when_it_ended(self._weeks_since_end)
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])

    def __repr__(self) -> str:
        return self.summary()

    @property
    def _wave(self) -> str:
        return "wave" if subject_of(self.cases).is_epidemic else "rise"

    def _when_it_ended(self, weeks_ago: float) -> list[str]:
        total = self.cases.iloc[-1]
        lines = [f"Outlook: this {self._wave} is over, and the total now stands at {total:,.10g}."]
        if not self._weekly.any():
            return [*lines, "The total has not moved in any of these weeks."]
        day = self.cases.index[-1] - round(7 * weeks_ago) * DAY
        return [
            *lines,
            f"By {label(day)} the weekly count had settled under a tenth of its peak.",
            f"What still comes adds to the total, and nothing here can foresee another {self._wave}.",
        ]

    def _what_is_to_come(self) -> list[str]:
        subject, so_far = subject_of(self.cases), self.cases.iloc[-1]
        more = f"more {subject.name}" if subject.is_people else "more"
        is_whole = are_counts(self.cases.to_numpy())
        about, least, most = (roughly(total - so_far, is_whole) for total in (self.median, *self.interval))
        totals = [_total_after(to_come, so_far) for to_come in (about, least, most)]
        return [
            f"Outlook: if this {self._wave} dies down before another begins, about {about:,.10g} {more}, "
            f"and at least {least:,.10g}.",
            f"With the {so_far:,.10g} so far, that makes about {totals[0]}, in a range of {totals[1]} to {totals[2]}.",
        ]

    def plot(self, ax: Any = None) -> "Figure":
        """Plot the wave's totals beside the outlook's range, and its weekly counts with the level at which it ends.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw the totals and the range alone. By default, both are drawn on a new figure.

        Returns
        -------
        Figure
            The new figure, or the one that holds `ax`.
        """
        # Matplotlib is slow to load, and an outlook does not need it.
        from verhulst.forecasting.picture import plot_outlook

        totals = self.cases[self.wave_start :]
        return plot_outlook(totals, self._weekly, self.quantiles, self.is_over, subject_of(self.cases), ax)


def _reasons_for_doubt(wave: CurrentWave) -> list[str]:
    """List the ways in which this wave is unlike those that the outlook learnt from."""
    reasons = []
    if len(wave.weekly()) < _LEAST_WEEKS_TAUGHT:
        reasons.append("There are only two whole weeks of counts. The outlook learnt from three or more.")
    if wave.highest_week < _LEAST_PEAK_TAUGHT:
        reasons.append(
            f"No recent week has a count of {_LEAST_PEAK_TAUGHT}. The outlook learnt from larger ones."
        )
    return reasons


def _record() -> str:
    above, below = (f"{100 * learnt()['record'][side]:.0f} %" for side in ("above", "below"))
    return (
        f"Over all weeks of past COVID-19 outbreaks, the total went above such a range {above} of the time, "
        f"and below it {below}."
    )


def roughly(count: float, is_whole: bool) -> float:
    """Round a count to two significant digits and, if `is_whole`, to a whole number."""
    value = float(f"{count:.2g}")
    return round(value) if is_whole else value


def _total_after(to_come: float, so_far: float) -> str:
    """Format the final total, rounded to the same place as `to_come`, and never below the count so far."""
    if to_come == 0:
        return f"{so_far:,.10g}"
    decimals = 1 - int(np.floor(np.log10(to_come)))
    return f"{max(round(so_far + to_come, decimals), so_far):,.12g}"
