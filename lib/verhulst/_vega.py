"""A moving figure as a Vega-Lite 5 specification, which JupyterLab and the book can both draw."""

import json
import textwrap
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from verhulst.arrays import Array
from verhulst.conventions import MILLISECONDS_A_DAY
from verhulst.plots import GRID_COLOR, lettered
from verhulst.sliders import Frames, Layer, decimals_for, significant, start_index

Spec = dict[str, Any]

# Sizes in pixels. Set by eye.
_WIDTH = 560  # JupyterLab collapses a width of "container"; the book sets its own
_ONLY_PANEL_HEIGHT = 280
_PANEL_HEIGHT = 170  # if there are several
_FONT_SIZE = 12
_LABEL_FONT_SIZE = 11
_LINE_HEIGHT = 16
_POINT_AREA = 20
_LONE_POINT_AREA = 90  # a single point marks the slider's position
_DASHES = {"line": [1, 0], "dashed": [6, 4]}  # the lengths of a dash and of a gap
_LEGEND_SYMBOLS = {"line": "M-1.4,0H1.4", "dashed": "M-1.4,0H-0.4M0.4,0H1.4"}  # as SVG paths

# How many letters of each font fit on a phone. Set by eye.
_NOTE_LETTERS = 46
_PLACE_LETTERS = 40
_TITLE_LETTERS = 36

# Significant digits.
_VALUE_DIGITS = 4  # a thousandth of the axis or finer, which is less than a pixel
_LIMIT_DIGITS = 6
_SLIDER_DIGITS = 10  # these two only remove rounding error, as in 0.30000000000000004
_STEP_DIGITS = 8

# Values are clipped far outside the axis, so that a curve that explodes does not store huge numbers.
_CLIP_SPANS = 100
_CLIP_LOG_FACTOR = 1e3


class _Style(NamedTuple):
    look: str
    label: str
    color: str


class _Track(NamedTuple):
    """One line or set of points, followed through the frames in which it appears."""

    style: _Style
    layers: dict[int, Layer]  # by frame


def _inline(rows: list[Spec]) -> Spec:
    """Embed rows as one JSON string, because a stored notebook would otherwise give every number a line."""
    return {"values": json.dumps(rows, separators=(",", ":")), "format": {"type": "json"}}


def _rounded(values: Array, limits: tuple[float, float], scale: str) -> list[float | None]:
    """Clip and round values to the digits that can be seen. Replace those that cannot be drawn with None."""
    low, high = limits
    drawable = np.isfinite(values)
    if scale == "log":
        drawable &= values > 0
        clipped = np.clip(values, low / _CLIP_LOG_FACTOR, high * _CLIP_LOG_FACTOR)
        rounded = [significant(value, _VALUE_DIGITS) for value in clipped]
    else:
        span = abs(high - low) or 1
        clipped = np.clip(values, low - _CLIP_SPANS * span, high + _CLIP_SPANS * span)
        decimals = decimals_for(span, _VALUE_DIGITS)
        rounded = (clipped.round(decimals) + 0.0).tolist()  # adding zero turns -0.0 into 0.0
    return [value if ok else None for value, ok in zip(rounded, drawable, strict=True)]


def _tracks(frames: Frames, number: int) -> list[_Track]:
    """Group one panel's layers across frames, by their style and by their order among layers of that style."""
    tracks: dict[tuple[_Style, int], _Track] = {}
    for frame, layers in enumerate(frames.layers(number)):
        seen: Counter[_Style] = Counter()
        for layer in layers:
            style = _Style(layer.look, layer.label, layer.color)
            track = tracks.setdefault((style, seen[style]), _Track(style, {}))
            track.layers[frame] = layer
            seen[style] += 1
    return list(tracks.values())


