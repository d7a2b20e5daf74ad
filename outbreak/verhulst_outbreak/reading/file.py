"""Stage 1: from a path to the file's bytes and their format."""

from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from verhulst import InputError

MEGABYTE = 10**6
MAX_BYTES = 200 * MEGABYTE  # our own limit, since the whole file is held in memory

_ZIP_SIGNATURE = b"PK\x03\x04"  # an .xlsx file is a zip archive
_COMPOUND_FILE_SIGNATURE = b"\xd0\xcf\x11\xe0"  # an .xls file is one of Microsoft's compound files


class FileFormat(Enum):
    TEXT = auto()
    XLSX = auto()
    XLS = auto()


@dataclass(frozen=True)
class FileContent:
    """All of a file's bytes, and the format that they begin like."""

    raw: bytes
    format: FileFormat


def read_file(path: Path) -> FileContent:
    """Read a file or a pipe. Its content, not its name, decides the format."""
    try:
        with path.open("rb") as file:
            size = path.stat().st_size or MAX_BYTES  # a pipe has no size
            # One byte more than is allowed shows that a pipe is too long.
            raw = file.read(size + 1) if size <= MAX_BYTES else b""
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"The file cannot be opened: {cause}.") from None

    if max(size, len(raw)) > MAX_BYTES:
        raise InputError(
            f"The file is too large: the limit is {MAX_BYTES // MEGABYTE} MB. Save a part of it."
        )
    if raw.startswith(_ZIP_SIGNATURE):
        return FileContent(raw, FileFormat.XLSX)
    if raw.startswith(_COMPOUND_FILE_SIGNATURE):
        return FileContent(raw, FileFormat.XLS)
    return FileContent(raw, FileFormat.TEXT)
