"""Least squares: many small problems at once in NumPy, and the one that is reported by SciPy."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from verhulst.arrays import Array, Flags, Indices

# (thetas, the problem that each belongs to) -> residuals (row, point), Jacobian (row, parameter, point)
Residuals = Callable[[Array, Indices], tuple[Array, Array]]
Bounds = tuple[Array, Array]

# Marquardt's schedule: damp less after a good step, and more after a poor one. The factors are our choice.
_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 1e-5, 1e-13, 1e10
_AFTER_GOOD_STEP, _AFTER_POOR_STEP = 0.15, 4
_GOOD_GAIN = 0.25  # of the predicted fall in the cost, as is usual in trust-region methods
_SHORT_STEP = 1e-3  # so short that the residuals are as good as linear over it
_FLATTEST = 1e-14  # a curvature below this share of the largest is rounding error
_NO_CURVATURE = 1e-200
_PERFECT_COST = 1e-28  # residuals of 1e-14, which are rounding errors


def evaluate(residuals: Residuals, theta: Array) -> tuple[Array, Array]:
    """Return the residuals and the Jacobian of a single problem."""
    errors, jacobian = residuals(theta[None], np.zeros(1, dtype=np.intp))
    return errors[0], jacobian[0]


def _normal_equations(residuals: Residuals, thetas: Array, rows: Indices) -> tuple[Array, Array, Array]:
    """Compute, for each row, the sum of squares r'r, the gradient J'r and the curvature J'J."""
    errors, jacobian = residuals(thetas, rows)
    cost = np.vecdot(errors, errors)
    gradient = np.vecdot(jacobian, errors[:, None])
    curvature = np.vecdot(jacobian[:, :, None], jacobian[:, None])
    overflowed = ~np.isfinite(cost + curvature.sum(axis=(1, 2)))
    cost[overflowed] = np.inf
    return cost, gradient, curvature


def _damped_step(gradient: Array, curvature: Array, damping: Array, free: Flags, isotropic: bool) -> Array:
    """Solve (J'J + damping D) step = -J'r for the `free` parameters, in units in which D is 1."""
    diagonal = np.diagonal(curvature, axis1=1, axis2=2)
    largest = diagonal.max(axis=1, keepdims=True)
    D = largest if isotropic else diagonal + _FLATTEST * largest
    scale = free / np.sqrt(D + _NO_CURVATURE)
    identity = np.eye(gradient.shape[1])
    system = curvature * scale[:, :, None] * scale[:, None] + damping[:, None, None] * identity
    system[~np.isfinite(system).all(axis=(1, 2))] = identity  # or one lost row would stop the batch
    return -scale * np.linalg.solve(system, (scale * gradient)[..., None])[..., 0]


@np.errstate(all="ignore")  # a wild trial step may overflow; its cost is then infinite, and it is refused
def levenberg_marquardt(
    residuals: Residuals,
    starts: Array,
    bounds: Bounds,
    steps: int = 200,
    tolerance: float = 1e-9,
    isotropic: bool = False,
) -> tuple[Array, Array]:
    """Minimise from every row of `starts` at once, and return the end points and their sums of squares.

    SciPy solves one problem a call, and on problems this small the call costs more than the arithmetic.
    A row stops when a step promises to lower its cost by less than the share `tolerance`.

    Marquardt damps each parameter by its own curvature, which follows a ridge to its end. But a parameter
    that has no effect on the data then takes long steps, steered by rounding errors. With `isotropic`, all
    are damped by the largest curvature, as Levenberg did, and such a parameter stays where it is.
    """
    low, high = bounds
    thetas = np.clip(starts, low, high)
    rows = np.arange(len(thetas))  # those that have not stopped
    cost, gradient, curvature = _normal_equations(residuals, thetas, rows)
    damping = np.full(len(rows), _FIRST_DAMPING)
    ends, end_costs = thetas.copy(), cost.copy()
    for _ in range(steps):
        held_by_bound = ((thetas <= low) & (gradient > 0)) | ((thetas >= high) & (gradient < 0))
        step = _damped_step(gradient, curvature, damping, ~held_by_bound, isotropic)
        trials = np.clip(thetas + step, low, high)

        promising = -np.vecdot(step, gradient) > tolerance * cost
        going = promising & (cost > _PERFECT_COST) & (damping < _MOST_DAMPING)
        if not going.all():
            settled = ~going & (np.abs(step) < _SHORT_STEP).all(axis=1)  # a last short step needs no trial
            ends[rows[settled]] = trials[settled]
            rows, thetas, trials, damping = rows[going], thetas[going], trials[going], damping[going]
            cost, gradient, curvature = cost[going], gradient[going], curvature[going]
        if not len(rows):
            break

        trial_cost, trial_gradient, trial_curvature = _normal_equations(residuals, trials, rows)
        better = trial_cost < cost
        # A step that gains much less than predicted is still taken, but the next is shorter.
        predicted_fall = -np.vecdot(trials - thetas, gradient)
        good = better & (cost - trial_cost > _GOOD_GAIN * predicted_fall)
        damping = np.maximum(damping * np.where(good, _AFTER_GOOD_STEP, _AFTER_POOR_STEP), _LEAST_DAMPING)
        thetas = np.where(better[:, None], trials, thetas)
        gradient = np.where(better[:, None], trial_gradient, gradient)
        curvature = np.where(better[:, None, None], trial_curvature, curvature)
        cost = np.minimum(trial_cost, cost)
        ends[rows], end_costs[rows] = thetas, cost
    return ends, end_costs


@np.errstate(all="ignore")
def polish(residuals: Residuals, theta: Array, bounds: Bounds) -> Array:
    """Refine one good start to the limit of precision, by SciPy's trust-region method."""

    def errors(point: Array) -> Array:
        return evaluate(residuals, point)[0]

    def jacobian(point: Array) -> Array:
        return evaluate(residuals, point)[1].T

    before = np.sum(errors(theta) ** 2)
    if before < _PERFECT_COST:
        return theta
    try:
        result = least_squares(
            errors, theta, jacobian, bounds, x_scale="jac", ftol=1e-15, xtol=1e-12, gtol=None, max_nfev=60
        )
    except (ValueError, np.linalg.LinAlgError):  # a wave with no effect on the data leaves nothing to solve
        return theta
    after = 2 * result.cost  # SciPy's cost is half the sum of squares
    return result.x if after <= before else theta
