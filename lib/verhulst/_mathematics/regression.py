"""Views in which a growth curve is a linear regression: new against total cases, and Fisher–Pry's."""

import warnings

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from statsmodels.regression.linear_model import OLS

from verhulst._mathematics.curves import MODELS
from verhulst._mathematics.fitting import Fit
from verhulst._mathematics.series import elapsed

__all__ = ["fisher_pry", "pairs", "prediction_bounds", "r_squared"]


def r_squared(observed: ArrayLike, fitted: ArrayLike) -> float:
    """One minus the squared residuals over the squared deviations from the mean."""
    y = np.asarray(observed, dtype=float)
    return float(1 - np.sum((y - np.asarray(fitted)) ** 2) / np.sum((y - y.mean()) ** 2))


def fisher_pry(total: pd.Series, final_size: float, edge: float = 0.01) -> pd.Series:
    """ln(F / (1 - F)) for F = total / final_size, where F is at least `edge` away from 0 and 1."""
    share = total / final_size
    share = share[share.between(edge, 1 - edge)]
    return np.log(share / (1 - share))


def pairs(cases: pd.Series) -> pd.DataFrame:
    """Each ``total`` but the last, with the ``new`` cases a day from then to the next report."""
    totals, t = cases.to_numpy(dtype=float), elapsed(cases.index, cases.index[0])
    return pd.DataFrame({"total": totals[:-1], "new": np.diff(totals) / np.diff(t)}, cases.index[:-1])


def prediction_bounds(fit: Fit, totals: ArrayLike) -> pd.DataFrame:
    """A rate fit's ``new`` cases at these totals, with the ``low`` and ``high`` 95 % bounds for one day.

    They come from a linear regression on the curve's derivatives, which is exact for the logistic and
    Gompertz curves. They assume the same normal scatter on every day.
    """
    model, data = MODELS[fit.model], pairs(fit.cases)
    best = fit.components.drop(columns="peak_time").to_numpy()[0]
    nudges = best * np.eye(len(best)) * 1e-6

    def derivatives(at: ArrayLike) -> np.ndarray:
        return np.transpose([model.rate(at, *best + d) - model.rate(at, *best - d) for d in nudges]) / 2e-6

    residuals = data["new"].to_numpy() - model.rate(data["total"], *best)
    with warnings.catch_warnings():
        # A few distinct totals cannot fix every parameter. The bounds then rest on those that they do fix.
        warnings.filterwarnings("ignore", "The design matrix is rank-deficient")
        band = OLS(residuals, derivatives(data["total"])).fit().get_prediction(derivatives(totals))
    low, high = band.conf_int(obs=True).T - band.predicted_mean
    new = model.rate(totals, *best)
    return pd.DataFrame({"new": new, "low": new + low, "high": new + high}, np.asarray(totals))