def _data(frames: Frames, number: int, layers: dict[int, Layer], limits: Spec) -> Spec:
    """Build a track's data and transforms: a row of arrays per frame, with arrays common to all stored once."""
    rows: list[Spec] = [{"frame": frame} for frame in layers]
    shared: Spec = {}
    for axis in ("x", "y"):
        scale = frames.scale(number, axis)
        arrays = [getattr(layer, axis) for layer in layers.values()]
        if all(np.array_equal(array, arrays[0], equal_nan=True) for array in arrays):
            shared[axis] = _rounded(arrays[0], limits[axis], scale)
            continue
        for row, array in zip(rows, arrays, strict=True):
            row[axis] = _rounded(array, limits[axis], scale)

    transform: list[Spec] = []
    never_changes = shared.keys() == {"x", "y"} and len(layers) == len(frames.panels)
    if never_changes:
        rows = [shared]
    else:
        transform.append({"filter": "datum.frame == frame"})
        if shared:
            transform += _join_to_every_row(shared)
    transform.append({"flatten": ["x", "y"], "as": ["across", "up"]})
    transform.append({"window": [{"op": "row_number", "as": "order"}]})  # or a line is sorted along x
    if frames.dated(number):
        transform.append({"calculate": f"datum.across * {MILLISECONDS_A_DAY}", "as": "across"})
    return {"data": _inline(rows), "transform": transform}


def _join_to_every_row(shared: Spec) -> list[Spec]:
    """Build transforms that add the shared arrays to every row. Vega-Lite joins only by key, so all share one."""
    source = {"data": _inline([{"all": 0, **shared}]), "key": "all", "fields": list(shared)}
    return [{"calculate": "0", "as": "all"}, {"lookup": "all", "from": source}]


def _mark(track: _Track) -> Spec:
    look = track.style.look
    mark: Spec = {"color": track.style.color, "clip": True, "aria": False}
    if look in _DASHES:
        mark.update(type="line", strokeWidth=2, strokeDash=_DASHES[look])
    else:
        is_lone = all(len(layer.x) <= 1 for layer in track.layers.values())
        area = _LONE_POINT_AREA if is_lone else _POINT_AREA
        mark.update(type="point", filled=look == "points", size=area, opacity=1, strokeWidth=1)
    return mark


def _axis(field: str, title: str, limits: tuple[float, float], scale: str, dated: bool) -> Spec:
    axis: Spec = {"title": title or None, "tickCount": 5, "labelOverlap": True, "labelSeparation": 6}
    if dated:
        times = [round(limit * MILLISECONDS_A_DAY) for limit in limits]
        axis["labelExpr"] = "[utcFormat(datum.value, '%d %b'), utcFormat(datum.value, '%Y')]"
        return {"field": field, "type": "temporal", "scale": {"type": "utc", "domain": times}, "axis": axis}
    domain = [significant(limit, _LIMIT_DIGITS) for limit in limits]
    axis["format"] = ",~r"  # d3-format: with separators, and with no exponent or trailing zeros
    scaled = {"type": scale, "domain": domain, "nice": False}
    return {"field": field, "type": "quantitative", "scale": scaled, "axis": axis}


def _legend_styles(frames: Frames) -> list[_Style]:
    """Return the first style that has each label, in any panel."""
    styles: dict[str, _Style] = {}
    for number in range(len(frames.panels[0])):
        for track in _tracks(frames, number):
            if track.style.label:
                styles.setdefault(track.style.label, track.style)
    return list(styles.values())


