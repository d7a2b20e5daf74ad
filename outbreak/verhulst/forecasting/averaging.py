"""Logistic curves, averaged over all the parameters that the last weeks allow. Notebook 6 derives this.

A curve is K expit(phase + speed t), with t in weeks from now. We try a grid of speeds and phases, give each
the K that suits it best, and weigh it by how well it then fits.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from verhulst.arrays import Array
from verhulst.forecasting.weeks import PSEUDOCOUNT, to_log

# Our choices. docs/outlook.md says on which data they were made.
_WEEKS_FITTED = 6
_NOISE = 0.08  # of last week's log count, beyond Poisson's
_NOISE_GROWTH = 1.3  # for each week further back, since a real wave follows one curve only for a while
_FREEDOM = 4  # of Student's t, whose heavy tails allow for a noisier series
_SPEED, _PHASE = np.reshape(np.meshgrid(np.geomspace(0.1, 2.2, 16), np.linspace(-4, 4, 33)), (2, -1))


def _log_shares(week_ends: Array) -> Array:
    """Compute the log of the share of K that falls in each week, as (curve, week)."""
    reached = expit(_PHASE[:, None] + _SPEED[:, None] * week_ends)
    return np.log(np.diff(reached))


_PAST = _log_shares(np.arange(-_WEEKS_FITTED, 1.0))


@dataclass(frozen=True)
class AveragedCurves:
    """A size and a weight for each curve of the grid. The weights add up to 1."""

    sizes: Array
    weights: Array

    @classmethod
    def of(cls, weekly: Array) -> "AveragedCurves":
        counts = weekly[-_WEEKS_FITTED:]
        n = len(counts)
        weeks_back = np.arange(n)[::-1]
        variance = (_NOISE * _NOISE_GROWTH**weeks_back) ** 2 + 1 / (counts + PSEUDOCOUNT)

        implied = to_log(counts) - _PAST[:, -n:]  # the ln K that each week asks of each curve
        log_sizes = np.average(implied, axis=1, weights=1 / variance)
        chi_squared = (implied - log_sizes[:, None]) ** 2 @ (1 / variance)
        likelihood = (1 + chi_squared / _FREEDOM) ** (-(n - 1 + _FREEDOM) / 2)
        return cls(np.exp(log_sizes), likelihood / likelihood.sum())

    def next_weeks(self, weeks: int) -> Array:
        """Average the curves' log counts for each of the next weeks."""
        log_counts = np.log(self.sizes)[:, None] + _log_shares(np.arange(weeks + 1.0))
        return np.dot(self.weights, log_counts)

    def still_to_come(self, highest_week: float, end_share: float) -> float:
        """Average the curves' logs of the cases to come, until a week's count is down to `end_share` of the peak."""
        own_peak = self.sizes * _SPEED / 4
        peak = np.maximum(highest_week, np.where(_PHASE < 0, own_peak, 0))
        # At the share x the weekly count is own_peak * 4 x (1 - x). Take the later root.
        last_rate = np.minimum(end_share * peak / own_peak, 1)
        share_at_end = (1 + np.sqrt(1 - last_rate)) / 2
        to_come = self.sizes * np.maximum(share_at_end - expit(_PHASE), 0)
        return float(self.weights @ to_log(to_come))
