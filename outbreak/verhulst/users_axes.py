"""Ticks and legends for axes that a user made, which respect the user's own settings."""

from typing import Any

from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from verhulst.figures import legend_entries
from verhulst.ticks import CalendarStep, DatesWithYears, finest_step, with_separators

# On axes of unknown size. `XAxis.get_tick_space` counts labels that are three font sizes wide. The longest
# date, such as "Mar 2020", takes about five with its gap.
_DATES_PER_TICK_SPACE = 3 / 5


def _step_that_fits(axis: Any) -> CalendarStep:
    """Choose the finest step between dates that suits the axis's current length, font and limits."""
    return finest_step(axis, max(axis.get_tick_space() * _DATES_PER_TICK_SPACE, 2))


class _AdaptiveDateLocator(dates.DateLocator):
    """A locator that chooses its step at each drawing, since the user may yet add to the axes or resize them."""

    def __call__(self) -> Any:
        locator = _step_that_fits(self.axis).make_locator()
        return locator.tick_values(*self.viewlim_to_dt())


class _AdaptiveDateFormatter(DatesWithYears):
    """A formatter that spells dates to suit the step of an `_AdaptiveDateLocator`."""

    def format_ticks(self, values: Any) -> list[str]:
        self.fmt = _step_that_fits(self.axis).date_format
        return super().format_ticks(values)


def _format_ticks(ax: Axes) -> None:
    """Format the ticks of axes of any size, which may not be finished. Keep ticks that the user chose."""
    x_formatter = ax.xaxis.get_major_formatter()
    default_dates = isinstance(x_formatter, dates.AutoDateFormatter) and ax.xaxis.isDefault_majloc
    if default_dates or isinstance(x_formatter, DatesWithYears):
        ax.xaxis.set_major_locator(_AdaptiveDateLocator())
        ax.xaxis.set_major_formatter(_AdaptiveDateFormatter("%d %b"))

    if ax.get_yscale() == "linear" and ax.yaxis.isDefault_majfmt:
        ax.yaxis.set_major_formatter(with_separators)


def finish_users_axes(ax: Axes) -> None:
    """Format the ticks, and give these axes a legend. Both follow the user's settings, not the house style.

    An existing legend keeps its title and its entries, even those that belong to no artist on the axes.
    """
    _format_ticks(ax)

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
    """Return the top-level figure of `ax`, which may lie in a subfigure.

    A subfigure's ``figure`` is the top-level one, and a figure's is itself.
    """
    return ax.figure.figure
