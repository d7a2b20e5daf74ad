"""The commands of ./run. Any other word goes to Snakemake.

Each command imports only what it needs, since some need optional packages.
"""

import os
import subprocess
import sys
from pathlib import Path

from verhulst import InputError
from verhulst.files import in_words
from verhulst_workflow.environment import alone

_ON_ALL_CORES = ["-n", "auto", "--dist", "loadgroup"]
_FOR_SNAKEMAKE = [
    "--workflow-profile",
    "profiles/default",
    "--cores",
    "all",
    "--rerun-incomplete",
    "--keep-going",
]
_BAD_INPUT, _INTERRUPTED = 2, 130


def _module(*args: str) -> int:
    return subprocess.call([sys.executable, "-m", *args])


def _profile_found(arg: str) -> str:
    """Resolve a path such as profiles/slurm within workflow/, unless the user has a folder of that name."""
    flag, equals, path = arg.rpartition("=")
    is_ours = Path(path).parts[:1] == ("profiles",) and Path("workflow", path).exists()
    if is_ours and not Path(path).exists():
        return flag + equals + Path("workflow", path).as_posix()
    return arg


def _regenerate(args: list[str]) -> int:
    from verhulst_workflow import console

    with alone(Path()) as locked:
        # Snakemake's own lock outlives a killed run, so use it only where ours is unavailable.
        lock = ["--nolock"] if locked else []
        return console.main([_profile_found(arg) for arg in [*_FOR_SNAKEMAKE, *lock, *args]])


def _reproduce(args: list[str]) -> int:
    """Copy the project into a folder and run it there, for `verhulst reproduce`."""
    from verhulst_workflow.pipeline.layout import lay_out

    folder = Path(*args)
    lay_out(folder)
    os.chdir(folder)
    status = _regenerate([])
    print(f"The project in {folder} has its own ./run." if status else f"All of this is in {folder}.")
    return status


def _new(args: list[str]) -> int:
    from verhulst_workflow.pipeline.new_paper import lay_out

    if len(args) != 1:
        raise InputError("Give the paper one key, as in ./run new smith2021.")
    written = lay_out(args[0])
    print("Written:", *written, f"Now try ./run {args[0]}, and see docs/adding-a-paper.md.", sep="\n")
    return 0


def _homework(args: list[str]) -> int:
    from verhulst_workflow.homework import commands

    with alone(Path()):
        commands.main(args)
    return 0


def _test(args: list[str]) -> int:
    if args:
        return _module("pytest", *args)
    everything = ["--nbval", *_ON_ALL_CORES, "-m", "not trial", "notebooks", "tests"]
    checks = [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["pytest", *everything]]
    return int(any(_module(*check) for check in checks))


def _trials(args: list[str]) -> int:
    folders = [f"tests/{name}" for name in ("trials", "formats", "lib", "notebooks", "outbreak", "workflow")]
    return _module("pytest", *_ON_ALL_CORES, "-m", "trial", *folders, *args)


_COMMANDS = {
    "--reproduce": _reproduce,
    "homework": lambda args: _homework(["homework", *args]),
    "lab": lambda args: _module("jupyterlab", *args),
    "mark": lambda args: _homework(["mark", *args]),
    "new": _new,
    "test": _test,
    "trials": _trials,
}


def main(args: list[str]) -> int:
    """Carry out a command, and give its exit status."""
    os.environ["OMP_NUM_THREADS"] = "1"  # notebooks already run one to a core
    try:
        return _COMMANDS[args[0]](args[1:]) if args and args[0] in _COMMANDS else _regenerate(args)
    except InputError as error:
        print(error, file=sys.stderr)
    except BrokenPipeError:  # as in ./run -n | head
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    except OSError as error:
        print(in_words(error), file=sys.stderr)
    except KeyboardInterrupt:
        return _INTERRUPTED
    return _BAD_INPUT
