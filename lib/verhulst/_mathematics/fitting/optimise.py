"""Least squares: many small problems at once in NumPy, and the one that is reported by SciPy."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from verhulst._mathematics.arrays import Array

Rows = NDArray[np.intp]
# (theta, which problems its rows belong to) -> residuals (row, point), Jacobian (row, parameter, point)
Residuals = Callable[[Array, Rows], tuple[Array, Array]]
Bounds = tuple[Array, Array]


def _normal_equations(residuals: Residuals, theta: Array, rows: Rows) -> tuple[Array, Array, Array]:
    errors, jacobian = residuals(theta, rows)
    cost = np.vecdot(errors, errors)
    curvature = np.vecdot(jacobian[:, :, None], jacobian[:, None])
    cost[~np.isfinite(cost + curvature.sum(axis=(1, 2)))] = np.inf
    return cost, np.vecdot(jacobian, errors[:, None]), curvature


@np.errstate(all="ignore")  # a wild trial step may overflow; its cost is then infinite, and it is refused
def descend(
    residuals: Residuals,
    starts: Array,
    bounds: Bounds,
    steps: int = 200,
    tolerance: float = 1e-9,
    isotropic: bool = False,
) -> tuple[Array, Array]:
    """Levenberg-Marquardt from every row of `starts` at once. Returns the ends and their sums of squares.

    SciPy solves one problem a call, and on problems this small the call costs more than the arithmetic.

    Marquardt damps each parameter by its own curvature, which follows a ridge to its end. But a parameter
    that has no effect on the data then takes long steps, steered by rounding errors. With `isotropic`, all
    are damped by the largest curvature, as Levenberg did, and such a parameter stays where it is.
    """
    low, high = bounds
    ends = np.clip(starts, low, high)
    rows = np.arange(len(ends))
    theta = ends.copy()
    cost, gradient, curvature = _normal_equations(residuals, theta, rows)
    costs, damping, identity = cost.copy(), np.full(len(rows), 1e-5), np.eye(theta.shape[1])
    for _ in range(steps):
        diagonal = np.einsum("bii->bi", curvature)
        pinned = ((theta <= low) & (gradient > 0)) | ((theta >= high) & (gradient < 0))
        largest = diagonal.max(axis=1, keepdims=True)
        damped_by = largest if isotropic else diagonal + 1e-14 * largest
        scale = ~pinned / np.sqrt(damped_by + 1e-200)
        system = curvature * scale[:, :, None] * scale[:, None] + damping[:, None, None] * identity
        system[~np.isfinite(cost)] = identity
        step = -scale * np.linalg.solve(system, (scale * gradient)[..., None])[..., 0]
        going = (-np.vecdot(step, gradient) > tolerance * cost) & (cost > 1e-28) & (damping < 1e10)
        if not going.all():
            settled = ~going & (np.abs(step) < 1e-3).all(axis=1)  # a last small step needs no trial
            ends[rows[settled]] = np.clip(theta + step, low, high)[settled]
            rows, theta, step, cost, gradient, curvature, damping = (
                array[going] for array in (rows, theta, step, cost, gradient, curvature, damping)
            )
            if not len(rows):
                break
        trial = np.clip(theta + step, low, high)
        new_cost, new_gradient, new_curvature = _normal_equations(residuals, trial, rows)
        better = new_cost < cost
        # A step that gains much less than it promised is still taken, but the next is shorter.
        kept_promise = cost - new_cost > -0.25 * np.vecdot(trial - theta, gradient)
        damping = np.maximum(damping * np.where(better & kept_promise, 0.15, 4), 1e-13)
        theta = np.where(better[:, None], trial, theta)
        gradient = np.where(better[:, None], new_gradient, gradient)
        curvature = np.where(better[:, None, None], new_curvature, curvature)
        cost = np.minimum(new_cost, cost)
        ends[rows], costs[rows] = theta, cost
    return ends, costs


@np.errstate(all="ignore")
def polish(residuals: Residuals, theta: Array, bounds: Bounds) -> Array:
    """SciPy's trust-region method from one good start, to the limit of precision."""
    only = np.zeros(1, dtype=np.intp)

    def errors(point: Array) -> Array:
        return residuals(point[None], only)[0][0]

    def jacobian(point: Array) -> Array:
        return residuals(point[None], only)[1][0].T

    before = np.sum(errors(theta) ** 2)
    if before < 1e-28:
        return theta
    try:
        result = least_squares(
            errors, theta, jacobian, bounds, x_scale="jac", ftol=1e-15, xtol=1e-12, gtol=None, max_nfev=60
        )
    except (ValueError, np.linalg.LinAlgError):  # a wave with no effect on the data leaves nothing to solve
        return theta
    return result.x if 2 * result.cost <= before else theta
