"""What a run changed in figures/, and what no longer holds, in a few lines."""

import csv
import json
from dataclasses import dataclass
from pathlib import Path

from verhulst_workflow import data_files
from verhulst_workflow.files import RUNS, notes_of

_FIGURES = Path("figures")
_MOST_LISTED = 8

Row = dict[str, str]


@dataclass
class Snapshot:
    """A file in figures/ is replaced only if it no longer agrees, so its time says whether it has changed."""

    times: dict[Path, int]
    claims: dict[str, dict[tuple[str, str], Row]]  # by paper, and then by item and quantity

    @classmethod
    def taken(cls) -> "Snapshot":
        claims = {}
        for file in _FIGURES.glob("*/claims.csv"):
            rows = csv.DictReader(file.read_text("utf-8", errors="replace").splitlines(), restval="")
            claims[file.parent.name] = {(row.get("item", ""), row.get("quantity", "")): row for row in rows}
        return cls({file: file.stat().st_mtime_ns for file in _FIGURES.glob("*/*.*")}, claims)


def _listed(heading: str, items: list[str], most: int | None = _MOST_LISTED) -> list[str]:
    shown = items[:most]
    rest = [f"and {len(items) - len(shown)} more"] if len(items) > len(shown) else []
    return [heading, *(f"  {item}" for item in shown + rest)] if items else []


def _moved(key: str, before: Snapshot, after: Snapshot) -> list[str]:
    old, new = before.claims.get(key, {}), after.claims.get(key, {})

    def move(place: tuple[str, str], column: str) -> str:
        was, now = (rows.get(place, {}).get(column) for rows in (old, new))
        return f"{was or 'none'} -> {now or 'none'}" if None not in (was, now) and was != now else ""

    headlines = {label: tuple(place) for label, place in notes_of(key).get("headlines", {}).items()}
    numbers = [
        f"{label}: {moved} (the paper has {new[place]['published']})"
        for label, place in headlines.items()
        if (moved := move(place, "recomputed"))
    ]
    headlines_first = sorted(new, key=lambda place: place not in headlines.values())
    verdicts = [
        f"{', '.join(place)}: {moved}" for place in headlines_first if (moved := move(place, "verdict"))
    ]
    return [
        *_listed("Headline numbers that moved:", numbers, most=None),
        *_listed(f"Verdicts that moved, {len(verdicts)} of {len(new)}:", verdicts),
    ]


def since(before: Snapshot, keys: list[str]) -> list[str]:
    """For the notebooks that ran."""
    after, lines = Snapshot.taken(), []
    for key in keys:
        own = [file for file in after.times if file.parent.name == key]
        if changed := [file for file in own if before.times.get(file) != after.times[file]]:
            verb = "changed" if any(file in before.times for file in changed) else "new"
            lines.append(f"figures/{key}/: {len(changed)} of {len(own)} files are {verb}.")
            lines += [f"  {line}" for line in _moved(key, before, after)]
    return lines


def _is_on_todays_data(key: str) -> bool:
    records = (json.loads(file.read_text("utf-8")) for file in (RUNS / key).glob("provenance.json"))
    hashes = {Path(file): digest for record in records for file, digest in record["data"].items()}
    return all(file.is_file() and data_files.sha256(file) == digest for file, digest in hashes.items())


def standing(keys: list[str]) -> list[str]:
    """What is said again after every run, until it is mended."""
    lines = data_files.differences()
    for key in filter(_is_on_todays_data, keys):
        for notebook, sentences in notes_of(key).get("broken", {}).items():
            lines += _listed(f"These sentences of {notebook} no longer hold:", sentences, most=None)
    return lines
