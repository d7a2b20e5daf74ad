"""Copies of the library and of the whole project."""

import shutil
import tomllib
from pathlib import Path

from verhulst._mathematics.errors import InputError
from verhulst._presentation.project import LIBRARY, shipped

_CLUTTER = shutil.ignore_patterns("_shipped", "__pycache__", ".ipynb_checkpoints")


def copy_library(target: Path) -> None:
    shutil.copytree(LIBRARY, target, ignore=_CLUTTER)


def lay_out(folder: Path) -> None:
    """Copy the project, without its results, into a folder that holds nothing."""
    settings = tomllib.loads((shipped() / "pyproject.toml").read_text("utf-8"))
    parts_in_wheel = settings["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    try:
        is_empty_folder = folder.is_dir() and not any(folder.iterdir())
        if folder.exists() and not is_empty_folder:
            raise InputError(
                f"{folder} already holds something, so name a new or empty folder. "
                "To regenerate a project that is laid out there, use its ./run."
            )
        copy_library(folder / "lib" / "verhulst")
        for part in parts_in_wheel:
            if (shipped() / part).is_dir():
                shutil.copytree(shipped() / part, folder / part, ignore=_CLUTTER)
            else:
                shutil.copyfile(shipped() / part, folder / part)
        (folder / "run").chmod(0o755)
    except OSError as error:
        raise InputError(f"Cannot lay the project out in {folder}: {error.strerror}.") from None
