"""Cut an article down, before it runs on other data, to what is true of them."""

import re
from pathlib import Path
from typing import Any

import nbformat

from verhulst import InputError, project
from verhulst_workflow.pipeline import declared
from verhulst_workflow.pipeline.parameters import defaults, tags_of

PUBLISHED = "published"  # the tag of a cell about the paper's own case
_OF_THE_PAPERS_CASE = {PUBLISHED, "finding", "exercise", "solution", "self-check", "abstract", "slides"}
_CASE = "case:"  # begins the tag of a cell that needs one place. The parameter that names the place follows
_READ_BY_THE_LIBRARY = {"counts", "column", "kind", "seed", "out"}
_MARK = "verhulst_tailored"  # in the notebook's metadata


def is_tailored(notebook: Any) -> bool:
    return bool(notebook.metadata.get(_MARK))


def _cases(cell: Any) -> set[str]:
    return {tag.removeprefix(_CASE) for tag in tags_of(cell) if tag.startswith(_CASE)}


def _words_in_code(cells: list[Any]) -> set[str]:
    code = [cell.source for cell in cells if cell.cell_type == "code" and "parameters" not in tags_of(cell)]
    return {word for source in code for word in re.findall(r"\w+", re.sub(r"#.*", "", source))}


def _refuse_unused(names: set[str], kept: list[Any], left_out: list[Any], running: set[str]) -> None:
    """Refuse a value that only the cases that are left out would use, or the results would seem to follow it."""
    for name in sorted(names - _words_in_code(kept) - _READ_BY_THE_LIBRARY):
        users = [cell for cell in left_out if name in _words_in_code([cell])]
        if needed := sorted({case for cell in users for case in _cases(cell)} - running):
            raise InputError(
                f"{name} is for the case of {' or '.join(needed)}, "
                f"and this run has only that of {' and '.join(sorted(running))}. "
                f"Name that place too, or leave {name} out."
            )


def tailor(article: Path, given: dict[str, Any], is_experiment: bool = False) -> bool:
    """Rewrite this copy of an article for a run with the `given` parameters, and say whether that was needed.

    The cases that are not named go, unless none is. So do those with an empty list of places, and all that is
    about the paper's own case.
    """
    notebook = nbformat.reader.reads(article.read_text("utf-8"))
    if not any(PUBLISHED in tags_of(cell) for cell in notebook.cells):
        return False
    root = Path.cwd()
    settings = project.settings_of(declared.paper_of(article), root)
    values = defaults(article) | given
    changed = project.changed(settings, values, root) if settings else list(given)
    cases = {case for cell in notebook.cells for case in _cases(cell)}
    with_places = {case for case in cases if values.get(case) not in ([], {})}
    running = with_places & {*changed, *given} or with_places
    if not changed and (running == cases or not is_experiment):
        return False

    kept: list[Any] = []
    left_out: list[Any] = []
    for cell in notebook.cells:
        stays = _cases(cell) <= running and _OF_THE_PAPERS_CASE.isdisjoint(tags_of(cell))
        (kept if stays else left_out).append(cell)
    _refuse_unused(set(changed) - cases, kept, left_out, running)
    notebook.cells = kept
    notebook.metadata[_MARK] = True
    nbformat.write(notebook, article)
    return True
