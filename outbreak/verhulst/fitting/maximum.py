"""The maximum of the likelihood, and what its residuals say."""

from dataclasses import dataclass

import numpy as np

from verhulst.arrays import Array
from verhulst.fitting.coordinates import U_END
from verhulst.fitting.likelihood import POISSON, NewCases
from verhulst.fitting.optimise import evaluate, levenberg_marquardt
from verhulst.fitting.search import best_fits

MOST_ALTERNATIONS = 20  # the curve and the dispersion hardly depend on each other, so a few are enough
_FIRST_DISPERSION = 0.1  # daily counts that scatter by about a third
_NEAR_PEAK = -1  # as a value of u
_LEAST_EXPECTED = 0.5  # cases; a zero where fewer were expected says nothing
_LEAST_VARIANCE = 0.25  # residuals should have 1. A pattern in far smaller ones is no reason to widen
_STANDARD_ERRORS = 2  # the usual test: the autocorrelation of n independent values is within 2 / sqrt(n)
_LARGEST_CORRELATION = 0.98  # keeps the variance inflation under 100


@dataclass(frozen=True)
class MaximumLikelihood:
    """The curve and the dispersion under which the new cases are most probable."""

    data: NewCases
    theta: Array
    dispersion: float

    @property
    def bic(self) -> float:
        """The Bayesian information criterion, k ln(n) - 2 ln(L), where the k parameters include the dispersion."""
        log_likelihood = self.data.log_likelihood(self.data.means(self.theta), self.dispersion)
        return (len(self.theta) + 1) * np.log(self.data.used.sum()) - 2 * log_likelihood

    @property
    def residuals(self) -> Array:
        """The deviance residuals of the informative steps: those with a case seen or expected."""
        with np.errstate(all="ignore"):
            errors, _ = evaluate(self.data.deviance_residuals(self.dispersion), self.theta)
        informative = (self.data.counts > 0) | (self.data.means(self.theta) > _LEAST_EXPECTED)
        return errors[informative & (self.data.used > 0)]


def variance_inflation(residuals: Array) -> float:
    """Estimate the factor by which the residuals' lag-1 autocorrelation, rho, raises the variance of a mean.

    It is (1 + rho) / (1 - rho), as for a long AR(1) series, but 1 unless rho is significantly above 0.
    """
    n = len(residuals)
    if n == 0:
        return 1.0
    variance = max(float(np.mean(residuals**2)), _LEAST_VARIANCE)
    rho = float(residuals[1:] @ residuals[:-1]) / (n * variance)
    if rho < _STANDARD_ERRORS / np.sqrt(n):
        return 1.0
    return (1 + rho) / (1 - min(rho, _LARGEST_CORRELATION))


def has_settled(dispersion: float | Array, before: float | Array, tolerance: float) -> bool:
    """Tell whether the dispersion has stopped changing, given the `tolerance` on the cost.

    The cost is quadratic at its minimum, so a parameter's tolerance goes as the root of the cost's.
    """
    return bool(np.allclose(dispersion, before, rtol=30 * np.sqrt(tolerance), atol=1e-6))


def maximise(
    data: NewCases, starts: Array, poisson: bool = False, tolerance: float = 1e-7
) -> MaximumLikelihood:
    """Fit the curve and the dispersion in turn, each with the other held."""
    bounds = data.coordinates.bounds(starts)
    # The gradient vanishes at a start with an unbounded final size, so also try it with its peak brought near.
    u_ends = np.s_[:, U_END :: data.coordinates.per_wave]
    bending = starts.copy()
    bending[u_ends] = np.maximum(starts[u_ends], _NEAR_PEAK)
    starts = np.unique(np.vstack([starts, bending]), axis=0)

    dispersion = POISSON if poisson else _FIRST_DISPERSION
    for _ in range(MOST_ALTERNATIONS):
        residuals = data.deviance_residuals(dispersion)
        ends, deviances = levenberg_marquardt(residuals, starts, bounds, steps=150, tolerance=tolerance)
        theta = ends[deviances.argmin()]
        if poisson:
            break
        before, dispersion = dispersion, data.best_dispersion(theta)
        if has_settled(dispersion, before, tolerance):
            break
        starts = theta[None]
    return MaximumLikelihood(data, theta, dispersion)


def maximum_likelihood(
    data: NewCases, waves: int, poisson: bool = False, tolerance: float = 1e-7
) -> MaximumLikelihood:
    """Maximise the likelihood with this many waves, starting from the least-squares fits to the totals."""
    starts = best_fits(data.coordinates, data.edges, data.totals_without_backlogs(), waves)
    return maximise(data, starts, poisson, tolerance)
