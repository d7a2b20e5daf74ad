"""What a moving figure shows at each position of its sliders."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from verhulst._mathematics.arrays import Array
from verhulst._presentation import plots

Limits = tuple[Any, Any] | None
_SECONDS_A_DAY = 86_400


@dataclass(frozen=True)
class Slider:
    """A control that takes the evenly spaced, rising `values`. It begins at the one nearest `start`."""

    label: str
    values: Sequence[float]
    start: float | None = None

    def __post_init__(self) -> None:
        steps = np.diff(self.values)
        if not len(self.values) or (steps <= 0).any() or not np.allclose(steps, steps[:1]):
            raise ValueError(f"The values of {self.label!r} must rise in even steps.")

    @property
    def _first(self) -> int:
        return 0 if self.start is None else int(np.abs(np.subtract(self.values, self.start)).argmin())


@dataclass(frozen=True)
class Layer:
    look: str  # "points", "hollow", "line" or "dashed"
    label: str
    color: str
    x: Array
    y: Array


def as_numbers(values: Any) -> tuple[Array, bool]:
    """Dates become days since 1970, as in Matplotlib. The flag says whether they were dates."""
    array = np.atleast_1d(np.asarray(values))
    if array.dtype.kind not in "MOU":
        return array.astype(float), False
    return array.astype("datetime64[s]").astype(float) / _SECONDS_A_DAY, True


@dataclass
class Panel:
    """One panel at one position. Limits that are left out take in every position, so the axes stay still."""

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
        """Draw counts. Those that a fit has not seen (`later`) are hollow."""
        color = color or plots.COLORS["guide" if later else "data"]
        self._add("hollow" if later else "points", label, color, x, y)

    def line(self, x: Any, y: Any, label: str = "", color: str = "", dashed: bool = False) -> None:
        """Draw a model. A value that is not finite leaves a gap."""
        self._add("dashed" if dashed else "line", label, color or plots.COLORS["data"], x, y)

    def _add(self, look: str, label: str, color: str, x: Any, y: Any) -> None:
        (across, dated), (up, _) = as_numbers(x), as_numbers(y)
        if across.shape != up.shape:
            raise ValueError(f"{label or look!r} has {len(across)} values of x, and {len(up)} of y.")
        self._dated |= dated and len(across) > 0
        self._layers.append(Layer(look, label or "", color, across, up))


def _range(values: Array, scale: str, dated: bool) -> tuple[float, float]:
    """Limits a little outside these values, and round, so that rounding error does not move them."""
    values = values[np.isfinite(values) & ((values > 0) | (scale != "log"))]
    if not values.size:
        return 1.0, 10.0
    if dated:
        return float(np.floor(values.min()) - 1), float(np.ceil(values.max()) + 1)
    if scale == "log":
        return float(f"{values.min() / 1.37:.2g}"), float(f"{values.max() * 1.37:.2g}")
    span = np.ptp(values) or abs(values[0]) or 1
    decimals = 2 - int(np.floor(np.log10(span * 1.037)))
    low = 0 if 0 <= values.min() < 0.037 * span else values.min() - 0.037 * span
    return round(float(low), decimals), round(float(values.max() + 0.037 * span), decimals)


class Frames:
    """A view at every position of the sliders. The last slider counts fastest."""

    def __init__(self, view: Callable[..., tuple[Sequence[Panel], str]], sliders: Sequence[Slider]) -> None:
        self.sliders = sliders
        views = [view(*position) for position in itertools.product(*(slider.values for slider in sliders))]
        self.panels = [list(panels) for panels, _ in views]
        self.notes = [note for _, note in views]
        shape = [len(slider.values) for slider in sliders]
        self.first = int(np.ravel_multi_index([slider._first for slider in sliders], shape))

    def dated(self, number: int) -> bool:
        return any(panels[number]._dated for panels in self.panels)

    def limits(self, number: int, axis: str) -> tuple[float, float]:
        """The limits of one panel's "x" or "y" axis, at every position."""
        panel = self.panels[self.first][number]
        values = [getattr(layer, axis) for panels in self.panels for layer in panels[number]._layers]
        dated = axis == "x" and self.dated(number)
        found = _range(np.concatenate([[], *values]), getattr(panel, f"{axis}scale"), dated)
        given = getattr(panel, f"{axis}lim") or (None, None)
        low, high = (
            own if its is None else as_numbers([its])[0][0] for own, its in zip(found, given, strict=True)
        )
        return float(low), float(high)

    def still(self) -> Figure:
        """The first position, for a viewer that cannot move it."""
        panels = self.panels[self.first]
        titles = [panel.title for panel in panels]
        fig, axes = plots.panels(titles if len(titles) > 1 else titles[0])
        for number, (ax, panel) in enumerate(zip(np.atleast_1d(axes), panels, strict=True)):
            for layer in panel._layers:
                x = pd.to_datetime(layer.x * _SECONDS_A_DAY, unit="s") if self.dated(number) else layer.x
                style = {"color": layer.color, "label": layer.label or None}
                if layer.look in ("points", "hollow"):
                    size = 7 if len(x) == 1 else 3.2  # a single point marks the slider's position
                    plots.points(ax, x, layer.y, later=layer.look == "hollow", markersize=size, **style)
                else:
                    ax.plot(x, layer.y, "--" if layer.look == "dashed" else "-", **style)
            if panel.xscale == "log":  # setting a linear scale would drop the dates' ticks
                ax.set_xscale("log")
            ax.set(xlabel=panel.xlabel, ylabel=panel.ylabel, yscale=panel.yscale)
            ax.set(xlim=self.limits(number, "x"), ylim=self.limits(number, "y"))
        return fig
