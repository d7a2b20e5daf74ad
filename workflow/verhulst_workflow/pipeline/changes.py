"""A short report of what a run changed in figures/, and of which findings no longer hold."""

import csv
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from verhulst_workflow.pipeline import checksums, receipts
from verhulst_workflow.pipeline.records import notes_of

_FIGURES = Path("figures")
_MOST_LISTED = 8

Row = dict[str, str]


@dataclass
class Snapshot:
    """The hashes of the files in figures/, and the papers' claims there, at one moment."""

    hashes: dict[Path, str]
    claims: dict[str, dict[tuple[str, str], Row]]  # by paper, and then by item and quantity

    @classmethod
    def taken(cls) -> "Snapshot":
        claims = {}
        for file in _FIGURES.glob("*/claims.csv"):
            rows = csv.DictReader(file.read_text("utf-8", errors="replace").splitlines(), restval="")
            claims[file.parent.name] = {(row.get("item", ""), row.get("quantity", "")): row for row in rows}
        files = filter(Path.is_file, _FIGURES.rglob("[!.]*"))
        return cls({file: receipts.sha256(file) for file in files}, claims)


def _listed(heading: str, items: list[str], most: int | None = _MOST_LISTED) -> list[str]:
    shown = items[:most]
    rest = [f"and {len(items) - len(shown)} more"] if len(items) > len(shown) else []
    return [heading, *(f"  {item}" for item in shown + rest)] if items else []


def _status(row: Row) -> str:
    from verhulst.claims import status  # here, since it loads pandas and most runs change no row

    return status(row["published"], row["recomputed"], row.get("explained", ""))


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
    statuses = [
        f"{', '.join(place)}: {_status(old[place])} -> {_status(new[place])}"
        for place in headlines_first
        if old.get(place, new[place]) != new[place] and _status(old[place]) != _status(new[place])
    ]
    return [
        *_listed("Headline numbers that moved:", numbers, most=None),
        *_listed(f"Numbers whose status moved, {len(statuses)} of {len(new)}:", statuses),
    ]


def since(before: Snapshot) -> list[str]:
    """Say what has changed in figures/: in each notebook's folder, and then in the ledger."""
    after, lines = Snapshot.taken(), []
    changed = sorted(file for file, now in after.hashes.items() if before.hashes.get(file) != now)

    def verb(files: list[Path]) -> str:
        return "changed" if any(file in before.hashes for file in files) else "new"

    for folder in sorted({file.parent for file in changed} - {_FIGURES}):
        own = [file for file in changed if file.parent == folder]
        total = sum(file.parent == folder for file in after.hashes)
        lines.append(f"{folder.as_posix()}/: {len(own)} of {total} files are {verb(own)}.")
        lines += [f"  {line}" for line in _moved(folder.name, before, after)]
    for folder, count in sorted(Counter(file.parent for file in before.hashes.keys() - after.hashes).items()):
        lines.append(f"{folder.as_posix()}/: files that this run does not make are deleted: {count}.")
    return lines + [f"{file.as_posix()} is {verb([file])}." for file in changed if file.parent == _FIGURES]


def meanwhile(finished: list[str]) -> list[str]:
    """Warn of each finished job whose input files have changed since it read them."""
    return [
        f"{', '.join(files)} changed during the run, so {job} is out of date. Run it again."
        for job in finished
        if (files := receipts.changed([job]))
    ]


def reminders(keys: list[str]) -> list[str]:
    """List the warnings that are repeated after every run: altered data, and sentences that no longer hold."""
    lines = checksums.differences()
    for key in keys:
        broken = {name: sentences for name, sentences in notes_of(key).get("broken", {}).items() if sentences}
        if broken and receipts.is_current(key):
            for notebook, sentences in broken.items():
                lines += _listed(f"These sentences of {notebook} no longer hold:", sentences, most=None)
    return lines
