"""The house style: data are points, models are lines, projections are dashed."""

from string import ascii_lowercase
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from cycler import cycler
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from verhulst._mathematics.series import DAY, elapsed

if TYPE_CHECKING:
    from verhulst._mathematics.fitting import FittedCurve as Fit

__all__ = ["COLORS", "SERIES", "fan", "mark", "panels", "place", "points"]

# Okabe and Ito's palette for the models, and Paul Tol's "muted" one for regions and waves.
COLORS = {
    "logistic": "#0072B2",
    "gompertz": "#D55E00",
    "richards": "#009E73",
    "generalized": "#CC79A7",
    "calibrated trend": "#E69F00",
    "data": "#333333",
    "guide": "#888888",
}
SERIES = ("#332288", "#DDAA33", "#117733", "#882255", "#44AA99", "#999933", "#88CCEE")

_LONGEST_PLACE = 70  # letters that fit above a figure
_STYLE: dict[Any, Any] = {
    "figure.dpi": 115,
    "figure.constrained_layout.use": True,
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # placing titles automatically measures every tick label again
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=SERIES),
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#EBEBEB",
    "lines.linewidth": 1.6,
    "lines.markersize": 3.2,
    "legend.frameon": False,
    "text.parse_math": False,  # a region named $x$ stays text
}


