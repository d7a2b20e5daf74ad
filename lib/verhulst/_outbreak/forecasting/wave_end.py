"""The outlook that users ask for: the checks on their series, its quantiles, and reasons to doubt them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from verhulst._mathematics import oddities
from verhulst._mathematics.arrays import Array
from verhulst._mathematics.errors import InputError
from verhulst._mathematics.series import DAY, case_size, warn_unless_counts
from verhulst._outbreak.forecasting.remainder import learnt, missing_rise, remainder, wave_of
from verhulst._outbreak.forecasting.scores import QUANTILES
from verhulst._outbreak.forecasting.waves import END_SHARE, LONGEST
from verhulst._outbreak.forecasting.weeks import by_the_week, daily_totals

_LEAST_CASES = 10
_LEAST_PEAK_TAUGHT = 28  # counts a week, in the smallest waves that it learnt from
_LEAST_WEEKS_TAUGHT = 3
_NOTABLE_MISSING_RISE = np.log(2)
_NOTABLE_REBOUND = 1.25  # times the lowest fortnight since the wave ended


@dataclass(frozen=True, eq=False, repr=False)
class WaveEnd:
    """The numbers of an outlook. `verhulst.Outlook` adds its summary and its picture."""

    cases: pd.Series
    quantiles: pd.Series
    warnings: list[str]
    _weekly: pd.Series  # the current wave's counts, by the day on which each week ends
    _weeks_since_end: int | None

    @property
    def is_over(self) -> bool:
        """Whether the wave has ended already. Then every quantile is the count so far."""
        return self._weeks_since_end is not None


def wave_end(cases: pd.Series) -> WaveEnd:
    """All that `verhulst.outlook` computes."""
    cases = by_the_week(cases, "an outlook")
    totals = cases.to_numpy()
    if oddities.is_level(totals) or oddities.falls_too_often(totals):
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
    warn_unless_counts(totals, stacklevel=3)

    wave = wave_of(daily_totals(cases) / one_case)
    to_come = one_case * remainder(wave, np.array(learnt()["coefficients"]))
    quantiles = pd.Series(totals[-1] + to_come, pd.Index(QUANTILES, name="level"), name=cases.name)
    week_ends = pd.date_range(end=cases.index[-1], periods=len(wave.weekly), freq=7 * DAY)
    weekly = pd.Series(one_case * wave.weekly, week_ends)
    if wave.weeks_since_end is None:
        warnings = _reasons_for_doubt(wave.weekly)
    else:
        warnings = _rebound(wave.weekly[-wave.weeks_since_end - 2 :])
    return WaveEnd(cases, quantiles, warnings, weekly, wave.weeks_since_end)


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