def _legend(styles: list[_Style]) -> Spec:
    """Build the legend as an invisible layer that gives each label its colour and its symbol."""
    labels = [style.label for style in styles]
    strokes = [style.color for style in styles]
    fills = [style.color if style.look == "points" else "white" for style in styles]
    shapes = [_LEGEND_SYMBOLS.get(style.look, "circle") for style in styles]

    def channel(values: list[str]) -> Spec:
        legend = {"title": None, "orient": "bottom", "direction": "vertical", "symbolOpacity": 1}
        scale = {"domain": labels, "range": values}
        return {"field": "label", "type": "nominal", "scale": scale, "legend": legend}

    return {
        "data": _inline([{"label": label} for label in labels]),
        "mark": {"type": "point", "opacity": 0, "aria": False},
        "encoding": {"stroke": channel(strokes), "fill": channel(fills), "shape": channel(shapes)},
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
    for track in _tracks(frames, number):
        data = _data(frames, number, track.layers, limits)
        drawn.append({**data, "mark": _mark(track)})

    is_alone = len(frames.panels[0]) == 1
    height = _ONLY_PANEL_HEIGHT if is_alone else _PANEL_HEIGHT
    spec: Spec = {"width": _WIDTH, "height": height, "layer": [{"encoding": encoding, "layer": drawn}]}
    if lines := textwrap.wrap(panel.title if is_alone else lettered(number, panel.title), _TITLE_LETTERS):
        spec["title"] = {"text": lines, "anchor": "start", "frame": "group", "fontSize": _FONT_SIZE}
    return spec


def _wrapped(note: str) -> str:
    lines = []
    for line in note.splitlines():
        lines += textwrap.wrap(line, _NOTE_LETTERS)
    return "\n".join(lines)


def _notes(frames: Frames) -> Spec:
    """Build the panel that shows each frame's note. It is as high as the longest, so that nothing jumps."""
    notes = [_wrapped(note) for note in frames.notes]
    most_lines = max(note.count("\n") + 1 for note in notes)
    return {
        "width": _WIDTH,
        "height": _LINE_HEIGHT * most_lines,
        "data": _inline([{"frame": frame, "note": note} for frame, note in enumerate(notes)]),
        "transform": [{"filter": "datum.frame == frame"}],
        "mark": {
            "type": "text",
            "align": "left",
            "baseline": "top",
            "x": 0,
            "y": 0,
            "lineBreak": "\n",
            "fontSize": _FONT_SIZE,
            "lineHeight": _LINE_HEIGHT,
        },
        "encoding": {"text": {"field": "note", "type": "nominal"}},
    }


def _controls(frames: Frames) -> list[Spec]:
    """Build a Vega-Lite parameter for each slider, and one for the number of the frame that they select."""
    params = []
    frame = "0"  # a Vega expression, which does what np.ravel_multi_index does in `Frames`
    for number, slider in enumerate(frames.sliders):
        name = f"slider{number}"
        values = [significant(value, _SLIDER_DIGITS) for value in slider.values]
        step = significant(values[1] - values[0], _STEP_DIGITS) if len(values) > 1 else 1.0
        bind = {
            "input": "range",
            "min": values[0],
            "max": values[-1],
            "step": step,
            "name": f"{slider.label} ",
        }
        params.append({"name": name, "value": values[start_index(slider)], "bind": bind})
        index = f"round(({name} - ({values[0]})) / {step})"
        frame = f"({frame}) * {len(values)} + {index}"
    return [*params, {"name": "frame", "expr": frame}]


def specification(frames: Frames, place: str, description: str) -> Spec:
    """Build the Vega-Lite specification of a moving figure: the note, then the panels, then the legend."""
    panels = [_panel(frames, number) for number in range(len(frames.panels[0]))]
    if styles := _legend_styles(frames):
        panels[-1]["layer"].append(_legend(styles))
    return {
        "$schema": "https://vega.github.io/schema/vega-lite/v5.json",
        "description": description,
        "title": {"text": textwrap.wrap(place, _PLACE_LETTERS) or "", "anchor": "start"},
        "params": _controls(frames),
        "vconcat": [_notes(frames), *panels],
        "spacing": 10,
        "config": {
            "view": {"stroke": None},
            "axis": {"gridColor": GRID_COLOR, "labelFontSize": _LABEL_FONT_SIZE, "titleFontWeight": "normal"},
            "legend": {"labelFontSize": _LABEL_FONT_SIZE, "labelLimit": 240, "offset": 8},
        },
    }
