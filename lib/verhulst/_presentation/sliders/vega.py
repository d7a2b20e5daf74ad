"""A moving figure as a Vega-Lite 5 specification, which JupyterLab and the book can both draw."""

import math
import textwrap
from collections import Counter
from typing import Any

import numpy as np

from verhulst._mathematics.arrays import Array
from verhulst._presentation.sliders.frames import Frames, Layer

Spec = dict[str, Any]

_WIDTH = 560  # pixels. JupyterLab collapses a width of "container"; the book sets its own
_NOTE_WIDTH = 46  # letters that fit a phone
_MILLISECONDS_A_DAY = 86_400_000


def _rounded(values: Array, limits: tuple[float, float], scale: str) -> list[float | None]:
    """To a thousandth of the axis or finer, which is less than a pixel. What cannot be drawn is None."""
    low, high = limits
    if scale == "log":
        inside = np.clip(values, low / 1e3, high * 1e3)
        drawn = np.isfinite(values) & (values > 0)
        return [float(f"{value:.4g}") if ok else None for value, ok in zip(inside, drawn, strict=True)]
    span = abs(high - low) or 1
    inside = np.clip(values, low - 100 * span, high + 100 * span)
    decimals = 3 - math.floor(math.log10(span * 1.037))
    drawn = np.isfinite(values)
    return [
        value + 0.0 if ok else None for value, ok in zip(inside.round(decimals).tolist(), drawn, strict=True)
    ]


def _series(frames: Frames, number: int) -> dict[tuple[str, str, str, int], dict[int, Layer]]:
    """One panel's layers, each followed through the frames in which it appears."""
    series: dict[tuple[str, str, str, int], dict[int, Layer]] = {}
    for frame, panels in enumerate(frames.panels):
        seen: Counter[tuple[str, str, str]] = Counter()
        for layer in panels[number]._layers:
            style = layer.look, layer.label, layer.color
            series.setdefault((*style, seen[style]), {})[frame] = layer
            seen[style] += 1
    return series


def _data(frames: Frames, number: int, layers: dict[int, Layer], limits: Spec) -> Spec:
    """A row of arrays for each frame. An array that all of them share is stored once."""
    panel = frames.panels[frames.first][number]
    rows: list[Spec] = [{"frame": frame} for frame in layers]
    shared: Spec = {}
    for axis in ("x", "y"):
        scale = getattr(panel, f"{axis}scale")
        arrays = [getattr(layer, axis) for layer in layers.values()]
        if all(np.array_equal(array, arrays[0], equal_nan=True) for array in arrays):
            shared[axis] = _rounded(arrays[0], limits[axis], scale)
            continue
        for row, array in zip(rows, arrays, strict=True):
            row[axis] = _rounded(array, limits[axis], scale)
    steps: list[Spec] = [{"filter": "datum.frame == frame"}]
    if len(shared) == 2 and len(layers) == len(frames.panels):
        rows, steps = [shared], []
    elif shared:
        source = {"data": {"values": [{"all": 0} | shared]}, "key": "all", "fields": list(shared)}
        steps += [{"calculate": "0", "as": "all"}, {"lookup": "all", "from": source}]
    steps += [
        {"flatten": ["x", "y"], "as": ["across", "up"]},
        {"window": [{"op": "row_number", "as": "order"}]},
    ]
    if frames.dated(number):
        steps.append({"calculate": f"datum.across * {_MILLISECONDS_A_DAY}", "as": "across"})
    return {"data": {"values": rows}, "transform": steps}


def _mark(look: str, color: str, single: bool) -> Spec:
    mark: Spec = {"color": color, "clip": True, "aria": False}
    if look in ("line", "dashed"):
        return mark | {"type": "line", "strokeWidth": 2, "strokeDash": [6, 4] if look == "dashed" else [1, 0]}
    filled, size = look == "points", 90 if single else 20
    return mark | {"type": "point", "filled": filled, "size": size, "opacity": 1, "strokeWidth": 1}


def _axis(field: str, title: str, limits: tuple[float, float], scale: str, dated: bool) -> Spec:
    domain = [float(f"{limit:.6g}") for limit in limits]
    axis: Spec = {"title": title or None, "tickCount": 5, "labelOverlap": True, "labelSeparation": 6}
    if dated:
        domain = [round(limit * _MILLISECONDS_A_DAY) for limit in limits]
        axis["labelExpr"] = "[utcFormat(datum.value, '%d %b'), utcFormat(datum.value, '%Y')]"
        return {"field": field, "type": "temporal", "scale": {"type": "utc", "domain": domain}, "axis": axis}
    scaled = {"type": scale, "domain": domain, "nice": False}
    return {"field": field, "type": "quantitative", "scale": scaled, "axis": axis | {"format": ",~r"}}


