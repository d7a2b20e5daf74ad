"""Open the course in JupyterLab: `python3 start.py`, or `py start.py` on Windows. Arguments go to JupyterLab.

The first time, it installs what the notebooks need into .venv, beside this file.
On a JupyterHub, `python3 start.py --kernel` opens nothing, and adds .venv to your own list of kernels.
"""

import sys
from pathlib import Path

from environment import Environment  # which ./run course puts beside this file

VENV = Environment(Path(__file__).resolve().parent)
AS_A_KERNEL = ["ipykernel", "install", "--user", "--name", "verhulst", "--display-name", "Verhulst"]


def set_up() -> None:
    VENV.set_up(["requirements.txt"], lambda: VENV.install("--requirement", "requirements.txt"))


if __name__ == "__main__":
    args = sys.argv[1:]
    VENV.hand_over(set_up, *(AS_A_KERNEL if args == ["--kernel"] else ["jupyterlab", *args]))
