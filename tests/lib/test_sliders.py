"""Moving figures, drawn by no browser: tests/trials/ has those that are."""

import json
import re
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pytest
from made_up_notebook import notebook

from verhulst.sliders import Panel, Slider
from verhulst_workflow.pipeline.agreement.charts import chart_difference

DAYS = pd.date_range("2020-03-01", periods=5)
SLIDERS = [Slider("height", [10, 20, 30], start=19), Slider("power", np.arange(-0.5, 1.6, 0.5), start=1)]


def chart(factor=1.0, dates=DAYS, label="model", yscale="linear", note="total about {:.0f}"):
    def view(height, power):
        panel = Panel("A panel", ylim=(1, 400), yscale=yscale)
        panel.points(DAYS, [1, 2, np.nan, 4, np.inf], label="reported")
        panel.line(dates, factor * height * np.arange(1, 6) ** power, label=label)
        return [panel], note.format(factor * height * 10.15)

    with TemporaryDirectory() as out, notebook(out) as (paper, outputs):
        paper.slider("slider", view, SLIDERS, "A caption.", "A place")
    spec = outputs[0]["data"]["application/vnd.vegalite.v5+json"]
    return json.loads(json.dumps(spec, allow_nan=False))


def test_each_position_selects_its_own_values():
    spec = chart()
    *controls, frame = spec["params"]
    assert [control["value"] for control in controls] == [20, 1]
    drawn, _legend = spec["vconcat"][1]["layer"]
    points, line = (json.loads(layer["data"]["values"]) for layer in drawn["layer"])
    assert points == [{"x": list(range(18322, 18327)), "y": [1, 2, None, 4, None]}]
    for height in SLIDERS[0].values:
        for power in SLIDERS[1].values:
            number = eval(frame["expr"], {"slider0": height, "slider1": power})  # it is Python too
            (row,) = (row for row in line if row["frame"] == number)
            assert row["y"] == pytest.approx(height * np.arange(1, 6) ** power, abs=0.051)


def test_a_users_text_is_never_an_expression():
    text = json.dumps(chart(label="'); alert(1)", note="'); alert(1)"))
    assert "alert" in text
    assert not re.search(r'"(expr|calculate|filter|labelExpr)": "[^"]*alert', text)


@pytest.mark.parametrize("values", [[], [1, 2, 4], [3, 2, 1], [1, 1]])
def test_a_slider_takes_even_steps(values):
    with pytest.raises(ValueError, match="even steps"):
        Slider("uneven", values)


@pytest.mark.parametrize("yscale", ["linear", "log"])
def test_a_step_of_rounding_agrees(yscale):
    stored, fresh = chart(1 - 1e-4, yscale=yscale), chart(1 + 1e-4, yscale=yscale)
    assert stored != fresh
    assert chart_difference(stored, fresh) is None


@pytest.mark.parametrize(
    "change",
    [
        {"factor": 1.003},
        {"dates": DAYS.shift(-1)},
        {"label": "Model"},
        {"yscale": "log"},
        {"note": "{:.0f} in all"},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_real_change_does_not(change):
    assert chart_difference(chart(), chart(**change))


def test_panels_are_lettered_on_screen_as_in_the_still_unless_there_is_one():
    with TemporaryDirectory() as out, notebook(out) as (paper, outputs):
        paper.slider("two", lambda _: ([Panel("Total"), Panel("New")], ""), SLIDERS[:1], "A caption.")
    _note, *panels = outputs[0]["data"]["application/vnd.vegalite.v5+json"]["vconcat"]
    assert [panel["title"]["text"] for panel in panels] == [["(a) Total"], ["(b) New"]]
    assert chart()["vconcat"][1]["title"]["text"] == ["A panel"]
