"""The view in which a growth curve is a linear regression: new against total cases."""

import warnings
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from statsmodels.regression.linear_model import OLS

from verhulst import _released
from verhulst.curves import MODELS
from verhulst.fitting import Fit
from verhulst.fitting.own import relative_jacobian
from verhulst.series import elapsed

if TYPE_CHECKING:
    from verhulst._released import fisher_pry, plot_rate

__all__ = ["fisher_pry", "pairs", "plot_rate", "prediction_bounds", "r_squared"]
__getattr__, __dir__ = _released.handed_on(globals())


def r_squared(observed: ArrayLike, fitted: ArrayLike) -> float:
    """The coefficient of determination, ``1 - sum((y - fitted)^2) / sum((y - mean(y))^2)``.

    Parameters
    ----------
    observed, fitted : array_like
        The data y, and a model's values at the same points.

    Returns
    -------
    float
        1 for a perfect fit, 0 for one as good as the mean, and less for a worse one.

    Examples
    --------
    >>> from verhulst.regression import r_squared
    >>> r_squared([1, 2, 3], [1, 2, 4])
    0.5
    """
    y = np.asarray(observed, dtype=float)
    residual_sum = np.sum((y - np.asarray(fitted)) ** 2)
    total_sum = np.sum((y - y.mean()) ** 2)
    return float(1 - residual_sum / total_sum)


def pairs(cases: pd.Series) -> pd.DataFrame:
    """Each total but the last, beside the new cases a day from then to the next report.

    Parameters
    ----------
    cases : Series
        Running totals.

    Returns
    -------
    DataFrame
        The columns ``total`` and ``new``.

    Examples
    --------
    >>> import pandas as pd
    >>> from verhulst.regression import pairs
    >>> pairs(pd.Series([10, 14, 30], index=[0, 1, 3]))
       total  new
    0   10.0  4.0
    1   14.0  8.0
    """
    totals = cases.to_numpy(dtype=float)
    t = elapsed(cases.index, cases.index[0])
    return pd.DataFrame({"total": totals[:-1], "new": np.diff(totals) / np.diff(t)}, cases.index[:-1])


def prediction_bounds(fit: Fit, totals: ArrayLike) -> pd.DataFrame:
    """A rate fit's new cases at these totals, with the 95 % prediction interval for one day.

    The bounds are ``new ± t s sqrt(1 + j (J'J)^-1 j')``, where J holds the curve's derivatives at the data
    and j those at the total asked for. That is exact for the logistic and Gompertz curves, which are linear
    regressions. It assumes the same normal scatter s on every day.

    Parameters
    ----------
    fit : Fit
        A fit by ``method="rate"``.
    totals : array_like
        The totals at which to predict.

    Returns
    -------
    DataFrame
        The columns ``new``, ``low`` and ``high``, indexed by `totals`.

    Examples
    --------
    >>> import verhulst
    >>> from verhulst.regression import prediction_bounds
    >>> fit = verhulst.fit([3, 8, 21, 50, 108, 196, 291, 356, 388, 401], method="rate")
    >>> prediction_bounds(fit, [200]).round()
           new   low   high
    200  100.0  74.0  126.0
    """
    model = MODELS[fit.model]
    data = pairs(fit.reports)
    parameters = fit.components.drop(columns="peak_time").to_numpy()[0]
    residuals = data["new"].to_numpy() - model.rate(data["total"], *parameters)
    with warnings.catch_warnings():
        # A few distinct totals cannot fix every parameter. The bounds then rest on those that they do fix.
        warnings.filterwarnings("ignore", "The design matrix is rank-deficient")
        linearised = OLS(residuals, relative_jacobian(model.rate, data["total"], parameters)).fit()
        prediction = linearised.get_prediction(relative_jacobian(model.rate, totals, parameters))
    below, above = prediction.conf_int(obs=True).T - prediction.predicted_mean
    new = model.rate(totals, *parameters)
    return pd.DataFrame({"new": new, "low": new + below, "high": new + above}, np.asarray(totals))
