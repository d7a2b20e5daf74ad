import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parents[1]

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")


def _folder(variable):
    if not os.environ.get(variable):
        pytest.skip(f"{variable} does not name a folder of public files, which are not distributed here")
    return Path(os.environ[variable])


@pytest.fixture(scope="session")
def samples():
    return _folder("VERHULST_SAMPLES")


@pytest.fixture(scope="session")
def downloads():
    return _folder("VERHULST_DOWNLOADS")


def copy_project(
    target,
    parts=(
        "notebooks",
        "data",
        "lib",
        "Snakefile",
        "editions.smk",
        "world.smk",
        "config.yaml",
        "requirements.lock",
    ),
):
    target.mkdir(exist_ok=True)
    for part in parts:
        if (ROOT / part).is_dir():
            shutil.copytree(ROOT / part, target / part, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / part, target / part)
    return target


def python(*args, cwd=None):
    """Run `python -m ...`, with the library of the project in `cwd` if it has its own."""
    env = os.environ | ({"PYTHONPATH": str(cwd / "lib")} if cwd else {})
    done = subprocess.run(
        [sys.executable, "-m", *map(str, args)], cwd=cwd, env=env, capture_output=True, text=True
    )
    done.text = done.stdout + done.stderr
    return done
