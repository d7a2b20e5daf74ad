"""Scores of quantile forecasts, as the forecast hubs define them."""

import numpy as np
from numpy.typing import ArrayLike

from verhulst._mathematics.arrays import Array
from verhulst._outbreak.forecasting.weeks import QUANTILES


def weighted_interval_score(
    quantiles: ArrayLike, observed: ArrayLike, levels: ArrayLike = QUANTILES
) -> Array:
    """Twice the mean pinball loss, which is the hubs' score when the levels are symmetric about the median.

    The last axis of `quantiles` runs over `levels`, by default the hubs' 23. Lower is better.
    """
    # scoringrules 0.11 adds half the median instead of half its error, so it is not used.
    errors, shares = np.asarray(observed, dtype=float)[..., None] - quantiles, np.asarray(levels)
    return 2 * np.maximum(shares * errors, (shares - 1) * errors).mean(axis=-1)


def scores(quantiles: Array, observed: Array) -> dict[str, Array]:
    """Every score of forecasts given as (forecast, quantile)."""
    low, quarter, median, three_quarters, high = quantiles[:, [1, 6, 11, 16, 21]].T
    below = np.where(quantiles <= observed[:, None], QUANTILES, 0).max(axis=1)
    above = np.where(quantiles >= observed[:, None], QUANTILES, 1).min(axis=1)
    return {
        "observed": observed,
        "low": low,
        "median": median,
        "high": high,
        "wis": weighted_interval_score(quantiles, observed),
        "log_wis": weighted_interval_score(np.log1p(quantiles), np.log1p(observed)),
        "covered_50": (quarter <= observed) & (observed <= three_quarters),
        "covered_95": (low <= observed) & (observed <= high),
        "bias": (observed < median) * (1 - 2 * below) + (observed > median) * (1 - 2 * above),
    }
