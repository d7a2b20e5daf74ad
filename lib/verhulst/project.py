"""Where the project's notebooks and data are."""

from pathlib import Path

LIBRARY = Path(__file__).resolve().parent


def shipped() -> Path:
    """Return the folder of the project that came with this library: in the installed package, or the checkout."""
    in_package = LIBRARY / "_shipped"
    checkout = LIBRARY.parents[1]  # which holds lib/verhulst
    return in_package if in_package.is_dir() else checkout


def around() -> Path | None:
    """Return the folder of the project that contains the working folder, or None if there is none."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "data" / "published").is_dir() and (folder / "data" / "counts").is_dir():
            return folder
    return None
