"""Chromium, and what every moving figure must do in it."""

import math
import os
import shutil
from contextlib import contextmanager

import nbformat
import pytest
from playwright.sync_api import sync_playwright

from verhulst.conventions import VEGA_LITE

# JupyterLab on loopback, asking nothing of the network.
LAB_OPTIONS = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--LabApp.extension_manager=readonly",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]


@contextmanager
def page_in_chromium(width, height):
    browser = os.environ.get("VERHULST_BROWSER") or shutil.which("chromium") or shutil.which("google-chrome")
    if not browser:
        pytest.skip("Chromium is not on the PATH, and VERHULST_BROWSER does not name a browser")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=browser)
        yield chromium.new_page(viewport={"width": width, "height": height})


def cells_with_sliders(file):
    def moves(cell):
        return any(VEGA_LITE in output.get("data", {}) for output in cell.get("outputs", []))

    return list(filter(moves, nbformat.read(file, 4).cells))


def move_every_slider(page, figure, arrow="ArrowRight"):
    """By keyboard. Each end of each slider must draw another picture, and an arrow must take one step."""

    def picture():
        page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        return figure.locator("svg.marks, canvas").first.evaluate(
            """chart => chart.toDataURL?.() ??
                [...chart.querySelectorAll('.role-mark path')].map(mark => mark.outerHTML).join()"""
        )

    sliders = figure.locator("input[type=range]")
    sliders.first.wait_for()
    for slider in sliders.all():
        assert slider.evaluate(
            "input => input.labels[0].querySelector('.vega-bind-name').textContent"
        ).strip()
        start = slider.input_value()
        slider.press("Home")
        first = picture()
        slider.press(arrow)
        low, step, high = (float(slider.get_attribute(name)) for name in ("min", "step", "max"))
        assert math.isclose(float(slider.input_value()), low + step)
        slider.press("End")
        assert math.isclose(float(slider.input_value()), high)
        assert picture() != first
        slider.press("Home")
        assert picture() == first
        slider.fill(start)
