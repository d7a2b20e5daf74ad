"""The 95 % margins of error of ln K and ln r, for each method's own estimates.

To first order, the error of an estimate is a weighted sum of the residuals. Least squares assumes that those are
independent and alike, which the errors of running totals are not. Putting in their real covariance gives
the sandwich variance.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from verhulst.arrays import TINY, Array, Flags
from verhulst.curves import Model
from verhulst.fitting import noise
from verhulst.fitting.coordinates import Coordinates
from verhulst.fitting.maximum import MaximumLikelihood
from verhulst.fitting.optimise import Residuals, evaluate
from verhulst.fitting.profile import threshold_of
from verhulst.fitting.search import total_residuals

_STEP = 1e-5  # for central differences


class Margins(NamedTuple):
    size: float
    rate: float  # of the first wave


def _derivatives(function: Callable[[Array], Array], theta: Array) -> Array:
    """Differentiate `function` at `theta` by central differences, with a row for each parameter."""
    steps = _STEP * np.eye(len(theta))
    return np.array([function(theta + step) - function(theta - step) for step in steps]) / (2 * _STEP)


def _sums_to_the_end(weights: Array) -> Array:
    return np.cumsum(weights[::-1], axis=0)[::-1]


def _influence(jacobian: Array, gradients: Array) -> Array:
    """Compute the weight of each residual in the errors of ln K and ln r, as (residual, quantity)."""
    # Rows of one length keep a weak parameter from being dropped.
    lengths = np.linalg.norm(jacobian, axis=1, keepdims=True) + TINY
    return np.linalg.pinv(np.nan_to_num(jacobian / lengths)) @ (gradients / lengths)


def _weights(
    coordinates: Coordinates, residuals: Residuals, theta: Array, start: Array | None = None
) -> Array:
    """Compute the `_influence` of the residuals at `theta` on ln K and ln r.

    `start` is the time and the total that a curve of new cases is shifted to meet.
    """

    def logs(theta: Array) -> Array:
        table = coordinates.parameters(theta[None])[0]
        size = table[:, 0].sum()
        if start is not None:
            size += start[1] - coordinates.unit * coordinates.totals(theta[None], start[:1]).item()
        return np.log([size, table[0, 1]])

    _, jacobian = evaluate(residuals, theta)
    return _influence(jacobian, _derivatives(logs, theta))


def of_readings(coordinates: Coordinates, t: Array, values: Array, theta: Array) -> Margins:
    """Compute the margins for least squares on a measured level, in which each reading has an error of its own."""
    residuals = total_residuals(coordinates, coordinates.scaled(t), values / coordinates.unit)
    errors, _ = evaluate(residuals, theta)
    weights = _weights(coordinates, residuals, theta)
    return Margins(*np.sqrt(noise.of_readings(errors, len(theta)) * np.sum(weights**2, axis=0)))


def of_totals(coordinates: Coordinates, t: Array, totals: Array, usual: Flags, theta: Array) -> Margins:
    """Compute the margins for least squares on running totals, in which each step has an error of its own."""
    t, totals = coordinates.scaled(t), totals / coordinates.unit
    steps, expected = np.diff(totals), np.diff(coordinates.totals(theta[None], t)[0])
    variances = noise.of_steps(steps, expected, usual, len(theta))
    # The first total is a sum of earlier steps, which we take to be like the first that was seen.
    earlier_steps = totals[0] / ((abs(steps[0]) + expected[0]) / 2 + TINY)
    variances = np.append(earlier_steps * variances[0], variances)

    weights = _weights(coordinates, total_residuals(coordinates, t, totals), theta)
    per_step = _sums_to_the_end(weights)  # a step's error stays in every later total
    return Margins(*np.sqrt(variances @ per_step**2))


def of_new_cases(best: MaximumLikelihood, poisson: bool) -> Margins:
    """Compute the margins for a likelihood fit. Real counts are overdispersed, so a Poisson fit needs the sandwich."""
    data, theta = best.data, best.theta
    if poisson:
        means = data.means(theta)
        variances = noise.of_steps(data.counts, means, data.used > 0, len(theta))
        variances /= (data.counts + means) / 2
    else:
        variances = np.full(len(data.counts), threshold_of(best))
    start = np.array([data.edges[0], data.case_size * data.first_total])
    weights = _weights(data.coordinates, data.deviance_residuals(best.dispersion), theta, start)
    return Margins(*np.sqrt(variances @ weights**2))


def of_rates(model: Model, t: Array, totals: Array, usual: Flags, row: Array) -> Margins:
    """Compute the margins for the regression of new on total cases, which has no peak time."""
    logs = np.log(np.delete(row, 2))
    before, steps, widths = totals[:-1], np.diff(totals), np.diff(t)

    def rate(logs: Array, total: Array = before) -> Array:
        return model.rate(total, *np.exp(logs))

    variances = noise.of_steps(steps, widths * rate(logs), usual, len(logs))
    weights = _influence(_derivatives(rate, logs), np.eye(len(logs), 2))
    slopes = np.nan_to_num((rate(logs, before * (1 + _STEP)) - rate(logs)) / (before * _STEP))
    through_totals = slopes[:, None] * weights
    per_step = weights / widths[:, None] - (_sums_to_the_end(through_totals) - through_totals)

    # The regression takes the total at the start of a step, and the curve's rate is that at its middle.
    bias = np.nan_to_num(rate(logs, before + steps / 2) - rate(logs)) @ weights
    return Margins(*(np.sqrt(variances @ per_step**2) + np.abs(bias)))
