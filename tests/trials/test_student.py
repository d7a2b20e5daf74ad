"""The student edition as a student meets it: one command, in a folder far from the project, and then a browser."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest
from browser import LAB_OPTIONS, move_every_slider, page_in_chromium
from conftest import NOTEBOOKS, student_edition

pytestmark = [
    pytest.mark.xdist_group("student"),  # installed once
    pytest.mark.skipif(os.name == "nt", reason="the trial stops JupyterLab as a group of processes"),
]


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return student_edition(tmp_path_factory.mktemp("far away") / "Zoë's course")


@pytest.fixture(scope="module")
def lab(course):
    env = {name: value for name, value in os.environ.items() if not name.startswith("JUPYTER")}
    env |= {name: str(course.parent / name) for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")}
    command = [sys.executable, course / "start.py", *LAB_OPTIONS]
    with subprocess.Popen(command, cwd=course.parent, env=env, start_new_session=True) as server:
        try:
            while not (opened := list(course.parent.glob("JUPYTER_DATA_DIR/runtime/*-open.html"))):
                assert server.poll() is None
                time.sleep(0.5)
            yield json.loads(next(opened[0].parent.glob("jpserver-*.json")).read_text())
        finally:
            if server.poll() is None:
                os.killpg(server.pid, signal.SIGTERM)


def its_python(course, *args):
    command = [course / ".venv" / "bin" / "python", *args]
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=course, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_it_installs_all_that_the_library_needs_and_none_of_the_pipeline(course, lab):
    listed = its_python(course, "-m", "pip", "list", "--format", "freeze").lower()
    names = {pin.split("==")[0] for pin in listed.split()}
    assert "jupyterlab" in names
    assert not names & {"snakemake", "papermill", "sphinx", "playwright", "pytest", "mypy", "typst"}
    everything = "import verhulst, seaborn; [getattr(verhulst, name) for name in dir(verhulst)]"
    its_python(course, "-c", everything)
    assert "Outlook" in its_python(course, "-m", "verhulst", "fit", "data/counts/your_outbreak.csv")


def test_on_a_hub_it_adds_its_environment_as_a_kernel(course, lab, tmp_path):
    env = os.environ | {"JUPYTER_DATA_DIR": str(tmp_path)}
    subprocess.run([sys.executable, course / "start.py", "--kernel"], env=env, check=True)
    kernel = json.loads((tmp_path / "kernels" / "verhulst" / "kernel.json").read_text())
    assert (kernel["display_name"], kernel["argv"][0]) == (
        "Verhulst",
        str(course / ".venv" / "bin" / "python"),
    )


def test_a_notebook_runs_from_the_menu_and_its_slider_moves(lab):
    with page_in_chromium(1200, 2400) as page:
        page.set_default_timeout(300_000)
        page.goto(f"{lab['url']}lab/tree/{NOTEBOOKS['batista'].name}?token={lab['token']}")
        page.get_by_text("| Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator('[data-command="runmenu:run-all"]').click()
        page.get_by_text("Not attempted yet.").last.wait_for()

        page.get_by_role("tab", name="Table of Contents").click()
        page.locator(".jp-TableOfContents").get_by_text("Where are the estimates heading?").click()
        figure = page.locator(".vega-embed").first
        figure.scroll_into_view_if_needed()
        move_every_slider(page, figure, "Shift+ArrowRight")
        assert page.locator('[data-mime-type="application/vnd.jupyter.stderr"]').count() == 0
