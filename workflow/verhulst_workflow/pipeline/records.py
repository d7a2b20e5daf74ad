"""Where a job leaves its records."""

import json
from pathlib import Path
from typing import Any

from verhulst.files import write_whole

RUNS = Path("build/runs")  # for each key, its provenance.json, its notes.json and its figures as pickles


def notes_of(key: str) -> dict[str, dict[str, Any]]:
    """Read the notes of a notebook's last run: captions, headlines, results, each file's maker and failed findings."""
    file = RUNS / key / "notes.json"
    return json.loads(file.read_text("utf-8")) if file.exists() else {}


def provenance_of(key: str) -> dict[str, Any]:
    return json.loads((RUNS / key / "provenance.json").read_text("utf-8"))


def write_json(file: Path, content: Any) -> Path:
    file.parent.mkdir(parents=True, exist_ok=True)
    write_whole(file, json.dumps(content, indent=1, ensure_ascii=False, default=str) + "\n")
    return file
