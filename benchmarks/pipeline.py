"""A full run against as many notebooks that only import the scientific libraries, two at a time."""

import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import psutil
import yaml

from verhulst._project import lay_out

ROOT = Path(__file__).resolve().parents[1]
IMPORTS = "import scipy, statsmodels.api, seaborn"


def empty_notebooks(folder: Path, count: int) -> float:
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(IMPORTS)])
    nbformat.write(notebook, folder / "empty.ipynb")

    def run(number: int) -> None:
        command = [sys.executable, "-m", "papermill", "-k", "python3", "-l", "python", "empty.ipynb"]
        subprocess.run([*command, f"{number}.ipynb"], cwd=folder, check=True, capture_output=True)

    run(0)  # fill the caches
    start = time.perf_counter()
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(run, range(count)))
    return time.perf_counter() - start


def full_run(folder: Path) -> tuple[float, float]:
    """Seconds, and the most megabytes that any one process held."""
    lay_out(folder)
    start, most = time.perf_counter(), 0
    command = [sys.executable, "-m", "snakemake", "--cores", "2"]
    with psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as job:
        while job.poll() is None:
            try:
                most = max([most, *(child.memory_info().rss for child in job.children(recursive=True))])
            except psutil.NoSuchProcess:
                continue
            time.sleep(0.2)
        if job.returncode:
            sys.exit("The pipeline failed; ./run shows why.")
    return time.perf_counter() - start, most / 1e6


def main() -> None:
    count = len(yaml.safe_load((ROOT / "config.yaml").read_text())["notebooks"])
    with tempfile.TemporaryDirectory() as folder:
        peer = empty_notebooks(Path(folder), count)
        ours, memory = full_run(Path(folder, "project"))
    print(f"pipeline: {ours:.0f} s, {ours / peer:.1f} times {count} empty notebooks; at most {memory:.0f} MB")


if __name__ == "__main__":
    main()
