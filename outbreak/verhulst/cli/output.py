"""Print a result, or check that writing it would overwrite no file."""

import re
import sys
from pathlib import Path

import click

from verhulst import InputError

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")  # all but the newline


def say(text: str, err: bool = False) -> None:
    """Print, without letting a file's control characters steer the terminal."""
    safe = _CONTROL_CHARACTERS.sub(" ", text)
    stream = sys.stderr if err else sys.stdout
    encoding = stream.encoding or "utf-8"
    printable = safe.encode(encoding, "backslashreplace").decode(encoding)
    click.echo(printable, err=err)


def check_free(target: Path, force: bool, source: Path) -> None:
    """Refuse a `target` that is a folder, has no folder, is the input, or exists without `force`.

    Call this before the work is done, not after.
    """
    if target.is_dir() or not target.absolute().parent.is_dir():
        raise InputError(f"Cannot write {target}: give --out a file name in a folder that exists.")
    if target.exists() and target.samefile(source):
        raise InputError(f"{target} is the file of counts itself. Choose another --out.")
    if target.exists() and not force:
        raise InputError(f"{target} already exists. Pass --force to replace it, or choose another --out.")


def check_empty(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(
            f"{folder} already holds something, so name a new or empty folder. "
            "To regenerate a project that is laid out there, use its ./run."
        )
