"""Pictures of an outlook and of a forecast."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.markers import CARETUPBASE

from verhulst import InputError, plots
from verhulst._figures import finish_figure
from verhulst.plots import COLORS, house_style
from verhulst.series import elapsed
from verhulst.subject import sentence_case, subject_of
from verhulst_outbreak.forecasting.wave_end import Outlook
from verhulst_outbreak.forecasting.waves import END_SHARE
from verhulst_outbreak.forecasting.weeks import reported_between
from verhulst_outbreak.plots.users_axes import finish_users_axes, root_figure

# Set by eye.
_ROW_HEIGHT = 3.3  # inches
_BAR_OFFSET = 0.1  # of the wave's length so far
_MOST_STRETCH = 2  # a wide interval may make the axis this many times as long, and is then cut off
_WEEKS_BEFORE_FORECAST = 16
_BANDS = [  # lower quantile, upper quantile, opacity, label
    (0.025, 0.975, 0.18, "95 % interval"),
    (0.25, 0.75, 0.4, "50 % interval"),
]


def plot_outlook(outlook: Outlook, ax: Axes | None = None) -> Figure:
    """The picture behind `Outlook.plot`, ready to show."""
    if ax is not None:
        if not isinstance(ax, Axes):
            raise InputError(f"ax must be one Matplotlib Axes. Found {type(ax).__name__} instead.")
        _draw_totals(ax, outlook)
        finish_users_axes(ax)
        return root_figure(ax)

    subject = subject_of(outlook.cases)
    titles = [f"{sentence_case(subject.total)}, and the outlook", f"{sentence_case(subject.new)} a week"]
    fig, (total_ax, weekly_ax) = plots.panels(titles, height=_ROW_HEIGHT)
    _draw_totals(total_ax, outlook)
    _draw_weeks(weekly_ax, outlook)
    finish_figure(fig)
    return fig


@house_style()
def _draw_totals(ax: Axes, outlook: Outlook) -> None:
    totals = outlook.cases[outlook.wave_start :]
    plots.points(ax, totals, markersize=2.6)
    quantiles, color = outlook.quantiles, COLORS["outlook"]
    if outlook.is_over:
        ax.axhline(outlook.median, color=color, linestyle="--", label="total, now that it is over")
        return

    # The outlook names no date for the end, so its bar merely stands beyond the last one.
    beyond = totals.index[-1] + _BAR_OFFSET * (totals.index[-1] - totals.index[0])
    low, high = outlook.interval
    most_shown = totals.min() + _MOST_STRETCH * (quantiles[0.75] - totals.min())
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
    ax.plot([beyond], [outlook.median], "D", color=color, markersize=6, label="if it dies down")


@house_style()
def _draw_weeks(ax: Axes, outlook: Outlook) -> None:
    plots.points(ax, outlook._weekly, markersize=4)
    end_level = END_SHARE * outlook._weekly.max()
    ax.axhline(end_level, color=COLORS["guide"], linestyle=":", label="a tenth of the peak so far")
    ax.set_ylim(bottom=0)


@house_style()
def fan(ax: Axes, cases: pd.Series, forecast: pd.DataFrame) -> None:
    """Draw a forecast of weekly new cases as a fan chart, after the last sixteen weeks of counts.

    The median is dashed, and the 50 % and 95 % intervals are bands. A very wide 95 % band is cut off, so
    that the counts stay readable.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    cases : pandas.Series
        Running totals, by date.
    forecast : pandas.DataFrame
        What `verhulst.forecast` returned for them.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import pandas as pd
    >>> import verhulst
    >>> cases = pd.Series(100, pd.date_range("2020-03-01", periods=70)).cumsum()
    >>> fig, ax = verhulst.plots.panels()
    >>> verhulst.plots.fan(ax, cases, verhulst.forecast(cases))
    >>> ax.get_legend_handles_labels()[1]
    ['reported', '95 % interval', '50 % interval', 'forecast median']
    >>> plt.close(fig)
    """
    reference_date = forecast["reference_date"].iloc[0]
    week_ends = pd.date_range(end=reference_date, periods=_WEEKS_BEFORE_FORECAST + 1, freq="7D")
    weekly_cases = reported_between(cases, elapsed(week_ends, cases.index[-1]))
    plots.points(ax, week_ends[1:], weekly_cases, markersize=4)

    quantiles = forecast.pivot(index="target_end_date", columns="output_type_id", values="value")
    color = COLORS["calibrated trend"]
    for low, high, alpha, label in _BANDS:
        ax.fill_between(quantiles.index, quantiles[low], quantiles[high], fc=color, alpha=alpha, label=label)
    ax.plot(quantiles[0.5], "--", color=color, label="forecast median")

    must_show = np.nanmax([*weekly_cases, quantiles[0.75].max(), 1])
    top = np.clip(quantiles[0.975].max(), must_show, _MOST_STRETCH * must_show)
    ax.set(ylim=(0, plots.HEADROOM * top), ylabel=plots.literal(f"{subject_of(cases).new} a week"))
