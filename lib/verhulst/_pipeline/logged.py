"""Run a module, and send what it prints both to the screen and to a log. Windows has no `tee`."""

import os
import subprocess
import sys
from pathlib import Path


def run(log: Path, module: str, args: list[str]) -> int:
    """The module's exit status."""
    command = [sys.executable, "-u", "-m", module, *args]
    in_utf8 = os.environ | {"PYTHONIOENCODING": "utf-8"}
    with (
        log.open("wb") as file,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env=in_utf8) as process,
    ):
        for line in process.stdout or []:
            for target in (file, sys.stdout.buffer):
                target.write(line)
                target.flush()
    return process.returncode


if __name__ == "__main__":
    log, module, *args = sys.argv[1:]
    sys.exit(run(Path(log), module, args))
