"""Simulate a fitted outbreak again and again, and refit every copy in one batch."""

from dataclasses import replace

import numpy as np

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.fitting.likelihood import NewCases
from verhulst._mathematics.fitting.optimise import descend
from verhulst._mathematics.fitting.search import squares
from verhulst._mathematics.fitting.waves import Waves

_CELLS = 40_000  # rows times points in a batch: more, and its arrays fall out of the processor's cache


def simulate(t: Array, totals: Array, curve: Array, free: int, draws: int, seed: int | None) -> Array:
    """Totals as (draw, time), whose new cases scatter about the curve's as widely as the real ones do."""
    means, steps = np.maximum(np.diff(curve), 0), np.diff(t) / np.median(np.diff(t))
    squared = np.sum((np.diff(totals) - means) ** 2) * len(means) / max(free, 1)
    dispersion = max((squared - means.sum()) / max(np.sum(means**2 / steps), 1e-300), 1e-12)
    rng, size = np.random.default_rng(seed), steps / dispersion
    new = rng.poisson(rng.standard_gamma(size, (draws, len(means))) * (means / size))
    return np.hstack([np.full((draws, 1), np.round(curve[0])), new]).cumsum(axis=1)


def refit(waves: Waves, t: Array, copies: Array, theta: Array, dispersion: float | None) -> Array:
    """Each copy's theta, from `theta` as a start: by least squares, or by likelihood at this dispersion."""
    bounds, ends = waves.bounds(len(theta) // waves.size), []
    (curve,), (jacobian,) = waves.totals(theta[None], waves.scaled(t))
    inverse = np.linalg.pinv(jacobian)
    for batch in np.array_split(copies, min(len(copies), 1 + copies.size // _CELLS)):
        starts = np.tile(theta, (len(batch), 1))
        if dispersion is None:
            # All copies share a start, so one product gives their first steps. Long ones are left to the search.
            steps = (batch / waves.unit - curve) @ inverse
            starts += steps * (np.abs(steps) < 0.5 * (1 + np.abs(theta))).all(axis=1, keepdims=True)
            residuals = squares(waves, waves.scaled(t), batch / waves.unit)
        else:
            data = NewCases.of(waves, t, batch[0], skip_backlogs=False)
            residuals = replace(data, counts=np.diff(batch)).deviances(dispersion)
        ends.append(descend(residuals, starts, bounds, tolerance=1e-10)[0])
    return np.vstack(ends)
