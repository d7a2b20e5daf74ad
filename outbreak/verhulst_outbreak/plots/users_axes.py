"""The last touches to axes that a user made, which keep the user's own settings."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from verhulst._figures import legend_entries
from verhulst._ticks import format_users_ticks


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
    for label, handle in legend_entries([ax]).items():
        entries.setdefault(label, handle)
    ax.legend(entries.values(), list(entries), title=title, fontsize="small")


def root_figure(ax: Any) -> Figure:
    """Axes may lie in a subfigure. The ``figure`` of that is the whole one, and that of a figure is itself."""
    return ax.figure.figure
