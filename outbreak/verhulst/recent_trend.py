"""The latest trend in the new cases. It needs no model, so it also suits a series of many waves."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from verhulst.anomalies import impute_anomalies, is_level
from verhulst.arrays import Array, Flags
from verhulst.observed import daily_totals, reporting_step
from verhulst.series import case_size

_STANDARD_ERRORS = 2
_LEAST_CHANGE = 1.1  # large counts pass Poisson's test with any wobble in the reporting


def is_clearly_above(counts: Array, others: Array) -> Flags:
    """Flag the `counts` that exceed `others` by over a tenth, and by more than chance."""
    by_chance = _STANDARD_ERRORS * np.sqrt(counts + others)
    return (counts > _LEAST_CHANGE * others) & (counts - others > by_chance)


@dataclass(frozen=True)
class Trend:
    days: int  # in each period: a week, unless the series is too short or reported too seldom
    usual: Array  # the cases in the last two or three periods, with corrections and backlogs set aside

    @property
    def _directions(self) -> Array:
        earlier, later = self.usual[:-1], self.usual[1:]
        return is_clearly_above(later, earlier).astype(float) - is_clearly_above(earlier, later)

    @property
    def direction(self) -> str:
        return {1: "rising", 0: "level", -1: "falling"}[int(self._directions[-1])]

    @property
    def doubling_time(self) -> float | None:
        """The days in which new cases double; if negative, halve.

        One week's change may be a holiday, so this is None unless the last two changes (or the only one) agree.
        """
        if self.direction == "level" or np.ptp(self._directions) > 0 or self.usual[-2:].min() <= 0:
            return None
        return float(self.days * np.log(2) / np.log(self.usual[-1] / self.usual[-2]))


def trend_of(cases: pd.Series) -> Trend | None:
    """Find the recent trend of dated counts. Return None if the series is undated, too short or a measured level."""
    if not isinstance(cases.index, pd.DatetimeIndex) or is_level(cases.to_numpy()) or len(cases) < 3:
        return None
    totals = daily_totals(cases) / case_size(cases.to_numpy())
    new = impute_anomalies(totals, missed_week=False)

    # Whole weeks cancel the rhythm of the weekdays. A short series has none to spare, and a monthly one needs more.
    days = min(max(7, round(reporting_step(cases))), len(new) // 2)
    if days == 0:
        return None
    periods = min(len(new) // days, 3)
    return Trend(days, new[-periods * days :].reshape(periods, days).sum(axis=1))
