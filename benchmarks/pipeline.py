"""The README's two commands in a fresh clone, against a full run; and that against its floor of bare imports."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import psutil
import yaml

ROOT = Path(__file__).resolve().parents[1]
IMPORTS = "import scipy, statsmodels.api, seaborn"


def empty_notebooks(clone: Path, count: int) -> float:
    """Seconds for notebooks that only import, in the clone's own environment, on all cores."""
    folder = clone / "build"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(IMPORTS)])
    nbformat.write(notebook, folder / "empty.ipynb")
    papermill = clone / ".venv" / ("Scripts" if os.name == "nt" else "bin") / "papermill"
    # As ./run has them: compiled modules are kept, and each notebook has one thread.
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "OMP_NUM_THREADS": "1"}

    def run(number: int) -> None:
        command = [str(papermill), "-k", "python3", "-l", "python", "empty.ipynb", f"{number}.ipynb"]
        subprocess.run(command, cwd=folder, env=env, check=True, capture_output=True)

    run(0)  # fill the caches
    start = time.perf_counter()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(run, range(count)))
    return time.perf_counter() - start


def timed(clone: Path, *args: str) -> tuple[float, float]:
    """Seconds for ./run with these arguments, and the most megabytes that any one process held."""
    start, most = time.perf_counter(), 0
    command = [sys.executable, "run", *args]
    with psutil.Popen(command, cwd=clone, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as job:
        while job.poll() is None:
            try:
                most = max([most, *(child.memory_info().rss for child in job.children(recursive=True))])
            except psutil.NoSuchProcess:
                continue
            time.sleep(0.2)
        if job.returncode:
            sys.exit(f"./run {' '.join(args)} failed; run it to see why.")
    return time.perf_counter() - start, most / 1e6


def main() -> None:
    count = len(yaml.safe_load((ROOT / "config.yaml").read_text())["notebooks"])
    with tempfile.TemporaryDirectory() as folder:
        clone = Path(folder, "clone")
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        first, _ = timed(clone)
        full, memory = timed(clone, "--forceall")
        floor = empty_notebooks(clone, count)
        tests, _ = timed(clone, "test")
    print(
        f"a full run: {full:.0f} s, {full / floor:.1f} times {count} empty notebooks; at most {memory:.0f} MB"
    )
    print(f"the first ./run, with its set-up: {first:.0f} s, {first / full:.1f} full runs")
    print(f"the first ./run test, with its set-up: {tests:.0f} s, {tests / full:.1f} full runs")


if __name__ == "__main__":
    main()
