"""The rate method: regress the new cases per unit of time on the total before them."""

from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.optimize import least_squares, minimize_scalar

from verhulst import InputError
from verhulst.arrays import Array
from verhulst.curves import Model

# Our grids and bounds. Final sizes are multiples of the largest total.
_FIRST_SIZES = 0.9, 1.02, 1.2, 2, 10
_SIZE_BOUNDS = 0.05, 1e12
_SLOWEST = 1e-12  # every curve rises
_OVERFLOWED = 1e100  # stands in for an infinite residual, and can still be squared
_U_BEFORE_DATA = np.geomspace(10, 0.3, 4)  # how far from the data a peak is looked for
_U_AFTER_DATA = np.geomspace(0.1, 40, 25)
_PEAKS_WITHIN_DATA = 15


@np.errstate(all="ignore")
def fit_rate(model: Model, t: Array, totals: Array) -> Array:
    """Fit the model's parameters by variable projection: search over K and the shapes, and solve for the speed."""
    before = totals[:-1]
    new = np.diff(totals) / np.diff(t)
    begun = before[before > 0]
    if len(np.unique(begun)) < len(model.parameters) - 1 or totals[-1] <= begun[0]:
        raise InputError("The total hardly changes, so the rate method has nothing to regress on.")
    unit = totals.max()

    def regress(logs: Array) -> tuple[float, Array]:
        """Solve for the best speed at these logs of the size and the shapes. Return it, and the fitted new cases."""
        size, *shape = np.exp(logs)
        curve = size * unit * model.slope(before / (size * unit), *shape)
        speed = np.fmax(curve @ new / (curve @ curve), _SLOWEST)
        return speed, speed * curve

    def residuals(logs: Array) -> Array:
        _, fitted = regress(logs)
        return np.nan_to_num(fitted - new, posinf=_OVERFLOWED, neginf=-_OVERFLOWED) / np.abs(new).max()

    logs = _search(model, residuals)
    speed, _ = regress(logs)
    size, *shape = np.exp(logs)
    final_size = size * unit
    growth_rate = float(speed * model.rate_per_speed(final_size, *shape))

    # The regression knows no time. Slide its solution along the axis until it best fits the totals.
    def cost(peak_time: float) -> float:
        return float(np.sum((model.total(t, final_size, growth_rate, peak_time, *shape) - totals) ** 2))

    return np.array([final_size, growth_rate, _best_peak_time(cost, t, speed), *shape])


def _search(model: Model, residuals: Callable[[Array], Array]) -> Array:
    """Run least squares from the best point of a grid, and from one more for each shape. Return the best result."""
    shapes = model.shapes
    bounds = np.log([_SIZE_BOUNDS, *((shape.low, shape.high) for shape in shapes)]).T
    grid = np.log(list(product(_FIRST_SIZES, *(shape.starts for shape in shapes))))
    starts = sorted(grid, key=lambda logs: np.sum(residuals(logs) ** 2))
    runs = [
        least_squares(residuals, start, "3-point", bounds, ftol=1e-14, xtol=1e-12, gtol=1e-14, max_nfev=200)
        for start in starts[: 1 + len(shapes)]
    ]
    return min(runs, key=lambda run: run.cost).x


def _best_peak_time(cost: Callable[[float], float], t: Array, speed: float) -> float:
    """Find the peak time of least `cost`: bracket it on a grid, and refine it with SciPy."""
    within = np.linspace(t[0], t[-1], _PEAKS_WITHIN_DATA)
    peaks = np.concatenate([t[0] - _U_BEFORE_DATA / speed, within, t[-1] + _U_AFTER_DATA / speed])
    lowest = np.clip(np.argmin([cost(peak) for peak in peaks]), 1, len(peaks) - 2)
    return minimize_scalar(cost, bounds=(peaks[lowest - 1], peaks[lowest + 1]), options={"xatol": 1e-8}).x
