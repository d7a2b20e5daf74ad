"""The views in which a growth curve is a straight line, or a linear regression."""

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from statsmodels.regression.linear_model import OLS

from verhulst.arrays import relative_jacobian
from verhulst.curves import MODELS
from verhulst.series import elapsed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from verhulst.fitting import Fit

__all__ = ["fisher_pry", "pairs", "plot_rate", "prediction_bounds", "r_squared"]

_RATE_POINTS = 150  # enough for a curve to look smooth
_BOUNDS: dict[str, Any] = {"alpha": 0.15, "linewidth": 0, "label": "95 % prediction bounds"}


def r_squared(observed: ArrayLike, fitted: ArrayLike) -> float:
    """Compute the coefficient of determination, ``1 - sum((y - fitted)^2) / sum((y - mean(y))^2)``.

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
    """Pair each total but the last with the new cases a day from then to the next report.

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


def prediction_bounds(fit: "Fit", totals: ArrayLike) -> pd.DataFrame:
    """Predict a rate fit's new cases at these totals, with the 95 % prediction interval for one day.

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
        # A few distinct totals cannot determine every parameter. The bounds then rest on those that they do.
        warnings.filterwarnings("ignore", "The design matrix is rank-deficient")
        linearised = OLS(residuals, relative_jacobian(model.rate, data["total"], parameters)).fit()
        prediction = linearised.get_prediction(relative_jacobian(model.rate, totals, parameters))
    below, above = prediction.conf_int(obs=True).T - prediction.predicted_mean
    new = model.rate(totals, *parameters)
    return pd.DataFrame({"new": new, "low": new + below, "high": new + above}, np.asarray(totals))


def fisher_pry(total: pd.Series, final_size: float, edge: float = 0.01) -> pd.Series:
    """Apply the Fisher–Pry transform ``ln(F / (1 - F))`` to the share F, which makes a logistic curve straight.

    Parameters
    ----------
    total : Series
        Running totals.
    final_size : float
        The total at which F is 1.
    edge : float
        Shares closer than this to 0 or 1 are left out, since the transform magnifies their errors.

    Returns
    -------
    Series
        The transform, at the times that are kept.

    Examples
    --------
    >>> import pandas as pd
    >>> from verhulst.regression import fisher_pry
    >>> fisher_pry(pd.Series([0, 100, 500, 900]), final_size=1000).round(2).to_dict()
    {1: -2.2, 2: 0.0, 3: 2.2}
    """
    share = total / final_size
    share = share[share.between(edge, 1 - edge)]
    return np.log(share / (1 - share))


def plot_rate(ax: "Axes", *fits: "Fit") -> None:
    """Draw new against total cases, with the rate fits of one series.

    The first fit also gets its 95 % prediction bounds, from `prediction_bounds`.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    *fits : Fit
        One or more fits to the same series, made with ``method="rate"``. Each has its model's colour.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import pandas as pd
    >>> import verhulst
    >>> cases = pd.Series([10, 19, 37, 66, 112, 170, 236, 295, 338, 366, 382, 391])
    >>> fits = [verhulst.fit(cases, model, method="rate") for model in ("logistic", "gompertz")]
    >>> fig, ax = plt.subplots()
    >>> verhulst.regression.plot_rate(ax, *fits)
    >>> ax.get_legend_handles_labels()[1]
    ['reported', 'logistic', '95 % prediction bounds', 'gompertz']
    >>> plt.close(fig)
    """
    from verhulst import plots  # imported here, so that the regressions do not load Matplotlib

    first = fits[0]
    data = pairs(first.reports)
    totals = np.linspace(0, first.reports.max(), _RATE_POINTS)
    with plots.house_style():
        plots.points(ax, data["total"], data["new"])
        for fit in fits:
            color = plots.COLORS[fit.model]
            predicted = prediction_bounds(fit, totals)
            ax.plot(predicted["new"], color=color, label=fit.model)
            if fit is first:
                ax.fill_between(totals, predicted["low"], predicted["high"], color=color, **_BOUNDS)
