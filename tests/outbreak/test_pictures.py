"""The picture of a fit, and that drawing leaves the user's Matplotlib as it was."""

import io
import itertools
import os
import subprocess
import sys

import matplotlib as mpl
import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from matplotlib import dates
from matplotlib.figure import Figure

import verhulst
from verhulst import plots, regression
from verhulst.kernel import execute
from verhulst.paper import Paper

NOT_MATHEMATICS = r"$\bad{$"


@pytest.fixture(autouse=True)
def default_settings():
    """Another test may have made a Paper, which applies the house style for good."""
    with mpl.rc_context():
        mpl.rcdefaults()
        yield
    plt.close("all")


def outbreak(name="Chad", size=20_000, first="2020-03-01", days=45):
    curve = size / (1 + np.exp(-0.2 * (np.arange(days) - 25)))
    new_cases = np.random.default_rng(0).poisson(np.diff(curve, prepend=0))
    return pd.Series(new_cases.cumsum(), pd.date_range(first, periods=days), name=name)


@pytest.fixture(scope="module")
def fit():
    return verhulst.fit(outbreak())


def saved(fig):
    file = io.BytesIO()
    fig.savefig(file, format="png")
    return file.getvalue()


def settings():
    """Without the backend, which pyplot chooses for its first figure."""
    return {name: mpl.rcParams[name] for name in mpl.rcParams if name != "backend"}


def legend_texts(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def dates_in_view(ax):
    ax.figure.canvas.draw()
    low, high = ax.get_xlim()
    return [label for label in ax.get_xticklabels() if low <= label.get_position()[0] <= high]


DRAWINGS = {
    "Fit.plot": lambda fit, ax: fit.plot(),
    "Fit.plot on axes": lambda fit, ax: fit.plot(ax=ax),
    "panel": lambda fit, ax: plots.panels(),
    "panels": lambda fit, ax: plots.panels(["a", "b"]),
    "points": lambda fit, ax: plots.points(ax, fit.cases),
    "mark": lambda fit, ax: plots.mark(ax, "2020-03-16", "lockdown"),
    "fan": lambda fit, ax: plots.fan(ax, fit.cases, verhulst.forecast(fit.cases)),
    "plot_rate": lambda fit, ax: regression.plot_rate(ax, verhulst.fit(fit.cases, method="rate")),
}


@pytest.mark.parametrize("name", DRAWINGS)
def test_drawing_changes_no_global_setting_and_no_font_of_the_users(name, fit):
    mpl.rcParams["font.size"] = 14
    before = settings()
    _, ax = plt.subplots()
    DRAWINGS[name](fit, ax)
    assert settings() == before
    assert {label.get_fontsize() for label in ax.get_xticklabels()} == {14}


def test_nor_does_a_drawing_that_fails():
    before = settings()
    with pytest.raises(AttributeError):
        plots.panels(no_such_property=1)
    assert settings() == before


def test_the_picture_is_the_same_in_a_script_as_under_a_paper(fit, tmp_path):
    in_a_script = saved(fit.plot())
    Paper("mine", {"out": tmp_path})
    assert mpl.rcParams["axes.grid"] and not mpl.rcParams["text.parse_math"]
    assert saved(fit.plot()) == in_a_script


def test_points_keep_their_size_unless_given_another():
    _, ax = plt.subplots()
    plots.points(ax, [1, 2])
    plots.points(ax, [1, 2], ms=9)
    assert [line.get_markersize() for line in ax.lines] == [3.2, 9]


def test_the_user_can_write_mathematics_on_our_figure(fit):
    fig = fit.plot()
    fig.axes[0].set_ylabel(NOT_MATHEMATICS)
    with pytest.raises(ValueError, match="bad"):  # so it was parsed
        saved(fig)


@pytest.mark.parametrize("users_axes", [False, True])
def test_a_name_stays_text(users_axes):
    cases = outbreak(NOT_MATHEMATICS).reset_index(drop=True).rename_axis(NOT_MATHEMATICS)
    fit = verhulst.fit(cases)

    def picture(parse_math):
        with mpl.rc_context({"text.parse_math": parse_math}):
            axes = plt.subplots(1, 2)[1] if users_axes else None
            fig = fit.plot(ax=axes)
        return saved(fig)

    assert picture(parse_math=True) == picture(parse_math=False)


def test_a_name_stays_text_in_a_legend_that_the_user_makes_later():
    fig, ax = plt.subplots()
    verhulst.fit(outbreak(NOT_MATHEMATICS)).plot(ax=ax)
    ax.legend()
    assert saved(fig)


def test_one_axes_gets_the_totals_and_nothing_else_is_touched(fit):
    fig, (ax, other) = plt.subplots(1, 2, figsize=(7, 3))
    other.plot([1e4, 2e4], label="theirs")
    formatter, position = other.yaxis.get_major_formatter(), ax.get_position().bounds

    assert fit.plot(ax=ax) is fig
    assert plt.get_fignums() == [fig.number]
    assert list(ax.lines[0].get_ydata()) == list(fit.cases)
    assert legend_texts(ax) == [
        "reported",
        "logistic (Chad)",
        "projection",
        "95 % interval of the plateau",
    ]
    assert list(fig.get_size_inches()) == [7, 3] and ax.get_position().bounds == position
    assert fig.get_layout_engine() is None and not fig.legends
    assert len(other.lines) == 1 and other.get_legend() is None
    assert other.yaxis.get_major_formatter() is formatter


@pytest.mark.parametrize("container", [list, tuple, np.array, lambda axes: np.array([axes])])
def test_two_axes_get_the_totals_and_the_new_cases(fit, container):
    fig, (total, new) = plt.subplots(2)
    assert fit.plot(ax=container([total, new])) is fig
    assert list(total.lines[0].get_ydata()) == list(fit.cases)
    assert list(new.lines[0].get_ydata()) == list(np.diff(fit.cases))


def test_axes_in_a_subfigure_give_the_whole_figure_and_pyplot_is_not_needed(fit):
    fig = Figure()
    ax = fig.subfigures(1, 2)[0].subfigures(2)[1].subplots()
    assert fit.plot(ax=ax) is fig
    assert plt.get_fignums() == []


def test_anything_else_is_refused_before_drawing(fit):
    fig, axes = plt.subplots(3)
    _, elsewhere = plt.subplots()
    first = axes[0]
    for wrong in [fig, "ax", 2, [], [first], axes, [first, None], [first, first], [first, elsewhere]]:
        with pytest.raises(verhulst.InputError, match="ax must be"):
            fit.plot(ax=wrong)
    assert not first.lines


def test_what_the_user_set_is_kept(fit):
    _, ax = plt.subplots()
    ax.set(title="Mine", xlabel="$t$", ylabel="$N(t)$", ylim=(5, 500))
    formatter = dates.DateFormatter("%j")
    ax.xaxis.set_major_formatter(formatter)
    ax.legend([ax.axhline(100)], ["$N_0$"], title="Key")

    fit.plot(ax=ax)
    assert (ax.get_title(), ax.get_title("left")) == ("Mine", "")
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_ylim()) == ("$t$", "$N(t)$", (5, 500))
    assert ax.xaxis.get_major_formatter() is formatter
    legend = ax.get_legend()
    assert legend.get_title().get_text() == "Key"
    assert legend_texts(ax)[:2] == ["$N_0$", "reported"] and legend.get_texts()[0].get_parse_math()


