"""The picture of an outlook."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from verhulst._mathematics.errors import InputError
from verhulst._mathematics.series import DAY
from verhulst._outbreak.forecasting.wave_end import WaveEnd
from verhulst._outbreak.forecasting.waves import END_SHARE
from verhulst._presentation import plots
from verhulst._presentation.finishing import finish_figure, finish_users_axes, root_figure
from verhulst._presentation.style import COLORS, house_style

# Set by eye.
_ROW_HEIGHT = 3.3  # inches
_MOST_STRETCH = 2  # the 95 % band may make the axis this many times as long, and is then cut off


def plot_outlook(outlook: WaveEnd, ax: Axes | None = None) -> Figure:
    """The picture behind `Outlook.plot`, ready to show."""
    if ax is not None:
        if not isinstance(ax, Axes):
            raise InputError(f"ax must be one Matplotlib Axes. Found {type(ax).__name__} instead.")
        _draw_totals(ax, outlook)
        finish_users_axes(ax)
        return root_figure(ax)

    titles = ["Total, and where this wave will end", "New cases a week"]
    fig, (total_ax, weekly_ax) = plots.panels(titles, height=_ROW_HEIGHT)
    _draw_totals(total_ax, outlook)
    _draw_weeks(weekly_ax, outlook)
    _cut_off_wide_band(total_ax, outlook)
    finish_figure(fig)
    return fig


@house_style()
def _draw_totals(ax: Axes, outlook: WaveEnd) -> None:
    wave_start = outlook._weekly.index[0] - 7 * DAY
    plots.points(ax, outlook.cases[wave_start:], markersize=2.6)
    quantiles, color = outlook.quantiles, COLORS["outlook"]
    if outlook.is_over:
        ax.axhline(quantiles[0.5], color=color, linestyle="--", label="total, now that the wave is over")
        return
    for low, high, alpha, label in plots.BANDS:
        ax.axhspan(quantiles[low], quantiles[high], color=color, alpha=alpha, linewidth=0, label=label)
    ax.axhline(quantiles[0.5], color=color, linestyle="--", label="median")


@house_style()
def _draw_weeks(ax: Axes, outlook: WaveEnd) -> None:
    plots.points(ax, outlook._weekly, markersize=4)
    end_level = END_SHARE * outlook._weekly.max()
    ax.axhline(end_level, color=COLORS["guide"], linestyle=":", label="a tenth of the peak so far")
    ax.set_ylim(bottom=0)


def _cut_off_wide_band(ax: Axes, outlook: WaveEnd) -> None:
    if outlook.is_over:
        return
    first = outlook.cases[outlook._weekly.index[0] - 7 * DAY :].min()
    must_show = outlook.quantiles[0.75] - first
    shown = min(outlook.quantiles[0.975] - first, _MOST_STRETCH * must_show)
    if first + plots.HEADROOM * shown < outlook.quantiles[0.975]:
        ax.patches[0].set_label("95 % interval, cut off at the top")
    ax.set_ylim(first - (plots.HEADROOM - 1) * shown, first + plots.HEADROOM * shown)
