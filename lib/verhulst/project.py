"""Where the project's notebooks and data are."""

from pathlib import Path

LIBRARY = Path(__file__).resolve().parent


def shipped() -> Path:
    """The project that this library came with: inside the installed package, or the checkout around it."""
    in_package = LIBRARY / "_shipped"
    checkout = LIBRARY.parents[1]  # which holds lib/verhulst
    return in_package if in_package.is_dir() else checkout


def around() -> Path | None:
    """The project that the working folder lies in, if any."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "data" / "published").is_dir() and (folder / "data" / "counts").is_dir():
            return folder
    return None
