"""Where the three packages are, when they last changed, and copies of them and of the whole project."""

import hashlib
import shutil
import tomllib
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from verhulst import InputError
from verhulst._project import shipped

_CLUTTER = ("_shipped", "__pycache__", ".ipynb_checkpoints")
_NOT_FOR_NOTEBOOKS = ("cli.py", "comparing.py", "output.py", "report.py")  # of verhulst_outbreak


def sources(package: str) -> list[Path]:
    """The code of a package, with its templates and its learnt weights."""
    folder = Path(str(files(package)))
    found = [file for file in folder.rglob("*") if file.suffix in (".py", ".json", ".typ")]
    return sorted(file for file in found if set(_CLUTTER).isdisjoint(file.relative_to(folder).parts))


def library_stamp(stamp: Path) -> Path:
    """One file that changes with the pins and with any code that a notebook may import, and with no other."""
    outbreak = [file for file in sources("verhulst_outbreak") if file.name not in _NOT_FOR_NOTEBOOKS]
    contents = [file.read_bytes() for file in (*sources("verhulst"), *outbreak, Path("requirements.lock"))]
    digest = hashlib.sha256(b"".join(contents)).hexdigest()
    if not stamp.exists() or stamp.read_text() != digest:
        stamp.parent.mkdir(exist_ok=True)
        stamp.write_text(digest)
    return stamp


def copy_package(package: str, folder: Path, without: Sequence[str] = ()) -> None:
    shutil.copytree(str(files(package)), folder / package, ignore=shutil.ignore_patterns(*_CLUTTER, *without))


def lay_out(folder: Path) -> None:
    """Copy the project, without its results, into a folder that holds nothing."""
    settings = tomllib.loads((shipped() / "pyproject.toml").read_text("utf-8"))
    wheel = settings["tool"]["hatch"]["build"]["targets"]["wheel"]
    try:
        is_empty_folder = folder.is_dir() and not any(folder.iterdir())
        if folder.exists() and not is_empty_folder:
            raise InputError(
                f"{folder} already holds something, so name a new or empty folder. "
                "To regenerate a project that is laid out there, use its ./run."
            )
        for package in map(Path, wheel["packages"]):
            copy_package(package.name, folder / package.parent)
        for part in wheel["force-include"]:
            if (shipped() / part).is_dir():
                shutil.copytree(shipped() / part, folder / part, ignore=shutil.ignore_patterns(*_CLUTTER))
            else:
                shutil.copyfile(shipped() / part, folder / part)
        (folder / "run").chmod(0o755)
    except OSError as error:
        raise InputError(f"Cannot lay the project out in {folder}: {error.strerror}.") from None
