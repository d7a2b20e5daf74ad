"""Pictures of a fit."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import same_color
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from verhulst import InputError, plots
from verhulst.figures import finish_figure, legend_label
from verhulst.fitting.curve import FittedCurve
from verhulst.fitting.intervals import Intervals
from verhulst.plots import COLORS, SERIES, house_style, literal
from verhulst.series import DAY, elapsed
from verhulst.subject import sentence_case
from verhulst.users_axes import finish_users_axes, root_figure

# All of these were set by eye.
_ROW_HEIGHT = 3.3  # inches
_MARKER_SIZE = 2.6  # points. Less than usual, since a user's series may be long
_HOLLOW_EDGE = 0.5  # points
_PROJECTED_SHARE = 0.5  # how far the curve runs on, as a share of the time that the data span
_PROJECTED_SHARE_IF_UNBOUNDED = 0.08  # only enough to show where it is heading
_HIGHEST_SHOWN = 4  # times the final size. An interval that reaches higher would flatten the data
_INTERVAL_ALPHA = 0.13
# Enough points for a curve to look smooth.
_CURVE_POINTS = 300
_PROJECTION_POINTS = 100

_SPARE_COLORS = SERIES[1:]  # the first, indigo, is too like the logistic's blue
_INTERVAL_LABEL = "95 % interval of the plateau"


def plot_fit(
    fit: FittedCurve, intervals: Intervals, ax: Axes | Sequence[Axes] | np.ndarray | None = None
) -> Figure:
    """Draw the figure for `Fit.plot`, ready to show.

    `ax` is one Axes for the totals, or two for the totals and the new cases. Without it, both are drawn on
    a new figure in the house style.
    """
    if ax is None:
        return _plot_on_new_figure(fit, intervals)
    axes = _checked_axes(ax)
    _plot_on_users_axes(fit, intervals, *axes)
    return root_figure(axes[0])


def _plot_on_new_figure(fit: FittedCurve, intervals: Intervals) -> Figure:
    titles = [sentence_case(fit.subject.total), sentence_case(_new_cases_name(fit))]
    fig, (total_ax, new_ax) = plots.panels(titles, height=_ROW_HEIGHT, xlabel=_time_name(fit))
    color = COLORS[fit.model]
    _draw_totals(total_ax, fit, intervals, color, fit.model)
    _draw_new_cases(new_ax, fit, intervals, color, fit.model)
    if _has_interval(fit, intervals):
        low, high = _interval_shown(fit, intervals)
        total_ax.axhspan(low, high, color=color, alpha=_INTERVAL_ALPHA, linewidth=0, label=_INTERVAL_LABEL)
        # auto=None leaves autoscaling on, so that whatever the user adds is in view too.
        total_ax.set_ylim(top=_highest_shown(fit, intervals) * plots.HEADROOM, auto=None)
    finish_figure(fig)
    return fig


def _plot_on_users_axes(
    fit: FittedCurve, intervals: Intervals, total_ax: Axes, new_ax: Axes | None = None
) -> None:
    color = _unused_color(total_ax, COLORS[fit.model])
    label = _unused_label(total_ax, _curve_name(fit))

    _draw_totals(total_ax, fit, intervals, color, label)
    if _has_interval(fit, intervals):
        _draw_interval_keeping_scale(total_ax, fit, intervals, color)
    _fill_in_axis_labels(total_ax, _time_name(fit), fit.subject.total)
    finish_users_axes(total_ax)

    if new_ax is not None:
        _draw_new_cases(new_ax, fit, intervals, color, label)
        _fill_in_axis_labels(new_ax, _time_name(fit), _new_cases_name(fit))
        finish_users_axes(new_ax)


def _is_dated(fit: FittedCurve) -> bool:
    return isinstance(fit.cases.index, pd.DatetimeIndex)


def _time_name(fit: FittedCurve) -> str:
    """Return the label of the time axis, or "" for dates, which need none."""
    return "" if _is_dated(fit) else fit.subject.time_name


def _new_cases_name(fit: FittedCurve) -> str:
    return f"{fit.subject.new} per {fit.subject.time_unit}"


def _has_interval(fit: FittedCurve, intervals: Intervals) -> bool:
    return intervals.is_bounded and not fit.is_passed


def _interval_shown(fit: FittedCurve, intervals: Intervals) -> tuple[float, float]:
    """Return the final size's interval as it is drawn. As in the summary, it is not shown below a running total."""
    low, high = intervals.final_size
    can_fall = fit.subject.is_measured or fit.is_noisy_level
    return low if can_fall else max(low, fit.cases.iloc[-1]), high


def _curve_name(fit: FittedCurve) -> str:
    """Name the curve by its model and its place, since the user's axes may show several series."""
    model = legend_label(fit.model)
    place = plots.place_names(fit.cases)
    return f"{model} ({literal(place)})" if place else model


def _curve_times(fit: FittedCurve, intervals: Intervals) -> tuple[Any, Any]:
    """Return the times at which to draw the fitted curve, and those for its projection."""
    index = fit.cases.index
    t = elapsed(index, index[0])
    share = _PROJECTED_SHARE if intervals.is_bounded else _PROJECTED_SHARE_IF_UNBOUNDED
    horizon = share * (t[-1] - t[0])
    fitted = np.linspace(t[0], t[-1], _CURVE_POINTS)
    projected = t[-1] + np.linspace(0, horizon, _PROJECTION_POINTS)
    if _is_dated(fit):
        return index[0] + fitted * DAY, index[0] + projected * DAY
    return fitted, projected


