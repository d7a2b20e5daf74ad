"""Real installations, each outside the checkout, used as a user would."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest
from conftest import QUICKEST_PAPER, ROOT, differences_from_stored, keep_only, python

from verhulst_workflow.pipeline.layout import lay_out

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


def resolved(platform, version, *compiled):
    # connection-pool comes only as source, but is plain Python, so it builds without a compiler.
    wheels_only = (
        "--only-binary",
        ":all:",
        *(f"--no-binary={name}" for name in ("connection-pool", *compiled)),
    )
    target = "--python-platform", platform, "--python-version", version
    return python("uv", "pip", "compile", "--quiet", *target, *wheels_only, LOCK.name, cwd=ROOT)


def test_every_pin_has_a_wheel():
    targets = list(product(PLATFORMS, ["3.11", "3.12", "3.13"]))
    with ThreadPoolExecutor(5) as pool:  # each mostly waits for the package index
        found = dict(zip(targets, pool.map(lambda target: resolved(*target), targets), strict=True))
    assert {target: done.text for target, done in found.items() if done.returncode} == {}


def test_on_python_3_14_only_one_package_must_be_compiled():
    assert resolved("x86_64-manylinux_2_28", "3.14", "immutables").returncode == 0
    done = resolved("x86_64-manylinux_2_28", "3.14")
    assert done.returncode != 0 and "immutables" in done.text


def try_the_commands(tools, folder):
    shutil.copy(ROOT / "data" / "counts" / "your_outbreak.csv", folder / "counts.csv")
    assert "Final size" in succeeds(tools / "verhulst", "fit", "counts.csv", cwd=folder)
    assert "quantile" in succeeds(tools / "verhulst", "forecast", "counts.csv", cwd=folder)
    succeeds(tools / "verhulst", "report", "counts.csv", "--out", "report.html", cwd=folder)
    assert "Final size" in (folder / "report.html").read_text("utf-8")
    succeeds(tools / "verhulst", "reproduce", "my project", cwd=folder)


def new_environment(folder):
    succeeds(sys.executable, "-m", "venv", "env", cwd=folder)
    return programs(folder / "env")


def test_a_wheel_gives_the_committed_results(tmp_path):
    tools = new_environment(tmp_path)
    succeeds(tools / "python", "-m", "pip", "wheel", "--no-deps", "--wheel-dir", "dist", ROOT, cwd=tmp_path)
    (wheel,) = tmp_path.glob("dist/*.whl")
    # Only the declared dependencies come along, so one that is missing from pyproject.toml fails here.
    succeeds(tools / "python", "-m", "pip", "install", "--constraint", LOCK, wheel, cwd=tmp_path)
    try_the_commands(tools, tmp_path)
    assert differences_from_stored(tmp_path / "my project") == {}

    shutil.copy(ROOT / "notebooks" / "07_your_outbreak.ipynb", tmp_path / "mine.ipynb")
    kernels = str(tmp_path / "env" / "share" / "jupyter")
    succeeds(tools / "papermill", "mine.ipynb", "run.ipynb", cwd=tmp_path, JUPYTER_PATH=kernels)
    assert (tmp_path / "build" / "scratch" / "your_outbreak" / "answer.png").exists()
    assert list((tmp_path / "env").rglob("answer.png")) == []


def test_a_git_url_works_with_the_oldest_versions_that_are_declared(tmp_path):
    tools = new_environment(tmp_path)
    have_wheels = sys.version_info[:2] == (3, 11)
    versions = ["--resolution", "lowest-direct"] if have_wheels else ["--constraint", LOCK]
    dependencies = "--python", "env", "--requirement", ROOT / "pyproject.toml", *versions
    succeeds(sys.executable, "-m", "uv", "pip", "install", *dependencies, cwd=tmp_path)
    succeeds(tools / "python", "-m", "pip", "install", f"git+{ROOT.as_uri()}", cwd=tmp_path)
    try_the_commands(tools, tmp_path)


@pytest.mark.parametrize("installer", ["uv", "pip"])
def test_run_sets_up_the_main_job_alone(installer, tmp_path):
    project = tmp_path / "un été"
    lay_out(project)
    keep_only(project, QUICKEST_PAPER)
    debris = project / ".venv" / "half-installed"
    debris.mkdir(parents=True)
    broken = {"UV_OFFLINE": "1"} if installer == "pip" else {}
    not_utf_8 = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0"}
    printed = succeeds(sys.executable, "run", cwd=project, **broken, **not_utf_8)
    assert ("Trying pip" in printed) == (installer == "pip")
    assert not debris.exists()
    assert differences_from_stored(project, [QUICKEST_PAPER]) == {}

    succeeds(sys.executable, "run", "course", "archive", cwd=project)  # these need no extra

    frozen = "-m", "pip", "list", "--format", "freeze", "--exclude-editable"
    listed = succeeds(programs(project / ".venv") / "python", *frozen, cwd=project)
    installed = set(listed.lower().replace("_", "-").split())
    assert installed <= {line.split()[0] for line in LOCK.read_text().splitlines()}
    names = {pin.split("==")[0] for pin in installed}
    assert "snakemake" in names and not names & {"playwright", "sphinx", "jupyterlab", "mypy", "typst"}
