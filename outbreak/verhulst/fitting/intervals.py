"""The 95 % intervals of a fitted curve: which method suits it, and what the count so far rules out."""

from functools import cached_property

import numpy as np

from verhulst import anomalies
from verhulst.arrays import Flags
from verhulst.curves import MODELS
from verhulst.fitting import sandwich
from verhulst.fitting.curve import FittedCurve
from verhulst.fitting.likelihood import NewCases
from verhulst.fitting.maximum import MaximumLikelihood, maximum_likelihood
from verhulst.fitting.profile import UNBOUNDED, Interval, profile_interval
from verhulst.series import case_size


class Intervals:
    """A fitted curve's intervals, each computed when it is first asked for. `Fit` documents them."""

    def __init__(self, curve: FittedCurve) -> None:
        self._curve = curve

    @cached_property
    def negative_binomial(self) -> MaximumLikelihood | None:
        """This model's negative-binomial fit, which gives its BIC whatever method drew the curve."""
        data = NewCases.of(self._curve.coordinates, self._curve.observed, skip_backlogs=True)
        if np.count_nonzero(data.counts) <= self._curve.estimate.table.size:
            return None
        return maximum_likelihood(data, self._curve.waves)

    @cached_property
    def _usual_steps(self) -> Flags:
        """A flag for each step: False for a gap or a backlog, which say nothing of the noise."""
        backlogs = anomalies.backlogs(self._curve.t, self._curve.totals / case_size(self._curve.totals))
        return ~self._curve.observed.unreported & (backlogs == 0)

    @property
    def _shows_its_scatter(self) -> bool:
        """Whether there are more steps with cases than the parameters could meet exactly."""
        return bool(
            np.count_nonzero(np.diff(self._curve.totals)[self._usual_steps] > 0)
            > self._curve.estimate.table.size
        )

    def _own_likelihood(self) -> MaximumLikelihood:
        theta, dispersion = self._curve.estimate.theta, self._curve.estimate.dispersion
        assert theta is not None and dispersion is not None
        return MaximumLikelihood(
            NewCases.of(self._curve.coordinates, self._curve.observed, False), theta, dispersion
        )

    @cached_property
    @np.errstate(all="ignore")
    def margins(self) -> sandwich.Margins:
        estimate, t, totals = self._curve.estimate, self._curve.t, self._curve.totals
        if not self._shows_its_scatter:
            return sandwich.Margins(np.inf, np.inf)
        if estimate.theta is None:
            return sandwich.of_rates(
                MODELS[self._curve.model], t, totals, self._usual_steps, estimate.table[0]
            )
        if estimate.dispersion is not None:
            return sandwich.of_new_cases(self._own_likelihood(), poisson=self._curve.method == "poisson")
        if self._curve.is_noisy_level:
            return sandwich.of_readings(self._curve.coordinates, t, totals, estimate.theta)
        return sandwich.of_totals(self._curve.coordinates, t, totals, self._usual_steps, estimate.theta)

    def _end_of_ridge(self) -> float:
        """Find the upper end of the final size's profile interval, or 0 for a noisy level or a model with no shape.

        A curve with a shape may fit as well far above its estimate, which no standard error can show.
        """
        if not MODELS[self._curve.model].shapes or self._curve.is_noisy_level:
            return 0.0
        best = self.negative_binomial
        if best is None or len(best.residuals) <= len(best.theta):
            return np.inf
        return profile_interval(best).high

    @cached_property
    def of_model(self) -> Interval:
        """The interval of the final size from the model alone, before it is compared with the count so far."""
        if self._curve.method == "negbin" and self._shows_its_scatter:
            best = self._own_likelihood()
            if len(best.residuals) > len(best.theta):
                return profile_interval(best)
        margin = self.margins.size
        if not margin < 1:
            return Interval(min(float(self._curve.cases.iloc[-1]), self._curve.final_size), np.inf)
        # A curve's growth is slowed by N / K, so the error of 1 / K is near normal. K has no bound if that may be 0.
        low, high = self._curve.final_size / (1 + margin), self._curve.final_size / (1 - margin)
        return Interval(float(low), float(max(high, self._end_of_ridge())))

    @cached_property
    def final_size(self) -> tuple[float, float]:
        curve = self._curve
        count, ceiling = float(curve.cases.iloc[-1]), UNBOUNDED * curve.coordinates.unit
        low, high = min(self.of_model.low, ceiling), self.of_model.high
        if curve.is_passed:
            return count, high if count < high < ceiling else np.inf
        if not curve.is_noisy_level:
            high = max(high, count)
        return low, high if high < ceiling else np.inf

    @property
    def is_bounded(self) -> bool:
        return bool(np.isfinite(self.final_size[1]))

    @cached_property
    def growth_rate(self) -> tuple[float, float] | None:
        margin = self.margins.rate
        if self._curve.waves > 1 or not 2 * margin < np.log(UNBOUNDED):
            return None
        rate = self._curve.params["growth_rate"]
        return float(rate / np.exp(margin)), float(rate * np.exp(margin))

    @property
    def failures(self) -> list[str]:
        return [
            f"The search for the {side} end of the interval did not converge, so that end is left open. "
            "Try another model, or a sum of fewer curves."
            for side in self.of_model.not_found
        ]
