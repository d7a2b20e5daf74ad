"""Where the project's notebooks and data are, and copies of them."""

import shutil
import tomllib
from pathlib import Path

from verhulst._errors import InputError

_LIBRARY = Path(__file__).resolve().parent
_CLUTTER = shutil.ignore_patterns("_shipped", "__pycache__", ".ipynb_checkpoints")


def shipped() -> Path:
    """The project that this library came with: inside the installed package, or the checkout around it."""
    return _LIBRARY / "_shipped" if (_LIBRARY / "_shipped").is_dir() else _LIBRARY.parents[1]


def around() -> Path | None:
    """The project that the working folder lies in, if any."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "data" / "published").is_dir() and (folder / "data" / "counts").is_dir():
            return folder
    return None


def copy_library(target: Path) -> None:
    shutil.copytree(_LIBRARY, target, ignore=_CLUTTER)


def lay_out(folder: Path) -> None:
    """Copy the project, without its results, into a folder that holds nothing."""
    settings = tomllib.loads((shipped() / "pyproject.toml").read_text("utf-8"))
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(
                f"{folder} already holds something, so name a new or empty folder. "
                "To regenerate a project that is laid out there, use its ./run."
            )
        copy_library(folder / "lib" / "verhulst")
        for part in settings["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]:
            if (shipped() / part).is_dir():
                shutil.copytree(shipped() / part, folder / part, ignore=_CLUTTER)
            else:
                shutil.copyfile(shipped() / part, folder / part)
        (folder / "run").chmod(0o755)
    except OSError as error:
        raise InputError(f"Cannot lay the project out in {folder}: {error.strerror}.") from None
