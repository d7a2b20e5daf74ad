"""Write a result without losing a user's file."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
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


@contextmanager
def drafts(parent: Path) -> Iterator[Path]:
    """A passing folder for files that will be moved out of it.

    One from `tempfile` is for its owner alone, and on Windows its files stay so wherever they are moved.
    """
    folder = parent / f".draft-{uuid.uuid4().hex[:12]}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def write_whole(target: Path, text: str) -> None:
    """Either all of the new text is there afterwards, or all of the old."""
    try:
        with drafts(target.absolute().parent) as folder:
            draft = folder / "new"
            draft.write_text(text, "utf-8", newline="")
            os.replace(draft, target)  # atomic, since both are on one file system
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}.") from None
