"""A finished figure as files: a PNG to print, a smaller one to show in a notebook, and a vector PDF."""

import io
from pathlib import Path

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from verhulst._presentation.finishing import finish_figure
from verhulst._presentation.style import TITLE_SIZE, house_style, literal

_PRINT_DPI = 180
_LEAST_WIDTH = 1440  # pixels: a single panel at _PRINT_DPI. A narrower figure gets more dots per inch
_STAMP_HEIGHT = 0.17  # inches: one line of a title
_INLINE_REDUCTION = 2  # a notebook stores its pictures, so it gets them half as wide
_PALETTE_COLORS = 256  # the most that a PNG's palette holds


def _labels(fig: Figure) -> list[str]:
    """Every title, axis label, note and legend entry."""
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
    """Finishes, draws and closes a figure. It is laid out once for all its files, since that is the slow part."""

    @house_style()
    def __init__(self, fig: Figure, place: str = "") -> None:
        self._fig = fig
        finish_figure(fig)
        if place:
            _stamp(fig, literal(place))
        least_dpi = np.ceil(_LEAST_WIDTH / fig.get_figwidth())
        fig.set_dpi(max(_PRINT_DPI, least_dpi))
        canvas = FigureCanvasAgg(fig)
        canvas.draw()
        plt.close(fig)
        self._image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    def png(self, inline: bool = False) -> bytes:
        """A palette makes the file a third of the size."""
        image = self._image.reduce(_INLINE_REDUCTION) if inline else self._image
        image = image.quantize(_PALETTE_COLORS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        notes = PngInfo()
        notes.add_itxt("Labels", "\n".join(_labels(self._fig)))  # for the checks to compare letter by letter
        file = io.BytesIO()
        image.save(file, "png", pnginfo=notes)
        return file.getvalue()

    @house_style()
    def save_pdf(self, file: Path) -> None:
        """With no date, so that every run gives the same file."""
        with mpl.rc_context({"figure.constrained_layout.use": False}):
            self._fig.set_layout_engine(None)  # or savefig would draw it twice
            self._fig.savefig(file, format="pdf", metadata={"CreationDate": None})
