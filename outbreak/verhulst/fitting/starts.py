"""Starting values, so that the user need give none. Times and totals are scaled, as in `coordinates`.

The grids are our choice. They only have to put one start in the basin of the best fit.
"""

from itertools import product

import numpy as np

from verhulst.arrays import Array
from verhulst.fitting.coordinates import FIRST_SHAPE, LOG_HEIGHT, Coordinates

_RISE = 4  # a logistic wave goes from 12 % to 88 % while u advances by this much
_PEAK_SHARES = np.linspace(0.1, 0.9, 5)  # try a peak where the total reaches each of these
_PEAK_TIMES = [-0.3, 0.25, 0.5, 0.75, 1, 1.3]  # and at these times, before and after the data too
_ADDED_SHARES = np.linspace(0.05, 0.95, 5)  # the same for a wave that is added
_ADDED_TIMES = [0.5, 0.8, 1.0]
_ADDED_SPEEDS = 6, 20  # times the number of waves
_ADDED_HEIGHT = 0.05
_NO_HEIGHT, _NO_CURVE = 1e-9, 1e-200  # floors, for a curve that is 0 wherever there are cases


def _times_of_shares(t: Array, totals: Array, shares: Array) -> Array:
    """Find when the series first reaches each share of its rise."""
    rising = np.maximum.accumulate(totals)
    levels = rising[0] + shares * (rising[-1] - rising[0])
    return t[np.minimum(np.searchsorted(rising, levels), len(t) - 1)]


def one_wave(coordinates: Coordinates, t: Array, totals: Array) -> Array:
    """Make starts for one wave: for each of six speeds, the best point on a grid of peak times and shapes."""
    peaks = [*_times_of_shares(t, totals, _PEAK_SHARES), *_PEAK_TIMES]
    log_shapes = [np.log(shape.starts) for shape in coordinates.model.shapes]
    rise_in_one_step = _RISE / np.median(np.diff(t))
    speeds = np.geomspace(2, max(rise_in_one_step, 40), 6)
    choices = product(speeds, peaks, *log_shapes)
    grid = np.array([[0, speed, speed * (1 - peak), *shape] for speed, peak, *shape in choices])
    grid = np.clip(grid, *coordinates.bounds(grid))

    # The height enters linearly, so a regression through the origin gives it.
    curves = coordinates.totals(grid, t)
    squares = np.maximum(np.vecdot(curves, curves), _NO_CURVE)
    heights = np.maximum(curves @ totals / squares, _NO_HEIGHT)
    grid[:, LOG_HEIGHT] = np.log(heights)
    costs = np.sum((heights[:, None] * curves - totals) ** 2, axis=1)

    best = costs.reshape(len(speeds), -1).argmin(axis=1)
    by_speed = grid.reshape(len(speeds), -1, coordinates.per_wave)
    return by_speed[np.arange(len(speeds)), best]


def one_more_wave(coordinates: Coordinates, t: Array, totals: Array, fits: Array) -> Array:
    """Make starts with one wave more than `fits`: space all evenly, split one in two, or add one anywhere."""
    count = fits.shape[1] // coordinates.per_wave + 1
    log_shapes = [0.0] * (coordinates.per_wave - FIRST_SHAPE)

    def wave(height: float, speed: float, peak: float) -> list[float]:
        return [np.log(height), speed, speed * (1 - peak), *log_shapes]

    def evenly_spaced() -> Array:
        marks = _times_of_shares(t, totals, np.linspace(0.02, 0.98, 2 * count + 1))
        edges, peaks = marks[::2], marks[1::2]
        speeds = _RISE / np.maximum(np.diff(edges), np.diff(t).min())
        return np.ravel([wave(1 / count, speed, peak) for speed, peak in zip(speeds, peaks, strict=True)])

    def split(theta: Array) -> list[Array]:
        waves = theta.reshape(-1, coordinates.per_wave)
        starts = []
        for i, (log_height, speed, u_end, *_) in enumerate(waves):
            peak = min(1 - u_end / speed, 1)
            gap = min(1 / speed, 0.25)
            halves = [wave(np.exp(log_height) / 2, 1.5 * speed, at) for at in (peak - gap, peak + gap)]
            starts.append(np.append(np.delete(waves, i, axis=0), halves))
        return starts

    def added(theta: Array) -> list[Array]:
        peaks = [*_times_of_shares(t, totals, _ADDED_SHARES), *_ADDED_TIMES]
        waves = [wave(_ADDED_HEIGHT, speed * count, peak) for peak, speed in product(peaks, _ADDED_SPEEDS)]
        waves.append(wave(height=1e-10, speed=10, peak=0.5))  # as good as none: more waves never fit worse
        return [np.append(theta, new) for new in waves]

    best, *others = fits
    starts = [evenly_spaced(), *split(best), *added(best)]
    for theta in others:
        starts += split(theta)
    return np.array(starts)
