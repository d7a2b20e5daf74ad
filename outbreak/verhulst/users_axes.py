"""The last touches to axes that a user made, which keep the user's own settings."""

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
    """The finest step for the length, the font and the limits that the axis has now."""
    return finest_step(axis, max(axis.get_tick_space() * _DATES_PER_TICK_SPACE, 2))


class _AdaptiveDateLocator(dates.DateLocator):
    """Chooses its step whenever it is drawn, since the user may yet add to the axes or resize them."""

    def __call__(self) -> Any:
        locator = _step_that_fits(self.axis).make_locator()
        return locator.tick_values(*self.viewlim_to_dt())


class _AdaptiveDateFormatter(DatesWithYears):
    """Spells the dates as suits the step of an `_AdaptiveDateLocator`."""

    def format_ticks(self, values: Any) -> list[str]:
        self.fmt = _step_that_fits(self.axis).date_format
        return super().format_ticks(values)


def _format_ticks(ax: Axes) -> None:
    """For axes of any size, which may not be finished. Ticks that the user chose are kept."""
    x_formatter = ax.xaxis.get_major_formatter()
    default_dates = isinstance(x_formatter, dates.AutoDateFormatter) and ax.xaxis.isDefault_majloc
    if default_dates or isinstance(x_formatter, DatesWithYears):
        ax.xaxis.set_major_locator(_AdaptiveDateLocator())
        ax.xaxis.set_major_formatter(_AdaptiveDateFormatter("%d %b"))

    if ax.get_yscale() == "linear" and ax.yaxis.isDefault_majfmt:
        ax.yaxis.set_major_formatter(with_separators)


def finish_users_axes(ax: Axes) -> None:
    """Format the ticks, and give these axes a legend. Both follow the user's settings, not the house style.

    A legend that is there already passes on its title and its entries, which no artist need carry.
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
    """Axes may lie in a subfigure. The ``figure`` of that is the whole one, and that of a figure is itself."""
    return ax.figure.figure
