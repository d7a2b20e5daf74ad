"""Learn the forecaster's slopes, weights and error quantiles from past outbreaks. See `trend.py`."""

import numpy as np
from scipy.optimize import nnls
from statsmodels.regression.quantile_regression import QuantReg

from verhulst.arrays import Array
from verhulst.forecasting.scores import QUANTILES
from verhulst.forecasting.trend import MOST_WEEKS, Predictors
from verhulst.forecasting.weeks import to_log

# What was known on some day, and the counts of the weeks that followed: NaN beyond the data.
Examples = list[tuple[Predictors, Array]]

_ALTERNATIONS, _REWEIGHTINGS = 3, 4  # fixed, so that every processor takes the same steps
_LEAST_SCALE = 0.01  # so that no example gets an infinite weight
_DECIMALS = 3


def _design(examples: Examples, week: int) -> tuple[Array, Array, Array]:
    """Collect the change in the log count by `week`, and the two sets of terms, from examples that observed it."""
    observed = [(now, later) for now, later in examples if not np.isnan(later[week])]
    change = np.array([to_log(later)[week] - now.level for now, later in observed])
    location_terms = np.array([now.location_terms(week) for now, _ in observed])
    scale_terms = np.array([now.scale_terms for now, _ in observed])
    return change, location_terms, scale_terms


def _location_scale(change: Array, location_terms: Array, scale_terms: Array) -> tuple[Array, Array, Array]:
    """Fit the slopes by median regression and the scale by non-negative least squares, weighting both by 1 / scale."""
    scale = np.ones(len(change))
    for _ in range(_ALTERNATIONS):
        median = QuantReg(change / scale, location_terms / scale[:, None])
        slopes = median.fit(q=0.5, p_tol=1e-6, max_iter=5000).params
        errors = change - location_terms @ slopes
        for _ in range(_REWEIGHTINGS):
            weights, _norm = nnls(scale_terms / scale[:, None], np.abs(errors) / scale)
            scale = np.maximum(scale_terms @ weights, _LEAST_SCALE)
    # Either sign: whether outbreaks tended up or down in the past is nothing to carry forward.
    quantiles = np.quantile([errors / scale, -errors / scale], QUANTILES)
    return slopes, weights, quantiles


def calibrate(examples: Examples, held_out: Examples) -> dict[str, list[list[float]]]:
    """Learn the slopes, scale weights and error quantiles, with a row for each horizon.

    A model errs more on places that it has not seen. So a constant is then added to its scale, such that its
    50 % intervals hold half of `held_out`.
    """
    learnt: dict[str, list[list[float]]] = {"slopes": [], "scale_weights": [], "error_quantiles": []}
    for week in range(MOST_WEEKS):
        slopes, weights, quantiles = _location_scale(*_design(examples, week))
        change, location_terms, scale_terms = _design(held_out, week)
        scale_to_cover = np.abs(change - location_terms @ slopes) / quantiles[QUANTILES == 0.75]
        shortfall = np.median(scale_to_cover - scale_terms @ weights)
        weights[0] += max(shortfall, 0)  # the first scale term is the constant
        for name, values in zip(learnt, (slopes, weights, quantiles), strict=True):
            learnt[name].append((values.round(_DECIMALS) + 0).tolist())  # adding 0 turns -0.0 into 0.0
    return learnt
