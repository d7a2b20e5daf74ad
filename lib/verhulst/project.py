"""Where the project's data are, and whether a notebook's parameters are those of its paper."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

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


def find(file: str | Path, root: Path) -> Path:
    """Find a file relative to the working folder, or failing that to the project's `root`."""
    given = Path(file).expanduser()
    return root / given if (root / given).exists() and not given.exists() else given


def settings_of(key: str, root: Path) -> dict[str, Any]:
    """Read a paper's own parameters. A notebook with no file in data/published/ has none."""
    file = root / "data" / "published" / f"{key}.json"
    if not file.exists():
        return {}
    settings = json.loads(file.read_text("utf-8"))
    # Every article has these two. The paper's are None unless its file says otherwise.
    return settings | {name: None for name in ("column", "kind") if name not in settings}


def changed(settings: Mapping[str, Any], parameters: Mapping[str, Any], root: Path) -> list[str]:
    """List the names of the `parameters` that differ from a paper's `settings`."""

    def differs(theirs: Any, ours: Any) -> bool:
        if isinstance(theirs, str) and theirs.startswith("data/"):
            return find(str(ours), root).resolve() != (root / theirs).resolve()
        return bool(ours != theirs)

    return [name for name in settings if name in parameters and differs(settings[name], parameters[name])]
