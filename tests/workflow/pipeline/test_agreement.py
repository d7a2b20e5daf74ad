"""What may differ between a stored result and a fresh one, and what may not."""

import io
import itertools
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from made_up_notebook import notebook
from PIL import Image

from verhulst import plots
from verhulst.conventions import AS_SPELT
from verhulst_workflow.pipeline import agreement
from verhulst_workflow.pipeline.agreement.charts import chart_difference
from verhulst_workflow.pipeline.agreement.numbers import csv_difference, sentence_difference
from verhulst_workflow.pipeline.agreement.pictures import picture_difference


@pytest.fixture(scope="module")
def agrees(tmp_path_factory):
    """Save two tables as a notebook would, and say whether they agree. File and display must say the same."""
    folder = tmp_path_factory.mktemp("tables")

    def outputs(name, table, **options):
        with notebook(folder / name) as (paper, shown):
            paper.table("t", pd.DataFrame(table), "A table.", **options)
        return shown

    def compare(stored, fresh, **options):
        old, new = outputs("stored", stored, **options), outputs("fresh", fresh, **options)
        files = agreement.folder_differences(folder / "stored", folder / "fresh", agreement.last_places(new))
        assert bool(files) == bool(agreement.outputs_difference(old, new, ""))
        return not files

    return compare


@pytest.mark.parametrize(
    ("stored", "fresh", "options", "expected"),
    [
        (0.1451, 0.1449, {"digits": 2}, True),
        (0.151, 0.131, {"digits": 2}, False),
        (0.5001, 0.5101, {"digits": 2}, True),  # printed as 0.5
        (0.5001, 0.6001, {"digits": 2}, False),
        (0.9949, 0.9951, {"digits": 2}, True),  # 0.99 and 1
        (80772.4, 80772.6, {}, True),
        (80772.4, 80774.4, {}, False),
        (382400.1, 382600.1, {"digits": 3}, True),
        (380000.1, 390000.1, {"digits": 3}, False),
        (2.02164e-72, 2.02166e-72, {}, True),
        (2.0216e-72, 2.0216e-71, {}, False),
        (0.0649, 0.0651, {"digits": 2, "decimals": 2}, True),
        (-0.001, 0.001, {"decimals": 2}, True),
        (0.3, -0.3, {}, False),
        (17884, 17885, {"decimals": 0}, True),
        (17884, 17886, {"decimals": 0}, False),
        (11789, 11790, {}, False),
        (11789.0, 11790.0, {}, False),  # a count in a column of floats
        ("0.226", "0.227", {}, False),  # a published number is text
        ("reproduced", "close", {}, False),
        (pd.Timestamp("2020-03-01"), pd.Timestamp("2020-03-02"), {}, False),
        (np.nan, 0.001, {}, False),
        (np.inf, 1e300, {}, False),
    ],
)
def test_a_cell_of_a_table(agrees, stored, fresh, options, expected):
    others = {"region": ["Korea, South"], "blank": [None]}
    assert agrees(others | {"x": [stored]}, others | {"x": [fresh]}, **options) is expected


@pytest.mark.parametrize(
    "fresh", [{"y": [1.5, 2.5]}, {"x": [1.5]}, {"x": [2.5, 1.5]}, {"x": [1.5, 2.5], "y": 1}]
)
def test_a_table_keeps_its_shape_and_order(agrees, fresh):
    assert not agrees({"x": [1.5, 2.5]}, fresh)


@given(st.integers(100, 999), st.integers(-30, 8), st.sampled_from([-1, 1]))
def test_every_rounding_boundary_is_forgiven_and_two_steps_never_are(agrees, leading, power, sign):
    step = sign * 10.0**power
    below, above = (leading + 0.5 - 1e-7) * step, (leading + 0.5 + 1e-7) * step
    assume(not below.is_integer() and not above.is_integer())
    assert agrees({"x": [below]}, {"x": [above]}, digits=3)
    assert agrees({"x": [above]}, {"x": [below]}, digits=3)
    assert not agrees({"x": [below - 2 * step]}, {"x": [below]}, digits=3)


