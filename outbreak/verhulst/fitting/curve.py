"""A fitted curve: its parameters, its values, and the series that it was fitted to."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from verhulst import InputError, anomalies
from verhulst.arrays import Array
from verhulst.curves import MODELS
from verhulst.fitting.coordinates import Coordinates
from verhulst.observed import Reports
from verhulst.recent_trend import trend_of
from verhulst.series import DAY, elapsed, matching
from verhulst.subject import Subject, subject_of

_FINAL_SIZE, _GROWTH_RATE, PEAK_TIME = range(3)  # the first columns of a table of parameters
_PEAK_SEARCH_POINTS = 2000
_DIP = 0.8  # two peaks are separate if the rate between them falls under this share of the lower
_PASSED = 0.98  # a final size under this share of the count is more than the scatter about a plateau
_LEAST_FALL_SHARE = 0.1  # of the steps, for what is no epidemic to be taken for noisy readings
_LEAST_PEAK = 0.02  # of the highest. A lower bump cannot be seen in a plot


@dataclass(frozen=True)
class Estimate:
    """The parameters that a fitting method finds."""

    table: Array  # the model's parameters, as (wave, parameter)
    theta: Array | None = None  # the same in the optimisers' coordinates, which the rate method does not use
    baseline: float = 0.0
    dispersion: float | None = None  # of the likelihood methods


@dataclass(eq=False, repr=False)
class FittedCurve:
    """The part of a `Fit` that follows from its parameters. The intervals, summary and picture start from this."""

    cases: pd.Series
    model: str
    method: str
    observed: Reports
    estimate: Estimate
    notes: tuple[str, ...] = ()

    @property
    def t(self) -> Array:
        return self.observed.t

    @property
    def totals(self) -> Array:
        return self.reports.to_numpy()

    @cached_property
    def coordinates(self) -> Coordinates:
        return Coordinates.of(MODELS[self.model], self.t, self.totals)

    @cached_property
    def subject(self) -> Subject:
        return subject_of(self.cases)

    @property
    def is_noisy_level(self) -> bool:
        falls_at_times = np.mean(np.diff(self.totals) < 0) >= _LEAST_FALL_SHARE
        return anomalies.is_level(self.totals) or bool(falls_at_times and not self.subject.is_epidemic)

    @property
    def is_passed(self) -> bool:
        """Whether the count is already over 2 % past the curve's plateau. A noisy level never is."""
        return bool(self.final_size < _PASSED * self.cases.iloc[-1]) and not self.is_noisy_level

    @property
    def names(self) -> list[str]:
        names = MODELS[self.model].parameters
        if self.waves == 1:
            return list(names)
        return [f"{name}_{wave}" for wave in range(1, self.waves + 1) for name in names]

    @property
    def reports(self) -> pd.Series:
        """The totals that were fitted: `cases` less days between weekly reports, plus estimates for gaps."""
        return self.observed.totals

    @property
    def waves(self) -> int:
        """The number of curves that are summed."""
        return len(self.estimate.table)

    @property
    def components(self) -> pd.DataFrame:
        """The parameters, with a row for each wave, earliest peak first."""
        index = pd.RangeIndex(1, self.waves + 1, name="wave")
        return pd.DataFrame(self.estimate.table.copy(), index, list(MODELS[self.model].parameters))

    @property
    def params(self) -> dict[str, float]:
        """The parameters by name. With several waves the names end in ``_1``, ``_2`` and so on.

        The likelihood methods see only new cases, so they add a ``baseline`` that makes the curve meet the
        first total. ``negbin`` adds its ``dispersion``: variance = mean + dispersion × mean².
        """
        params = dict(zip(self.names, self.estimate.table.ravel().tolist(), strict=True))
        if self.estimate.dispersion is not None:
            params["baseline"] = self.estimate.baseline
            if self.method == "negbin":
                params["dispersion"] = self.estimate.dispersion
        return params

    @property
    def rss(self) -> float:
        """The sum of squared residuals of the totals; for the ``rate`` method, of its own regression."""
        if self.method != "rate":
            return float(np.sum((self.predict(self.reports.index).to_numpy() - self.totals) ** 2))
        parameters = np.delete(self.estimate.table[0], PEAK_TIME)
        expected = MODELS[self.model].rate(self.totals[:-1], *parameters)
        observed = np.diff(self.totals) / np.diff(self.t)
        return float(np.sum((expected - observed) ** 2))

    @property
    def final_size(self) -> float:
        """The level at which the curve ends, summed over waves. It means little unless `identified`."""
        return float(self.estimate.table[:, _FINAL_SIZE].sum() + self.estimate.baseline)

    @property
    def doubling_time(self) -> float | None:
        """The current doubling time of the new cases, in days; if negative, their halving time.

        It compares the last week with the one before, and does not use the curve. It is None unless the
        count has moved the same way for two weeks, each time by over a tenth and by more than chance.
        """
        trend = trend_of(self.cases)
        return trend.doubling_time if trend else None

    @property
    def peaks(self) -> int:
        """How many separate peaks the curve's new cases make. Several `waves` may only shape one bell."""
        if self.waves == 1:
            return 1
        t = elapsed(self.cases.index, self.cases.index[0])
        times = np.linspace(t[0], t[-1], _PEAK_SEARCH_POINTS)
        if isinstance(self.cases.index, pd.DatetimeIndex):
            times = self.cases.index[0] + times * DAY
        return max(_count_peaks(self.rate(times).to_numpy()), 1)

    def _evaluate(self, dates: Any, wave: int | None, as_rate: bool) -> pd.Series:
        if wave is not None and wave not in range(1, self.waves + 1):
            raise InputError(f"There is no wave {wave!r}: they are numbered 1 to {self.waves}.")
        index = self.cases.index if dates is None else matching(dates, self.cases.index)
        t = elapsed(index, self.cases.index[0])
        model = MODELS[self.model]
        table = self.estimate.table if wave is None else self.estimate.table[[wave - 1]]
        values = np.zeros(len(t))
        if wave is None and not as_rate:
            values += self.estimate.baseline
        for final_size, growth_rate, peak_time, *shape in table:
            total = model.total(t, final_size, growth_rate, peak_time, *shape)
            values += model.rate(total, final_size, growth_rate, *shape) if as_rate else total
        return pd.Series(np.maximum(values, 0), index, name=self.cases.name)

    def predict(self, dates: Any = None, wave: int | None = None) -> pd.Series:
        """Evaluate the curve's running total, N(t).

        Parameters
        ----------
        dates : date, number or sequence of them, optional
            Times of the same sort as the data's. By default, those of the data.
        wave : int, optional
            One wave, numbered from 1, without the baseline. By default, the sum of all.

        Returns
        -------
        Series
            The total at each time.

        Examples
        --------
        >>> import verhulst
        >>> fit = verhulst.fit([3, 8, 21, 50, 108, 196, 291, 356, 388, 401])
        >>> fit.predict([9, 20]).round().tolist()
        [402.0, 411.0]
        """
        return self._evaluate(dates, wave, as_rate=False)

    def rate(self, dates: Any = None, wave: int | None = None) -> pd.Series:
        """Evaluate the curve's slope, dN/dt.

        Parameters
        ----------
        dates, wave : optional
            As in `predict`.

        Returns
        -------
        Series
            New cases a day, or per unit of a numbered index.
        """
        return self._evaluate(dates, wave, as_rate=True)


def _count_peaks(rates: Array) -> int:
    # Imported here: it is slow to load, and a single wave does not need it.
    from scipy.signal import find_peaks

    padded = np.pad(rates, 1)  # so that a rise at the end of the data counts too
    tops, found = find_peaks(padded, height=_LEAST_PEAK * rates.max(), prominence=0)
    return int(np.count_nonzero(found["prominences"] >= (1 - _DIP) * padded[tops]))
