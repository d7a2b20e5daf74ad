"""Figures that the reader can move. Every position is computed beforehand, so they need no kernel."""

import itertools
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from verhulst import plots
from verhulst.arrays import Array
from verhulst.plots import COLORS, MARKER_SIZE, house_style

__all__ = ["Panel", "Slider"]

Limits = tuple[Any, Any] | None
_SECONDS_A_DAY = 86_400

# The room between the values and the ends of an axis. Set by eye. Neither is a round number, so that round
# values do not land on a boundary of rounding, where processors could disagree.
_LINEAR_MARGIN = 0.037  # a share of the values' span
_LOG_MARGIN = 1.37  # a factor
_EMPTY_LIMITS = (1.0, 10.0)  # these suit a logarithmic axis too
_NOTE_WIDTH = 76  # letters that fit across a slide
_LONE_MARKER_SIZE = 7  # points. A single point marks the slider's position, so it must stand out


@dataclass(frozen=True)
class Slider:
    """A control that moves a figure. `Paper.slider` takes one or more.

    Parameters
    ----------
    label : str
        The text beside it.
    values : sequence of float
        Its positions, evenly spaced and rising.
    start : float, optional
        It begins at the value nearest to this. By default, at the first.

    Examples
    --------
    >>> from verhulst.sliders import Slider
    >>> days = Slider("days of data", range(10, 60, 10), start=30)
    >>> list(days.values)
    [10, 20, 30, 40, 50]
    """

    label: str
    values: Sequence[float]
    start: float | None = None

    def __post_init__(self) -> None:
        steps = np.diff(self.values)
        rises_evenly = (steps > 0).all() and np.allclose(steps, steps[:1])
        if len(self.values) == 0 or not rises_evenly:
            raise ValueError(f"The values of {self.label!r} must rise in even steps.")


def start_index(slider: Slider) -> int:
    """Return the index of the value at which a slider begins."""
    if slider.start is None:
        return 0
    distances = np.abs(np.subtract(slider.values, slider.start))
    return int(distances.argmin())


@dataclass(frozen=True)
class Layer:
    """One set of points, or one line, in one panel at one position."""

    look: str  # "points", "hollow", "line" or "dashed"
    label: str
    color: str
    x: Array
    y: Array


def as_numbers(values: Any) -> tuple[Array, bool]:
    """Convert values to floats, and say whether they were dates. Dates become days since 1970, as in Matplotlib."""
    array = np.atleast_1d(np.asarray(values))
    dated = array.dtype.kind in "MOU"  # NumPy's codes for datetime64, objects such as Timestamp, and text
    if not dated:
        return array.astype(float), False
    seconds = array.astype("datetime64[s]").astype(float)
    return seconds / _SECONDS_A_DAY, True


@dataclass
class Panel:
    """One panel of a moving figure, at one position of its sliders.

    Parameters
    ----------
    title : str, optional
        The text above it.
    xlabel, ylabel : str, optional
        The labels of its axes.
    xlim, ylim : tuple, optional
        The limits, as numbers or, along x, as dates. Limits that are left out, or None, take in every
        position, so the axes stay still.
    xscale, yscale : {"linear", "log"}, optional
        The scales of its axes.

    Examples
    --------
    A view, as `Paper.slider` takes it:

    >>> from verhulst.sliders import Panel
    >>> def view(factor):
    ...     panel = Panel("Growth", xlabel="day", ylabel="cases", ylim=(0, None))
    ...     panel.points([0, 1, 2], [10, 19, 37], label="reported")
    ...     panel.line([0, 1, 2], [10, 10 * factor, 10 * factor**2], label="model")
    ...     return [panel], f"Day 2 has {10 * factor**2} cases."
    >>> panels, note = view(2)
    >>> panels[0].title, note
    ('Growth', 'Day 2 has 40 cases.')
    """

    title: str = ""
    xlabel: str = ""
    ylabel: str = ""
    xlim: Limits = None
    ylim: Limits = None
    xscale: str = "linear"
    yscale: str = "linear"
    _layers: list[Layer] = field(default_factory=list, init=False, repr=False)
    _dated: bool = field(default=False, init=False, repr=False)

    def points(self, x: Any, y: Any, label: str = "", color: str = "", later: bool = False) -> None:
        """Draw counts as points. `x` may hold dates, and a single point is drawn larger.

        Set `later` for counts that a fit has not seen, which are hollow. Only points with a `label` appear in the
        legend. The default `color` is the house style's for such data.
        """
        if later:
            self._add("hollow", label, color or COLORS["guide"], x, y)
        else:
            self._add("points", label, color or COLORS["data"], x, y)

    def line(self, x: Any, y: Any, label: str = "", color: str = "", dashed: bool = False) -> None:
        """Draw a model as a line. `x` may hold dates, and a value that is not finite leaves a gap.

        Set `dashed` for a projection. Only a line with a `label` appears in the legend. Give a `color` such as
        ``plots.COLORS["logistic"]``; the default is the colour of data.
        """
        look = "dashed" if dashed else "line"
        self._add(look, label, color or COLORS["data"], x, y)

    def _add(self, look: str, label: str, color: str, x: Any, y: Any) -> None:
        x, dated = as_numbers(x)
        y, _ = as_numbers(y)
        if x.shape != y.shape:
            raise ValueError(f"{label or look!r} has {len(x)} values of x, and {len(y)} of y.")
        if dated and len(x) > 0:
            self._dated = True
        self._layers.append(Layer(look, label or "", color, x, y))


