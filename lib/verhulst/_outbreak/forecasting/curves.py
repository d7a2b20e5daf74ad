"""Growth curves as forecasters, the textbook way: least squares on totals, with the regression's interval."""

import numpy as np
from scipy.special import ndtri

from verhulst._mathematics.curves import MODELS, Array
from verhulst._mathematics.fitting.search import quick_fits
from verhulst._mathematics.fitting.waves import Waves
from verhulst._outbreak.forecasting.weeks import QUANTILES

_LONGEST = 182  # days; a single curve through a longer history would be a straw man
_GRID = np.linspace(0, 1, 36)


@np.errstate(all="ignore")
def curve_forecasts(histories: list[Array], model: str, count: int, weeks: int) -> tuple[Array, Array]:
    """Quantiles as (history, horizon, quantile), and final sizes.

    Each history is read off at the same number of evenly spaced times, so that all are fitted in one batch.
    """
    earlier = np.array([totals[-_LONGEST - 1] if len(totals) > _LONGEST else 0 for totals in histories])
    windows = [totals[-_LONGEST:] - base for totals, base in zip(histories, earlier, strict=True)]
    units = np.array([max(window.max(), 1) for window in windows])
    scaled = np.array([np.interp(_GRID, np.linspace(0, 1, len(w)), w) for w in windows]) / units[:, None]
    waves = Waves.on(MODELS[model], _GRID, np.ones(1))
    thetas = quick_fits(waves, _GRID, scaled, count)

    quantiles = []
    for theta, totals, window, unit in zip(thetas, scaled, windows, units, strict=True):
        ahead = 1 + 7 * np.arange(weeks + 1) / (len(window) - 1)
        (curve,), (jacobian,) = waves.totals(theta[None], np.concatenate([_GRID, ahead]))
        jacobian = jacobian / (np.linalg.norm(jacobian[:, : len(_GRID)], axis=1, keepdims=True) + 1e-9)
        past, future = jacobian[:, : len(_GRID)], np.diff(jacobian[:, len(_GRID) :])
        information = past @ past.T * len(window) / len(_GRID) + 1e-8 * np.eye(len(theta))
        scatter = (
            np.mean((curve[: len(_GRID)] - totals) ** 2) * len(window) / max(len(window) - len(theta), 1)
        )
        # A week's count is the difference of two totals, each with that scatter.
        variance = scatter * (2 + np.sum(future * np.linalg.solve(information, future), axis=0))
        quantiles.append(
            unit * (np.diff(curve[len(_GRID) :])[:, None] + np.outer(variance**0.5, ndtri(QUANTILES)))
        )
    sizes = earlier + units * waves.parameters(thetas)[:, :, 0].sum(axis=1)
    return np.clip(np.nan_to_num(quantiles), 0, 1e10), sizes
