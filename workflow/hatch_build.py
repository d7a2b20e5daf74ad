"""Put the project into a wheel or an sdist, file by file, so that nothing which a user left in it goes along."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_PACKAGES = ("verhulst", "verhulst_workflow")


class ShipTheProject(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # the checkout itself is the project
            return
        root = Path(self.root)
        sys.path[:0] = [str(root / "lib"), str(root / "workflow")]
        from verhulst_workflow.pipeline.layout import copy_files, project_files

        files, places = project_files(root), build_data["force_include"]
        if self.target_name == "sdist":
            places.update({str(root / file): file.as_posix() for file in files})
            return
        for file in files:
            if len(file.parts) > 1 and file.parts[1] in _PACKAGES:
                places[str(root / file)] = "/".join(file.parts[1:])
        # What `verhulst reproduce` lays out. It is a copy, since hatchling puts each file in only one place.
        self._copy = TemporaryDirectory()
        copy_files(files, root, Path(self._copy.name))
        places[self._copy.name] = "verhulst/_shipped"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if hasattr(self, "_copy"):
            self._copy.cleanup()
