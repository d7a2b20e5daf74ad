"""What the values alone say of their kind."""

from dataclasses import dataclass

import numpy as np

from verhulst._arrays import Array
from verhulst._oddities import (
    LEAST_FINAL_LEVEL,
    LEVEL_DEEPEST_DIP,
    RARE_FALL_SHARE,
    could_be_rising_new_cases,
)
from verhulst.series import are_counts, without_rounding_steps
from verhulst_outbreak.reading.request import CUMULATIVE, INCIDENT

# All of these are rules of thumb, chosen by trial on publishers' files. A "fall share" is the share of
# the changes that are falls, and a "final level" is the last value as a share of the highest.

# Final zeros are a total that is no longer reported, if the counts before them are this many and this high.
_DISCONTINUED_MIN_COUNTS = 5
_DISCONTINUED_MIN_FINAL_LEVEL = 0.9

# Totals are sometimes revised downwards: rarely, or once in a long series, or by little.
_SINGLE_FALL_MIN_STEPS = 8
_SMALL_FALL_SHARE = 0.2
_SMALL_FALL_SIZE = 0.1  # the median fall, as a share of the value before it

# New cases fall often, or less often but to well below their peak.
_INCIDENT_MIN_FALLS = 2
_FREQUENT_FALL_SHARE = 0.25
_PAST_PEAK_FALL_SHARE = 0.1
_PAST_PEAK_FINAL_LEVEL = 0.5

# A noisy level rises to a plateau.
_LEVEL_MIN_RISE = 0.5  # of the highest value
_LEVEL_MIN_PLATEAU = 5  # values
NOISE_BELOW_ZERO = 0.05  # of the highest value. A reading less its blank may be so far below zero
NOISY_LEVEL = "they rise and only wobble, as a measured level does"


@dataclass(frozen=True)
class Verdict:
    kind: str | None  # None if the evidence does not tell
    reason: str
    is_thin: bool = False  # the other kind is quite possible


def _is_noisy_level(values: Array) -> bool:
    """It rises by far more than it ever dips. Whole counts must also have levelled off."""
    highest, spread = values.max(), np.ptp(values)
    deepest_dip = np.max(np.maximum.accumulate(values) - values)
    rises = spread > _LEVEL_MIN_RISE * highest and deepest_dip < LEVEL_DEEPEST_DIP * spread
    plateau = np.count_nonzero(values > highest - LEVEL_DEEPEST_DIP * spread)
    has_levelled_off = plateau >= max(_LEVEL_MIN_PLATEAU, len(values) / 5)
    return bool(
        rises and values.min() > -NOISE_BELOW_ZERO * highest and (has_levelled_off or not are_counts(values))
    )


def _without_discontinued_end(values: Array) -> Array:
    reported = np.trim_zeros(values, "b")
    if np.count_nonzero(reported) < _DISCONTINUED_MIN_COUNTS:
        return values
    stops_near_peak = reported[-1] >= _DISCONTINUED_MIN_FINAL_LEVEL * reported.max()
    return reported if stops_near_peak else values


def evidence_of_values(values: Array) -> Verdict:
    if (values < 0).any():
        if not are_counts(values) and _is_noisy_level(values):
            return Verdict(CUMULATIVE, NOISY_LEVEL, is_thin=True)
        return Verdict(INCIDENT, "some are negative")

    values = _without_discontinued_end(values)
    steps = np.diff(without_rounding_steps(values))
    is_fall = steps < 0
    n_falls = np.count_nonzero(is_fall)
    if n_falls == 0:
        return Verdict(CUMULATIVE, "they never fall", could_be_rising_new_cases(values))

    fall_sizes = -steps[is_fall] / values[:-1][is_fall]
    fall_share = n_falls / np.count_nonzero(steps)
    final_level = values[-1] / values.max()

    rare_falls = fall_share <= RARE_FALL_SHARE
    single_fall = n_falls == 1 and len(steps) >= _SINGLE_FALL_MIN_STEPS
    small_falls = fall_share <= _SMALL_FALL_SHARE and np.median(fall_sizes) <= _SMALL_FALL_SIZE
    like_revisions = rare_falls or single_fall or small_falls
    ends_in_decline = len(steps) > 2 and is_fall[-2:].all()
    if like_revisions and final_level >= LEAST_FINAL_LEVEL and not ends_in_decline:
        return Verdict(CUMULATIVE, "they rarely fall", could_be_rising_new_cases(values))
    if n_falls >= _INCIDENT_MIN_FALLS and _is_noisy_level(values):
        return Verdict(CUMULATIVE, NOISY_LEVEL, is_thin=True)

    frequent_falls = fall_share >= _FREQUENT_FALL_SHARE
    past_peak = fall_share > _PAST_PEAK_FALL_SHARE and final_level < _PAST_PEAK_FINAL_LEVEL
    if n_falls >= _INCIDENT_MIN_FALLS and (frequent_falls or past_peak):
        return Verdict(INCIDENT, "they rise and fall")
    return Verdict(None, "they fall too often for totals, and too seldom for new cases")
