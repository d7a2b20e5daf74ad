"""The best sum of waves through a series of totals, found with no starting values."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from verhulst._mathematics.curves import MODELS, Array
from verhulst._mathematics.fitting.optimise import Residuals, Rows, descend
from verhulst._mathematics.fitting.waves import Waves

_KEPT = 3  # the best fit with one more wave does not always grow from the best fit so far
_TIE = 1e-6  # sums of squares that differ by less than this share are equal


def squares(waves: Waves, t: Array, totals: Array) -> Residuals:
    """Residuals of the totals: one series for all rows, or one series a row."""

    def residuals(theta: Array, rows: Rows) -> tuple[Array, Array]:
        values, jacobian = waves.totals(theta, t)
        return values - (totals if totals.ndim == 1 else totals[rows]), jacobian

    return residuals


def _reaching(t: Array, totals: Array, shares: Array) -> Array:
    """When the series reaches each share of its rise."""
    rising = np.maximum.accumulate(totals)
    return t[np.minimum(np.searchsorted(rising, rising[0] + shares * (rising[-1] - rising[0])), len(t) - 1)]


def _first_wave(waves: Waves, t: Array, totals: Array) -> Array:
    """The best point of a grid of peak times and shapes, for each speed. The height is solved exactly."""
    peaks = np.concatenate([_reaching(t, totals, np.linspace(0.1, 0.9, 5)), [-0.3, 0.25, 0.5, 0.75, 1, 1.3]])
    shapes = list(product(*(np.log(shape.starts) for shape in waves.model._shapes)))
    speeds = np.geomspace(2, max(4 / np.median(np.diff(t)), 40), 6)
    grid = np.array([[0, s, s * (1 - peak), *shape] for s in speeds for peak in peaks for shape in shapes])
    grid = np.clip(grid, *waves.bounds(1))
    curves = waves.each(grid, t)[:, 0]
    heights = np.maximum(curves @ totals / np.maximum(np.vecdot(curves, curves), 1e-200), 1e-9)
    grid[:, 0] = np.log(heights)
    errors = ((heights[:, None] * curves - totals) ** 2).sum(axis=1).reshape(len(speeds), -1)
    return grid.reshape(len(speeds), -1, waves.size)[np.arange(len(speeds)), errors.argmin(axis=1)]


def _one_more_wave(waves: Waves, t: Array, totals: Array, fits: Array) -> Array:
    """Starts with one wave more than `fits`: add one anywhere, split one in two, or space all evenly."""
    count = fits.shape[1] // waves.size + 1
    plain = [0.0] * (waves.size - 3)

    def wave(height: float, speed: float, peak: float) -> list[float]:
        return [np.log(height), speed, speed * (1 - peak), *plain]

    edges = _reaching(t, totals, np.linspace(0.02, 0.98, 2 * count + 1))
    widths = np.maximum(edges[2::2] - edges[:-2:2], np.diff(t).min())
    starts = [np.ravel([wave(1 / count, 4 / w, peak) for w, peak in zip(widths, edges[1::2], strict=True)])]
    for rank, theta in enumerate(fits):
        old = theta.reshape(-1, waves.size)
        for i, (height, speed, u_end, *_) in enumerate(old):
            peak, gap = min(1 - u_end / speed, 1), min(1 / speed, 0.25)
            halves = [wave(np.exp(height) / 2, 1.5 * speed, peak + side * gap) for side in (-1, 1)]
            starts.append(np.concatenate([np.delete(old, i, axis=0).ravel(), *halves]))
        if rank == 0:
            places = [*_reaching(t, totals, np.linspace(0.05, 0.95, 5)), 0.5, 0.8, 1.0]
            starts += [np.append(theta, wave(0.05, s * count, at)) for at in places for s in (6, 20)]
            starts.append(np.append(theta, wave(1e-10, 10, 0.5)))  # so that more waves never fit worse
    return np.array(starts)


def best_fits(waves: Waves, t: Array, totals: Array) -> Iterator[Array]:
    """The best distinct fits with one wave, best first; then with two waves; and so on."""
    residuals, starts = squares(waves, t, totals), _first_wave(waves, t, totals)
    while True:
        bounds = waves.bounds(starts.shape[1] // waves.size)
        rough, costs = descend(residuals, starts, bounds, steps=40, tolerance=1e-6)
        _, distinct = np.unique(np.round(np.log(costs + 1e-300), 3), return_index=True)
        fits, costs = descend(residuals, rough[distinct[:_KEPT]], bounds, steps=300)
        fits = fits[np.argsort(costs, kind="stable")]
        yield fits
        starts = _one_more_wave(waves, t, totals, fits)


def _first_lowest(costs: Array) -> Rows:
    """In each row, the first cost that is the lowest but for rounding errors."""
    lowest = costs.min(axis=1, keepdims=True)
    return np.argmax(costs <= lowest * (1 + _TIE), axis=1)


def quick_fits(waves: Waves, t: Array, totals: Array, count: int) -> Array:
    """A fit to each row of `totals`, all in one batch. Less thorough than `best_fits`, for backtests.

    It stops before the minimum of a hard problem, so its path must not depend on rounding errors:
    the damping is isotropic, and starts that tie are taken in order.
    """
    if waves.model._shapes:  # shapes make a grid dear, and with all of them at 1 the curve is the logistic
        simple = quick_fits(replace(waves, model=MODELS["logistic"]), t, totals, 1)
        simple[:, 2] = np.maximum(simple[:, 2], -3)
        starts = np.pad(simple, [(0, 0), (0, waves.size - 3)])[:, None]
    else:
        starts = np.array([_first_wave(waves, t, row) for row in totals])
    for n in range(1, count + 1):
        each, flat = starts.shape[1], starts.reshape(-1, n * waves.size)
        bounds = waves.bounds(n)
        from_every_start = squares(waves, t, totals.repeat(each, axis=0))
        rough, costs = descend(from_every_start, flat, bounds, steps=6, isotropic=True)
        best = rough[each * np.arange(len(totals)) + _first_lowest(costs.reshape(-1, each))]
        fits, _ = descend(squares(waves, t, totals), best, bounds, steps=30, tolerance=1e-5, isotropic=True)
        if n < count:
            starts = np.array(
                [_one_more_wave(waves, t, *pair) for pair in zip(totals, fits[:, None], strict=True)]
            )
    return fits
