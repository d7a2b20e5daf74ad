"""The rate method: regress the new cases per unit of time on the total before them."""

from itertools import product

import numpy as np
from scipy.optimize import least_squares, minimize_scalar

from verhulst._mathematics.curves import Array, Model
from verhulst._mathematics.errors import InputError


@np.errstate(all="ignore")
def fit_rate(model: Model, t: Array, totals: Array) -> Array:
    """The model's parameters."""
    before, new = totals[:-1], np.diff(totals) / np.diff(t)
    if len(np.unique(before[before > 0])) < len(model.parameters) - 1 or totals[-1] <= before[before > 0][0]:
        raise InputError("The total hardly changes, so the rate method has nothing to regress on.")
    unit = totals.max()

    def projected(point: Array) -> tuple[float, Array]:
        """The speed enters linearly, so solve for it and search over K and the shapes alone."""
        size, *shape = np.exp(point)
        curve = size * unit * model._slope(before / (size * unit), *shape)
        speed = np.fmax(curve @ new / (curve @ curve), 1e-12)
        return speed, np.nan_to_num(speed * curve - new, posinf=1e100, neginf=-1e100) / np.abs(new).max()

    def errors(point: Array) -> Array:
        return projected(point)[1]

    shapes = model._shapes
    bounds = np.log([[0.05, *(s.low for s in shapes)], [1e12, *(s.high for s in shapes)]])
    grid = np.log(list(product((0.9, 1.02, 1.2, 2, 10), *(shape.starts for shape in shapes))))
    starts = sorted(grid, key=lambda point: np.sum(errors(point) ** 2))[: 1 + len(shapes)]
    runs = [
        least_squares(errors, start, "3-point", bounds, ftol=1e-14, xtol=1e-12, gtol=1e-14, max_nfev=200)
        for start in starts
    ]
    best = min(runs, key=lambda run: run.cost).x
    size, *shape = np.exp(best)
    final_size, speed = size * unit, projected(best)[0]
    growth_rate = float(speed * model._rate_per_speed(final_size, *shape))

    # The regression knows no time. Slide its solution along the axis until it best fits the totals.
    def misfit(peak: float) -> float:
        return float(np.sum((model.total(t, final_size, growth_rate, peak, *shape) - totals) ** 2))

    peaks = np.concatenate([np.linspace(t[0], t[-1], 15), t[-1] + np.geomspace(0.1, 40, 25) / speed])
    peaks = np.concatenate([t[0] - np.geomspace(10, 0.3, 4) / speed, peaks])
    i = int(np.clip(np.argmin([misfit(peak) for peak in peaks]), 1, len(peaks) - 2))
    peak = minimize_scalar(misfit, bounds=(peaks[i - 1], peaks[i + 1]), options={"xatol": 1e-8}).x
    return np.array([final_size, growth_rate, peak, *shape])
