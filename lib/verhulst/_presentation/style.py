"""The house style: its colours, and the Matplotlib settings (``rcParams``) that go with them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from cycler import cycler

from verhulst._mathematics.curves import MODELS

_FALLBACK_COLOR = "#56B4E9"  # Okabe and Ito's sky blue, which no model has


class _Colors(dict[str, str]):
    """A growth model needs no entry of its own. Any other unknown name is still a `KeyError`."""

    def __missing__(self, name: str) -> str:
        if name in MODELS:
            return _FALLBACK_COLOR
        raise KeyError(name)


# Okabe and Ito's palette for the models, and Paul Tol's "muted" one for regions and waves.
COLORS: dict[str, str] = _Colors(
    {
        "logistic": "#0072B2",
        "gompertz": "#D55E00",
        "richards": "#009E73",
        "generalized": "#CC79A7",
        "calibrated trend": "#E69F00",
        "outlook": "#882255",
        "data": "#333333",
        "guide": "#888888",
    }
)
SERIES = ("#332288", "#DDAA33", "#117733", "#882255", "#44AA99", "#999933", "#88CCEE")
GRID_COLOR = "#EBEBEB"

# All sizes are in points, and were set by eye.
MARKER_SIZE = 3.2
TITLE_SIZE = 10
_RC_PARAMS: dict[Any, Any] = {
    "figure.dpi": 115,
    "figure.constrained_layout.use": True,
    "font.size": 9.5,
    "axes.titlesize": TITLE_SIZE,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # placing titles automatically measures every tick label again
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=SERIES),
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": GRID_COLOR,
    "lines.linewidth": 1.6,
    "lines.markersize": MARKER_SIZE,
    "legend.frameon": False,
}


@contextmanager
def house_style() -> Iterator[None]:
    """Draw in the house style, and put the user's settings back afterwards.

    This is `matplotlib.rc_context` for the style's own settings only. `rc_context` puts back all of them.
    In Jupyter that includes ``interactive``, which the first figure turns on, and then no figure shows.

    It leaves ``text.parse_math`` alone. A label keeps the value that it was made with, so the user could
    never write mathematics in ours. Pass text through `literal` instead.
    """
    users_own = {name: mpl.rcParams[name] for name in _RC_PARAMS}
    mpl.rcParams.update(_RC_PARAMS)
    try:
        yield
    finally:
        mpl.rcParams.update(users_own)


def use_house_style_for_good() -> None:
    """For a notebook, which also draws with Matplotlib and seaborn directly."""
    mpl.rcParams.update(_RC_PARAMS)
    mpl.rcParams["text.parse_math"] = False  # a region named $x$ stays text


def literal(text: str) -> str:
    """Escape `text`, if need be, so that Matplotlib does not take ``$...$`` in it for mathematics."""
    if mpl.rcParams["text.parse_math"]:
        return text.replace("$", r"\$")
    return text