@pytest.mark.parametrize(
    ("stored", "fresh", "expected"),
    [
        ("r = 0.2257 a day.", "r = 0.2258 a day.", True),
        ("r = 0.2257 a day.", "r = 0.2259 a day.", False),
        ("r = 0.2257 a day.", "r = 0.2257 a week.", False),
        ("R² is 0.85.", "R² is 0.84.", True),
        ("R² is 0.85", "R² is 0.850", False),
        ("bias -0.00", "bias 0.00", True),
        ("u = 8.47e+03", "u = 8.48e+03", True),
        ("u = 8.47e+03", "u = 8.47e+04", False),
        ("20 of 23", "21 of 23", False),
        ("u* = 9,287", "u* = 9,288", False),
        ("to 2020-03-10", "to 2020-03-11", False),
        ("fig03.png", "fig04.png", False),
        ("K ≈ 50,724 ± 683", "K ≈ 50,725 ± 682", True),
        ("K ≈ 50,724", "K ≈ 50,734", False),
        ("about 140,000 to 190,000", "about 141,000 to 189,000", True),
        ("about 140,000", "about 150,000", False),
        ("about 999", "about 1,000", True),
        ("about 17 in 12 days", "about 17 in 13 days", False),
    ],
)
def test_a_sentence(stored, fresh, expected):
    assert (sentence_difference(stored, fresh) is None) is expected


def test_a_number_that_was_typed_is_text():
    assert sentence_difference("from x = 0.01", "from x = 0.02", 'say("from x = 0.02")')


def test_streams_are_compared_whole_and_by_name():
    def stream(text, name="stdout"):
        return {"output_type": "stream", "name": name, "text": text}

    assert agreement.outputs_difference([stream("a\nb\n")], [stream("a\n"), stream("b\n")], "") is None
    assert agreement.outputs_difference([stream("a\n")], [stream("a\n"), stream("Warning", "stderr")], "")


def drawing(
    shift=0.0, height=100, band=True, line="-", color="#0072B2", missing=slice(0), title="Austria", note=""
):
    t = np.linspace(0, 10, 60)
    curve = height / (1 + np.exp(5 - t))
    fig, ax = plots.panels(title, xlim=(0, 10), ylim=(0, 110))
    ax.plot(t + shift, curve, linestyle=line, color=color, label="logistic")
    plots.points(ax, np.delete(t + shift, missing), np.delete(curve + 5 * np.sin(7 * t), missing))
    ax.fill_between(t, curve - 8, curve + 8, alpha=0.12, lw=0, color="#0072B2", visible=band)
    ax.text(1.3, 70, note, fontsize="small")
    with TemporaryDirectory() as out, notebook(out) as (paper, _):
        paper.figure("curve", fig, "A curve.")
        return Path(out, "curve.png").read_bytes()


def without_labels(png):
    file = io.BytesIO()
    Image.open(io.BytesIO(png)).convert("RGB").save(file, "png")
    return file.getvalue()


@pytest.fixture(scope="module")
def original():
    return drawing()


@pytest.mark.parametrize("shift", [1e-4, 1e-3, 3e-3])  # up to a quarter of a pixel
def test_antialiasing_passes(original, shift):
    moved = drawing(shift)
    assert moved != original
    assert picture_difference(original, moved) is None


@pytest.mark.parametrize(
    "change",
    [
        {"height": 101},
        {"shift": 0.03},
        {"band": False},
        {"line": "--"},
        {"line": "none"},
        {"color": "#332288"},
        {"missing": [30]},
        {"title": "Australia"},
    ],
    ids=str,
)
def test_a_real_change_shows_in_the_pixels(original, change):
    changed = without_labels(drawing(**change))
    assert picture_difference(original, changed) and picture_difference(changed, original)


def test_the_smallest_change_of_a_label_fails(original):
    assert "Austrla" in picture_difference(original, drawing(title="Austrla"))
    notes = [drawing(note=f"γ = 0.{digit}") for digit in (6, 8, 9)]
    assert all(picture_difference(*pair) for pair in itertools.combinations(notes, 2))


def test_a_damaged_picture_is_no_match(original):
    assert picture_difference(original[:200], original) and picture_difference(b"", original)


@pytest.mark.parametrize(
    ("stored", "fresh", "expected"),
    [
        ("1904.1", "1904", True),
        ("80772", "80773", True),
        ("1904.2", "1904", False),
        ("2020-02-08", "2020-02-09", False),
    ],
)
def test_a_number_that_a_supplement_read_back_may_move_by_its_last_digit(stored, fresh, expected):
    assert (csv_difference(f"x\n{stored}\n", f"x\n{fresh}\n", AS_SPELT) is None) == expected


@pytest.mark.parametrize(
    ("stored", "fresh", "agree"),
    [(50, 50.1, True), (50, 50.2, False), (8703.0, 8702.8, True), (8703, 8690, False)],
)
def test_a_value_far_off_its_axis_may_move_by_a_thousandth_of_that_distance(stored, fresh, agree):
    def chart(value):
        return {
            "encoding": {"y": {"scale": {"type": "linear", "domain": [0, 100]}}},
            "values": [{"y": [value]}],
        }

    assert (chart_difference(chart(stored), chart(fresh)) is None) == agree
