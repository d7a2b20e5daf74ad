"""What made a result: the commit, the data, the parameters and the packages."""

import platform
import shutil
import subprocess
from collections.abc import Iterable
from datetime import UTC, datetime
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from verhulst_workflow.pipeline.receipts import sha256


def _git(*args: str) -> str:
    """Run git, and give its output, or nothing outside a checkout of the project."""
    if not Path(".git").exists() or not shutil.which("git"):
        return ""
    command = ["git", "--no-optional-locks", *args]  # or jobs would contend for the index
    return subprocess.run(command, capture_output=True, text=True, errors="replace").stdout.strip()


def version(release: str) -> str:
    """Describe the package's version and any commit, for a title page."""
    commit = _git("describe", "--always", "--exclude=*", "--dirty= with changes")
    return f"Verhulst {release}, commit {commit}" if commit else f"Verhulst {release}"


def _packages() -> dict[str, str]:
    described = [package.metadata for package in distributions()]
    return dict(sorted((about["Name"], about["Version"]) for about in described if about and "Name" in about))


def hashes(data: Iterable[str]) -> dict[str, str]:
    return {Path(file).as_posix(): sha256(Path(file)) for file in data}


def record(
    notebook: Path, defaults: dict[str, Any], given: dict[str, Any], data: Iterable[str]
) -> dict[str, Any]:
    """Build the provenance of a run.

    It lists all the parameters, and which were `given`, since a window that was not given may follow those that were.
    """
    parameters = {name: value for name, value in (defaults | given).items() if name != "out"}
    commit = _git("rev-parse", "--verify", "--quiet", "HEAD")
    edits = _git("status", "--porcelain", "--untracked-files=no", "--", ".", ":!figures")
    is_new = not _git("ls-files", "--", f":(literal){notebook.as_posix()}")
    return {
        "notebook": notebook.as_posix(),
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "commit": commit or None,
        "uncommitted_changes": bool(edits or is_new) if commit else None,
        "data": hashes(data),
        "parameters": parameters,
        "given": list(given),
        "seed": parameters.get("seed"),
        "python": platform.python_version(),
        "platform": platform.platform(),
        "packages": _packages(),
    }
