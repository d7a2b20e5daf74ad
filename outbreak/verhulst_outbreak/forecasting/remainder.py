"""The cases that the current wave has still to bring, as quantiles. Notebook 6 derives this.

It is a quantile regression. With W last week's count and R the cases to come, each quantile is

    ln(R + 5) = ln(W + 5) + coefficients . (1, what the averaged curves say, the missing rise).

`remainder_calibration.py` learns the coefficients from finished waves.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from verhulst._arrays import Array
from verhulst_outbreak.forecasting.averaging import AveragedCurves
from verhulst_outbreak.forecasting.scores import QUANTILES
from verhulst_outbreak.forecasting.waves import END_SHARE, CurrentWave, current_wave
from verhulst_outbreak.forecasting.weeks import from_log, to_log, usual_weeks

CALIBRATION = Path(__file__).with_name("remainder.json")


@cache
def learnt() -> dict[str, Any]:
    """The ``coefficients``, as (quantile, term), and their ``record`` on waves that they had not seen."""
    return json.loads(CALIBRATION.read_text())


def wave_of(totals: Array) -> CurrentWave:
    return current_wave(usual_weeks(totals))


def missing_rise(weekly: Array) -> float:
    """How far the wave is, in logs, from the tenfold rise that every finished wave has made.

    It fades as the count falls from its highest, since the wave is then less likely to be still rising.
    """
    logs = to_log(weekly)
    peak = logs.argmax()
    rise = logs[peak] - logs[: peak + 1].min()
    fall = logs[peak] - logs[-1]
    return float(max(-np.log(END_SHARE) - rise, 0) * np.exp(-2 * fall))


def terms(weekly: Array) -> Array:
    to_come = AveragedCurves.of(weekly).still_to_come(weekly.max(), END_SHARE)
    return np.array([1, to_come - to_log(weekly[-1]), missing_rise(weekly)])


def remainder(wave: CurrentWave, coefficients: Array) -> Array:
    if wave.is_over:
        return np.zeros(len(QUANTILES))
    log_multiples = np.sort(coefficients @ terms(wave.weekly))  # fitted one by one, quantiles can cross
    return from_log(to_log(wave.weekly[-1]) + log_multiples)
