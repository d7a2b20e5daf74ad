"""How many waves the new cases support, by the Bayesian information criterion."""

import logging

import numpy as np

from verhulst.arrays import Array
from verhulst.fitting.coordinates import SPEED
from verhulst.fitting.likelihood import NewCases
from verhulst.fitting.maximum import maximise, variance_inflation
from verhulst.fitting.search import growing_sums

_STRONG_EVIDENCE = 6  # the fall in BIC that is usually called strong
# The rest are our choice.
MOST_WAVES = 8
_STEPS_PER_PARAMETER = 2  # the fewest, counting only steps with cases
_LARGEST_INFLATION = 3  # beyond it, correlated residuals more likely mean a missing wave
_LOOK_AHEAD = 2  # one more wave may not help where two do

_log = logging.getLogger("verhulst")


def _has_spike(data: NewCases, theta: Array) -> bool:
    """Tell whether any wave's fast phase is over within four reports. Such a wave only describes the reporting."""
    speeds = theta[SPEED :: data.coordinates.per_wave]
    u_per_report = speeds.max() * np.median(np.diff(data.edges))
    return bool(u_per_report > 1)  # the fast phase is from u = -2 to 2


def choose_waves(data: NewCases) -> int:
    """Add waves while the BIC clearly falls. Autocorrelated residuals raise the penalty for each."""
    per_wave = data.coordinates.per_wave
    most = min(MOST_WAVES, int(np.count_nonzero(data.counts)) // (_STEPS_PER_PARAMETER * per_wave))
    if most < 2:
        return 1
    bic_penalty = per_wave * np.log(data.used.sum())
    sums = growing_sums(data.coordinates, data.edges, data.totals_without_backlogs())
    chosen, best = 1, maximise(data, next(sums))
    for waves in range(2, most + 1):
        starts = next(sums)
        _log.info("Trying %d %s waves", waves, data.coordinates.model.name)
        rival = maximise(data, starts)
        inflation = min(variance_inflation(rival.residuals), _LARGEST_INFLATION)
        margin_per_wave = _STRONG_EVIDENCE + bic_penalty * (inflation - 1)
        clearly_better = rival.bic + (waves - chosen) * margin_per_wave < best.bic
        if clearly_better and not _has_spike(data, starts[0]):
            chosen, best = waves, rival
        elif waves - chosen >= _LOOK_AHEAD:
            break
    return chosen
