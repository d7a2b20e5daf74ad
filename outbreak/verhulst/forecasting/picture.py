"""The picture of an outlook."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.markers import CARETUPBASE

from verhulst import InputError, plots
from verhulst.figures import finish_figure
from verhulst.forecasting.waves import END_SHARE
from verhulst.plots import COLORS, house_style
from verhulst.subject import Subject, sentence_case
from verhulst.users_axes import finish_users_axes, root_figure

# Set by eye.
_ROW_HEIGHT = 3.3  # inches
_BAR_OFFSET = 0.1  # of the wave's length so far


def plot_outlook(
    totals: pd.Series,
    weekly: pd.Series,
    quantiles: pd.Series,
    is_over: bool,
    subject: Subject,
    ax: Axes | None,
) -> Figure:
    """Draw the figure for `Outlook.plot`, from the current wave's `totals` and its `weekly` counts."""
    if ax is not None:
        if not isinstance(ax, Axes):
            raise InputError(f"ax must be one Matplotlib Axes. Found {type(ax).__name__} instead.")
        _draw_totals(ax, totals, quantiles, is_over)
        finish_users_axes(ax)
        return root_figure(ax)

    titles = [f"{sentence_case(subject.total)}, and the outlook", f"{sentence_case(subject.new)} a week"]
    fig, (total_ax, weekly_ax) = plots.panels(titles, height=_ROW_HEIGHT)
    _draw_totals(total_ax, totals, quantiles, is_over)
    _draw_weeks(weekly_ax, weekly)
    finish_figure(fig)
    return fig


@house_style()
def _draw_totals(ax: Axes, totals: pd.Series, quantiles: pd.Series, is_over: bool) -> None:
    plots.points(ax, totals, markersize=2.6)
    median, color = quantiles[0.5], COLORS["outlook"]
    if is_over:
        ax.axhline(median, color=color, linestyle="--", label="total, now that it is over")
        return

    # The outlook names no date for the end, so its bar merely stands beyond the last one.
    beyond = totals.index[-1] + _BAR_OFFSET * (totals.index[-1] - totals.index[0])
    low, high = quantiles[0.025], quantiles[0.975]
    most_shown = totals.min() + plots.MOST_STRETCH * (quantiles[0.75] - totals.min())
    label = "range" if high <= most_shown else "range, cut off at the top"
    bar: dict[str, Any] = {"color": color, "alpha": 0.3, "linewidth": 9, "solid_capstyle": "butt"}
    ax.plot([beyond, beyond], [low, min(high, most_shown)], label=label, **bar)
    if high > most_shown:
        ax.plot(
            [beyond],
            [most_shown],
            marker=CARETUPBASE,
            markersize=9,
            color=color,
            alpha=0.3,
            markeredgewidth=0,
        )
    ax.plot([beyond], [median], "D", color=color, markersize=6, label="if it dies down")


@house_style()
def _draw_weeks(ax: Axes, weekly: pd.Series) -> None:
    plots.points(ax, weekly, markersize=4)
    end_level = END_SHARE * weekly.max()
    ax.axhline(end_level, color=COLORS["guide"], linestyle=":", label="a tenth of the peak so far")
    ax.set_ylim(bottom=0)
