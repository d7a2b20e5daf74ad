"""The student edition: the notebooks without solutions, with all that they need beside them."""

import shutil
import sys
from pathlib import Path

from nbconvert import NotebookExporter
from nbconvert.preprocessors import ClearOutputPreprocessor, TagRemovePreprocessor

from verhulst._pipeline.layout import copy_library

_README = """# Verhulst: student edition

Work through the notebooks in order. Each runs to its end as it stands, and closes with exercises. A coding exercise
is followed by a cell that checks your answer and gives a hint.

Keep this folder together: the notebooks use `data/` and the library in `verhulst/`. With Python 3.11, 3.12 or 3.13:

    python -m venv .venv
    .venv/bin/python -m pip install -r requirements.lock
    .venv/bin/jupyter lab

On Windows, write `.venv\\Scripts\\` for `.venv/bin/`.
The figures and tables that you make are saved in `build/scratch/`.
"""


def build(target: Path, notebooks: list[Path]) -> None:
    exporter = NotebookExporter(
        preprocessors=[TagRemovePreprocessor(remove_cell_tags={"solution"}), ClearOutputPreprocessor()]
    )
    shutil.copytree("data", target / "data")
    copy_library(target / "verhulst")
    for file in ("requirements.lock", "LICENSE"):
        shutil.copy(file, target)
    (target / "README.md").write_text(_README, "utf-8")
    for notebook in notebooks:
        text, _resources = exporter.from_filename(str(notebook))
        (target / notebook.name).write_text(str(text), "utf-8")


if __name__ == "__main__":
    target, *notebooks = map(Path, sys.argv[1:])
    build(target, notebooks)
