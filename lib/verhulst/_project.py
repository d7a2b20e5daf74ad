"""Where the project's notebooks and data are."""

from pathlib import Path


def shipped() -> Path:
    """The project that this library came with: inside the installed package, or the checkout around it."""
    library = Path(__file__).resolve().parent
    return library / "_shipped" if (library / "_shipped").is_dir() else library.parents[1]


def root() -> Path:
    """The project around the working folder, or else the shipped one."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "data" / "published").is_dir() and (folder / "data" / "counts").is_dir():
            return folder
    return shipped()
