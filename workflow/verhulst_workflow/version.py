"""Which version of the project makes a document."""

import shutil
import subprocess
from pathlib import Path


def version(release: str) -> str:
    """The package's version and, in a checkout of the project, its commit."""
    name = f"Verhulst {release}"
    if not Path(".git").exists() or not shutil.which("git"):
        return name
    describe = ["git", "describe", "--always", "--exclude=*", "--dirty= with changes"]
    commit = subprocess.run(describe, capture_output=True, text=True).stdout.strip()
    return f"{name}, commit {commit}" if commit else name
