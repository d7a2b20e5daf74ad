"""Bring a generated folder up to date, without losing a file that a person added to it or edited."""

import os
from pathlib import Path

from verhulst import InputError
from verhulst_workflow.pipeline.receipts import digest

_LISTING = ".files"  # a line for each file that we wrote: its name, a tab and its hash
_MOST_NAMED = 3


def _listed(folder: Path) -> dict[str, str | None]:
    """Read the names and hashes of the files that we wrote in a folder.

    An experiment of format 3 lists names without hashes, and its files count as unedited.
    """
    listing = folder / _LISTING
    lines = listing.read_text("utf-8").splitlines() if listing.exists() else []
    rows = (line.partition("\t") for line in lines)
    return {name: then or digest(folder / name) for name, _, then in rows}


def _some(names: list[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest} more" if rest > 0 else "")


def update(fresh: Path, target: Path) -> list[Path]:
    """Move the files of `fresh` into `target`, on the same disk, and list them there.

    Of the files that were there, only those that we wrote, and nobody has edited, are replaced or deleted.
    """
    files = sorted(file for file in fresh.rglob("*") if file.is_file())
    new = {file.relative_to(fresh).as_posix(): digest(file) for file in files}
    old = _listed(target)
    now = {name: digest(target / name) for name in old | new}
    if theirs := [name for name in new if now[name] not in (None, old.get(name), new[name])]:
        raise InputError(
            f"{target.as_posix()}/ is left as it is, since these may hold your work: {_some(theirs)}. "
            "Move them away or delete them, and run this again."
        )
    (fresh / _LISTING).write_text("".join(f"{name}\t{new[name]}\n" for name in new), "utf-8")
    for name in old.keys() - new.keys():
        if now[name] == old[name]:
            (target / name).unlink(missing_ok=True)
    for name in [*new, _LISTING]:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        os.replace(fresh / name, target / name)
    return [target / name for name in new]


def name_others(folder: Path) -> None:
    """Say which files in a folder are not ours, since they go with it when it is sent out."""
    ours, found = _listed(folder), []
    for parent, inner, names in os.walk(folder):
        inner[:] = [name for name in inner if not name.startswith((".", "__"))]  # such as .venv
        found += [Path(parent, name).relative_to(folder).as_posix() for name in names if name[0] != "."]
    if added := sorted(set(found) - ours.keys()):
        print(f"{folder.as_posix()}/ also holds files of yours, which are kept: {_some(added)}.")