def _legend(styles: dict[str, tuple[str, str]]) -> Spec:
    """A layer that draws nothing, and gives each label its colour and its symbol."""
    labels = list(styles)
    looks, colors = zip(*styles.values(), strict=True)

    def channel(values: list[Any]) -> Spec:
        legend = {"title": None, "orient": "bottom", "direction": "vertical", "symbolOpacity": 1}
        scale = {"domain": labels, "range": values}
        return {"field": "label", "type": "nominal", "scale": scale, "legend": legend}

    symbols = {"line": "M-1.4,0H1.4", "dashed": "M-1.4,0H-0.4M0.4,0H1.4"}
    return {
        "data": {"values": [{"label": label} for label in labels]},
        "mark": {"type": "point", "opacity": 0, "aria": False},
        "encoding": {
            "stroke": channel(list(colors)),
            "fill": channel(
                [c if look == "points" else "white" for look, c in zip(looks, colors, strict=True)]
            ),
            "shape": channel([symbols.get(look, "circle") for look in looks]),
        },
    }


def _panel(frames: Frames, number: int) -> Spec:
    panel = frames.panels[frames.first][number]
    limits = {axis: frames.limits(number, axis) for axis in ("x", "y")}
    encoding = {
        "x": _axis("across", panel.xlabel, limits["x"], panel.xscale, frames.dated(number)),
        "y": _axis("up", panel.ylabel, limits["y"], panel.yscale, dated=False),
        "order": {"field": "order", "type": "quantitative"},
    }
    drawn = []
    for (look, _, color, _), layers in _series(frames, number).items():
        single = all(len(layer.x) <= 1 for layer in layers.values())
        data = _data(frames, number, layers, limits)
        drawn.append(data | {"mark": _mark(look, color, single), "encoding": encoding})
    height = 280 if len(frames.panels[0]) == 1 else 170
    title = {"text": textwrap.wrap(panel.title, 36), "anchor": "start", "frame": "group", "fontSize": 12}
    return {"width": _WIDTH, "height": height, "layer": drawn} | ({"title": title} if panel.title else {})


def _notes(frames: Frames) -> Spec:
    """A panel of text, as high as the longest note, so that nothing jumps."""
    notes = [
        "\n".join(piece for line in note.splitlines() for piece in textwrap.wrap(line, _NOTE_WIDTH))
        for note in frames.notes
    ]
    mark = {"type": "text", "align": "left", "baseline": "top", "x": 0, "y": 0, "lineBreak": "\n"}
    return {
        "width": _WIDTH,
        "height": 16 * max(note.count("\n") + 1 for note in notes),
        "data": {"values": [{"frame": frame, "note": note} for frame, note in enumerate(notes)]},
        "transform": [{"filter": "datum.frame == frame"}],
        "mark": mark | {"fontSize": 12, "lineHeight": 16},
        "encoding": {"text": {"field": "note", "type": "nominal"}},
    }


def _controls(frames: Frames) -> list[Spec]:
    """A parameter for each slider, and the number of the frame that they select."""
    params, frame = [], "0"
    for i, slider in enumerate(frames.sliders):
        values = [float(f"{value:.10g}") for value in slider.values]
        step = float(f"{values[1] - values[0]:.8g}") if len(values) > 1 else 1.0
        bind = {
            "input": "range",
            "min": values[0],
            "max": values[-1],
            "step": step,
            "name": f"{slider.label} ",
        }
        params.append({"name": f"slider{i}", "value": values[slider._first], "bind": bind})
        frame = f"({frame}) * {len(values)} + round((slider{i} - ({values[0]})) / {step})"
    return [*params, {"name": "frame", "expr": frame}]


def specification(frames: Frames, place: str, description: str) -> Spec:
    numbers = range(len(frames.panels[0]))
    panels = [_panel(frames, number) for number in numbers]
    styles: dict[str, tuple[str, str]] = {}
    for number in numbers:
        for look, label, color, _ in _series(frames, number):
            styles.setdefault(label, (look, color))
    styles.pop("", None)
    if styles:
        panels[-1]["layer"].append(_legend(styles))
    return {
        "$schema": "https://vega.github.io/schema/vega-lite/v5.json",
        "description": description,
        "title": {"text": textwrap.wrap(place, 40) or "", "anchor": "start"},
        "params": _controls(frames),
        "vconcat": [_notes(frames), *panels],
        "spacing": 10,
        "config": {
            "view": {"stroke": None},
            "axis": {"gridColor": "#EBEBEB", "labelFontSize": 11, "titleFontWeight": "normal"},
            "legend": {"labelFontSize": 11, "labelLimit": 240, "offset": 8},
        },
    }
