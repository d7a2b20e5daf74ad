"""In a fresh clone: a full run and experiments against empty notebooks, and the tests against a full run."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import nbformat
import psutil
import yaml

ROOT = Path(__file__).resolve().parents[1]
IMPORTS = "import scipy, statsmodels.api, seaborn"
CORES = os.cpu_count() or 1
ROUNDS = 3  # each beside its peer, since a shared machine's speed drifts
GRID = ["region=Italy", "region=Spain", "region=Austria", "region=Norway"]
GRID += [f"end=2020-04-{day:02}" for day in (1, 8, 15, 22, 29)]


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
    with ThreadPoolExecutor(CORES) as pool:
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


def report(work: str, seconds: list[float], peer: str, peers: list[float]) -> None:
    ratios = sorted(ours / theirs for ours, theirs in zip(seconds, peers, strict=True))
    spread = f" ({ratios[0]:.1f} to {ratios[-1]:.1f})" if len(ratios) > 1 else ""
    print(f"{work}: {median(seconds):.1f} s, {median(ratios):.1f} times {peer}{spread}", flush=True)


def main() -> None:
    count = len(yaml.safe_load((ROOT / "config.yaml").read_text())["notebooks"])
    with tempfile.TemporaryDirectory() as folder:
        clone = Path(folder, "clone")
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        first, _ = timed(clone)
        full, floor, one, empty, memory = [], [], [], [], 0.0
        for _ in range(ROUNDS):
            floor.append(empty_notebooks(clone, count))
            seconds, megabytes = timed(clone, "--forceall")
            full.append(seconds)
            memory = max(memory, megabytes)
            empty.append(empty_notebooks(clone, 1))
            one.append(timed(clone, "try", "batista", "region=Italy", "end=2020-04-15", "--forceall")[0])
        many, megabytes = timed(clone, "try", "batista", *GRID, "--forceall")
        tests, _ = timed(clone, "test")

    report("a full run", full, f"{count} empty notebooks", floor)
    report("the first ./run, with its set-up", [first], "a full run", [median(full)])
    report("./run try with one run, and its summary", one, "one empty notebook", empty)
    report(
        "the same with 20 runs",
        [many],
        f"20 empty notebooks over {CORES} cores",
        [20 * median(empty) / CORES],
    )
    report("the first ./run test, with its set-up", [tests], "a full run", [median(full)])
    print(f"the most memory in one process of a run: {max(memory, megabytes):.0f} MB")


if __name__ == "__main__":
    main()
