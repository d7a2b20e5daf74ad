"""A paper's own settings and printed numbers, and how a notebook's parameters differ from those settings."""

from collections.abc import Mapping
from typing import Any

from verhulst import claims, project
from verhulst.claims import Key


class Case:
    """A paper's settings and printed numbers, and the names of the parameters that this run has changed.

    A notebook with no file in data/published/ has no settings and no printed numbers.
    """

    def __init__(self, key: str, parameters: Mapping[str, Any]) -> None:
        self.key = key
        self.root = project.around() or project.shipped()
        self.settings = project.settings_of(key, self.root)
        self.changed = project.changed(self.settings, parameters, self.root)
        self.published: dict[Key, str] = {}
        self.kinds: dict[Key, str] = {}
        if self.settings:
            self.published, self.kinds = claims.read_published(
                self.root / "data" / "published" / f"{key}.csv"
            )