def significant(value: float, digits: int) -> float:
    """Round a value to this many significant digits."""
    return float(f"{value:.{digits}g}")


def decimals_for(span: float, digits: int) -> int:
    """Return how many decimals give this many significant digits of an axis's span."""
    # Without the margin, rounding error would decide for a span that is a power of ten.
    first_place = int(np.floor(np.log10(span * (1 + _LINEAR_MARGIN))))
    return digits - 1 - first_place


def _automatic_limits(values: Array, scale: str, dated: bool) -> tuple[float, float]:
    """Choose axis limits a little outside these values, rounded so that floating-point error cannot move them."""
    values = values[np.isfinite(values)]
    if scale == "log":
        values = values[values > 0]
    if not values.size:
        return _EMPTY_LIMITS

    least, most = float(values.min()), float(values.max())
    if dated:
        return float(np.floor(least) - 1), float(np.ceil(most) + 1)
    if scale == "log":
        return significant(least / _LOG_MARGIN, 2), significant(most * _LOG_MARGIN, 2)

    span = most - least
    if span == 0:
        span = abs(most) or 1
    margin = _LINEAR_MARGIN * span
    low = 0.0 if 0 <= least < margin else least - margin  # a margin never takes counts below zero
    decimals = decimals_for(span, digits=3)
    return round(low, decimals), round(most + margin, decimals)


def _limit(given: Any, automatic: float) -> float:
    if given is None:
        return automatic
    numbers, _ = as_numbers([given])
    return float(numbers[0])


def _draw_layer(ax: Axes, layer: Layer, dated: bool) -> None:
    x = pd.to_datetime(layer.x * _SECONDS_A_DAY, unit="s") if dated else layer.x
    label = layer.label or None
    if layer.look in ("points", "hollow"):
        size = _LONE_MARKER_SIZE if len(x) == 1 else MARKER_SIZE
        hollow = layer.look == "hollow"
        plots.points(ax, x, layer.y, later=hollow, markersize=size, color=layer.color, label=label)
    else:
        linestyle = "--" if layer.look == "dashed" else "-"
        ax.plot(x, layer.y, linestyle, color=layer.color, label=label)


class Frames:
    """The panels and the note that a view returns at every position of its sliders.

    Each position is a frame, and the last slider varies fastest. In the methods, `number` is the index of a
    panel within a frame.
    """

    def __init__(self, view: Callable[..., tuple[Sequence[Panel], str]], sliders: Sequence[Slider]) -> None:
        self.sliders = sliders
        self.panels: list[list[Panel]] = []  # by frame, and then by number
        self.notes: list[str] = []
        for position in itertools.product(*(slider.values for slider in sliders)):
            panels, note = view(*position)
            self.panels.append(list(panels))
            self.notes.append(note)
        shape = [len(slider.values) for slider in sliders]
        start = [start_index(slider) for slider in sliders]
        self.first = int(np.ravel_multi_index(start, shape))  # the frame that shows before a slider moves

    def layers(self, number: int) -> list[list[Layer]]:
        """Return one panel's layers in each frame."""
        return [panels[number]._layers for panels in self.panels]

    def dated(self, number: int) -> bool:
        """Return whether one panel has dates along x."""
        return any(panels[number]._dated for panels in self.panels)

    def scale(self, number: int, axis: str) -> str:
        """Return the scale of one panel's "x" or "y" axis."""
        panel = self.panels[self.first][number]
        return panel.xscale if axis == "x" else panel.yscale

    def limits(self, number: int, axis: str) -> tuple[float, float]:
        """Return the limits of one panel's "x" or "y" axis, which are the same in every frame."""
        values = [np.empty(0)]  # in case the panel has no layers
        for layers in self.layers(number):
            values += [getattr(layer, axis) for layer in layers]
        dated = axis == "x" and self.dated(number)
        low, high = _automatic_limits(np.concatenate(values), self.scale(number, axis), dated)

        panel = self.panels[self.first][number]
        given = panel.xlim if axis == "x" else panel.ylim
        given_low, given_high = given or (None, None)
        return _limit(given_low, low), _limit(given_high, high)

    @house_style()
    def still(self) -> Figure:
        """Draw the starting frame and its note with Matplotlib, for a viewer that cannot show sliders."""
        panels = self.panels[self.first]
        titles = [panel.title for panel in panels]
        fig, _ = plots.panels(titles if len(titles) > 1 else titles[0])
        for number, (ax, panel) in enumerate(zip(fig.axes, panels, strict=True)):
            for layer in panel._layers:
                _draw_layer(ax, layer, self.dated(number))
            if panel.xscale == "log":  # setting a linear scale would drop the dates' ticks
                ax.set_xscale("log")
            ax.set(xlabel=panel.xlabel, ylabel=panel.ylabel, yscale=panel.yscale)
            ax.set(xlim=self.limits(number, "x"), ylim=self.limits(number, "y"))
        note = " · ".join(self.notes[self.first].splitlines())
        fig.supxlabel(plots.literal(textwrap.fill(note, _NOTE_WIDTH)), size=plots.FONT_SIZE)
        return fig
