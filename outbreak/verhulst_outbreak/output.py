"""Refuse a place for a result where it would cost the user a file."""

from pathlib import Path

from verhulst import InputError


def check_free(target: Path, force: bool, source: Path) -> None:
    """Refuse before the work is done, not after."""
    if target.is_dir() or not target.absolute().parent.is_dir():
        raise InputError(f"Cannot write {target}: give --out a file name in a folder that exists.")
    if target.exists() and target.samefile(source):
        raise InputError(f"{target} is the file of counts itself. Choose another --out.")
    if target.exists() and not force:
        raise InputError(f"{target} already exists. Pass --force to replace it, or choose another --out.")
