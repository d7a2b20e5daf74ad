"""The 95 % profile-likelihood interval of a negative-binomial fit's final size.

Hold the final size, refit the curve's other parameters, and see how far the deviance has risen. The interval
ends where that rise reaches a threshold. The dispersion stays at its estimate throughout.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtr

from verhulst.arrays import Array, Indices
from verhulst.fitting.maximum import MaximumLikelihood
from verhulst.fitting.noise import critical_value_squared
from verhulst.fitting.optimise import evaluate, levenberg_marquardt

UNBOUNDED = 1000  # a final size over this many times the count so far is no bound at all
_LOG_NOTHING = -20  # and one that adds under exp(-20) of it to the first total adds nothing
_END_OF_TIME = 1e290
_LEAST_CASES = 1e-30  # keeps a logarithm finite
_TOO_REGULAR = 0.01  # the chance that counts would scatter so little
# The search, in the log of the size. These set how fast it is, and not where it ends.
_MOST_STEPS = 60
_FIRST_STEP, _LONGEST_STEP = 0.1, 1.5
_STIFFNESS = 6  # of the penalty, as a multiple of the profile's own
_TOLERANCE = 1e-3  # of a step
_ON_THRESHOLD = 0.02  # of the root of the threshold


class ConvergenceError(ArithmeticError):
    """An end of the interval was neither found nor shown to be absent."""


@dataclass(frozen=True)
class Interval:
    low: float
    high: float
    not_found: tuple[str, ...] = ()  # "lower" or "upper", for an end whose search did not converge


@dataclass(frozen=True)
class _Point:
    """A curve on the profile. Its size is the scaled number of cases that follow the first report."""

    theta: Array
    log_size: float
    deviance: float


class _Profile:
    """The least deviance as a function of the log of the size."""

    def __init__(self, best: MaximumLikelihood, threshold: float) -> None:
        self.coordinates = best.data.coordinates
        self.residuals = best.data.deviance_residuals(best.dispersion)
        self.first_time = best.data.edges[0]
        self.threshold = threshold
        self.best = self._point(best.theta)
        self.least = self.best.deviance

    def _log_size(self, thetas: Array) -> tuple[Array, Array]:
        """Return the log of the size and its derivatives, shaped like one more residual."""
        t = np.array([self.first_time, _END_OF_TIME])
        totals, jacobian = self.coordinates.totals_and_jacobian(thetas, t)
        size = np.maximum(np.diff(totals), _LEAST_CASES)
        return np.log(size), np.diff(jacobian) / size[:, None]

    def _point(self, theta: Array) -> _Point:
        errors, _ = evaluate(self.residuals, theta)
        log_size, _ = self._log_size(theta[None])
        if not np.isfinite(errors @ errors + log_size):
            raise ConvergenceError
        return _Point(theta, log_size.item(), float(errors @ errors))

    def refit(self, start: _Point, target: float, weight: float) -> _Point:
        """Find the best curve whose log size is near `target`, by a quadratic penalty on their difference.

        It stops short of the target, but on the profile: no nearby curve of its size fits better.
        """

        def penalised(thetas: Array, rows: Indices) -> tuple[Array, Array]:
            errors, jacobian = self.residuals(thetas, rows)
            log_size, gradient = self._log_size(thetas)
            return np.hstack([errors, weight * (log_size - target)]), np.dstack([jacobian, weight * gradient])

        bounds = self.coordinates.bounds(start.theta)
        (theta,), _ = levenberg_marquardt(penalised, start.theta[None], bounds, steps=100, tolerance=1e-6)
        point = self._point(theta)
        self.least = min(self.least, point.deviance)  # the first search may have missed the maximum
        return point

    def excess(self, point: _Point) -> float:
        """Compare a point's rise in deviance with the threshold: negative inside the interval, positive outside.

        The square root makes the result nearly linear in the log size.
        """
        return np.sqrt((point.deviance - self.least) / self.threshold) - 1

    def crossing(self, inside: _Point, outside: _Point, far_target: float, weight: float) -> _Point:
        """Find where the profile crosses the threshold, by Brent's method over the targets between two points."""
        points = {inside.log_size: inside, far_target: outside}

        def last_inside() -> _Point:
            targets = [target for target, point in points.items() if self.excess(point) < 0]
            return points[min(targets, key=lambda target: abs(target - far_target))]

        def excess_at(target: float) -> float:
            if target not in points:
                points[target] = self.refit(last_inside(), target, weight)  # so as to follow one valley
            return self.excess(points[target])

        try:
            root = brentq(excess_at, *points, xtol=_TOLERANCE * abs(far_target - inside.log_size))
        except (RuntimeError, ValueError) as error:  # too many iterations, or the bracket is lost
            raise ConvergenceError from error
        return points[root] if abs(excess_at(root)) < _ON_THRESHOLD else last_inside()

    def end(self, direction: int) -> float:
        """Find the log size at the lower (-1) or the upper (1) end of the interval; infinite if the data set none."""
        limit = np.log(UNBOUNDED) if direction > 0 else _LOG_NOTHING
        point, step = self.best, _FIRST_STEP
        for _ in range(_MOST_STEPS):
            if direction * (point.log_size - limit) > 0:
                return direction * np.inf
            inside = point
            target = inside.log_size + direction * step
            weight = _STIFFNESS * np.sqrt(self.threshold) / step
            point = self.refit(inside, target, weight)
            if self.excess(point) >= 0:
                point = self.crossing(inside, point, target, weight)
                if abs(self.excess(point)) < _ON_THRESHOLD:
                    return point.log_size
                step /= 4  # the bracket ended in a poor refit, and not in a true rise
            elif abs(point.log_size - target) > step / 2:
                step /= 4  # the profile is steep, and a shorter step has a stiffer penalty
            else:
                step = min(2 * step, max(_LONGEST_STEP, point.log_size / 2))
        raise ConvergenceError


def threshold_of(best: MaximumLikelihood) -> float:
    """Return the rise in deviance that marks the ends of the interval."""
    residuals, parameters = best.residuals, len(best.theta)
    threshold = critical_value_squared(residuals, parameters)
    # Measurements may scatter less than any counts, whole numbers or not. Then scale as in quasi-likelihood.
    if chdtr(len(residuals) - parameters, residuals @ residuals) < _TOO_REGULAR:
        threshold *= np.clip(np.mean(residuals**2), 1e-9, 1)
    return threshold


@np.errstate(all="ignore")
def profile_interval(best: MaximumLikelihood) -> Interval:
    """Find the range of final sizes that the new cases do not reject."""
    data, threshold = best.data, threshold_of(best)
    log_sizes, not_found = [], []
    for side, direction in [("lower", -1), ("upper", 1)]:
        try:
            log_sizes.append(_Profile(best, threshold).end(direction))
        except (ConvergenceError, np.linalg.LinAlgError):
            log_sizes.append(direction * np.inf)
            not_found.append(side)

    low, high = data.case_size * (data.first_total + data.unit * np.exp(log_sizes))
    return Interval(float(low), float(high), tuple(not_found))
