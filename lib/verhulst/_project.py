"""Where the project's notebooks and data are."""

from pathlib import Path

from verhulst._errors import InputError


def root() -> Path:
    """The project around the working folder, or else the one that this library came with."""
    here, library = Path.cwd(), Path(__file__).resolve().parent
    for folder in (here, *here.parents, library.parents[1]):
        if (folder / "data" / "published").is_dir() and (folder / "data" / "counts").is_dir():
            return folder
    raise InputError("Cannot find data/counts. Run the notebook from inside the project's folder.")
