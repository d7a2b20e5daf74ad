"""Choose one of the project's files of counts for an experiment that names none."""

import csv
import re
import unicodedata
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

_ALIKE = 0.8  # as difflib measures it


def plain(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()


def _words(name: Any) -> str:
    """Reduce a name to its sorted words, so that "Korea, South" matches "South Korea"."""
    return " ".join(sorted(re.findall(r"\w+", plain(str(name)))))


@cache
def _last_days(file: Path, column: str) -> dict[str, str]:
    """Map each region that has counts in this column to its last date."""
    rows = csv.DictReader(file.read_text("utf-8", errors="replace").splitlines(), restval="")
    return {
        _words(row["region"]): row.get("date", "") for row in rows if row.get("region") and row.get(column)
    }


def _regions(values: dict[str, list[Any]]) -> set[str]:
    named = [value for name in values if re.search("(^|_)regions?$", name) for value in values[name] if value]
    return {_words(name) for value in named for name in (value if isinstance(value, list) else [value])}


def best_file(values: dict[str, list[Any]], own: str) -> str:
    """Choose the paper's file that has most of the regions among these values, and then reaches most of the days.

    The notebook's `own` wins a tie.
    """
    regions = _regions(values)
    days = set(re.findall(r"\d{4}-\d\d-\d\d", repr(values)))
    column = "deaths" if "deaths" in values.get("column", []) else "cases"

    def merit(file: Path) -> tuple[int, ...]:
        last_days = _last_days(file.absolute(), column)
        held = regions & last_days.keys()
        reached = sum(day <= last_days[region] for region in held for day in days)
        # If a name is misspelt, the error should come from a file that can suggest the right one.
        alike = sum(bool(get_close_matches(region, last_days, cutoff=_ALIKE)) for region in regions - held)
        return len(held), reached, alike, file == Path(own), len(last_days)

    papers = [
        Path("data/counts", f"{file.stem}.csv") for file in sorted(Path("data/published").glob("*.json"))
    ]
    return max(filter(Path.is_file, [Path(own), *papers]), key=merit, default=Path(own)).as_posix()
