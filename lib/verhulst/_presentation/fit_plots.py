"""Pictures of a fit."""

import numpy as np
from matplotlib.axes import Axes

from verhulst._mathematics.fitting import FittedCurve as Fit
from verhulst._mathematics.regression import pairs, prediction_bounds
from verhulst._presentation import plots


def plot_rate(ax: Axes, *fits: Fit) -> None:
    """Draw the data and rate fits of one series, with prediction bounds about the first."""
    data = pairs(fits[0].cases)
    plots.points(ax, data["total"], data["new"])
    totals = np.linspace(0, fits[0].cases.max(), 150)
    for fit in fits:
        band, color = prediction_bounds(fit, totals), plots.COLORS[fit.model]
        ax.plot(band["new"], color=color, label=fit.model)
        if fit is fits[0]:
            label = "95 % prediction bounds"
            ax.fill_between(totals, band["low"], band["high"], color=color, alpha=0.15, lw=0, label=label)


def plot_fit(fit, ax=None):  # type: ignore
    return plots._finish(plots._fit(fit))
