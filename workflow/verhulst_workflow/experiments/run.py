"""The job of one run. It succeeds even if its notebook fails, since that is a result too."""

import re
import shutil
from pathlib import Path
from typing import Any

import nbformat
from nbclient.exceptions import DeadKernelError

from verhulst import InputError
from verhulst._conventions import BORROWED, NOTES, STRICT
from verhulst_outbreak.output import drafts
from verhulst_workflow import data_files, job, provenance, storing
from verhulst_workflow.experiments.plan import INTERRUPTED
from verhulst_workflow.files import one_message, write_json
from verhulst_workflow.kernel import Kernel
from verhulst_workflow.parameters import defaults

# In the names of the papers' files, these say where as well, and no parameter spells them.
_OTHER_WORDS_FOR_PLACES = {"world", "spanish", "russian", "eight"}


def _places(source: Path) -> set[str]:
    named = re.findall(r"\b[A-Z][a-z]+", repr(defaults(source)))
    return {word.lower() for word in named} | _OTHER_WORDS_FOR_PLACES


def _without_places(name: str, places: set[str]) -> str:
    """table1_china_regression.csv becomes table1_regression.csv, whatever this run shows."""
    first, *words = Path(name).stem.split("_")
    kept = [word for word in words if word not in places]
    return "_".join([first, *kept]) + Path(name).suffix


def _outcome(
    source: Path, given: dict[str, Any], data: list[str], borrowed: bool, draft: Path, log: Path
) -> dict[str, Any]:
    """Its status and its results. Its files are left in `draft`/out."""
    out, notes, executed = draft / "out", draft / "notes", draft / "run.ipynb"
    variables = {NOTES: str(notes.absolute()), STRICT: "1", BORROWED: "1" if borrowed else ""}
    try:
        data_files.refuse_truncated(data)
        with Kernel(log, variables) as kernel:
            job.execute(source, executed, given | {"out": str(out)}, kernel)
    except InputError as error:
        return {"status": str(error)}
    except job.CellError as error:
        return {"status": " ".join(error.cause.split())}
    except DeadKernelError:
        (out / INTERRUPTED).touch()
        return {"status": "The kernel died, perhaps for lack of memory. The next ./run tries again."}
    finally:
        if executed.exists():
            nbformat.write(storing.for_readers(executed), out / source.name)
    return {"status": "ok", "results": job.read_notes(notes)["results"]}


def run(
    source: Path, folder: Path, log: Path, given: dict[str, Any], data: list[str], borrowed: bool
) -> None:
    job.start_log(log)
    record = provenance.record(source, given, data)
    record["other_regions_keep_the_papers_counts"] = borrowed
    places = _places(source)
    listing = folder / ".files"  # those of the last run, which alone may be deleted
    with drafts(folder) as draft:
        (draft / "out").mkdir()
        record |= _outcome(source, given, data, borrowed, draft, log)
        for name in listing.read_text("utf-8").splitlines() if listing.exists() else []:
            (folder / name).unlink(missing_ok=True)
        written = []
        for file in sorted((draft / "out").iterdir()):
            name = _without_places(file.name, places) if re.match(r"(fig|table)\d", file.name) else file.name
            written.append(file.name if name in written else name)
            shutil.move(file, folder / written[-1])
    listing.write_text("\n".join(written), "utf-8")
    write_json(folder / "provenance.json", record)


if __name__ == "__main__":
    this = globals()["snakemake"]
    with one_message():
        files = Path(this.input.notebook), Path(this.output[0]).parent, Path(this.log[0])
        run(*files, this.params.settings, list(this.input.data), this.params.borrowed)
