"""The figure that compares an experiment's runs: a panel for each result, or the one panel that it asks for."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from verhulst import plots
from verhulst.figures import Drawing

_MOST_NAMED = 40  # rows of a dot plot
_LONGEST_LABEL = 36
_WIDE_RANGE = 50  # a ratio, beyond which a scale is logarithmic
_MARKERS = "osDvPX*"  # a triangle that points up marks what is unbounded


def _values(texts: pd.Series) -> pd.Series | None:
    """Parse a column of text as numbers or as dates, or give None if it is neither."""
    numbers = pd.to_numeric(texts, errors="coerce")
    dates = pd.to_datetime(texts, format="%Y-%m-%d", errors="coerce")
    for values in (numbers, dates):
        if values.notna().any() and (values.notna() | (texts == "")).all():
            return values
    return None


def _scale(values: pd.Series) -> str:
    if pd.api.types.is_datetime64_any_dtype(values):
        return ""
    finite = values[np.isfinite(values)]
    return "log" if 0 < _WIDE_RANGE * finite.min() < finite.max() else ""


def _names(rows: pd.DataFrame, columns: list[str]) -> pd.Series:
    """Label each row by its values in these columns. Add a parameter's name where its value alone says nothing."""
    parts = []
    for name in columns:
        is_bare = rows[name].str.fullmatch(r"[\d.e-]{,9}|True|False").all()
        parts.append(f"{name} " + rows[name] if is_bare else rows[name])
    joined = [", ".join(own) for own in zip(*parts, strict=True)] if parts else [""] * len(rows)
    return pd.Series(joined, rows.index)


def _label(name: str) -> str:
    short = name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
    return plots.literal(short).lstrip("_")  # Matplotlib leaves _this out of a legend


def _lines(ax: Axes, x: pd.Series, y: pd.Series, groups: pd.Series) -> None:
    """Draw a line for each group. If they are too many to tell apart, all get one colour."""
    is_crowded = groups.nunique() > len(plots.SERIES)
    points = pd.DataFrame({"x": x, "y": y})
    for number, (name, own) in enumerate(points.groupby(groups, sort=False)):
        look: dict[str, Any] = {"color": plots.SERIES[0], "alpha": 0.45, "lw": 0.8, "marker": "o"}
        if not is_crowded:
            look = {
                "color": plots.SERIES[number],
                "marker": _MARKERS[number],
                "ms": 4,
                "label": _label(str(name)),
            }
        own = own.dropna(subset="x").sort_values("x", kind="stable")
        ax.plot(own["x"], own["y"], **look)


def _dots(ax: Axes, x: pd.Series, names: pd.Series) -> None:
    ax.plot(x, range(len(x)), "o", color=plots.SERIES[0], ms=5)
    ax.set_ylim(len(x) - 0.5, -0.5)
    if len(x) <= _MOST_NAMED:
        ax.set_yticks(range(len(x)), list(map(_label, names)))
    else:
        ax.set_ylabel("row of summary.csv")
    if _scale(x):
        ax.set_xscale("log")
    elif pd.api.types.is_numeric_dtype(x) and x.min() > 0:
        ax.set_xlim(0, 1.1 * ax.get_xlim()[1])
    for row in np.flatnonzero(x.astype(object) == np.inf).tolist():
        ax.text(
            1, row, "unbounded", transform=ax.get_yaxis_transform(), ha="right", va="center", size="small"
        )


def can_draw(rows: pd.DataFrame, column: str) -> bool:
    return column in rows and _values(rows[column]) is not None


def _asked_for(rows: pd.DataFrame, groups: list[str], plot: dict[str, str]) -> Figure:
    fig, ax = plots.panels(xlabel=plot["x"].replace("_", " "), ylabel=plot["y"].replace("_", " "))
    y: Any = _values(rows[plot["y"]])
    _lines(ax, _values(rows[plot["x"]]), y, _names(rows, groups))
    if pd.api.types.is_numeric_dtype(y) and y.min() >= 0:
        top = 1.5 * y[np.isfinite(y)].quantile(0.95)  # a lone spike must not flatten the rest
        ax.set_ylim(0, top if 0 < top < ax.get_ylim()[1] else None)
    return fig


@plots.house_style()
def drawing(
    rows: pd.DataFrame, parameters: list[str], results: list[str], plot: dict[str, str], key: str
) -> Drawing:
    ok = rows[rows["status"] == "ok"]
    varied = [name for name in parameters if rows[name].nunique() > 1]
    drawable = {name: _values(ok[name]) for name in results if can_draw(ok, name)}
    # A result that never changes, or only repeats a parameter, compares nothing.
    telling = [
        name
        for name in drawable
        if ok[name].nunique() > 1 and not any(ok[name].equals(ok[p]) for p in varied)
    ]
    drawable = {name: drawable[name] for name in telling or drawable}
    ordered = [name for name in varied if can_draw(rows, name)]
    along = max(ordered, key=lambda name: rows[name].nunique(), default="")
    others = [name for name in varied if name != along]
    titles = [name.replace("_", " ") for name in drawable]

    if not drawable:
        fig, ax = plots.panels(height=1)
        ax.text(0.5, 0.5, "No run has results to draw. See summary.csv.", ha="center")
        ax.set_axis_off()
    elif plot:
        fig = _asked_for(ok, others, plot)
    elif along:
        fig, axes = plots.panels(titles, height=2, xlabel=along)
        for ax, values in zip(axes, drawable.values(), strict=True):
            _lines(ax, _values(ok[along]), values, _names(ok, others))
            if _scale(values):
                ax.set_yscale("log")
    else:
        fig, axes = plots.panels(titles, height=0.9 + 0.17 * min(len(ok), _MOST_NAMED))
        for ax, values in zip(axes, drawable.values(), strict=True):
            _dots(ax, values, _names(ok, varied))

    title = [key, *(f"{name} = {rows[name].iloc[0]}" for name in parameters if name not in varied)]
    if along and (n_lines := _names(ok, others).nunique()) > len(plots.SERIES):
        title.append(f"a line for each {' and '.join(others)}, {n_lines} in all")
    return Drawing(fig, textwrap.shorten(", ".join(filter(None, title)), 100, placeholder="…"))
