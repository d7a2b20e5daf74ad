"""Finish a figure with its ticks and its legend, and draw it as a PNG and as a vector PDF."""

import io
import math
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from verhulst._fonts import add_fallbacks
from verhulst.plots import TITLE_SIZE, house_style, is_narrow, literal
from verhulst.ticks import format_panel_ticks

_PRINT_DPI = 180
_LEAST_WIDTH = 1440  # pixels: a single panel at _PRINT_DPI. A narrower figure gets more dots per inch
_STAMP_HEIGHT = 0.17  # inches: one line of a title
_INLINE_REDUCTION = 2  # a notebook stores its pictures, so it gets them half as wide
_PALETTE_COLORS = 256  # the most that a PNG's palette holds

# Widths in letters of the house style's font. Set by eye.
_LEGEND_WIDTH, _NARROW_LEGEND_WIDTH = 112, 64
_SYMBOL_WIDTH = 7  # with the gap before the next entry

_NAMED_AFTER_PEOPLE = ("gompertz", "richards")


def legend_label(label: str) -> str:
    """Capitalise the name of a model that is named after a person. In code, all such names are in lower case."""
    return label.capitalize() if label in _NAMED_AFTER_PEOPLE else label


def legend_entries(axes: list[Axes]) -> dict[str, Any]:
    """Map each legend label in these panels to the first artist that has it."""
    entries: dict[str, Any] = {}
    for ax in axes:
        handles, labels = ax.get_legend_handles_labels()
        for handle, label in zip(handles, labels, strict=True):
            entries.setdefault(legend_label(label), handle)
    return entries


def _legend_columns(labels: list[str], room: int) -> int:
    """Return the number of columns that fits the labels into the fewest rows, filled evenly."""
    entry_width = _SYMBOL_WIDTH + max(len(label) for label in labels)
    most_columns = max(1, room // entry_width)
    rows = math.ceil(len(labels) / most_columns)
    return math.ceil(len(labels) / rows)


def _mark_points_off_the_top(ax: Axes) -> None:
    """Draw a triangle on the top edge for each point above the axis, which Matplotlib would silently drop."""
    bottom, top = ax.get_ylim()
    edge: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "clip_on": False, "ms": 5}
    left, right = ax.get_xlim()
    for line in list(ax.lines):
        if line.get_marker() == "None" or line.get_transform() != ax.transData or top < bottom:
            continue
        x, y = np.asarray(line.get_xydata()).T
        for label, off in [("unbounded", y == np.inf), ("off the scale", np.isfinite(y) & (y > top))]:
            if len(marked := x[off & (x >= left) & (x <= right)]):
                ax.plot(marked, np.ones(len(marked)), "^", color=line.get_color(), label=label, **edge)


@house_style()
def finish_figure(fig: Figure) -> None:
    """Format the ticks, and put one legend above the panels, where it can cover no data."""
    panels = [ax for ax in fig.axes if ax.get_label() != "<colorbar>"]
    for ax in panels:
        _mark_points_off_the_top(ax)
        format_panel_ticks(ax)

    entries = legend_entries(panels)
    if entries and not fig.legends:
        labels = list(entries)
        room = _NARROW_LEGEND_WIDTH if is_narrow() else _LEGEND_WIDTH
        fig.legend(entries.values(), labels, loc="outside upper center", ncols=_legend_columns(labels, room))
    add_fallbacks(fig)


def _labels(fig: Figure) -> list[str]:
    """List every title, axis label, note and legend entry in a figure."""
    texts = list(fig.texts)
    legends = list(fig.legends)
    titles = []
    for ax in fig.axes:
        titles += [ax.get_title("left"), ax.get_title("center"), ax.get_title("right")]
        texts += [ax.xaxis.label, ax.yaxis.label, *ax.texts]
        if legend := ax.get_legend():
            legends.append(legend)
    for legend in legends:
        texts += [legend.get_title(), *legend.get_texts()]
    labels = titles + [text.get_text() for text in texts]
    return [label for label in labels if label]


def _stamp(fig: Figure, place: str) -> None:
    """Name the place above all else, so that the figure can be lifted into a talk."""
    fig.set_figheight(fig.get_figheight() + _STAMP_HEIGHT)
    has_untitled_legend = fig.legends and not fig.legends[0].get_title().get_text()
    if has_untitled_legend:  # a title of the figure would collide with it
        fig.legends[0].set_title(place, FontProperties(weight="bold", size=TITLE_SIZE))
        return
    title = fig.get_suptitle()
    fig.suptitle(f"{place}: {title}" if title else place, weight="bold", size=TITLE_SIZE)


class Drawing:
    """A figure that is finished, drawn and closed. It is laid out once for all its files, since layout is slow."""

    @house_style()
    def __init__(self, fig: Figure, place: str = "") -> None:
        self._fig = fig
        finish_figure(fig)
        if place:
            _stamp(fig, literal(place))
            add_fallbacks(fig)
        least_dpi = np.ceil(_LEAST_WIDTH / fig.get_figwidth())
        fig.set_dpi(max(_PRINT_DPI, least_dpi))
        canvas = FigureCanvasAgg(fig)
        canvas.draw()
        plt.close(fig)
        self._image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    def png(self, inline: bool = False) -> bytes:
        """Encode the figure as a PNG, half as wide if `inline`. A palette makes the file a third of the size."""
        image = self._image.reduce(_INLINE_REDUCTION) if inline else self._image
        image = image.quantize(_PALETTE_COLORS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        notes = PngInfo()
        notes.add_itxt("Labels", "\n".join(_labels(self._fig)))  # for the checks to compare letter by letter
        file = io.BytesIO()
        image.save(file, "png", pnginfo=notes)
        return file.getvalue()

    @house_style()
    def save_pdf(self, file: Path) -> None:
        """Save the figure as a vector PDF with no creation date, so that every run gives the same file."""
        with mpl.rc_context({"figure.constrained_layout.use": False}):
            self._fig.set_layout_engine(None)  # or savefig would draw it twice
            self._fig.savefig(file, format="pdf", metadata={"CreationDate": None})
