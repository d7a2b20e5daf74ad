"""The stored moving figures in a real JupyterLab, with no kernel and no extension."""

import json
import os
import subprocess
import sys
import time

import nbformat
import pytest
from browser import LAB_OPTIONS, cells_with_sliders, move_every_slider, page_in_chromium
from conftest import CLASSES, NOTEBOOKS, ROOT, python

pytestmark = pytest.mark.xdist_group("lab")  # started once


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """In an environment of its own, since JupyterLab would slow every notebook's start in ours."""
    folder = tmp_path_factory.mktemp("lab")
    pins = ["--constraint", ROOT / "requirements.lock"]
    its_python = folder / ".venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
    install = ["pip", "install", "--python", its_python, *pins, "jupyterlab"]
    for command in (["venv", "--python", sys.executable], install):
        done = python("uv", *command, cwd=folder)
        assert done.returncode == 0, done.text
    for key in CLASSES:
        notebook = nbformat.v4.new_notebook(cells=cells_with_sliders(NOTEBOOKS[key]))
        nbformat.write(notebook, folder / f"{key}.ipynb")

    env = {name: value for name, value in os.environ.items() if not name.startswith("JUPYTER")}
    env |= {
        name: str(folder / name) for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")
    }
    subprocess.run([its_python, "-m", "jupyter", "trust", *folder.glob("*.ipynb")], env=env, check=True)
    with subprocess.Popen([its_python, "-m", "jupyterlab", *LAB_OPTIONS], cwd=folder, env=env) as server:
        try:
            while not (opened := list(folder.glob("JUPYTER_RUNTIME_DIR/*-open.html"))):
                assert server.poll() is None
                time.sleep(0.2)
            yield json.loads(next(opened[0].parent.glob("jpserver-*.json")).read_text())
        finally:
            server.terminate()


@pytest.mark.parametrize("key", CLASSES)
def test_every_slider_moves(lab, key):
    with page_in_chromium(1200, 2400) as page:
        page.goto(f"{lab['url']}lab/workspaces/{key}/tree/{key}.ipynb?token={lab['token']}")
        page.locator(".jp-Dialog button.jp-mod-reject").click()  # no kernel
        figures = page.locator(".vega-embed:visible")
        for number, _ in enumerate(cells_with_sliders(NOTEBOOKS[key])):
            move_every_slider(page, figures.nth(number), "Shift+ArrowRight")  # it takes the plain arrows
            assert figures.nth(number).locator("svg.marks, canvas").first.bounding_box()["width"] > 500
        assert figures.count()
