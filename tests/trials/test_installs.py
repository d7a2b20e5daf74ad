"""Real installations, each outside the checkout, used as a user would."""

import os
import shutil
import subprocess
import sys

import pytest
from conftest import NOTEBOOKS, ROOT, differences_from_stored, python

from verhulst._pipeline.layout import lay_out

LOCK = ROOT / "requirements.lock"
PLATFORMS = [
    "x86_64-pc-windows-msvc",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
]


def succeeds(*command, cwd, **variables):
    """What the command printed."""
    done = subprocess.run(command, cwd=cwd, env=os.environ | variables, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def programs(environment):
    return environment / ("Scripts" if os.name == "nt" else "bin")


def resolved(platform, version):
    # connection-pool comes only as source, but is plain Python, so it builds without a compiler.
    wheels_only = "--only-binary", ":all:", "--no-binary", "connection-pool"
    target = "--python-platform", platform, "--python-version", version
    return python("uv", "pip", "compile", "--quiet", *target, *wheels_only, LOCK.name, cwd=ROOT)


@pytest.mark.parametrize("version", ["3.11", "3.12", "3.13"])
@pytest.mark.parametrize("platform", PLATFORMS)
def test_every_pin_has_a_wheel(platform, version):
    done = resolved(platform, version)
    assert done.returncode == 0, done.text


def test_the_check_of_wheels_can_fail():
    done = resolved("x86_64-manylinux_2_28", "3.14")
    assert done.returncode != 0 and "immutables" in done.text


def try_the_commands(tools, folder):
    shutil.copy(ROOT / "data" / "counts" / "your_outbreak.csv", folder / "counts.csv")
    assert "Final size" in succeeds(tools / "verhulst", "fit", "counts.csv", cwd=folder)
    assert "quantile" in succeeds(tools / "verhulst", "forecast", "counts.csv", cwd=folder)
    succeeds(tools / "verhulst", "report", "counts.csv", "--out", "report.html", cwd=folder)
    assert "Final size" in (folder / "report.html").read_text("utf-8")
    succeeds(tools / "verhulst", "reproduce", "my project", cwd=folder)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_package_gives_the_committed_results(source, tmp_path):
    succeeds(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    tools = programs(tmp_path / "env")
    if source == "wheel":
        succeeds(
            tools / "python", "-m", "pip", "wheel", "--no-deps", "--wheel-dir", "dist", ROOT, cwd=tmp_path
        )
    package = next(tmp_path.glob("dist/*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}"
    # Only the declared dependencies come along, so one that is missing from pyproject.toml fails here.
    succeeds(tools / "python", "-m", "pip", "install", "--constraint", LOCK, package, cwd=tmp_path)
    try_the_commands(tools, tmp_path)
    assert differences_from_stored(tmp_path / "my project") == {}

    shutil.copy(ROOT / "notebooks" / "07_your_outbreak.ipynb", tmp_path / "mine.ipynb")
    kernels = str(tmp_path / "env" / "share" / "jupyter")
    succeeds(tools / "papermill", "mine.ipynb", "run.ipynb", cwd=tmp_path, JUPYTER_PATH=kernels)
    assert (tmp_path / "build" / "scratch" / "your_outbreak" / "answer.png").exists()
    assert list((tmp_path / "env").rglob("answer.png")) == []


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the oldest versions have wheels for 3.11")
def test_the_oldest_versions_that_are_declared_work(tmp_path):
    uv = sys.executable, "-m", "uv"
    succeeds(*uv, "venv", "--python", sys.executable, "env", cwd=tmp_path)
    oldest = "--resolution", "lowest-direct", "--requirement", ROOT / "pyproject.toml"
    succeeds(*uv, "pip", "install", "--python", "env", *oldest, ROOT, cwd=tmp_path)
    try_the_commands(programs(tmp_path / "env"), tmp_path)


@pytest.mark.parametrize("installer", ["uv", "pip"])
def test_run_sets_up_the_main_job_alone(installer, tmp_path):
    project = tmp_path / "a new project"
    lay_out(project)
    debris = project / ".venv" / "half-installed"
    debris.mkdir(parents=True)
    broken = {"UV_OFFLINE": "1"} if installer == "pip" else {}
    printed = succeeds(sys.executable, "run", "store", cwd=project, **broken)
    assert ("Trying pip" in printed) == (installer == "pip")
    assert not debris.exists()
    assert differences_from_stored(project) == {}
    for notebook in NOTEBOOKS.values():
        assert (project / notebook.relative_to(ROOT)).read_bytes() == notebook.read_bytes()

    frozen = "-m", "pip", "list", "--format", "freeze", "--exclude-editable"
    listed = succeeds(programs(project / ".venv") / "python", *frozen, cwd=project)
    installed = set(listed.lower().replace("_", "-").split())
    assert installed <= {line.split()[0] for line in LOCK.read_text().splitlines()}
    names = {pin.split("==")[0] for pin in installed}
    assert "snakemake" in names and not names & {"playwright", "sphinx", "jupyterlab", "mypy", "typst"}
