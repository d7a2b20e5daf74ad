"""The last touches to a figure: its ticks and its legend."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from verhulst._presentation.style import house_style
from verhulst._presentation.ticks import format_panel_ticks, format_users_ticks

# Widths in letters of the house style's font. Set by eye.
_LEGEND_WIDTH = 112
_SYMBOL_WIDTH = 7  # with the gap before the next entry

_NAMED_AFTER_PEOPLE = ("gompertz", "richards")


def legend_label(label: str) -> str:
    """A model's name is in lower case in code. In a legend, a person's gets its capital."""
    return label.capitalize() if label in _NAMED_AFTER_PEOPLE else label


def _legend_entries(axes: list[Axes]) -> dict[str, Any]:
    """Each label once, with the first artist that has it."""
    entries: dict[str, Any] = {}
    for ax in axes:
        handles, labels = ax.get_legend_handles_labels()
        for handle, label in zip(handles, labels, strict=True):
            entries.setdefault(legend_label(label), handle)
    return entries


def _legend_columns(labels: list[str]) -> int:
    """As few rows as will hold the labels, filled evenly."""
    entry_width = _SYMBOL_WIDTH + max(len(label) for label in labels)
    most_columns = max(1, _LEGEND_WIDTH // entry_width)
    rows = math.ceil(len(labels) / most_columns)
    return math.ceil(len(labels) / rows)


@house_style()
def finish_figure(fig: Figure) -> None:
    """Format the ticks, and put one legend above the panels, where it can cover no data."""
    panels = [ax for ax in fig.axes if ax.get_label() != "<colorbar>"]
    for ax in panels:
        format_panel_ticks(ax)

    entries = _legend_entries(panels)
    if entries and not fig.legends:
        labels = list(entries)
        fig.legend(entries.values(), labels, loc="outside upper center", ncols=_legend_columns(labels))


def finish_users_axes(ax: Axes) -> None:
    """Format the ticks, and give these axes a legend. Both follow the user's settings, not the house style.

    A legend that is there already passes on its title and its entries, which no artist need carry.
    """
    format_users_ticks(ax)

    entries: dict[str, Any] = {}
    title = None
    if earlier := ax.get_legend():
        title = earlier.get_title().get_text()
        for handle, text in zip(earlier.legend_handles, earlier.get_texts(), strict=True):
            entries[text.get_text()] = handle
    for label, handle in _legend_entries([ax]).items():
        entries.setdefault(label, handle)
    ax.legend(entries.values(), list(entries), title=title, fontsize="small")


def root_figure(ax: Any) -> Figure:
    """Axes may lie in a subfigure. The ``figure`` of that is the whole one, and that of a figure is itself."""
    return ax.figure.figure
