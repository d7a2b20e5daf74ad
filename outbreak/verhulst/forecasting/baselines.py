"""Two forecasts that any model should beat. Each returns quantiles as (horizon, quantile)."""

import numpy as np

from verhulst.arrays import Array
from verhulst.forecasting.scores import QUANTILES
from verhulst.forecasting.weeks import from_log, to_log, weekly_counts

# A baseline is fixed beforehand, and not tuned.
_LARGEST_GROWTH = 0.7  # in the log of a week's count: about a doubling
_DAMPING = 0.5  # the share of the growth that is left a week later
_WEEKS_OF_ERRORS = 52


def _error_quantiles(series: Array, forecasts: Array, horizon: int) -> Array:
    """Take quantiles of the errors of past `forecasts`, each made `horizon` weeks before, with either sign."""
    if len(series) > horizon:
        errors = series[horizon:] - forecasts[:-horizon]
    elif len(series) > 1:  # none has come due yet, so scale up the errors one week on
        errors = horizon * (series[1:] - forecasts[:-1])
    else:
        errors = horizon * series
    return np.quantile([errors, -errors], QUANTILES)


def flat(totals: Array, weeks: int) -> Array:
    """Forecast last week's count again, with the spread of all past changes over as many weeks."""
    counts = weekly_counts(totals)
    quantiles = [counts[-1] + _error_quantiles(counts, counts, horizon) for horizon in range(1, weeks + 1)]
    return np.maximum(quantiles, 0)


def damped_trend(totals: Array, weeks: int) -> Array:
    """Forecast that last week's growth in the log count halves every week, with the spread of a year's errors."""
    logs = to_log(weekly_counts(totals))
    growth = np.clip(np.diff(logs, prepend=logs[0]), -_LARGEST_GROWTH, _LARGEST_GROWTH)
    usable = max(len(logs) - 1, 2)  # the first week has no growth to go on, so drop it if it can be spared
    quantiles = []
    for horizon in range(1, weeks + 1):
        carried = sum(_DAMPING**week for week in range(1, horizon + 1))
        forecasts = logs + carried * growth
        recent = min(_WEEKS_OF_ERRORS + horizon, usable)
        quantiles.append(forecasts[-1] + _error_quantiles(logs[-recent:], forecasts[-recent:], horizon))
    return from_log(np.array(quantiles))
