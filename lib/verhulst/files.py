"""Replace a file whole or not at all, and say in plain words why that failed."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from verhulst import InputError

# A full disk, a full quota, and a limit on the size of a file.
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class WriteError(InputError):
    """A failure to write a file. The machine is at fault, so the same input is worth another try."""


def in_words(error: OSError) -> str:
    """Describe an error of the file system, with its fix."""
    name = error.filename2 or error.filename
    if error.errno in NO_ROOM:
        return (
            f"Cannot write {name or 'the results'}: the disk is full, or a quota or limit is reached "
            f"({error.strerror}). Free some space, and run this again."
        )
    if not name:
        return f"{error.strerror or error}."
    if not isinstance(error, PermissionError) and error.errno != errno.EROFS:
        return f"{name}: {error.strerror}."
    existing = next(path for path in (Path(name), *Path(name).parents) if path.exists())
    return (
        f"Cannot use {existing}: {error.strerror}. Make it writable, and close any program that has it open."
    )


@contextmanager
def drafts(parent: Path) -> Iterator[Path]:
    """Make a temporary folder for files that will be moved out of it.

    One from `tempfile` is private to its owner, and on Windows its files stay private wherever they are moved.
    """
    folder = parent / f".draft-{uuid.uuid4().hex[:12]}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def write_whole(target: Path, content: str | bytes, replacing: bytes | None = None) -> None:
    """Write a file so that it holds either all of the new content or all of the old.

    Given `replacing`, raise `InputError` unless the file still holds those bytes just before it is replaced.
    """
    real = target.resolve()  # a link stays a link
    try:
        with drafts(real.parent) as folder:
            draft = folder / "new"
            with draft.open("wb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())  # a network disk may not report that it is full until here
            if real.exists():
                shutil.copymode(real, draft)
            if replacing is not None and real.read_bytes() != replacing:
                raise InputError(f"{target.as_posix()} was saved meanwhile, so it is left as it is.")
            os.replace(draft, real)  # atomic, since both are on one file system
    except OSError as error:
        raise WriteError(in_words(OSError(error.errno, error.strerror, target.as_posix()))) from None
