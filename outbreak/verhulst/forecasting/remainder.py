"""The cases that the current wave has still to bring, as quantiles. Notebook 6 derives this.

It is a quantile regression. With W last week's count and R the cases to come, each quantile is

    ln(R + 5) = ln(W + 5) + coefficients . (1, what the averaged curves say),

and from the median up, no less than the forecast of the next four weeks.
`remainder_calibration.py` learns the coefficients from finished waves.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from verhulst.arrays import Array
from verhulst.forecasting.averaging import AveragedCurves
from verhulst.forecasting.scores import QUANTILES
from verhulst.forecasting.trend import calibrated_trend
from verhulst.forecasting.waves import END_SHARE, CurrentWave
from verhulst.forecasting.weeks import from_log, to_log

CALIBRATION = Path(__file__).with_name("remainder.json")
WEEKS_AHEAD = 4  # of the forecast that stands beside the outlook
_DAYS_AVERAGED = 3


@cache
def learnt() -> dict[str, Any]:
    """Load the ``coefficients``, as (quantile, term), and their ``record`` on waves that they had not seen."""
    return json.loads(CALIBRATION.read_text())


def level_and_terms(wave: CurrentWave) -> tuple[float, Array]:
    """Compute ln(W + 5) and the regression's terms, as means over three days so that a late report causes no jump."""
    recent = [wave.weekly(days_ago) for days_ago in range(_DAYS_AVERAGED)]
    level = np.mean([to_log(weekly[-1]) for weekly in recent])
    curves = map(AveragedCurves.of, recent)
    to_come = np.mean([curve.still_to_come(wave.highest_week, END_SHARE) for curve in curves])
    return float(level), np.array([1, to_come - level])


def remainder(wave: CurrentWave, totals: Array, reported_daily: bool, coefficients: Array) -> Array:
    if wave.is_over:
        return np.zeros(len(QUANTILES))
    level, terms = level_and_terms(wave)
    log_multiples = np.sort(coefficients @ terms)  # fitted one by one, quantiles can cross
    next_weeks = calibrated_trend(totals, WEEKS_AHEAD, reported_daily).sum(axis=0)
    next_weeks[QUANTILES < 0.5] = 0  # the wave may end sooner, and users rely on the low end as a floor
    return np.maximum(from_log(level + log_multiples), next_weeks)
