"""Put the project into a wheel or an sdist, file by file, so that nothing which a user left in it goes along."""

import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ShipTheProject(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # the checkout itself is the project
            return
        root = Path(self.root)
        sys.path[:0] = [str(root / "lib"), str(root / "workflow")]
        from verhulst_workflow.pipeline.layout import project_files

        place = "verhulst/_shipped/" if self.target_name == "wheel" else ""
        for file in project_files(root):
            build_data["force_include"][str(root / file)] = place + file.as_posix()
