"""Growth curves as forecasters, the textbook way: least squares on totals, with the regression's interval."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from verhulst.arrays import Array
from verhulst.curves import MODELS
from verhulst.fitting.coordinates import FIRST_SHAPE, U_END, Coordinates
from verhulst.fitting.optimise import levenberg_marquardt
from verhulst.fitting.search import total_residuals
from verhulst.fitting.starts import one_more_wave, one_wave
from verhulst.forecasting.scores import QUANTILES

_LONGEST = 182  # days; a single curve through a longer history would be a straw man
_GRID = np.linspace(0, 1, 36)  # every history is read off at these times, so that all fit in one batch
_WORLD_POPULATION = 1e10  # rounded up. It keeps the score of a runaway curve finite
_NO_EFFECT, _RIDGE = 1e-9, 1e-8  # these keep a parameter that moves nothing from making J'J singular
_TIE = 1e-6  # sums of squares that differ by less than this share are equal
_STILL_BENDING = -3  # at an earlier u a logistic is an exponential, and shapes have no effect


@np.errstate(all="ignore")
def curve_forecasts(histories: list[Array], model: str, waves: int, weeks: int) -> tuple[Array, Array]:
    """Fit a curve to each history. Return its quantiles as (history, horizon, quantile), and its final size."""
    earlier = np.array([totals[-_LONGEST - 1] if len(totals) > _LONGEST else 0 for totals in histories])
    windows = [totals[-_LONGEST:] - before for totals, before in zip(histories, earlier, strict=True)]
    units = np.array([max(window.max(), 1) for window in windows])
    on_grid = np.array([np.interp(_GRID, np.linspace(0, 1, len(window)), window) for window in windows])
    scaled = on_grid / units[:, None]

    coordinates = Coordinates.of(MODELS[model], _GRID, totals=np.ones(1))
    thetas = _quick_fits(coordinates, _GRID, scaled, waves)
    quantiles = [
        unit * _prediction_quantiles(coordinates, theta, totals, len(window), weeks)
        for theta, totals, window, unit in zip(thetas, scaled, windows, units, strict=True)
    ]
    final_sizes = earlier + units * coordinates.parameters(thetas)[:, :, 0].sum(axis=1)
    return np.clip(np.nan_to_num(quantiles), 0, _WORLD_POPULATION), final_sizes


def _prediction_quantiles(
    coordinates: Coordinates, theta: Array, totals: Array, days: int, weeks: int
) -> Array:
    """Compute normal quantiles of each week's scaled count by the delta method. `totals` stand for `days` counts."""
    week_ends = 1 + 7 * np.arange(weeks + 1) / (days - 1)
    (curve,), (jacobian,) = coordinates.totals_and_jacobian(theta[None], np.concatenate([_GRID, week_ends]))
    past, future = slice(len(_GRID)), slice(len(_GRID), None)
    # A prediction does not depend on the parameters' units, so choose those that suit the arithmetic.
    jacobian = jacobian / (np.linalg.norm(jacobian[:, past], axis=1, keepdims=True) + _NO_EFFECT)

    information = jacobian[:, past] @ jacobian[:, past].T * days / len(_GRID) + _RIDGE * np.eye(len(theta))
    gradient = np.diff(jacobian[:, future])  # of each week's count
    leverage = np.sum(gradient * np.linalg.solve(information, gradient), axis=0)
    residual_variance = np.mean((curve[past] - totals) ** 2) * days / max(days - len(theta), 1)
    variance = residual_variance * (2 + leverage)  # a week's count is the difference of two totals
    return np.diff(curve[future])[:, None] + np.outer(np.sqrt(variance), ndtri(QUANTILES))


def _quick_fits(coordinates: Coordinates, t: Array, series: Array, waves: int) -> Array:
    """Fit each row of `series`, all in one batch, and less thoroughly than `verhulst.fit` does.

    It stops before the minimum of a hard problem, so its path must not depend on rounding errors:
    the damping is isotropic, and starts that tie are taken in order.
    """
    # The starts are (series, start, parameter).
    if waves > 1:
        fewer = _quick_fits(coordinates, t, series, waves - 1)
        pairs = zip(series, fewer, strict=True)
        starts = np.array([one_more_wave(coordinates, t, totals, theta[None]) for totals, theta in pairs])
    elif coordinates.per_wave > FIRST_SHAPE:
        # A grid over the shapes is slow, so start from the logistic, which has them all at 1.
        logistic = _quick_fits(replace(coordinates, model=MODELS["logistic"]), t, series, 1)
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
