"""A fitted curve, and all that can be computed from it."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any
from warnings import warn

import numpy as np
import pandas as pd

from verhulst import InputError, _oddities, _released
from verhulst._arrays import Array, Flags
from verhulst._reports import Reports
from verhulst._trend import trend_of
from verhulst.curves import MODELS
from verhulst.fitting import diagnostics, sandwich
from verhulst.fitting.coordinates import Coordinates
from verhulst.fitting.likelihood import NewCases
from verhulst.fitting.maximum import MaximumLikelihood, maximum_likelihood
from verhulst.fitting.profile import UNBOUNDED, Interval, profile_interval
from verhulst.fitting.summary import in_words
from verhulst.series import DAY, case_size, elapsed, matching, warn_unless_counts
from verhulst.subject import Subject, subject_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FINAL_SIZE, _GROWTH_RATE, _PEAK_TIME = range(3)  # the first columns of a table of parameters
_PEAK_SEARCH_POINTS = 2000
_DIP = 0.8  # two peaks are separate if the rate between them falls under this share of the lower
_PASSED = 0.98  # a final size under this share of the count is more than the scatter about a plateau
_LEAST_FALL_SHARE = 0.1  # of the steps, for what is no epidemic to be taken for noisy readings
_LEAST_PEAK = 0.02  # of the highest. A lower bump cannot be seen in a plot


@dataclass(frozen=True)
class Estimate:
    """What a method finds."""

    table: Array  # the model's parameters, as (wave, parameter)
    theta: Array | None = None  # the same in the optimisers' coordinates, which the rate method does not use
    baseline: float = 0.0
    dispersion: float | None = None  # of the likelihood methods


@dataclass(eq=False, repr=False)
class Fit:
    """A fitted curve, as `verhulst.fit` returns it. It can be pickled, and so sent to another process.

    ``peak_time`` is in days since the first date, or in the index's own numbers if it has no dates.

    Attributes
    ----------
    cases : Series
        The totals that were given, in time order.
    model, method : str
        As given to `verhulst.fit`.

    Examples
    --------
    The first five of these totals cannot show where the outbreak will end. All ten can.

    >>> import verhulst
    >>> totals = [3, 8, 21, 50, 108, 196, 291, 356, 388, 401]
    >>> verhulst.fit(totals[:5]).identified, verhulst.fit(totals).identified
    (False, True)
    """

    cases: pd.Series
    model: str
    method: str
    _reports: Reports
    _estimate: Estimate
    _notes: tuple[str, ...] = ()

    @property
    def _t(self) -> Array:
        return self._reports.t

    @property
    def _totals(self) -> Array:
        return self.reports.to_numpy()

    @cached_property
    def _coordinates(self) -> Coordinates:
        return Coordinates.of(MODELS[self.model], self._t, self._totals)

    @cached_property
    def _subject(self) -> Subject:
        return subject_of(self.cases)

    @property
    def _is_noisy_level(self) -> bool:
        falls_at_times = np.mean(np.diff(self._totals) < 0) >= _LEAST_FALL_SHARE
        return _oddities.is_level(self._totals) or bool(falls_at_times and not self._subject.is_epidemic)

    @property
    def _is_passed(self) -> bool:
        """Whether the count has left the curve's plateau behind."""
        return bool(self.final_size < _PASSED * self.cases.iloc[-1]) and not self._is_noisy_level

    @cached_property
    def _maximum_likelihood(self) -> MaximumLikelihood | None:
        """This model's negative-binomial fit, which gives its BIC whatever method drew the curve."""
        data = NewCases.of(self._coordinates, self._reports, skip_backlogs=True)
        if np.count_nonzero(data.counts) <= self._estimate.table.size:
            return None
        return maximum_likelihood(data, self.waves)

    @cached_property
    def _usual_steps(self) -> Flags:
        """False for a gap or a backlog, which say nothing of the noise."""
        backlogs = _oddities.backlogs(self._t, self._totals / case_size(self._totals))
        return ~self._reports.unreported & (backlogs == 0)

    @property
    def _shows_its_scatter(self) -> bool:
        """Whether there are more steps with cases than the parameters could meet exactly."""
        return bool(
            np.count_nonzero(np.diff(self._totals)[self._usual_steps] > 0) > self._estimate.table.size
        )

    def _own_likelihood(self) -> MaximumLikelihood:
        theta, dispersion = self._estimate.theta, self._estimate.dispersion
        assert theta is not None and dispersion is not None
        return MaximumLikelihood(NewCases.of(self._coordinates, self._reports, False), theta, dispersion)

    @cached_property
    @np.errstate(all="ignore")
    def _margins(self) -> sandwich.Margins:
        estimate, t, totals = self._estimate, self._t, self._totals
        if not self._shows_its_scatter:
            return sandwich.Margins(np.inf, np.inf)
        if estimate.theta is None:
            return sandwich.of_rates(MODELS[self.model], t, totals, self._usual_steps, estimate.table[0])
        if estimate.dispersion is not None:
            return sandwich.of_new_cases(self._own_likelihood(), poisson=self.method == "poisson")
        if self._is_noisy_level:
            return sandwich.of_readings(self._coordinates, t, totals, estimate.theta)
        return sandwich.of_totals(self._coordinates, t, totals, self._usual_steps, estimate.theta)

    def _end_of_ridge(self) -> float:
        """A curve with a shape may fit as well far above its estimate, where no standard error can see."""
        if not MODELS[self.model]._shapes or self._is_noisy_level:
            return 0.0
        best = self._maximum_likelihood
        if best is None or len(best.residuals) <= len(best.theta):
            return np.inf
        return profile_interval(best).high

    @cached_property
    def _interval(self) -> Interval:
        if self.method == "negbin" and self._shows_its_scatter:
            best = self._own_likelihood()
            if len(best.residuals) > len(best.theta):
                return profile_interval(best)
        margin = self._margins.size
        if not margin < 1:
            return Interval(min(float(self.cases.iloc[-1]), self.final_size), np.inf)
        # A curve's growth is slowed by N / K, so the error of 1 / K is near normal. K has no bound if that may be 0.
        low, high = self.final_size / (1 + margin), self.final_size / (1 - margin)
        return Interval(float(low), float(max(high, self._end_of_ridge())))

    @property
    def _names(self) -> list[str]:
        names = MODELS[self.model].parameters
        if self.waves == 1:
            return list(names)
        return [f"{name}_{wave}" for wave in range(1, self.waves + 1) for name in names]

    @property
    def reports(self) -> pd.Series:
        """The totals that were fitted: `cases` less days between weekly reports, plus estimates for gaps."""
        return self._reports.totals

    @property
    def waves(self) -> int:
        """The number of curves that are summed."""
        return len(self._estimate.table)

    @property
    def components(self) -> pd.DataFrame:
        """The parameters, with a row for each wave, earliest peak first."""
        index = pd.RangeIndex(1, self.waves + 1, name="wave")
        return pd.DataFrame(self._estimate.table.copy(), index, list(MODELS[self.model].parameters))

    @property
    def params(self) -> dict[str, float]:
        """The parameters by name. With several waves the names end in ``_1``, ``_2`` and so on.

        The likelihood methods see only new cases, so they add a ``baseline`` that makes the curve meet the
        first total. ``negbin`` adds its ``dispersion``: variance = mean + dispersion × mean².
        """
        params = dict(zip(self._names, self._estimate.table.ravel().tolist(), strict=True))
        if self._estimate.dispersion is not None:
            params["baseline"] = self._estimate.baseline
            if self.method == "negbin":
                params["dispersion"] = self._estimate.dispersion
        return params

    @property
    def rss(self) -> float:
        """The sum of squared residuals of the totals; for the ``rate`` method, of its own regression."""
        if self.method != "rate":
            return float(np.sum((self.predict(self.reports.index).to_numpy() - self._totals) ** 2))
        parameters = np.delete(self._estimate.table[0], _PEAK_TIME)
        expected = MODELS[self.model].rate(self._totals[:-1], *parameters)
        observed = np.diff(self._totals) / np.diff(self._t)
        return float(np.sum((expected - observed) ** 2))

    @property
    def final_size(self) -> float:
        """The level at which the curve ends, summed over waves. It means little unless `identified`."""
        return float(self._estimate.table[:, _FINAL_SIZE].sum() + self._estimate.baseline)

    @cached_property
    def final_size_interval(self) -> tuple[float, float]:
        """The 95 % interval of the final size, if the model holds; ``(low, inf)`` if there is no upper bound.

        It comes from the same method as `final_size`, and allows for chance in the cases already counted, so
        it may reach below the count. But once the count is 2 % past the plateau, the curve does not describe
        the data, and the interval starts at the count. If the search for an end does not converge, that end is
        left open, with a ``RuntimeWarning`` and a line in `warnings`.
        """
        for message in self._failures:
            warn(message, RuntimeWarning, stacklevel=3)  # past cached_property, to the caller
        count, ceiling = float(self.cases.iloc[-1]), UNBOUNDED * self._coordinates.unit
        low, high = min(self._interval.low, ceiling), self._interval.high
        if self._is_passed:
            return count, high if count < high < ceiling else np.inf
        if not self._is_noisy_level:
            high = max(high, count)
        return low, high if high < ceiling else np.inf

    @cached_property
    def growth_rate_interval(self) -> tuple[float, float] | None:
        """The 95 % interval of ``params["growth_rate"]``, if the model holds.

        Like `final_size_interval`, it comes from the same method as the estimate. It is None for a sum of
        waves, or if the data do not fix the rate.
        """
        margin = self._margins.rate
        if self.waves > 1 or not 2 * margin < np.log(UNBOUNDED):
            return None
        rate = self.params["growth_rate"]
        return float(rate / np.exp(margin)), float(rate * np.exp(margin))

    @property
    def _failures(self) -> list[str]:
        return [
            f"The search for the {side} end of the interval did not converge, so that end is left open. "
            "Try another model, or a sum of fewer curves."
            for side in self._interval.not_found
        ]

    @property
    def identified(self) -> bool:
        """Whether the data were found to set an upper bound on the final size."""
        return bool(np.isfinite(self.final_size_interval[1]))

    @property
    def bic(self) -> float:
        """The Bayesian information criterion of this model for the new cases. Lower is better.

        It does not depend on the method, and is infinite if there are too few new cases to judge by.
        """
        return np.inf if self._maximum_likelihood is None else float(self._maximum_likelihood.bic)

    @property
    def warnings(self) -> list[str]:
        """Large oddities of the data, parameters at a bound, and reasons to doubt the final size."""
        notes = [*self._notes, *diagnostics.not_observed(self.cases, self._reports)]
        if self._is_noisy_level:
            notes += diagnostics.wobbling(self.method)
        else:
            notes += _oddities.describe(self.cases, least_share=diagnostics.LEAST_ODDITY)
        notes += diagnostics.at_bounds(self._coordinates, self._estimate.table)
        notes += self._failures
        if self._subject.is_epidemic:
            notes += diagnostics.large_start(self.cases.to_numpy())
        if self.identified and not self._is_passed:  # or there is no final size to doubt
            is_peak_ahead = self._estimate.table[-1, _PEAK_TIME] > self._t[-1]
            expected = self.predict(self.reports.index).to_numpy()
            notes += diagnostics.doubts(self._totals, expected, is_peak_ahead)
        return notes

    @property
    def doubling_time(self) -> float | None:
        """The days in which new cases are doubling now; if negative, halving.

        It compares the last week with the one before, and so owes nothing to the curve. It is None unless the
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
        table = self._estimate.table if wave is None else self._estimate.table[[wave - 1]]
        values = np.zeros(len(t))
        if wave is None and not as_rate:
            values += self._estimate.baseline
        for final_size, growth_rate, peak_time, *shape in table:
            total = model.total(t, final_size, growth_rate, peak_time, *shape)
            values += model.rate(total, final_size, growth_rate, *shape) if as_rate else total
        return pd.Series(np.maximum(values, 0), index, name=self.cases.name)

    def predict(self, dates: Any = None, wave: int | None = None) -> pd.Series:
        """The curve's running total, N(t).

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
        """The slope of `predict`, dN/dt.

        Parameters
        ----------
        dates, wave : optional
            As in `predict`.

        Returns
        -------
        Series
            New cases a day, or per unit of a numbered index.

        Examples
        --------
        >>> import verhulst
        >>> fit = verhulst.fit([3, 8, 21, 50, 108, 196, 291, 356, 388, 401])
        >>> fit.rate([5, 9]).round().tolist()
        [98.0, 9.0]
        """
        return self._evaluate(dates, wave, as_rate=True)

    def simulate(self, draws: int = 1000, seed: int | None = 0) -> pd.DataFrame:
        """Simulated outbreaks, whose new cases are negative binomial about the curve's.

        Their variance is ``mean + dispersion × mean²``. A ``negbin`` fit has its own dispersion. For the other
        methods it is matched to the squared residuals of the new cases.

        Parameters
        ----------
        draws : int
            How many outbreaks.
        seed : int or None
            For the random numbers. None gives other draws each time.

        Returns
        -------
        DataFrame
            Running totals, with a row for each draw and a column for each time.

        Warns
        -----
        UserWarning
            If the totals are not whole numbers, so that the size of one case had to be inferred.

        Examples
        --------
        >>> import verhulst
        >>> fit = verhulst.fit([3, 8, 21, 50, 108, 196, 291, 356, 388, 401])
        >>> last_totals = fit.simulate(draws=2000)[9]
        >>> round(last_totals.std())  # these counts are as regular as Poisson's, so the root of 400
        20
        """
        warn_unless_counts(self._totals, stacklevel=2)
        latest_report = np.maximum(self.reports.index.searchsorted(self.cases.index, side="right") - 1, 0)
        copies = _released.look_up("simulated_totals")(self, draws, seed)[:, latest_report]
        return pd.DataFrame(copies, columns=self.cases.index).rename_axis("draw")

    def bootstrap(self, draws: int = 1000, seed: int | None = 0) -> pd.DataFrame:
        """The parametric bootstrap: the same method applied to each row of ``simulate(draws, seed)``.

        Parameters
        ----------
        draws, seed : int
            As in `simulate`.

        Returns
        -------
        DataFrame
            The curve's parameters and its ``final_size``, with a row for each draw.

        Examples
        --------
        >>> import verhulst
        >>> fit = verhulst.fit([3, 8, 21, 50, 108, 196, 291, 356, 388, 401])
        >>> fit.bootstrap()["final_size"].quantile([0.025, 0.975]).round(-1).tolist()
        [370.0, 450.0]
        """
        warn_unless_counts(self._totals, stacklevel=2)
        return _released.look_up("refits")(self, draws, seed)

    def summary(self) -> str:
        """The answer, the equation, the parameters and the warnings, in words.

        Returns
        -------
        str
            Several lines. Printing the fit shows the same.

        Examples
        --------
        >>> import verhulst
        >>> fit = verhulst.fit([3, 8, 21, 50, 108, 196, 291, 356, 388, 401])
        >>> print(fit.summary().splitlines()[3])
        Model: one logistic wave with dN/dt = r N (1 - N/K)
        """
        return in_words(self)

    def __repr__(self) -> str:
        return self.summary()

    def plot(self, ax: Any = None) -> "Figure":
        """The totals and the new cases, with the curve and, if the data bound it, its projection.

        Matplotlib's global settings are left as they are.

        Parameters
        ----------
        ax : Axes or a pair of Axes, optional
            Where to draw the totals, or the totals and the new cases. By default, on a new figure.

        Returns
        -------
        Figure
            The new figure, or the one that holds `ax`.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> import verhulst
        >>> fit = verhulst.fit([3, 8, 21, 50, 108, 196, 291, 356, 388, 401])
        >>> figure, ax = plt.subplots()
        >>> fit.plot(ax) is figure
        True
        >>> plt.close(figure)
        """
        return _released.look_up("plot_fit")(self, ax)


def _count_peaks(rates: Array) -> int:
    # Imported only now: it is slow to load, and a single wave does not need it.
    from scipy.signal import find_peaks

    padded = np.pad(rates, 1)  # so that a rise at the end of the data counts too
    tops, found = find_peaks(padded, height=_LEAST_PEAK * rates.max(), prominence=0)
    return int(np.count_nonzero(found["prominences"] >= (1 - _DIP) * padded[tops]))
