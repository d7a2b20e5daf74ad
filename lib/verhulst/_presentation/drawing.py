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

from verhulst._presentation import plots

_PRINT_DPI = 180
_LEAST_WIDTH = 1440  # pixels
_STAMP_HEIGHT = 0.17  # inches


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
    texts += [text for legend in legends for text in (legend.get_title(), *legend.get_texts())]
    return [label for label in (*titles, *(text.get_text() for text in texts)) if label]


def _stamp(fig: Figure, place: str) -> None:
    """Name the place above all else, so that the figure can be lifted into a talk."""
    fig.set_figheight(fig.get_figheight() + _STAMP_HEIGHT)
    if (
        fig.legends and not fig.legends[0].get_title().get_text()
    ):  # a title of the figure would collide with it
        fig.legends[0].set_title(place, FontProperties(weight="bold", size=10))
    else:
        fig.suptitle(": ".join(filter(None, [place, fig.get_suptitle()])), weight="bold", size=10)


class Drawing:
    """Finishes, draws and closes a figure. It is laid out once for all its files, since that is the dear part."""

    def __init__(self, fig: Figure, place: str = "") -> None:
        self._fig = plots._finish(fig)
        if place:
            _stamp(fig, place)
        fig.set_dpi(max(_PRINT_DPI, np.ceil(_LEAST_WIDTH / fig.get_figwidth())))
        canvas = FigureCanvasAgg(fig)
        canvas.draw()
        plt.close(fig)
        self._image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    def png(self, inline: bool = False) -> bytes:
        """A palette makes the file a third of the size."""
        image = self._image.reduce(2) if inline else self._image
        image = image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        notes, file = PngInfo(), io.BytesIO()
        notes.add_itxt("Labels", "\n".join(_labels(self._fig)))  # for the checks to compare letter by letter
        image.save(file, "png", pnginfo=notes)
        return file.getvalue()

    def save_pdf(self, file: Path) -> None:
        """With no date, so that every run gives the same file."""
        with mpl.rc_context({"figure.constrained_layout.use": False}):
            self._fig.set_layout_engine(None)  # or savefig would draw it twice
            self._fig.savefig(file, format="pdf", metadata={"CreationDate": None})
