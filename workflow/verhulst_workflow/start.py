"""Open the course in JupyterLab: `python3 start.py`, or `py start.py` on Windows. Arguments go to JupyterLab.

The first time, it installs what the notebooks need into .venv, beside this file, and nowhere else.
On a JupyterHub, `python3 start.py --kernel` opens nothing, and adds .venv to your own list of kernels.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

# This file is copied to the top of the student edition, and must work with nothing installed.
FOLDER = Path(__file__).resolve().parent
VENV = FOLDER / ".venv"
PYTHON = VENV / "Scripts" / "python.exe" if os.name == "nt" else VENV / "bin" / "python"

ENV = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "PYTHONHOME")}
ENV.update(
    PATH=str(PYTHON.parent) + os.pathsep + os.environ.get("PATH", ""),
    JUPYTER_PATH=str(VENV / "share" / "jupyter"),  # or a student's own python3 kernel wins
    PYTHONUTF8="1",  # Windows would read and print in a local code page
)


def call(*command: object) -> int:
    return subprocess.call(list(map(str, command)), cwd=FOLDER, env=ENV)


def set_up() -> None:
    """The stamp is written last, and names this folder, so a broken or a moved .venv is made again."""
    stamp = VENV / "ready"
    lists = b"".join((FOLDER / name).read_bytes() for name in ("requirements.txt", "requirements.lock"))
    digest = hashlib.sha256(lists + os.fsencode(FOLDER)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print(
        "Installing what the course needs into .venv. This happens once, and takes a few minutes.", flush=True
    )
    if call(getattr(sys, "_base_executable", sys.executable), "-m", "venv", "--clear", VENV):
        sys.exit("Could not create .venv. On Debian and Ubuntu, install the package python3-venv.")
    wanted = "--requirement", "requirements.txt", "--constraint", "requirements.lock"
    if call(PYTHON, "-m", "pip", "install", "--disable-pip-version-check", *wanted):
        sys.exit(
            "Could not install the packages; pip's message above says why. Mend that, and run this again."
        )
    stamp.write_text(digest)


def main(args: "list[str]") -> int:
    if not (3, 11) <= sys.version_info < (3, 15):
        major, minor = sys.version_info[:2]
        sys.exit(f"The course needs Python 3.11 to 3.14, and this is {major}.{minor}. README.md says more.")
    set_up()
    if args == ["--kernel"]:
        names = "--name", "verhulst", "--display-name", "Verhulst"
        return call(PYTHON, "-m", "ipykernel", "install", "--user", *names)
    return call(PYTHON, "-m", "jupyterlab", *args)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
