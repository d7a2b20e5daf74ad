"""The house style, and panels in it: data are points, models are lines, projections are dashed.

Matplotlib's global settings are left alone, until a notebook makes its `Paper`.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from string import ascii_lowercase
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from verhulst.curves import MODELS
from verhulst.observed import reported_between
from verhulst.series import elapsed
from verhulst.subject import subject_of

__all__ = ["COLORS", "SERIES", "fan", "fitted", "mark", "panels", "place", "points"]

_FALLBACK_COLOR = "#56B4E9"  # Okabe and Ito's sky blue, which no model has


class _Colors(dict[str, str]):
    """Colours by name. A growth model with no entry falls back to sky blue; other unknown names raise `KeyError`."""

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
FONT_SIZE = 9.5
TITLE_SIZE = 10
_RC_PARAMS: dict[Any, Any] = {
    "figure.dpi": 115,
    "figure.constrained_layout.use": True,
    "font.size": FONT_SIZE,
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
    "pdf.fonttype": 42,  # TrueType. Journals refuse the default, Type 3
}

# The sizes of a figure, in inches. Set by eye.
_SINGLE_PANEL_WIDTH = 8
_SINGLE_PANEL_HEIGHT = 3.8
_GRID_WIDTH = 8.6
_NARROW_WIDTH, _NARROW_ROW_HEIGHT = 4.6, 2.8
_ONLY_ROW_HEIGHT = 3.1
_ROW_HEIGHT = 2.5  # if there are several rows
_LEGEND_HEIGHT = 0.3
_page = {"narrow": False}  # like the style, a notebook sets this once

_LONGEST_PLACE = 70  # letters that fit above a figure
_POINTS_ZORDER = 1.8  # Matplotlib draws bands at 1 and lines at 2, so a curve shows over its data
HEADROOM = 1.05  # the top of an axis, over the highest value that it must show: Matplotlib's own margin
MOST_STRETCH = 2  # a wide interval may make the axis this many times as long, and is then cut off
_WEEKS_BEFORE_FORECAST = 16
_BANDS = [  # lower quantile, upper quantile, opacity, label
    (0.025, 0.975, 0.18, "95 % interval"),
    (0.25, 0.75, 0.4, "50 % interval"),
]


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


def use_house_style_for_good(narrow: bool = False) -> None:
    """Set the house style permanently, for a notebook that also draws with Matplotlib and seaborn directly.

    A `narrow` figure has one panel a row, so that it can be read on a phone.
    """
    _page["narrow"] = narrow
    mpl.rcParams.update(_RC_PARAMS)
    mpl.rcParams["text.parse_math"] = False  # a region named $x$ stays text


def is_narrow() -> bool:
    return _page["narrow"]


def literal(text: str) -> str:
    """Escape `text`, if need be, so that Matplotlib does not take ``$...$`` in it for mathematics."""
    if mpl.rcParams["text.parse_math"]:
        return text.replace("$", r"\$")
    return text


@house_style()
def panels(
    titles: list[str] | str = "", columns: int = 2, height: float = 0, **labels: Any
) -> tuple[Figure, Any]:
    """Make a figure with one lettered panel for each title, or a single panel for a single title.

    The figure and its panels are in the house style. Matplotlib's global settings are not changed, so what
    you draw on them yourself follows your own. The titles and axis labels given here stay text, even if
    they hold ``$``.

    Parameters
    ----------
    titles : list of str, or str, optional
        A list gives panels lettered (a), (b) and so on. A string gives one panel, with no letter.
    columns : int, optional
        The most panels in a row.
    height : float, optional
        The height of a row, in inches. By default it suits the number of rows.
    **labels
        Properties such as ``xlabel`` or ``yscale``. They go to `Axes.set` of every panel.

    Returns
    -------
    fig : matplotlib.figure.Figure
        The figure.
    axes : matplotlib.axes.Axes, or list of them
        A list if `titles` is one.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from verhulst import plots
    >>> fig, axes = plots.panels(["Austria", "France"], ylabel="total cases")
    >>> [ax.get_title("left") for ax in axes]
    ['(a) Austria', '(b) France']
    >>> plt.close(fig)
    """
    width = _SINGLE_PANEL_WIDTH if isinstance(titles, str) else _GRID_WIDTH
    if is_narrow():
        width, columns = _NARROW_WIDTH, 1
        height = height if isinstance(titles, str) else _NARROW_ROW_HEIGHT
    if isinstance(titles, str):
        fig, ax = plt.subplots(figsize=(width, height or _SINGLE_PANEL_HEIGHT))
        _set_up_panel(ax, titles, labels)
        return fig, ax

    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    if not height:
        height = _ONLY_ROW_HEIGHT if rows == 1 else _ROW_HEIGHT
    fig = plt.figure(figsize=(width, _LEGEND_HEIGHT + rows * height))
    axes = []
    for position, title in enumerate(titles):
        ax = fig.add_subplot(rows, columns, position + 1)
        _set_up_panel(ax, lettered(position, title), labels)
        axes.append(ax)
    return fig, axes


def lettered(position: int, title: str) -> str:
    return f"({ascii_lowercase[position % len(ascii_lowercase)]}) {title}"


def _set_up_panel(ax: Axes, title: str, properties: dict[str, Any]) -> None:
    ax.set(title=literal(title), **properties)
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set_text(literal(axis.label.get_text()))
        # Matplotlib makes ticks only when it draws, as copies of the first. Make that one in the house style.
        axis.get_major_ticks(1)


def place(*series: pd.Series) -> str:
    """Describe where and when these counts were made, as a heading for a figure.

    Parameters
    ----------
    *series : pandas.Series
        Counts. Their names are the places, and their dates give the years.

    Returns
    -------
    str
        Such as "Austria and France, 2020". Places that would not fit above a figure are counted instead.
        The places are left out if no series has a name, and the years if none has dates.

    Examples
    --------
    >>> import pandas as pd
    >>> from verhulst import plots
    >>> days = pd.date_range("2020-12-30", periods=3)
    >>> plots.place(pd.Series([1, 2, 4], days, name="Austria"), pd.Series([3, 5, 9], days, name="France"))
    'Austria and France, 2020–2021'
    """
    parts = [place_names(*series), _years(*series)]
    return ", ".join(part for part in parts if part)


def place_names(*series: pd.Series) -> str:
    """Join the names of these series, each once, into a phrase that fits on a line."""
    names: list[str] = []
    for counts in series:
        name = " ".join(str(counts.name).split())
        if counts.name is not None and name not in names:
            names.append(name)
    if not names:
        return ""

    *others, last = names
    parts = [", ".join(others), last]
    phrase = " and ".join(part for part in parts if part)
    if len(phrase) <= _LONGEST_PLACE:
        return phrase
    if others:
        return f"{len(names)} places"
    return f"{phrase[:_LONGEST_PLACE]}…"


def _years(*series: pd.Series) -> str:
    years: set[int] = set()
    for counts in series:
        if isinstance(counts.index, pd.DatetimeIndex):
            years.update(counts.index.year)
    if not years:
        return ""
    first, last = min(years), max(years)
    return str(first) if first == last else f"{first}–{last}"


@house_style()
def points(ax: Axes, *data: Any, later: bool = False, **style: Any) -> None:
    """Draw counts as points, labelled "reported".

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    *data : array_like
        A series, or x and y, as for `Axes.plot`.
    later : bool, optional
        Whether these are counts that a fit has not seen. They are hollow, and labelled "reported later".
    **style
        Properties of the line, such as ``color`` or ``label``. They replace those of the house style.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from verhulst import plots
    >>> fig, ax = plots.panels()
    >>> plots.points(ax, [0, 1, 2], [10, 21, 39])
    >>> plots.points(ax, [3, 4], [70, 110], later=True)
    >>> [line.get_label() for line in ax.lines]
    ['reported', 'reported later']
    >>> plt.close(fig)
    """
    look: dict[str, Any] = {"color": COLORS["data"], "label": "reported", "zorder": _POINTS_ZORDER}
    if later:
        look.update(color=COLORS["guide"], markerfacecolor="none", label="reported later")
    look.update(style)
    ax.plot(*data, "o", **look)


@house_style()
def fitted(ax: Axes, curve: pd.Series, last: Any, model: str) -> None:
    """Draw a model's curve in its colour: a line as far as the `last` time that was fitted, and dashed beyond.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import pandas as pd
    >>> from verhulst import plots
    >>> fig, ax = plots.panels()
    >>> plots.fitted(ax, pd.Series([10, 20, 40, 70]), last=2, model="logistic")
    >>> [line.get_label() for line in ax.lines]
    ['logistic', 'projection']
    >>> plt.close(fig)
    """
    ax.plot(curve.loc[:last], color=COLORS[model], label=model)
    if curve.index[-1] > last:
        ax.plot(curve.loc[last:], "--", color=COLORS[model], label="projection")


@house_style()
def mark(ax: Axes, when: Any, label: str) -> None:
    """Draw a dotted vertical line at a date or a number.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    when : str, date or float
        The position. Text is read as a date.
    label : str
        The line's entry in the legend.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from verhulst import plots
    >>> fig, ax = plots.panels()
    >>> plots.mark(ax, "2020-03-16", "lockdown")
    >>> ax.lines[0].get_xdata()[0]
    Timestamp('2020-03-16 00:00:00')
    >>> plt.close(fig)
    """
    position = pd.Timestamp(when) if isinstance(when, str) else when
    ax.axvline(position, color=COLORS["data"], linestyle=":", linewidth=1.1, label=label)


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
    points(ax, week_ends[1:], weekly_cases, markersize=4)

    quantiles = forecast.pivot(index="target_end_date", columns="output_type_id", values="value")
    color = COLORS["calibrated trend"]
    for low, high, alpha, label in _BANDS:
        ax.fill_between(quantiles.index, quantiles[low], quantiles[high], fc=color, alpha=alpha, label=label)
    ax.plot(quantiles[0.5], "--", color=color, label="forecast median")

    must_show = np.nanmax([*weekly_cases, quantiles[0.75].max(), 1])
    top = np.clip(quantiles[0.975].max(), must_show, MOST_STRETCH * must_show)
    ax.set(ylim=(0, HEADROOM * top), ylabel=literal(f"{subject_of(cases).new} a week"))
