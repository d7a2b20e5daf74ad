"""The pictures of a deck: a notebook's figures and tables, drawn to fill the room that a slide leaves."""

import math
import pickle
import re
import textwrap
from pathlib import Path
from string import ascii_lowercase

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from verhulst import plots
from verhulst.figures import finish_figure, legend_entries, legend_label
from verhulst.plots import COLORS, FONT_SIZE, SERIES, house_style
from verhulst.ticks import format_panel_ticks
from verhulst_workflow.pipeline.ledger import BAR_COLORS

LABEL_SIZE = 18  # points, on the slide
# A figure is drawn small and then magnified, so that its lines and markers grow with its labels.
_MAGNIFICATION = LABEL_SIZE / FONT_SIZE

# Set by eye.
_MOST_COLUMNS = 3
_LETTERS_ACROSS = 84  # that fit in a line of labels
_SYMBOL_WIDTH = 5  # letters, of a legend's symbol
_GROUP_WIDTH = 0.84  # of the bars of one row, as a share of the distance to the next

_LETTER = re.compile(r"^\([a-z]\) ")


def _title(ax: Axes) -> str:
    return _LETTER.sub("", ax.get_title("left"))


def _columns(fig: Figure) -> int:
    grid = fig.axes[0].get_gridspec()
    return grid.ncols if grid else 1


def _wrapped(label: str, side_by_side: int) -> str:
    return textwrap.fill(label, int(0.8 * _LETTERS_ACROSS / side_by_side) + 1, break_long_words=False)


def _keep_only(fig: Figure, kept: list[Axes]) -> None:
    """Keep only these panels, in a new grid and without their letters. Copy any axis labels that they shared."""
    for ax in reversed(fig.axes[: fig.axes.index(kept[0])]):
        kept[0].set_ylabel(kept[0].get_ylabel() or ax.get_ylabel())
    columns = _columns(fig)
    for ax in kept:
        lowest = fig.axes[fig.axes.index(ax) :: columns][-1]
        ax.set_xlabel(ax.get_xlabel() or lowest.get_xlabel())
    for ax in [ax for ax in fig.axes if ax not in kept]:
        ax.remove()
    rows = math.ceil(len(kept) / _MOST_COLUMNS)
    grid = fig.add_gridspec(rows, math.ceil(len(kept) / rows))
    for position, ax in enumerate(kept):
        ax.set_subplotspec(grid[position])
        ax.set_title(_title(ax), loc="left")


def _chosen(fig: Figure, panels: str) -> list[Axes]:
    """Pick panels by their letters, such as "a; f"."""
    lettered = dict(zip(ascii_lowercase, fig.axes, strict=False))
    return [lettered[letter.strip()] for letter in panels.split(";")]


@house_style()
def figure(saved: Path, panels: str) -> tuple[Figure, str]:
    """Load a run's pickled figure, and keep any chosen `panels`. Give the figure and the place that it shows."""
    fig, place = pickle.loads(saved.read_bytes())
    if panels and (kept := _chosen(fig, panels)) != fig.axes:
        _keep_only(fig, kept)
        names, _, years = place.rpartition(", ")
        if all(_title(ax) in re.split(", | and ", names) for ax in kept):
            place = f"{plots.place_names(*(pd.Series(name=_title(ax)) for ax in kept))}, {years}"
        if len(kept) == 1:  # the slide's own title serves
            kept[0].set_title("", loc="left")
    return fig, place


def _numbers(cells: "pd.Series[str]") -> "pd.Series[float]":
    return pd.to_numeric(cells.str.replace(",", ""), errors="coerce")


@house_style()
def bars(table: pd.DataFrame, label: str) -> Figure:
    """Draw a group of bars for each row, with each cell's text above its bar. A constant column is a level line."""
    rows, *columns = table
    levels = [name for name in columns[1:] if len(table) > 1 and table[name].nunique() == 1]
    columns = [name for name in columns if name not in levels]
    colors = COLORS | BAR_COLORS
    fig, ax = plots.panels(xlabel="" if rows == "region" else rows, ylabel=label)
    x, width = np.arange(len(table)), _GROUP_WIDTH / max(len(columns), 1.5)
    for number, name in enumerate(columns):
        offset = (number - (len(columns) - 1) / 2) * width
        own_colors = [colors.get(row.partition(",")[0], SERIES[number % len(SERIES)]) for row in table[rows]]
        entry = name if len(table.columns) > 2 else None
        drawn = ax.bar(x + offset, _numbers(table[name]).fillna(0), width, color=own_colors, label=entry)
        ax.bar_label(drawn, list(table[name]), padding=2)
    for name in levels:
        entry = f"{name}: {table[name].iloc[0]}"
        ax.axhline(_numbers(table[name]).iloc[0], color=COLORS["data"], linestyle=":", label=entry)
    names = table[rows].str.replace(r"\w+", lambda word: legend_label(word[0]), regex=True)
    ax.set_xticks(x, [_wrapped(name, len(x)) for name in names])
    ax.set(yticks=[], ylim=(0, 1.15 * ax.dataLim.y1 or 1))
    ax.spines["left"].set_visible(False)
    ax.grid(False)
    return fig


@house_style()
def scatter(table: pd.DataFrame) -> Figure:
    """Plot the third column against the second, with the line of equality. Name the rows on or below it."""
    rows, across, up = table
    x, y = _numbers(table[across]), _numbers(table[up])
    fig, ax = plots.panels(xlabel=across, ylabel=up)
    plots.points(ax, x, y, markersize=4, label=None)
    ends = [min(x.min(), y.min()), max(x.max(), y.max())]
    ax.plot(ends, ends, color=COLORS["guide"], linewidth=1, zorder=1, label="equality")
    ax.margins(y=0.12)
    for row in table.index[y <= x]:
        ax.annotate(table[rows][row], (x[row], y[row]), (4, -8), textcoords="offset points")
    return fig


def _finish(fig: Figure) -> None:
    for ax in fig.axes:
        format_panel_ticks(ax, cramped=True)
        ax.set_title(_wrapped(ax.get_title("left"), _columns(fig)), loc="left")
    finish_figure(fig)
    if entries := legend_entries(fig.axes):
        fig.legends.clear()
        rows = math.ceil(sum(len(label) + _SYMBOL_WIDTH for label in entries) / _LETTERS_ACROSS)
        close = {"columnspacing": 1, "handlelength": 1.4, "handletextpad": 0.4, "borderaxespad": 0}
        columns = math.ceil(len(entries) / rows)
        fig.legend(entries.values(), list(entries), loc="outside upper center", ncols=columns, **close)
    for text in fig.findobj(Text):
        text.set_fontsize(max(FONT_SIZE, float(text.get_fontsize())))


@house_style()
def save(fig: Figure, width: float, height: float, file: Path) -> None:
    """Save a figure to fill a space of this size on a slide, in inches."""
    fig.set_size_inches(width / _MAGNIFICATION, height / _MAGNIFICATION)
    _finish(fig)
    fig.savefig(file, metadata={"CreationDate": None})
    plt.close(fig)
