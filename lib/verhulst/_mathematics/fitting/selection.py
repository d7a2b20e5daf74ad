"""How many waves the new cases support."""

import logging
from itertools import islice

import numpy as np

from verhulst._mathematics.fitting.likelihood import Likeliest, NewCases, maximise
from verhulst._mathematics.fitting.search import best_fits

MOST_WAVES = 8
_STRONG = 6  # the fall in BIC that is usually called strong evidence

_log = logging.getLogger("verhulst")


def likeliest(data: NewCases, count: int, poisson: bool = False, tolerance: float = 1e-7) -> Likeliest:
    """The maximum of the likelihood with `count` waves, starting from the least-squares fits."""
    starts = next(islice(best_fits(data.waves, data.edges, data.smooth_totals()), count - 1, None))
    return maximise(data, starts, poisson, tolerance)


def _has_spike(data: NewCases, theta: np.ndarray) -> bool:
    """A wave whose fast phase is over within four reports describes the reporting, not the outbreak."""
    return bool(theta[1 :: data.waves.size].max() * np.median(np.diff(data.edges)) > 1)


def choose_waves(data: NewCases) -> int:
    """Add waves while the BIC clearly falls, looking two ahead. Streaks in the residuals raise the price."""
    size, n = data.waves.size, data.used.sum()
    most = min(MOST_WAVES, int(np.count_nonzero(data.counts)) // (2 * size))
    if most < 2:
        return 1
    fits = best_fits(data.waves, data.edges, data.smooth_totals())
    chosen, best = 1, maximise(data, next(fits))
    for count, starts in zip(range(2, most + 1), fits, strict=False):
        _log.info("Trying %d %s waves", count, data.waves.model.name)
        rival = maximise(data, starts)
        surcharge = (count - chosen) * (_STRONG + size * np.log(n) * (min(rival.streaks, 3) - 1))
        if rival.bic + surcharge < best.bic and not _has_spike(data, starts[0]):
            chosen, best = count, rival
        elif count - chosen >= 2:
            break
    return chosen
