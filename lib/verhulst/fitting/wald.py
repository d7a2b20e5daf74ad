"""The 95 % interval of one wave's growth rate, by the delta method. Unlike K's, its log is near normal."""

import numpy as np

from verhulst.fitting.maximum import MaximumLikelihood
from verhulst.fitting.optimise import evaluate
from verhulst.fitting.profile import threshold_of

_STEP = 1e-6  # for central differences


@np.errstate(all="ignore")
def growth_rate_interval(best: MaximumLikelihood) -> tuple[float, float]:
    """Its ends are not finite if the data do not fix the rate."""
    theta, coordinates = best.theta, best.data.coordinates
    steps = _STEP * np.eye(len(theta))
    at, above, below = (np.log(coordinates.parameters(theta + k * steps)[:, 0, 1]) for k in (0, 1, -1))
    gradient = (above - below) / (2 * _STEP)

    # The covariance is the inverse of J'J. Columns of one length keep a weak parameter from being dropped.
    _, jacobian = evaluate(best.data.deviance_residuals(best.dispersion), theta)
    lengths = np.linalg.norm(jacobian, axis=1) + 1e-300
    variance = np.sum((np.linalg.pinv(jacobian / lengths[:, None]) @ (gradient / lengths)) ** 2)
    half_width = np.sqrt(threshold_of(best) * variance)
    return float(np.exp(at[0] - half_width)), float(np.exp(at[0] + half_width))
