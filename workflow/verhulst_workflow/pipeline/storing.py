"""Tidy an executed notebook for readers, and store its outputs in notebooks/."""

import re
from pathlib import Path
from typing import Any

import nbformat

from verhulst import InputError
from verhulst.conventions import PRINTED_CAPTION
from verhulst.files import write_whole
from verhulst_workflow.pipeline import agreement
from verhulst_workflow.pipeline.notebooks import has_other_settings
from verhulst_workflow.pipeline.parameters import supplement_of, tags_of
from verhulst_workflow.pipeline.tailoring import is_tailored

# The tags of cells whose code is folded away, in JupyterLab and in the book, and what to call that code.
FOLDED = {
    "runs-article": "code that runs the article",
    "settings": "settings",
    "plot": "plotting code",
    "ledger": "bookkeeping",
    "finding": "check of this finding",
    "self-check": "self-check",
    "answer": "code",
}
# The tags of raw cells, whose words are for ./run pdf and ./run slides alone.
SCRIPTS = {"abstract", "slides"}
# A student must see a self-check to run it.
_FOLDED_IN_JUPYTERLAB = FOLDED.keys() - {"self-check"}
# nbconvert shows a raw cell unless it is of a type that it does not know.
_SCRIPT_TYPE = "text/x-verhulst"
_METADATA_OF_A_RUN = ("papermill", "execution")
_PAPERMILLS = {
    "injected-parameters",
    "papermill-error-cell-tag",
}  # the tags of cells that it adds and removes


def _code_cells(notebook: Any) -> list[Any]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def _renumber(notebook: Any) -> None:
    for count, cell in enumerate(_code_cells(notebook), start=1):
        for numbered in (cell, *cell.outputs):
            if "execution_count" in numbered:
                numbered.execution_count = count


def _keep_users_settings(notebook: Any) -> None:
    """Keep only the user's values in the cell that papermill injects, or readers would assume the defaults."""
    for cell in [cell for cell in notebook.cells if "injected-parameters" in tags_of(cell)]:
        lines = cell.source.rstrip().split("\n")
        settings = [line for line in lines if not line.startswith(("# Parameters", "out = "))]
        if settings:
            cell.source = "\n".join(["# This run's settings, in place of those above", *settings])
        else:
            notebook.cells.remove(cell)


def _tidy(notebook: Any) -> None:
    """Remove a run's traces from the metadata, and add how the tagged cells are shown."""
    notebook.metadata.pop("papermill", None)
    notebook.metadata.update(
        kernelspec={"name": "python3", "display_name": "Python 3", "language": "python"},
        language_info={"name": "python", "pygments_lexer": "ipython3"},
    )
    for cell in notebook.cells:
        for name in _METADATA_OF_A_RUN:
            cell.metadata.pop(name, None)
        if not tags_of(cell):
            cell.metadata.pop("tags", None)
        if not SCRIPTS.isdisjoint(tags_of(cell)):
            cell.metadata["raw_mimetype"] = _SCRIPT_TYPE
        is_code = cell.cell_type == "code"
        if {*tags_of(cell)} & {"solution", *SCRIPTS, *(_FOLDED_IN_JUPYTERLAB if is_code else ())}:
            cell.metadata.setdefault("jupyter", {})["source_hidden"] = True
        if is_code and "solution" in tags_of(cell):
            cell.metadata["jupyter"]["outputs_hidden"] = cell.metadata["collapsed"] = True
    _renumber(notebook)


def tidied(executed: Path) -> Any:
    """Read an executed notebook, and remove papermill's traces."""
    notebook = nbformat.read(executed, as_version=4)
    _keep_users_settings(notebook)
    _tidy(notebook)
    return notebook


def for_readers(executed: Path) -> Any:
    """Read and tidy an executed notebook. If its settings are not the paper's, drop its ``finding`` cells."""
    notebook = tidied(executed)
    if has_other_settings(notebook):
        notebook.cells = [cell for cell in notebook.cells if "finding" not in tags_of(cell)]
    return notebook


def without_links_to_notebooks(markdown: str) -> str:
    """Replace links to notebooks with their text: for print, and for a book whose supplement was skipped."""
    return re.sub(r"\[([^][]+)\]\([^()\s:]+\.ipynb(#[^()\s]*)?\)", r"\1", markdown)


def _authors_cells(notebook: Any) -> list[Any]:
    return [cell for cell in notebook.cells if _PAPERMILLS.isdisjoint(tags_of(cell))]


def _text(cells: list[Any]) -> list[tuple[str, str]]:
    return [(cell.cell_type, cell.source) for cell in cells]


def store(executed: Path, source: Path) -> bool:
    """Add a run's outputs to the notebook itself, if that is still the text that ran. Say whether it changed.

    A cell whose stored outputs agree keeps them.
    """
    before = source.read_bytes()
    saved_since = InputError(f"{source.as_posix()} was saved after it began to run, so it is left as it is.")
    try:
        notebook = nbformat.reads(before.decode(), as_version=4)
    except ValueError:  # an editor is halfway through it
        raise saved_since from None
    cells, ran = _authors_cells(notebook), _authors_cells(nbformat.read(executed, as_version=4))
    if _text(cells) != _text(ran):
        raise saved_since

    for cell, fresh in zip(cells, ran, strict=True):
        if cell.cell_type != "code":
            continue
        if agreement.outputs_difference(cell.outputs, fresh.outputs, cell.source):
            cell.outputs = fresh.outputs
        for output in cell.outputs:
            for name in ("last_places", PRINTED_CAPTION):  # these are read from the fresh run
                output.get("metadata", {}).pop(name, None)
    _tidy(notebook)
    after = (nbformat.writes(notebook) + "\n").encode()
    if after != before:
        write_whole(source, after, replacing=before)
    return after != before


def store_all(runs: list[tuple[Path, Path, dict[str, Any]]]) -> None:
    """Store each run, given as its executed notebook, its source and its parameters. One refusal stops no other."""
    pairs, refusals = [], []
    for executed, source, parameters in runs:
        if parameters:
            print(f"{source.as_posix()} is not stored from a run whose parameters config.yaml changes.")
        elif is_tailored(nbformat.read(executed, as_version=4)):
            refusals.append(
                f"{source.as_posix()} is not stored: its parameters are not those in data/published/."
            )
        else:
            pairs += [(executed, source), (supplement_of(executed), supplement_of(source))]
    stored = []
    for executed, source in pairs:
        try:
            if executed.exists() and store(executed, source):
                stored.append(source)
                print(f"Stored new outputs in {source.as_posix()}.")
        except InputError as error:
            refusals.append(str(error))
    if refusals:
        raise InputError("\n".join([*refusals, "Run ./run store again to store the rest."]))
    if not stored:
        print("No notebook's stored outputs changed.")
