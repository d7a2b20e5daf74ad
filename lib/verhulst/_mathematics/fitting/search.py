"""Least squares on the totals, from many starts. Times and totals are scaled, as in `coordinates`."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from verhulst._mathematics.arrays import TINY, Array, Indices
from verhulst._mathematics.curves import MODELS
from verhulst._mathematics.fitting.coordinates import FIRST_SHAPE, U_END, Coordinates
from verhulst._mathematics.fitting.optimise import Residuals, levenberg_marquardt
from verhulst._mathematics.fitting.starts import one_more_wave, one_wave

_KEPT = 3  # the best fit with one more wave does not always grow from the best fit so far
_TIE = 1e-6  # sums of squares that differ by less than this share are equal
_STILL_BENDING = -3  # at an earlier u a logistic is an exponential, and shapes would feel no pull


def total_residuals(coordinates: Coordinates, t: Array, totals: Array) -> Residuals:
    """Residuals of the totals: of one series for all problems, or of one row of `totals` for each."""

    def residuals(thetas: Array, rows: Indices) -> tuple[Array, Array]:
        fitted, jacobian = coordinates.totals_and_jacobian(thetas, t)
        observed = totals if totals.ndim == 1 else totals[rows]
        return fitted - observed, jacobian

    return residuals


def growing_sums(coordinates: Coordinates, t: Array, totals: Array) -> Iterator[Array]:
    """The best distinct fits with one wave, best first; then with two waves; and so on."""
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
    """The best distinct fits with this many waves, best first."""
    return next(islice(growing_sums(coordinates, t, totals), waves - 1, None))


def quick_fits(coordinates: Coordinates, t: Array, series: Array, waves: int) -> Array:
    """A fit to each row of `series`, all in one batch. Less thorough than `best_fits`, for backtests.

    It stops before the minimum of a hard problem, so its path must not depend on rounding errors:
    the damping is isotropic, and starts that tie are taken in order.
    """
    # The starts are (series, start, parameter).
    if waves > 1:
        fewer = quick_fits(coordinates, t, series, waves - 1)
        pairs = zip(series, fewer, strict=True)
        starts = np.array([one_more_wave(coordinates, t, totals, theta[None]) for totals, theta in pairs])
    elif coordinates.model._shapes:  # shapes make a grid dear, and with all at 1 the curve is the logistic
        logistic = quick_fits(replace(coordinates, model=MODELS["logistic"]), t, series, 1)
        logistic[:, U_END] = np.maximum(logistic[:, U_END], _STILL_BENDING)
        starts = np.zeros((len(series), 1, coordinates.per_wave))
        starts[:, 0, :FIRST_SHAPE] = logistic
    else:
        starts = np.array([one_wave(coordinates, t, totals) for totals in series])

    bounds = coordinates.bounds(starts)
    residuals = total_residuals(coordinates, t, series.repeat(starts.shape[1], axis=0))
    all_starts = starts.reshape(-1, waves * coordinates.per_wave)
    rough, costs = levenberg_marquardt(residuals, all_starts, bounds, steps=6, isotropic=True)
    costs = costs.reshape(len(series), -1)
    first_lowest = np.argmax(costs <= costs.min(axis=1, keepdims=True) * (1 + _TIE), axis=1)
    best = rough.reshape(starts.shape)[np.arange(len(series)), first_lowest]

    residuals = total_residuals(coordinates, t, series)
    fits, _ = levenberg_marquardt(residuals, best, bounds, steps=30, tolerance=1e-5, isotropic=True)
    return fits