@pytest.mark.parametrize("width", [3, 6, 12])
@pytest.mark.parametrize("days", [10, 70, 200, 900, 5000])
def test_dates_do_not_collide_and_give_the_year(fit, width, days):
    _, ax = plt.subplots(figsize=(width, 3))
    fit.plot(ax=ax)
    first = fit.cases.index[0]
    ax.set_xlim(first, first + pd.Timedelta(days=days))
    labels = dates_in_view(ax)
    boxes = [label.get_window_extent() for label in labels]
    assert "202" in labels[0].get_text()
    assert all(left.x1 < right.x0 for left, right in itertools.pairwise(boxes))


@pytest.mark.parametrize("order", [1, -1])
def test_two_fits_are_told_apart_and_both_in_view(fit, order):
    larger = verhulst.fit(outbreak("Peru", size=90_000, first="2020-09-01"))
    _, ax = plt.subplots()
    for one in [fit, larger][::order]:
        one.plot(ax=ax)
    colors = {line.get_label(): line.get_color() for line in ax.lines}
    assert colors["logistic (Chad)"] != colors["logistic (Peru)"]
    assert len(ax.get_legend_handles_labels()[1]) == len(legend_texts(ax)) == 5
    assert ax.get_ylim()[1] > larger.final_size_interval[1]


def test_a_second_fit_can_join_the_figure_of_the_first(fit):
    larger = verhulst.fit(outbreak(size=90_000), "gompertz")
    fig = larger.plot(ax=fit.plot().axes)
    assert fig.axes[0].get_ylim()[1] > larger.final_size
    assert "Gompertz (Chad)" in legend_texts(fig.axes[0])


def test_the_same_model_and_series_twice_are_numbered(fit):
    _, ax = plt.subplots()
    fit.plot(ax=ax)
    verhulst.fit(fit.cases[:35]).plot(ax=ax)
    assert legend_texts(ax)[-1] == "logistic (Chad), fit 2"


def test_a_model_needs_no_colour_of_its_own(fit, monkeypatch):
    monkeypatch.delitem(plots.COLORS, "logistic")
    curve = fit.plot().axes[0].lines[1]
    assert curve.get_color() == plots.COLORS["logistic"]
    assert curve.get_color() not in plots.COLORS.values()
    with pytest.raises(KeyError):
        plots.COLORS["logistc"]


def test_the_picture_of_a_fit_does_not_load_statsmodels():
    code = "import sys, verhulst.fitting.picture; sys.exit('statsmodels' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_figures_show_in_jupyter_when_ours_is_the_first(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", os.environ.copy())  # `execute` sets JUPYTER_PATH
    monkeypatch.delenv("MPLBACKEND", raising=False)
    cells = [
        "import pandas as pd, verhulst\n"
        "fig = verhulst.fit(pd.Series([10, 19, 37, 66, 112, 170, 236, 295, 338, 366])).plot()",
        "import matplotlib.pyplot as plt\nlines = plt.plot([1, 2])",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    notebook.metadata.language_info = {"name": "python"}
    nbformat.write(notebook, tmp_path / "user.ipynb")
    executed = execute(tmp_path / "user.ipynb", tmp_path / "run.ipynb", {}, tmp_path / "log")
    for cell in executed.cells:
        assert sum("image/png" in output.get("data", {}) for output in cell.outputs) == 1
