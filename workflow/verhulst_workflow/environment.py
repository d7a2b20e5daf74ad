"""Make the virtual environment .venv, for ./run and for the student edition's start.py.

This runs before anything is installed, so it uses the standard library alone.
"""

import sys

if not (3, 11) <= sys.version_info < (3, 15):
    sys.exit("Verhulst needs Python 3.11 to 3.14, and this is %d.%d." % sys.version_info[:2])

import errno
import hashlib
import locale
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

# Without bytecode, every notebook would be three times slower.
_DROPPED = ("PYTHONPATH", "PYTHONHOME", "PYTHONDONTWRITEBYTECODE", "MPLBACKEND")
_PINS = ("--constraint", "requirements.lock")


def _try_lock(file: IO[str]) -> None:
    """Take an exclusive lock, or raise OSError."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def alone(root: Path) -> Iterator[bool]:
    """Hold the project's lock, waiting for any other command. Yield False if the file system has no locks."""
    (root / "build").mkdir(exist_ok=True)
    with open(root / "build" / "run.lock", "a") as file:  # NFS locks only a file that is open for writing
        locked = waiting = False
        while not locked:
            try:
                _try_lock(file)
                locked = True
            except OSError as error:
                if error.errno not in (errno.EAGAIN, errno.EACCES):  # these two mean that it is taken
                    break
                if not waiting:
                    print("Waiting for another command in this folder to finish.", flush=True)
                waiting = True
                time.sleep(0.5)
        yield locked


class Environment:
    """The .venv of the folder `root`, whose requirements.lock pins every package."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.folder = root / ".venv"
        programs = self.folder / ("Scripts" if os.name == "nt" else "bin")
        self.python = str(programs / ("python.exe" if os.name == "nt" else "python"))
        self.variables = {name: value for name, value in os.environ.items() if name not in _DROPPED}
        self.variables.update(
            PATH=str(programs) + os.pathsep + os.environ.get("PATH", ""),
            JUPYTER_PATH=str(self.folder / "share" / "jupyter"),  # or a user's own python3 kernel wins
            UV_CACHE_DIR=str(self.folder / "var" / "uv"),
            PYTHONUTF8="1",  # Windows would read and print in a local code page
        )
        if os.name != "nt" and locale.getencoding().lower() not in ("utf-8", "utf8"):
            self.variables["LC_ALL"] = "C"  # so even a Python that uv starts reads file names as UTF-8

    def succeeds(self, *command: str) -> bool:
        return subprocess.call(command, cwd=self.root, env=self.variables) == 0

    def installed(self, pattern: str) -> list[Path]:
        """List the files in site-packages that match a glob pattern."""
        packages = "Lib/site-packages" if os.name == "nt" else "lib/python*/site-packages"
        return list(self.folder.glob(f"{packages}/{pattern}"))

    def pip(self, *args: str) -> bool:
        return self.succeeds(self.python, "-m", "pip", "--no-cache-dir", "--disable-pip-version-check", *args)

    def install(self, *wanted: str) -> bool:
        """Install packages at their pinned versions. Use uv, which is fast, and fall back to pip."""
        if not shutil.which("uv", path=self.variables["PATH"]):
            self.pip("install", "--quiet", *_PINS, "uv")
        if uv := shutil.which("uv", path=self.variables["PATH"]):
            if self.succeeds(uv, "pip", "install", "--quiet", "--python", self.python, *_PINS, *wanted):
                return True
            print(
                "uv failed. Trying pip, which is slower, but follows your settings for a mirror.", flush=True
            )
        return self.pip("install", *_PINS, *wanted)

    def set_up(self, lists: Sequence[str], install: Callable[[], bool], extras: Sequence[str] = ()) -> None:
        """Call `install`, unless .venv was made from these `lists` of packages and has these `extras`.

        A stamp says what is installed. It is written last, so an interrupted set-up starts from nothing.
        """
        stamp = self.folder / "ready"
        recipe = b"".join((self.root / name).read_bytes() for name in (*lists, "requirements.lock"))
        digest = hashlib.sha256(recipe + os.fsencode(self.root)).hexdigest()
        done = set(stamp.read_text().split()) if stamp.exists() and os.path.exists(self.python) else set()
        if done >= {digest, *extras}:
            return
        stamp.unlink(missing_ok=True)
        if digest in done:
            print(
                f"Installing the packages for {' and '.join(sorted(set(extras) - done))}, once.", flush=True
            )
        else:
            done = set()
            self._create()
        if not install():
            if done and self.succeeds(self.python, "-c", "import verhulst"):
                stamp.write_text(" ".join(sorted(done)))  # with no network, the other jobs still work
            sys.exit(
                "Could not install the packages; the message above says why. Fix that, and run this again."
            )
        stamp.write_text(" ".join(sorted({digest, *done, *extras})))

    def _create(self) -> None:
        print("Setting up .venv, once.", flush=True)
        self.folder.mkdir(exist_ok=True)  # so that a read-only folder is not taken for a missing python3-venv
        python = getattr(sys, "_base_executable", sys.executable)
        if not self.succeeds(python, "-m", "venv", "--clear", str(self.folder)):
            sys.exit("Could not create .venv. On Debian and Ubuntu, install the package python3-venv.")

    def hand_over(self, prepare: Callable[[], None], *module: str) -> None:
        """Call `prepare` under the project's lock. Then run `module` in .venv, and exit with its status."""
        try:
            with alone(self.root):
                prepare()
        except KeyboardInterrupt:
            sys.exit(130)
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                fix = "The disk is full: free some space, and run this again."
            elif error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
                fix = "Make its folder writable, or work in a copy."
            else:
                raise
            print(f"Cannot write {error.filename or self.root}: {error.strerror}. {fix}", file=sys.stderr)
            sys.exit(2)
        signal.signal(signal.SIGINT, lambda *_: None)  # the module gets Ctrl+C too, and must end its kernels
        sys.exit(subprocess.call([self.python, "-m", *module], cwd=self.root, env=self.variables))
