"""Least squares on the totals, from many starts. Times and totals are scaled, as in `coordinates`."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from verhulst.arrays import TINY, Array, Indices
from verhulst.fitting.coordinates import Coordinates
from verhulst.fitting.optimise import Residuals, levenberg_marquardt
from verhulst.fitting.starts import one_more_wave, one_wave

_KEPT = 3  # the best fit with one more wave does not always grow from the best fit so far


def total_residuals(coordinates: Coordinates, t: Array, totals: Array) -> Residuals:
    """Build the residuals of the totals: of one series for all problems, or of one row of `totals` for each."""

    def residuals(thetas: Array, rows: Indices) -> tuple[Array, Array]:
        fitted, jacobian = coordinates.totals_and_jacobian(thetas, t)
        observed = totals if totals.ndim == 1 else totals[rows]
        return fitted - observed, jacobian

    return residuals


def growing_sums(coordinates: Coordinates, t: Array, totals: Array) -> Iterator[Array]:
    """Yield the best distinct fits with one wave, best first; then those with two waves; and so on."""
    residuals = total_residuals(coordinates, t, totals)
    starts = one_wave(coordinates, t, totals)
    while True:
        bounds = coordinates.bounds(starts)
        rough, costs = levenberg_marquardt(residuals, starts, bounds, steps=40, tolerance=1e-6)
        # Costs that agree to 0.1 % are taken for one minimum. np.unique also sorts them.
        _, distinct = np.unique(np.log(costs + TINY).round(3), return_index=True)
        fits, costs = levenberg_marquardt(residuals, rough[distinct[:_KEPT]], bounds, steps=300)
        fits = fits[np.argsort(costs, kind="stable")]
        yield fits
        starts = one_more_wave(coordinates, t, totals, fits)


def best_fits(coordinates: Coordinates, t: Array, totals: Array, waves: int) -> Array:
    """Find the best distinct fits with this many waves, best first."""
    return next(islice(growing_sums(coordinates, t, totals), waves - 1, None))
