"""Check that the files in data/ are still the papers' own."""

import csv
import json
from collections.abc import Iterable
from pathlib import Path

from verhulst import InputError
from verhulst.files import write_whole
from verhulst_workflow.pipeline.layout import project_files
from verhulst_workflow.pipeline.receipts import sha256

CHECKSUMS = Path("data/checksums.csv")
_TABLES = (".csv", ".json")
_NOT_THE_PAPERS = (CHECKSUMS.name, "your_outbreak.csv")  # users may replace the second


def _lines(file: Path) -> int:
    return len(file.read_bytes().splitlines())


def _altered(files: Iterable[str | Path] | None) -> dict[Path, int]:
    """Map each file that fails its checksum to its recorded number of lines. Unrecorded files are the user's own."""
    if not CHECKSUMS.exists():
        return {}
    wanted = None if files is None else set(map(Path, files))
    altered = {}
    for row in csv.DictReader(CHECKSUMS.read_text("utf-8").splitlines()):
        file = Path(row["file"])
        is_wanted = wanted is None or file in wanted
        if is_wanted and row["sha256"] and file.is_file() and sha256(file) != row["sha256"]:
            altered[file] = int(row["lines"])
    return altered


def differences(files: Iterable[str | Path] | None = None) -> list[str]:
    """Give a sentence for each of these files (by default, all) that differs from the paper's."""
    sentences = []
    for file, lines in _altered(files).items():
        length = "" if _lines(file) == lines else f": it has {_lines(file):,} lines, not {lines:,}"
        sentences.append(f"{file.as_posix()} differs from the paper's{length}.")
    return sentences


def _breaks_off(file: Path) -> bool:
    text = file.read_text("utf-8-sig", errors="replace")
    if file.suffix == ".json":
        try:
            json.loads(text)
        except ValueError:
            return True
        return False
    rows = [row for row in csv.reader(text.splitlines()) if row]
    return len(rows) < 2 or (len(rows[-1]) < len(rows[0]) and not text.endswith("\n"))


def refuse_truncated(files: Iterable[str | Path]) -> None:
    """Raise InputError if an altered data file is cut off, since half a row could be read as a smaller count."""
    for file in _altered(files):
        if _breaks_off(file):
            raise InputError(
                f"{file.as_posix()} is truncated or damaged: it breaks off after {_lines(file):,} lines. "
                f"Copy it again; in a clone, use: git checkout {file.as_posix()}"
            )


def record() -> None:
    """Record the checksums of the notebooks' own data. Skip other files, whose names and hashes may be private."""
    tables = [file for file in project_files(Path()) if file.parts[0] == "data" and file.suffix in _TABLES]
    lines = ["file,lines,sha256\n"]
    for file in tables:
        if file.name not in _NOT_THE_PAPERS:
            lines.append(f"{file.as_posix()},{_lines(file)},{sha256(file)}\n")
    write_whole(CHECKSUMS, "".join(lines))
