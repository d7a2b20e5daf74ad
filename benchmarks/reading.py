"""`verhulst fit` against importing pandas and SciPy and reading the file; and the reader at ten times the size.

Usage: python benchmarks/reading.py WORLD_FILE
"""

import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import verhulst


def seconds(*arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def cost(file: Path) -> tuple[float, float]:
    start = time.perf_counter()
    verhulst.read_counts(file, "Austria")
    taken = time.perf_counter() - start
    tracemalloc.start()
    verhulst.read_counts(file, "Austria")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return taken, peak / 1e6


def main(world: Path) -> None:
    peer = "-c", "import sys, pandas, scipy.optimize; pandas.read_csv(sys.argv[1])", str(world)
    ours = "-m", "verhulst", "fit", str(world), "--region", "Austria"
    theirs, mine = map(min, zip(*[(seconds(*peer), seconds(*ours)) for _ in range(5)], strict=True))
    print(f"verhulst fit: {mine:.2f} s, {mine / theirs:.2f} times importing and reading")

    header, body = world.read_text("utf-8").split("\n", 1)
    with tempfile.TemporaryDirectory() as folder:
        large = Path(folder, "large.csv")
        copies = (body.replace(",Austria,", f",Copy {i},") for i in range(9))
        large.write_text(f"{header}\n{body}{''.join(copies)}", "utf-8")
        cost(world)
        (t1, m1), (t10, m10) = cost(world), cost(large)
    print(f"ten times the file: {t10:.1f} s ({t10 / t1:.1f} times), {m10:.0f} MB ({m10 / m1:.1f} times)")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
