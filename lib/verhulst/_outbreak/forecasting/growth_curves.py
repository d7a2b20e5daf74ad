"""Growth curves as forecasters, the textbook way: least squares on totals, with the regression's interval."""

import numpy as np
from scipy.special import ndtri

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.curves import MODELS
from verhulst._mathematics.fitting import Coordinates, quick_fits
from verhulst._outbreak.forecasting.scores import QUANTILES

_LONGEST = 182  # days; a single curve through a longer history would be a straw man
_GRID = np.linspace(0, 1, 36)  # every history is read off at these times, so that all fit in one batch
_WORLD_POPULATION = 1e10  # rounded up. It keeps the score of a runaway curve finite
_NO_EFFECT, _RIDGE = 1e-9, 1e-8  # these keep a parameter that moves nothing from making J'J singular


@np.errstate(all="ignore")
def curve_forecasts(histories: list[Array], model: str, waves: int, weeks: int) -> tuple[Array, Array]:
    """Quantiles as (history, horizon, quantile), and final sizes."""
    earlier = np.array([totals[-_LONGEST - 1] if len(totals) > _LONGEST else 0 for totals in histories])
    windows = [totals[-_LONGEST:] - before for totals, before in zip(histories, earlier, strict=True)]
    units = np.array([max(window.max(), 1) for window in windows])
    on_grid = np.array([np.interp(_GRID, np.linspace(0, 1, len(window)), window) for window in windows])
    scaled = on_grid / units[:, None]

    coordinates = Coordinates.of(MODELS[model], _GRID, totals=np.ones(1))
    thetas = quick_fits(coordinates, _GRID, scaled, waves)
    quantiles = [
        unit * _prediction_quantiles(coordinates, theta, totals, len(window), weeks)
        for theta, totals, window, unit in zip(thetas, scaled, windows, units, strict=True)
    ]
    final_sizes = earlier + units * coordinates.parameters(thetas)[:, :, 0].sum(axis=1)
    return np.clip(np.nan_to_num(quantiles), 0, _WORLD_POPULATION), final_sizes


def _prediction_quantiles(
    coordinates: Coordinates, theta: Array, totals: Array, days: int, weeks: int
) -> Array:
    """Normal quantiles of each week's scaled count, by the delta method. `totals` stand for `days` counts."""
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
