"""Decide by content whether a job is up to date.

Snakemake goes by dates, and takes its checksums only after a job. So each job signs a receipt: its settings, a hash
of each file as it read it, and what it wrote. The receipt is the one input whose date counts. Planning marks it
when it no longer holds, and Snakemake then runs the job.
"""

import gc
import hashlib
import json
import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from verhulst import InputError
from verhulst.files import in_words

NAME = "receipt.json"
_FOLDER = Path("build/receipts")
# Outputs in these folders are checked by hash, as git or an editor may change them. Others need only exist.
_RESULTS = ("figures/", "build/notebooks/")
# What running, viewing or storing a notebook writes into a cell's metadata.
_TRACES = {"collapsed", "execution", "jupyter", "papermill", "raw_mimetype", "scrolled", "trusted"}
_TRACES_AT_THE_TOP = {"kernelspec", "language_info", "papermill", "widgets"}  # and into its own


def sha256(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()


def _as_written(cell: dict[str, Any]) -> list[Any]:
    metadata = {name: value for name, value in cell["metadata"].items() if name not in _TRACES}
    return [cell["cell_type"], "".join(cell["source"]), {"tags": []} | metadata, cell.get("attachments")]


def digest(file: Path) -> str | None:
    """Hash a file, if it exists. Of a notebook, hash only what its author wrote, so new outputs are no change."""
    if not file.is_file():
        return None
    if file.suffix == ".ipynb":
        with suppress(ValueError, LookupError, TypeError):  # it is damaged, which its job will say
            notebook = json.loads(file.read_bytes())
            about = {
                name: value for name, value in notebook["metadata"].items() if name not in _TRACES_AT_THE_TOP
            }
            written = [about, *map(_as_written, notebook["cells"])]
            return hashlib.sha256(json.dumps(written, sort_keys=True).encode()).hexdigest()
    return sha256(file)


class Digests(dict[str, str | None]):
    """A cache of file hashes by name. Each file is hashed once, when it is first looked up."""

    def __missing__(self, file: str) -> str | None:
        self[file] = digest(Path(file))
        return self[file]


def _names(files: Iterable[str | Path]) -> list[str]:
    """Spell paths relative to the project where possible, so that the project can move."""
    here = f"{Path.cwd().as_posix()}/"
    return [Path(file).as_posix().removeprefix(here) for file in files]


def _state_of_output(name: str) -> str | bool:
    return os.path.isfile(name) and (sha256(Path(name)) if name.startswith(_RESULTS) else True)


def _last_touched(name: str) -> tuple[int, ...] | None:
    """Give a file's inode and timestamps, which reveal even a change that was undone."""
    with suppress(FileNotFoundError):
        status = os.stat(name)
        return status.st_ino, status.st_mtime_ns, status.st_ctime_ns
    return None


def path(job: str) -> Path:
    """Give the path of a job's receipt.

    Each has a folder of its own, since Snakemake lists a folder once and misses what is put there later.
    """
    return _FOLDER / job / NAME


def load(file: Path) -> dict[str, Any]:
    """Read a receipt. One that is missing or truncated reads as empty."""
    with suppress(FileNotFoundError, ValueError):
        return json.loads(file.read_bytes())
    return {}


def _save(file: Path, **receipt: Any) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps(receipt, indent=0))


def plan(job: str, files: Iterable[str | Path], settings: Any, now: Digests) -> None:
    """Leave a job's receipt alone if it still holds. Otherwise mark it, so that Snakemake runs the job."""
    receipt = load(path(job))
    was_marked = receipt.pop("planned", None)
    receipt.pop("error", None)
    read = {name: now[name] for name in _names(files)}
    holds = (
        "wrote" in receipt
        and receipt["read"] == read
        and receipt["settings"] == repr(settings)
        and all(_state_of_output(name) == state for name, state in receipt["wrote"].items())
    )
    if not holds:
        # The time makes the mark differ from any earlier one.
        _save(path(job), **receipt, planned={"read": read, "at": time.time()})
    elif was_marked:  # by a dry run, and the edit has been undone
        _save(path(job), **receipt)


def changed(jobs: Iterable[str]) -> list[str]:
    """List the files that are no longer as these jobs read them."""
    now = Digests()
    read = (item for job in jobs for item in load(path(job)).get("read", {}).items())
    return sorted({name for name, then in read if now[name] != then})


def is_current(job: str) -> bool:
    """Say whether a job has finished, and the files that it read are unchanged."""
    return "wrote" in load(path(job)) and not changed([job])


def _not_made(product: str, changed_files: list[str]) -> InputError:
    names = ", ".join(changed_files)
    return InputError(f"{names} changed during the run, so {product} was not made. Run it again.")


def require_current(jobs: Iterable[str], product: str) -> None:
    """Refuse to combine results that were made from different versions of a file."""
    if files := changed(jobs):
        raise _not_made(product, files)


class Receipt:
    """The receipt of a running job. The job adds its files to `wrote`, or sets that to None to be run again."""

    def __init__(self, file: Path) -> None:
        self.wrote: list[Path] | None = []
        receipt = load(file)
        self._planned = receipt.get("planned", receipt).get("read", {})
        code = {name for name in self._planned if name.endswith(".py")}
        self.read = {name: digest(Path(name)) for name in self._planned if name not in code}
        self._touched: dict[str, tuple[int, ...] | None] = {}
        self.watch(sorted(code))

    def watch(self, files: Iterable[str | Path]) -> None:
        """Note files that must not change while the job runs. A change to any other only makes it out of date."""
        for name in _names(files):
            self._touched[name] = _last_touched(name)
            self.read[name] = digest(Path(name))

    def copy(self, notebook: Path, target: Path) -> Path:
        """Copy a notebook for the job to run. Its author may then go on saving it."""
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(notebook.read_bytes())
        [name] = _names([notebook])
        self.read[name] = digest(target)
        return target

    def require_unchanged(self, job: str) -> None:
        """Stop if a file changed while the job was reading it, since nobody can say which bytes it used."""
        for name, touched in self._touched.items():
            if _last_touched(name) != touched or digest(Path(name)) != self.read[name]:
                raise InputError(
                    f"{name} changed while {job} was running, so nothing was kept. Run it again."
                )

    def require_as_planned(self, name: str, product: str) -> None:
        """Stop if a file has changed since the whole run began."""
        if digest(Path(name)) != self._planned[name]:
            raise _not_made(product, [name])


@contextmanager
def signing(job: Any) -> Iterator[Receipt]:
    """Wrap the script of a Snakemake job, and sign its receipt if it succeeds.

    A failure that the user can fix ends in a message, without a traceback.
    """
    file = Path(job.input.receipt)
    read: dict[str, str | None] = {}
    try:
        receipt = Receipt(file)
        read = receipt.read
        _save(file, read=read)  # unsigned, in case the job is killed
        yield receipt
        if receipt.wrote is not None:
            wrote = {name: _state_of_output(name) for name in _names(receipt.wrote)}
            _save(file, read=read, settings=repr(job.params.get("settings")), wrote=wrote)
    except KeyboardInterrupt:
        sys.exit(1)  # the console says so
    except (InputError, OSError) as error:
        cause = in_words(error) if isinstance(error, OSError) else str(error)
        with suppress(OSError):
            _save(file, read=read, error=cause)  # for the console, which gets no output from a cluster
        sys.exit(cause)
    gc.freeze()  # the job is over, and a last garbage collection would only delay the next
