"""The report on up to two years of daily counts, against that on their first two months, in one run.

    python benchmarks/report.py FILE [OPTIONS]

The options are those of `verhulst report`, such as --column totale_casi.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

REPEATS = 3


def verhulst(*arguments: str) -> str:
    command = [sys.executable, "-m", "verhulst", *arguments]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def seconds(arguments: list[str], end: pd.Timestamp) -> float:
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        verhulst("report", *arguments, "--end", f"{end:%Y-%m-%d}", "--out", str(Path(folder, "report.html")))
        return time.perf_counter() - began


if __name__ == "__main__":
    read = json.loads(verhulst("fit", *sys.argv[1:], "--json"))
    first, last = pd.Timestamp(read["first_date"]), pd.Timestamp(read["last_date"])
    ends = [min(first + pd.Timedelta(days=days), last) for days in (61, 730)]
    runs = pd.DataFrame([[seconds(sys.argv[1:], end) for end in ends] for _ in range(REPEATS)])
    short, long = runs.median()
    print(f"{(ends[1] - first).days} days take {long:.1f} s: {long / short:.2f} times as long as 61 days")
