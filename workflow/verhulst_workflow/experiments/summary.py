"""The table that compares an experiment's runs."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from verhulst.files import write_whole
from verhulst.tables import as_csv
from verhulst_workflow.experiments.picture import can_draw, drawing

_MOST_ROWS_PRINTED = 12
_MOST_RESULTS_PRINTED = 4


def _as_text(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(_as_text(item) or "null" for item in value)
    return "" if value is None else str(value)


def table(folder: Path, runs: dict[str, dict[str, Any]]) -> tuple[pd.DataFrame, list[str]]:
    """Build a table with a row of text for each run, and list the columns that hold results."""
    rows = []
    results: dict[str, str] = {}
    for name, values in runs.items():
        record = json.loads((folder / name / "provenance.json").read_text("utf-8"))
        own = {}
        for key, text in record.get("results", {}).items():
            if key not in values:
                own[key] = text
            elif not key.endswith("region"):  # which would only repeat its parameter
                own[f"{key}_result"] = text
        results |= own
        row = {key: _as_text(value) for key, value in values.items()} | {"status": record["status"]} | own
        rows.append(row | {"counts": _as_text(record["parameters"].get("counts")), "folder": name})
    varied = next(iter(runs.values()))
    columns = dict.fromkeys([*varied, "status", *results, "counts", "folder"])
    return pd.DataFrame(rows, columns=list(columns)).fillna(""), list(results)


def _in_words(rows: pd.DataFrame, varied: list[str], results: list[str], folder: Path) -> str:
    ok, failed = rows[rows["status"] == "ok"], rows[rows["status"] != "ok"]
    lines = [f"{folder.name}: {len(ok):,} of {len(rows):,} runs are ok."]
    if 0 < len(ok) <= _MOST_ROWS_PRINTED and results:
        lines.append(ok[[*varied, *results[:_MOST_RESULTS_PRINTED]]].to_string(index=False))
    for _, row in failed.head(3).iterrows():
        lines.append(f"Failed for {', '.join(row[varied]) or 'these values'}: {row['status']}")
    if len(ok) > 1 and results and len(ok[results].drop_duplicates()) == 1:
        lines.append(
            "These results are the same in every run. Any difference is in the runs' own figures and tables."
        )
    if len(ok) and any(ok["counts"]):
        lines.append(f"The counts are from {' and '.join(ok['counts'].unique())}.")
    lines.append(f"See summary.csv, summary.png and each run's folder in {folder.as_posix()}/.")
    return "\n".join(lines)


def write(folder: Path, runs: dict[str, dict[str, Any]], plot: dict[str, str], key: str) -> None:
    rows, results = table(folder, runs)
    varied = list(next(iter(runs.values())))
    write_whole(folder / "summary.csv", as_csv(rows))
    if unfit := [name for name in plot.values() if not can_draw(rows, name)]:
        print(f"plot: {unfit[0]} is no column of numbers or dates, so every result is drawn instead.")
        plot = {}
    write_whole(folder / "summary.png", drawing(rows, varied, results, plot, key).png())
    print(_in_words(rows, varied, results, folder))
