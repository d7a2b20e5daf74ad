"""Two forecasts that any model should beat. Each returns quantiles as (horizon, quantile)."""

import numpy as np

from verhulst._mathematics.arrays import Array
from verhulst._outbreak.forecasting.weeks import QUANTILES, weekly


def _spread(series: Array, forecasts: Array, horizon: int) -> Array:
    """Quantiles of past errors, taken with either sign; scaled up from one week's if there are none yet."""
    errors = series[horizon:] - forecasts[:-horizon]
    if not len(errors):
        errors = horizon * (series[1:] - forecasts[:-1] if len(series) > 1 else series)
    return np.quantile([errors, -errors], QUANTILES)


def flat(totals: Array, weeks: int) -> Array:
    """Last week's count again, spread by all past changes over as many weeks."""
    counts = weekly(totals)
    return np.maximum([counts[-1] + _spread(counts, counts, h) for h in range(1, weeks + 1)], 0)


def damped_trend(totals: Array, weeks: int) -> Array:
    """Last week's growth in log(count + 5), within ±0.7, halves every week; spread by a year of its errors."""
    logs = np.log(weekly(totals) + 5)
    growth, rows = np.clip(np.diff(logs, prepend=logs[0]), -0.7, 0.7), []
    for h in range(1, weeks + 1):
        forecasts = logs + growth * (1 - 0.5**h)
        year = slice(-min(52 + h, max(len(logs) - 1, 2)), None)  # the first week has no growth to go on
        rows.append(forecasts[-1] + _spread(logs[year], forecasts[year], h))
    return np.maximum(np.exp(rows) - 5, 0)
