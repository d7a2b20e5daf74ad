"""The job of one run of an experiment. It succeeds even if its notebook fails, since that is a result too."""

from pathlib import Path
from typing import Any

import nbformat
from nbclient.exceptions import DeadKernelError

from verhulst import InputError
from verhulst.conventions import NOTES, RECORDS, VECTORS
from verhulst.files import WriteError, drafts
from verhulst.kernel import Kernel
from verhulst_workflow.pipeline import checksums, declared, folders, job, provenance, storing, tailoring
from verhulst_workflow.pipeline.parameters import defaults
from verhulst_workflow.pipeline.receipts import Receipt
from verhulst_workflow.pipeline.records import write_json


def _outcome(source: Path, given: dict[str, Any], draft: Path, log: Path, receipt: Receipt) -> dict[str, Any]:
    """Run the notebook, and give its provenance, status and results. Leave its files in `draft`/out."""
    out, notes, executed = draft / "out", draft / NOTES, draft / "run.ipynb"
    copy = receipt.copy(source, draft / "source" / source.name)
    record = provenance.record(source, defaults(copy), given, data=[])
    try:
        tailoring.tailor(copy, given, is_experiment=True)
        data = declared.files_of(copy, given)
        receipt.watch(data)
        record["data"] = provenance.hashes(data)
        checksums.refuse_truncated(data)
        with Kernel(log, {RECORDS: str(draft.absolute())}) as kernel:
            job.execute(copy, executed, given | {"out": str(out)}, kernel)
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


def run(source: Path, folder: Path, log: Path, given: dict[str, Any], receipt: Receipt) -> None:
    job.start_log(log)
    with drafts(folder) as draft:
        out, vectors = draft / "out", draft / VECTORS
        out.mkdir()
        vectors.mkdir()
        record = _outcome(source, given, draft, log, receipt)
        receipt.require_unchanged(f"the experiment {folder.parent.name}")
        for file in list(vectors.iterdir()):
            file.rename(out / file.name)
        written = folders.update(out, folder)
    if receipt.wrote is not None:
        receipt.wrote = written
    write_json(folder / "provenance.json", record)
