"""A paper's own settings and printed numbers, and how a notebook's parameters differ from those settings."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from verhulst import claims, project
from verhulst.claims import Key
from verhulst.conventions import BORROWING, MODE


class Case:
    """A paper's settings and printed numbers, and the names of the parameters that this run has changed.

    A notebook with no file in data/published/ has no settings and no printed numbers.
    """

    def __init__(self, key: str, parameters: Mapping[str, Any]) -> None:
        self.key = key
        self.root = project.around() or project.shipped()
        self.settings: dict[str, Any] = {}
        self.published: dict[Key, str] = {}
        self.kinds: dict[Key, str] = {}
        file = self.root / "data" / "published" / f"{key}.json"
        if file.exists():
            self.settings = json.loads(file.read_text("utf-8"))
            self.published, self.kinds = claims.read_published(file.with_suffix(".csv"))
        self.changed = [
            name for name in self.settings if name in parameters and self._differs(name, parameters[name])
        ]
        self._is_borrowing = parameters.get(MODE) == BORROWING

    def _differs(self, name: str, ours: Any) -> bool:
        theirs = self.settings[name]
        if isinstance(theirs, str) and theirs.startswith("data/"):
            return self.path(str(ours)).resolve() != (self.root / theirs).resolve()
        return bool(ours != theirs)

    def unchanged(self, *names: str) -> bool:
        # The regions that an experiment leaves alone keep the paper's counts.
        asked = set(names) - {"counts"} if self._is_borrowing else set(names)
        return bool(self.published) and asked.isdisjoint(self.changed)

    def path(self, file: str | Path) -> Path:
        given = Path(file).expanduser()
        in_project = self.root / given
        return in_project if in_project.exists() and not given.exists() else given