def panels(
    titles: list[str] | str = "", columns: int = 2, height: float = 0, **labels: Any
) -> tuple[Figure, Any]:
    """A figure with one lettered panel for each title, or a single panel for a single title.

    `height` is that of a row, in inches. `labels`, such as ``xlabel`` or ``yscale``, go to every panel.
    """
    mpl.rcParams.update(_STYLE)
    if isinstance(titles, str):
        fig, ax = plt.subplots(figsize=(8, height or 3.8))
        ax.set(title=titles, **labels)
        return fig, ax
    columns = min(columns, len(titles))
    rows = -(-len(titles) // columns)
    fig = plt.figure(figsize=(8.6, 0.3 + rows * (height or (3.1 if rows == 1 else 2.5))))
    axes = [fig.add_subplot(rows, columns, i + 1) for i in range(len(titles))]
    for i, (ax, title) in enumerate(zip(axes, titles, strict=True)):
        ax.set(title=f"({ascii_lowercase[i % 26]}) {title}", **labels)
    return fig, axes


def place(*series: pd.Series) -> str:
    """Where and when these counts were made, such as "Austria and France, 2020"."""
    names = list(dict.fromkeys(" ".join(str(one.name).split()) for one in series if one.name is not None))
    where = " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
    if len(where) > _LONGEST_PLACE:
        where = f"{len(names)} places" if len(names) > 1 else f"{where[:_LONGEST_PLACE]}…"
    years = {year for one in series if isinstance(one.index, pd.DatetimeIndex) for year in one.index.year}
    when = "–".join(map(str, sorted({min(years), max(years)}))) if years else ""
    return ", ".join(filter(None, [where, when]))


def points(ax: Axes, *data: Any, later: bool = False, **style: Any) -> None:
    """Draw counts. Those that a fit has not seen (`later`) are hollow."""
    look: dict[str, Any] = {"color": COLORS["data"], "label": "reported", "zorder": 1.8}
    if later:
        look |= {"color": COLORS["guide"], "markerfacecolor": "none", "label": "reported later"}
    ax.plot(*data, "o", **look | style)


def mark(ax: Axes, when: Any, label: str) -> None:
    """A dotted vertical line at a date or a number."""
    at = pd.Timestamp(when) if isinstance(when, str) else when
    ax.axvline(at, color=COLORS["data"], linestyle=":", linewidth=1.1, label=label)


def fan(ax: Axes, cases: pd.Series, forecast: pd.DataFrame) -> None:
    """Draw what `verhulst.forecast` returned, after the last sixteen weeks of `cases`."""
    quantiles = forecast.pivot(index="target_end_date", columns="output_type_id", values="value")
    weeks = pd.date_range(end=forecast["reference_date"].iloc[0], periods=17, freq="7D")
    totals = np.interp(elapsed(weeks, weeks[0]), elapsed(cases.index, weeks[0]), cases, left=np.nan)
    points(ax, weeks[1:], np.diff(totals), markersize=4)
    color = COLORS["calibrated trend"]
    for low, high, shade, label in [
        (0.025, 0.975, 0.18, "95 % interval"),
        (0.25, 0.75, 0.4, "50 % interval"),
    ]:
        ax.fill_between(quantiles.index, quantiles[low], quantiles[high], fc=color, alpha=shade, label=label)
    ax.plot(quantiles[0.5], "--", color=color, label="forecast median")
    highest = max(np.nanmax(np.diff(totals)), quantiles[0.75].max(), 1)
    ax.set(ylim=(0, 1.05 * min(max(highest, quantiles[0.975].max()), 2 * highest)), ylabel="new cases a week")


def _fit(fit: "Fit") -> Figure:
    """The picture behind `Fit.plot`."""
    cases, color, index = fit.cases, COLORS[fit.model], fit.cases.index
    dated, t = isinstance(index, pd.DatetimeIndex), elapsed(index, index[0])
    titles = ["Total", "New a day" if dated else "New per unit of time"]
    fig, (total, new) = panels(titles, height=3.3, xlabel="" if dated else str(index.name or "time"))
    points(total, cases, markersize=2.6)
    middles = index[:-1] + (index[1:] - index[:-1]) / 2
    points(new, middles, np.diff(cases) / np.diff(t), markersize=2.6)
    span = t[-1] - t[0]
    times = (
        np.linspace(t[0], t[-1], 300),
        t[-1] + np.linspace(0, span * (0.5 if fit.identified else 0.08), 100),
    )
    for grid, line, name in zip(times, ["-", "--"], [fit.model, "projection"], strict=True):
        when = index[0] + grid * DAY if dated else grid
        total.plot(fit.predict(when), line, color=color, label=name)
        new.plot(fit.rate(when), line, color=color)
    if fit.identified:
        low, high = fit.final_size_interval
        total.axhspan(low, high, color=color, alpha=0.13, lw=0, label="95 % interval of the final size")
        total.set_ylim(top=min(high, 4 * max(fit.final_size, cases.max())) * 1.05)
    return fig


def _with_separators(value: float, _: float) -> str:
    plain = 1e-4 <= abs(value) < 1e10 or abs(value) < 1e-14
    return (f"{round(value, 10) + 0:,.10g}" if plain else f"{value:.2g}").replace("-", "−")


class _DatesWithYears(dates.DateFormatter):
    """The year goes under the first date in view, and under the first of each later year."""

    def format_ticks(self, values: Any) -> list[str]:
        first_in_view = min(self.axis.get_view_interval()) if self.axis else -np.inf
        labels, year = [], None
        for value in values:
            day = dates.num2date(value)
            label = day.strftime(self.fmt)
            if value >= first_in_view and day.year != year and "%Y" not in self.fmt:
                label, year = f"{label}\n{day.year}", day.year
            labels.append(label)
        return labels


def _date_ticks(axis: Axis, room: float) -> None:
    """The finest calendar step that gives at most `room` ticks."""
    first, last = axis.get_view_interval()
    steps: list[tuple[float, Any, str]] = [
        (2, dates.DayLocator(interval=2), "%d %b"),
        (7.6, dates.DayLocator((1, 8, 15, 22)), "%d %b"),
        (15.2, dates.DayLocator((1, 15)), "%d %b"),
        (30.4, dates.MonthLocator(), "%d %b"),
        (45, dates.MonthLocator(), "%b"),  # a name alone needs less room
        *((30.4 * n, dates.MonthLocator(range(1, 13, n)), "%b %Y" if n > 2 else "%d %b") for n in (2, 3, 6)),
        *((365 * n, dates.YearLocator(n), "%Y") for n in (1, 2, 5, 10, 20, 50, 200)),
    ]
    _, locator, spelling = next((step for step in steps if (last - first) / step[0] <= room), steps[-1])
    axis.set_major_locator(locator)
    axis.set_major_formatter(_DatesWithYears(spelling))


def _tidy(axis: Axis, columns: int) -> None:
    """Separators on counts, and few enough ticks that they never collide."""
    formatter, narrow = axis.get_major_formatter(), columns > 1
    if isinstance(formatter, dates.AutoDateFormatter):
        _date_ticks(axis, room={1: 10, 2: 5.7}.get(columns, 3.3))
    elif isinstance(formatter, ticker.ScalarFormatter | ticker.LogFormatter):
        axis.set_major_formatter(_with_separators)
        low, high = sorted(axis.get_view_interval())
        if axis.get_scale() == "log":
            axis.set_minor_locator(ticker.NullLocator())
            if high < 60 * low:
                axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        elif axis.get_scale() == "linear" and isinstance(axis.get_major_locator(), ticker.AutoLocator):
            crowded = axis.axis_name == "x" and narrow and high >= (1e3 if columns > 2 else 1e4)  # type: ignore[attr-defined]
            axis.set_major_locator(
                ticker.MaxNLocator((3 if columns > 2 else 4) if crowded else 5, steps=[1, 2, 2.5, 5, 10])
            )


def _finish(fig: Figure) -> Figure:
    """Format the ticks, and put one legend above the panels, where it can cover no data."""
    entries: dict[str, Any] = {}
    for ax in fig.axes:
        if ax.get_label() == "<colorbar>":
            continue
        grid = ax.get_gridspec()
        for axis in (ax.xaxis, ax.yaxis):
            _tidy(axis, grid.ncols if grid else 1)
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label.capitalize() if label in ("gompertz", "richards") else label, handle)
    if entries and not fig.legends:
        across = max(1, 112 // (max(map(len, entries)) + 7))
        columns = -(-len(entries) // -(-len(entries) // across))
        fig.legend(entries.values(), entries, loc="outside upper center", ncols=columns)
    return fig
