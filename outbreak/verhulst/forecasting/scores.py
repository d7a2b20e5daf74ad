"""Scores of quantile forecasts, as the forecast hubs define them."""

import numpy as np
from numpy.typing import ArrayLike

from verhulst.arrays import Array

QUANTILES = np.array([0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99])  # the hubs' 23 levels


def weighted_interval_score(
    quantiles: ArrayLike, observed: ArrayLike, levels: ArrayLike = QUANTILES
) -> Array:
    """Score quantile forecasts by twice their mean pinball loss.

    This is the hubs' score when the levels are symmetric about the median.

    The pinball loss of a quantile q at level p is ``p (y - q)`` if the observed y is above it, and
    ``(1 - p) (q - y)`` if below.

    Parameters
    ----------
    quantiles : array_like
        Forecasts, whose last axis runs over `levels`.
    observed : array_like
        What happened, for each forecast.
    levels : array_like
        By default the hubs' 23, from 0.01 to 0.99.

    Returns
    -------
    ndarray
        A score for each forecast, in the units of the counts. Lower is better.

    Examples
    --------
    A forecast that is certain of one value scores its absolute error.

    >>> from verhulst.forecasting import weighted_interval_score
    >>> float(weighted_interval_score([10, 10, 10], observed=14, levels=[0.25, 0.5, 0.75]))
    4.0
    """
    # scoringrules 0.11 adds half the median instead of half its error, so it is not used.
    errors = np.asarray(observed, dtype=float)[..., None] - quantiles
    p = np.asarray(levels)
    pinball_loss = np.maximum(p * errors, (p - 1) * errors)
    return 2 * pinball_loss.mean(axis=-1)


def scores(quantiles: Array, observed: Array, case_size: float = 1) -> dict[str, Array]:
    """Compute every score of forecasts given as (forecast, quantile)."""
    at = dict(zip(QUANTILES, quantiles.T, strict=True))
    # The bias is 1 - 2 p, where p is the nearest level beyond the observed value, seen from the median.
    level_below = np.where(quantiles <= observed[:, None], QUANTILES, 0).max(axis=1)
    level_above = np.where(quantiles >= observed[:, None], QUANTILES, 1).min(axis=1)
    level = np.select([observed < at[0.5], observed > at[0.5]], [level_below, level_above], default=0.5)
    return {
        "observed": observed,
        "low": at[0.025],
        "median": at[0.5],
        "high": at[0.975],
        "wis": weighted_interval_score(quantiles, observed),
        "log_wis": weighted_interval_score(np.log1p(quantiles / case_size), np.log1p(observed / case_size)),
        "covered_50": (at[0.25] <= observed) & (observed <= at[0.75]),
        "covered_95": (at[0.025] <= observed) & (observed <= at[0.975]),
        "bias": 1 - 2 * level,
    }
