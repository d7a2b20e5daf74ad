"""How far the data scatter about a curve, judged from its residuals alone, so that the unit does not matter.

Each variance here is multiplied by the square of the critical value of a 95 % interval.
"""

import numpy as np
from scipy.special import stdtrit

from verhulst.arrays import TINY, Array, Flags
from verhulst.fitting.maximum import variance_inflation

_LEAST_EXPECTED = 0.5  # of the least step that was seen. A zero where less was expected says nothing
_DISPERSIONS = np.geomspace(1e-2, 1e4, 25)  # at the highest step: from Poisson's pattern to a constant share


def critical_value_squared(residuals: Array, parameters: int) -> float:
    """Return the squared critical value of a 95 % interval: 1.96^2 for a known variance and independent errors."""
    n = len(residuals)
    freedom = n - parameters
    # The variance was estimated too, and too low by the parameters fitted: hence Student's t, and n / freedom.
    return stdtrit(freedom, 0.975) ** 2 * n / freedom * variance_inflation(residuals)


def of_readings(errors: Array, parameters: int) -> float:
    """Estimate the common variance of measurements that each have an error of their own."""
    variance = np.mean(errors**2) + TINY
    return variance * critical_value_squared(errors / np.sqrt(variance), parameters)


def of_steps(observed: Array, expected: Array, usual: Flags, parameters: int) -> Array:
    """Estimate each step's variance as a m + b m^2, for a step of size m: the negative binomial's, in any unit.

    Only the `usual` steps are used to estimate a and b.
    """
    observed = np.where(usual, observed, expected)
    # Midway, since a curve that expects next to nothing would make one stray case an enormous error.
    size = (np.abs(observed) + np.abs(expected)) / 2 + TINY
    least_step = np.abs(observed[usual & (observed != 0)]).min()
    informative = usual & ((observed != 0) | (expected > _LEAST_EXPECTED * least_step))
    errors = (observed - expected)[informative]

    # For each b / a, the best a is a mean square. Keep the pair with the highest normal likelihood.
    patterns = size * (1 + _DISPERSIONS[:, None] * size / size.max())
    scales = np.mean(errors**2 / patterns[:, informative], axis=1) + TINY
    candidates = scales[:, None] * patterns
    variances = candidates[np.log(candidates[:, informative] + TINY).sum(axis=1).argmin()]
    return variances * critical_value_squared(errors / np.sqrt(variances[informative] + TINY), parameters)
