"""The job of a notebook's rule: run the notebook and its supplement, and only then publish their files."""

import builtins
import json
import logging
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import nbformat
from nbclient.exceptions import DeadKernelError
from papermill import PapermillExecutionError

from verhulst import InputError
from verhulst.conventions import NOTES, PICKLES, RECORDS, VECTORS
from verhulst.files import NO_ROOM, WriteError, drafts
from verhulst.kernel import Kernel
from verhulst_workflow.pipeline import checksums, declared, findings, notebooks, provenance, tailoring
from verhulst_workflow.pipeline.parameters import defaults, supplement_of
from verhulst_workflow.pipeline.receipts import Receipt
from verhulst_workflow.pipeline.records import RUNS, write_json


class CellError(Exception):
    """A failure in a notebook's cell.

    `cause` is for the user: the message of an `InputError`, or the class and message of any other error.
    """

    def __init__(self, error: Any) -> None:
        self.cell = error.exec_count
        opening = error.source.strip().partition("\n")[0]
        self.cause = error.evalue if error.ename == "InputError" else f"{error.ename}: {error.evalue}"
        # Such an error comes from the machine rather than the notebook, so a retry may succeed.
        self.is_transient = issubclass(
            getattr(builtins, error.ename, object), OSError | MemoryError | ImportError
        )
        super().__init__(f"failed in cell In [{self.cell}], which begins: {opening}\n{self.cause}")


def start_log(log: Path) -> None:
    log.write_text("")
    logging.raiseExceptions = False  # on a full disk, each lost line would print a traceback
    logging.basicConfig(filename=log, level=logging.INFO, format="%(message)s", encoding="utf-8")


def _raise_if_unable_to_write(error: Any) -> None:
    """Fail the job if a cell could not write a file: that is no fault of the cell, and no result of an experiment."""
    if error.ename == "WriteError":
        raise WriteError(re.sub(r"\S*\.draft-\w+/\w+/", "", error.evalue))
    number = re.match(r"\[Errno (\d+)\]", error.evalue)
    if number and int(number[1]) in NO_ROOM:
        raise OSError(int(number[1]), os.strerror(int(number[1])))


def _sentences(notebook: Path) -> list[str]:
    return findings.sentences(nbformat.reader.reads(notebook.read_text("utf-8")))


def execute(
    source: Path,
    executed: Path,
    parameters: dict[str, Any],
    kernel: Kernel,
    quoted: Iterable[Path] = (),
    **options: Any,
) -> Any:
    """Execute a notebook. A failed finding only names its sentence, which is there or in a `quoted` one."""
    hooks = findings.hooks([sentence for file in (source, *quoted) for sentence in _sentences(file)])
    try:
        return kernel.execute(source, executed, parameters, log_output=True, **hooks, **options)
    except PapermillExecutionError as error:
        logging.error("%s\n%s", error.source, error)
        _raise_if_unable_to_write(error)
        raise CellError(error) from None


def read_notes(file: Path) -> dict[str, dict[str, Any]]:
    """Read the captions, headlines and results that `verhulst.paper` noted during a run."""
    notes: dict[str, dict[str, Any]] = {"captions": {}, "headlines": {}, "results": {}}
    for line in file.read_text("utf-8").splitlines() if file.exists() else []:
        kind, entries = json.loads(line)
        notes[kind] |= entries
    return notes


def _copies(source: Path, folder: Path, receipt: Receipt) -> dict[Path, Path]:
    """Copy an article and any supplement into `folder`, and map each copy to its original."""
    originals = {folder / source.name: source, supplement_of(folder / source.name): supplement_of(source)}
    return {receipt.copy(file, copy): file for copy, file in originals.items() if file.exists()}


def run(key: str, source: Path, executed: Path, log: Path, given: dict[str, Any], receipt: Receipt) -> None:
    figures = Path("figures", key)
    broken: dict[str, list[str]] = {}
    made_by: dict[str, str] = {}
    start_log(log)
    supplement_of(executed).unlink(missing_ok=True)  # this run may skip it

    def run_one(copy: Path, executed: Path, parameters: dict[str, Any], **options: Any) -> Any:
        name = originals[copy].as_posix()
        try:
            done = execute(copy, executed, parameters, kernel, [article], **options)
            for sentence in findings.broken(done):
                owner = source.as_posix() if sentence in _sentences(article) else name
                broken.setdefault(owner, []).append(sentence)
        except CellError as error:
            receipt.require_unchanged(key)  # which would be the real cause
            failed = executed.replace(log.with_suffix(".ipynb"))
            altered = checksums.differences(data)
            if copy == article or not altered:  # a supplement is about the paper's own counts
                where = f"The log is {log}, the notebook as far as it ran is {failed}, and {figures} is unchanged."
                raise InputError("\n".join([f"{name} {error}", *altered, where])) from None
            done = nbformat.v4.new_notebook()
            broken[name] = [f"All after its cell In [{error.cell}], which failed. See {log}."]
        except DeadKernelError:
            cause = "its kernel died, perhaps for lack of memory"
            raise InputError(f"{name} did not finish: {cause}. The log is {log}.") from None
        for file in staging.iterdir():
            made_by.setdefault(file.name, name)
        return done

    with drafts(executed.parent) as folder:
        originals = _copies(source, folder / "source", receipt)
        article, *supplement = originals
        try:
            if tailoring.tailor(article, given):
                supplement = []
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
        data = declared.files_of_run(article, supplement, given)
        receipt.watch(data)
        checksums.refuse_truncated(data)
        record = provenance.record(source, defaults(article), given, data)

        staging, vectors, pickles, notes = (folder / name for name in ("out", VECTORS, PICKLES, NOTES))
        for inner in (staging, vectors, pickles):
            inner.mkdir()
        with Kernel(log, {RECORDS: str(folder.absolute())}) as kernel:
            places = notebooks.execute_with_supplement(
                article, executed, given | {"out": str(staging)}, run_one
            )
        receipt.require_unchanged(key)

        written = notebooks.publish(vectors, "build" / figures)
        written += notebooks.publish(pickles, RUNS / key / "figures")
        written += notebooks.publish(staging, figures, places)
        noted = read_notes(notes) | {"broken": broken, "made_by": made_by}
    written.append(write_json(RUNS / key / "notes.json", noted))
    written.append(write_json(RUNS / key / "provenance.json", record))
    receipt.wrote = [*written, *filter(Path.exists, [executed, supplement_of(executed)])]
