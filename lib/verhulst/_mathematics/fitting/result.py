"""The result of a fit."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from verhulst._mathematics.curves import MODELS, Array
from verhulst._mathematics.errors import InputError
from verhulst._mathematics.fitting import bootstrap as _bootstrap
from verhulst._mathematics.fitting import profile as _profile
from verhulst._mathematics.fitting import words as _words
from verhulst._mathematics.fitting.likelihood import Likeliest, NewCases
from verhulst._mathematics.fitting.rate import fit_rate
from verhulst._mathematics.fitting.selection import likeliest
from verhulst._mathematics.fitting.waves import Waves
from verhulst._mathematics.series import elapsed, matching

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A fitted curve, as `verhulst.fit` returns it.

    ``peak_time`` is in days since the first date, or in the index's own numbers if it has no dates.
    """

    cases: pd.Series
    model: str
    method: str
    _table: Array
    _notes: tuple[str, ...] = ()
    _theta: Array | None = None
    _baseline: float = 0.0
    _dispersion: float | None = None

    @cached_property
    def _t(self) -> Array:
        return elapsed(self.cases.index, self.cases.index[0])

    @cached_property
    def _scale(self) -> Waves:
        return Waves.on(MODELS[self.model], self._t, self.cases.to_numpy())

    @cached_property
    def _likeliest(self) -> Likeliest | None:
        """This model's negative-binomial fit, which judges it whatever method drew the curve."""
        data = NewCases.of(self._scale, self._t, self.cases.to_numpy(), skip_backlogs=True)
        return likeliest(data, self.waves) if np.count_nonzero(data.counts) > self._table.size else None

    @property
    def _names(self) -> list[str]:
        suffixes = [f"_{number}" for number in range(1, self.waves + 1)] if self.waves > 1 else [""]
        return [name + suffix for suffix in suffixes for name in MODELS[self.model].parameters]

    @property
    def waves(self) -> int:
        """The number of curves that are summed."""
        return len(self._table)

    @property
    def components(self) -> pd.DataFrame:
        """The parameters, with a row for each wave, earliest peak first."""
        index = pd.RangeIndex(1, self.waves + 1, name="wave")
        return pd.DataFrame(self._table.copy(), index, list(MODELS[self.model].parameters))

    @property
    def params(self) -> dict[str, float]:
        """The parameters by name. With several waves the names end in ``_1``, ``_2`` and so on.

        The likelihood methods see only new cases, so they add a ``baseline`` that makes the curve meet the
        first total. ``negbin`` adds its ``dispersion``: variance = mean + dispersion × mean².
        """
        params = dict(zip(self._names, self._table.ravel().tolist(), strict=True))
        if self._dispersion is not None:
            params["baseline"] = self._baseline
            params |= {"dispersion": self._dispersion} if self.method == "negbin" else {}
        return params

    @property
    def rss(self) -> float:
        """The sum of squared residuals of the totals; for the ``rate`` method, of its own regression."""
        totals = self.cases.to_numpy()
        if self.method != "rate":
            return float(np.sum((self.predict().to_numpy() - totals) ** 2))
        expected = MODELS[self.model].rate(totals[:-1], *np.delete(self._table[0], 2))
        return float(np.sum((expected - np.diff(totals) / np.diff(self._t)) ** 2))

    @property
    def final_size(self) -> float:
        """The level at which the curve ends, summed over waves. It means little unless `identified`."""
        return float(self._table[:, 0].sum() + self._baseline)

    @cached_property
    def final_size_interval(self) -> tuple[float, float]:
        """The 95 % interval of the final size, if the model holds; ``(low, inf)`` if there is no upper bound.

        It comes from the profile likelihood of the new cases, whatever the method, and is stretched if
        need be to hold `final_size` and the last count.
        """
        last = float(self.cases.iloc[-1])
        low, high = (last, np.inf) if self._likeliest is None else _profile.interval(self._likeliest)
        high = max(high, self.final_size, last)
        boundless = _profile.BOUNDLESS * self._scale.unit
        return min(low, self.final_size, boundless), high if high < boundless else np.inf

    @property
    def identified(self) -> bool:
        """Whether the data set an upper bound on the final size."""
        return bool(np.isfinite(self.final_size_interval[1]))

    @property
    def bic(self) -> float:
        """The Bayesian information criterion of this model for the new cases. Lower is better.

        It does not depend on the method, and is infinite if there are too few new cases to judge by.
        """
        return np.inf if self._likeliest is None else float(self._likeliest.bic)

    @property
    def warnings(self) -> list[str]:
        """Oddities of the data, parameters at a bound, and reasons to doubt the model."""
        return _words.warnings(self)

    def _evaluate(self, dates: Any, wave: int | None, as_rate: bool) -> pd.Series:
        if wave is not None and wave not in range(1, self.waves + 1):
            raise InputError(f"There is no wave {wave!r}: they are numbered 1 to {self.waves}.")
        index = self.cases.index if dates is None else matching(dates, self.cases.index)
        t, model = elapsed(index, self.cases.index[0]), MODELS[self.model]
        values = np.full(len(t), self._baseline if wave is None and not as_rate else 0.0)
        for size, rate, peak, *shape in self._table if wave is None else self._table[[wave - 1]]:
            total = model.total(t, size, rate, peak, *shape)
            values += model.rate(total, size, rate, *shape) if as_rate else total
        return pd.Series(np.maximum(values, 0), index, name=self.cases.name)

    def predict(self, dates: Any = None, wave: int | None = None) -> pd.Series:
        """The running total on `dates` (by default those of the data), for all waves or for one."""
        return self._evaluate(dates, wave, as_rate=False)

    def rate(self, dates: Any = None, wave: int | None = None) -> pd.Series:
        """The slope of `predict`: new cases a day, or per unit of a numbered index."""
        return self._evaluate(dates, wave, as_rate=True)

    def summary(self) -> str:
        """The answer, the equation, the parameters and the warnings, in words."""
        return _words.summary(self)

    def __repr__(self) -> str:
        return self.summary()

    def plot(self) -> "Figure":
        """The totals and the new cases, with the curve and, if the data bound it, its projection."""
        from verhulst._presentation import plots  # matplotlib is slow to load, and a fit does not need it

        return plots._finish(plots._fit(self))

    def _copies(self, draws: int, seed: int | None) -> Array:
        if not isinstance(draws, Integral) or draws < 1:
            raise InputError(f"The number of draws must be a whole number from 1 up, not {draws!r}.")
        totals, free = self.cases.to_numpy(), len(self.cases) - 1 - self._table.size
        return _bootstrap.simulate(self._t, totals, self.predict().to_numpy(), free, draws, seed)

    def simulate(self, draws: int = 1000, seed: int | None = 0) -> pd.DataFrame:
        """Simulated totals, a row for each draw: the curve's new cases with negative-binomial noise."""
        return pd.DataFrame(self._copies(draws, seed), columns=self.cases.index).rename_axis("draw")

    def bootstrap(self, draws: int = 1000, seed: int | None = 0) -> pd.DataFrame:
        """The parameters refitted, by the same method, to each row of ``simulate(draws, seed)``."""
        copies, scale = self._copies(draws, seed), self._scale
        baselines: Array | float = 0.0
        if self._theta is None:
            tables = np.array([fit_rate(scale.model, self._t, copy)[None] for copy in copies])
        else:
            thetas = _bootstrap.refit(scale, self._t, copies, self._theta, self._dispersion)
            tables = scale.parameters(thetas)
            if self._dispersion is not None:
                baselines = copies[:, 0] - scale.unit * scale.each(thetas, np.zeros(1)).sum(axis=(1, 2))
        refits = pd.DataFrame(tables.reshape(draws, -1), columns=self._names).rename_axis("draw")
        return refits.assign(final_size=tables[:, :, 0].sum(axis=1) + baselines)