def _highest_shown(fit: FittedCurve, intervals: Intervals) -> float:
    """Find how far up the axis must reach to show the interval of the final size, or enough of it."""
    _, high = intervals.final_size
    size = max(fit.final_size, fit.cases.max())
    return float(min(high, _HIGHEST_SHOWN * size))


@house_style()
def _draw_totals(ax: Axes, fit: FittedCurve, intervals: Intervals, color: str, label: str) -> None:
    fitted, projected = _curve_times(fit, intervals)
    plots.points(ax, fit.cases, markersize=_MARKER_SIZE, label=_unless_listed(ax, "reported"))
    if fit.observed.unreported.any():  # or the curve would seem to miss the totals after a gap
        completed = fit.reports.iloc[fit.observed.unreported.argmax() + 1 :]
        hollow: dict[str, Any] = {
            "markersize": _MARKER_SIZE,
            "markerfacecolor": "none",
            "markeredgewidth": _HOLLOW_EDGE,
        }
        plots.points(ax, completed, label=_unless_listed(ax, "with gaps estimated"), **hollow)
    ax.plot(fit.predict(fitted), "-", color=color, label=label)
    ax.plot(fit.predict(projected), "--", color=color, label=_unless_listed(ax, "projection"))


@house_style()
def _draw_new_cases(ax: Axes, fit: FittedCurve, intervals: Intervals, color: str, label: str) -> None:
    """Draw the curve's rate, and each rise of the total as a rate midway between its two reports."""
    index = fit.reports.index
    midpoints = index[:-1] + (index[1:] - index[:-1]) / 2
    per_unit = fit.subject.days_per_unit
    rates = per_unit * np.diff(fit.reports) / np.diff(elapsed(index, index[0]))
    rates[~index[1:].isin(fit.cases.index)] = np.nan  # an estimate for a gap is no report
    fitted, projected = _curve_times(fit, intervals)
    plots.points(ax, midpoints, rates, markersize=_MARKER_SIZE, label=_unless_listed(ax, "reported"))
    ax.plot(per_unit * fit.rate(fitted), "-", color=color, label=label)
    ax.plot(per_unit * fit.rate(projected), "--", color=color, label=_unless_listed(ax, "projection"))


def _draw_interval_keeping_scale(ax: Axes, fit: FittedCurve, intervals: Intervals, color: str) -> None:
    """Draw the interval like `Axes.axhspan`, but let autoscaling see the band only up to `_highest_shown`.

    Setting the limits instead would undo the user's own, or cut off another fit.
    """
    low, high = _interval_shown(fit, intervals)
    band = Rectangle((0, low), 1, high - low, color=color, alpha=_INTERVAL_ALPHA, linewidth=0)
    band.set_transform(ax.get_yaxis_transform())  # x runs from 0 to 1 across the axes, and y is in cases
    band.set_label(_unless_listed(ax, _INTERVAL_LABEL))
    ax.add_artist(band)
    ax.update_datalim([(0, _highest_shown(fit, intervals))], updatex=False)
    ax.autoscale_view()


def _checked_axes(ax: Any) -> list[Axes]:
    if isinstance(ax, Axes):
        return [ax]

    if isinstance(ax, np.ndarray):
        axes = list(ax.flat)
    elif isinstance(ax, Sequence):
        axes = list(ax)
    else:
        axes = [ax]
    wanted = "ax must be one Matplotlib Axes for the totals, or two for the totals and the new cases"
    for item in axes:
        if not isinstance(item, Axes):
            raise InputError(f"{wanted}. Found {type(item).__name__} instead.")
    if len(axes) != 2:
        raise InputError(f"{wanted}. Found a sequence of {len(axes)} instead.")

    total_ax, new_ax = axes
    if total_ax is new_ax or root_figure(total_ax) is not root_figure(new_ax):
        raise InputError("The two axes in ax must be different ones, in the same figure.")
    return axes


def _listed_labels(ax: Axes) -> list[str]:
    _, labels = ax.get_legend_handles_labels()
    return [legend_label(label) for label in labels]


def _unless_listed(ax: Axes, label: str) -> str | None:
    """Return `label`, or None if the axes have it already: fits share the entries for points, dashes and bands."""
    return None if label in _listed_labels(ax) else label


def _unused_label(ax: Axes, name: str) -> str:
    """Number `name` if the axes have it already, as when one model is fitted to one series up to different days."""
    listed = _listed_labels(ax)
    label = name
    number = 1
    while label in listed:
        number += 1
        label = f"{name}, fit {number}"
    return label


def _unused_color(ax: Axes, preferred: str) -> str:
    """Choose the `preferred` colour, or a spare one if a line on these axes has it already."""
    for color in (preferred, *_SPARE_COLORS):
        if not any(same_color(line.get_color(), color) for line in ax.lines):
            return color
    return preferred


def _fill_in_axis_labels(ax: Axes, xlabel: str, ylabel: str) -> None:
    """Label the axes, but keep any label that the user has set."""
    if xlabel and not ax.get_xlabel():
        # `literal` goes by the present setting, and the axes may have been made under another.
        ax.set_xlabel(literal(xlabel), parse_math=mpl.rcParams["text.parse_math"])
    if not ax.get_ylabel():
        ax.set_ylabel(literal(ylabel), parse_math=mpl.rcParams["text.parse_math"])
