"""The job of one run of an experiment. It succeeds even if its notebook fails, since that is a result too."""

import re
from pathlib import Path
from typing import Any

import nbformat
from nbclient.exceptions import DeadKernelError

from verhulst import InputError
from verhulst.conventions import BORROWING, EXPERIMENT, MODE, NOTES, RECORDS
from verhulst.files import WriteError, drafts
from verhulst.kernel import Kernel
from verhulst_workflow.pipeline import checksums, declared, folders, job, provenance, storing
from verhulst_workflow.pipeline.parameters import defaults
from verhulst_workflow.pipeline.receipts import Receipt
from verhulst_workflow.pipeline.records import write_json

# Words that also stand for places in the names of the papers' files, but appear in no parameter.
_OTHER_WORDS_FOR_PLACES = {"world", "spanish", "russian", "eight"}


def _places(source: Path) -> set[str]:
    named = re.findall(r"\b[A-Z][a-z]+", repr(defaults(source)))
    return {word.lower() for word in named} | _OTHER_WORDS_FOR_PLACES


def _without_places(name: str, places: set[str]) -> str:
    """Drop places from a file's name, since a run may show others: table1_china_fit.csv becomes table1_fit.csv."""
    first, *words = Path(name).stem.split("_")
    kept = [word for word in words if word not in places]
    return "_".join([first, *kept]) + Path(name).suffix


def _outcome(
    source: Path, given: dict[str, Any], borrowed: bool, draft: Path, log: Path, receipt: Receipt
) -> dict[str, Any]:
    """Run the notebook, and give its provenance, status and results. Leave its files in `draft`/out."""
    out, notes, executed = draft / "out", draft / NOTES, draft / "run.ipynb"
    ours = {"out": str(out), MODE: BORROWING if borrowed else EXPERIMENT}
    copy = receipt.copy(source, draft / "source" / source.name)
    data = declared.files_of(copy, given)
    receipt.watch(data)
    record = provenance.record(source, defaults(copy), given, data)
    record["other_regions_keep_the_papers_counts"] = borrowed
    try:
        checksums.refuse_truncated(data)
        with Kernel(log, {RECORDS: str(draft.absolute())}) as kernel:
            job.execute(copy, executed, given | ours, kernel)
        record |= {"status": "ok", "results": job.read_notes(notes)["results"]}
    except WriteError:
        raise
    except InputError as error:
        record["status"] = str(error)
    except job.CellError as error:
        record["status"] = " ".join(error.cause.split())
        if error.is_transient:
            receipt.wrote = None
    except DeadKernelError:
        record["status"] = "The kernel died, perhaps for lack of memory. The next ./run tries again."
        receipt.wrote = None
    if executed.exists():
        nbformat.write(storing.for_readers(executed), out / source.name)
    return record


def run(
    source: Path, folder: Path, log: Path, given: dict[str, Any], borrowed: bool, receipt: Receipt
) -> None:
    job.start_log(log)
    places = _places(source)
    with drafts(folder) as draft:
        out = draft / "out"
        out.mkdir()
        record = _outcome(source, given, borrowed, draft, log, receipt)
        receipt.require_unchanged(f"the experiment {folder.parent.name}")
        for file in sorted(out.iterdir()):
            plain = out / _without_places(file.name, places)
            if re.match(r"(fig|table)\d", file.name) and not plain.exists():
                file.rename(plain)
        written = folders.update(out, folder)
    if receipt.wrote is not None:
        receipt.wrote = written
    write_json(folder / "provenance.json", record)
