"""./run mark on 60 right submissions, against executing those notebooks bare, both on all cores.

python benchmarks/marking.py [HOMEWORK]
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import pandas as pd
from nbclient import NotebookClient

from verhulst.kernel import retrying_kernel_start

ROOT = Path(__file__).resolve().parents[1]
STUDENTS = 60


def command(*words: str) -> None:
    subprocess.run([sys.executable, "-m", "verhulst_workflow", *words], check=True)


def solve(file: Path) -> None:
    source = nbformat.read(Path("notebooks/homework", file.name), 4)
    answers = {cell.id: cell.source for cell in source.cells if cell.metadata.nbgrader.solution}
    notebook = nbformat.read(file, 4)
    for cell in notebook.cells:
        cell.source = answers.get(cell.id, cell.source)
    nbformat.write(notebook, file)


def execute(file: Path) -> None:
    client = NotebookClient(nbformat.read(file, 4), shutdown_kernel="immediate")
    retrying_kernel_start(lambda: client.execute(cwd=file.parent, stderr=subprocess.DEVNULL))


if __name__ == "__main__":
    number = sys.argv[1] if sys.argv[1:] else "1"
    with tempfile.TemporaryDirectory() as folder:
        for part in ("data", "notebooks/homework"):
            shutil.copytree(ROOT / part, Path(folder, part))
        os.chdir(folder)
        pd.DataFrame({"id": range(STUDENTS)}).to_csv("class.csv", index=False)
        command("homework", number, "--roster", "class.csv")
        files = sorted(Path("build/homework", number).glob("*/*.ipynb"))
        for file in files:
            solve(file)
        execute(files[0])  # so that neither pays for compiling modules

        began = time.perf_counter()
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(execute, files))
        bare = time.perf_counter() - began
        command("mark", number, f"build/homework/{number}")
        marking = time.perf_counter() - began - bare
        scores = sorted(set(pd.read_csv(f"build/marks/{number}/grades.csv")["score"]))
        os.chdir(ROOT)
    print(f"Marking took {marking:.0f} s, {marking / bare:.2f} times as long as executing. Scores: {scores}")
