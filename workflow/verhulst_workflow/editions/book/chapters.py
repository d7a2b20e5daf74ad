"""An executed notebook as a page of the book: its code folded, and its downloads under its title."""

import shutil
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import nbformat

from verhulst_workflow.editions.book.exhibits import Exhibits
from verhulst_workflow.editions.book.signposts import Signposts
from verhulst_workflow.pipeline.parameters import supplement_of, tags_of
from verhulst_workflow.pipeline.storing import (
    FOLDED,
    SCRIPTS,
    for_readers,
    tidied,
    without_links_to_notebooks,
)

STUDENT_EDITION = Path("downloads/verhulst-student-edition.zip")


@dataclass(frozen=True)
class Run:
    key: str
    notebook: Path
    executed: Path
    parameters: dict[str, Any]  # all the article's, which its supplement shares
    pdf: Path | None = None


def _fold(cell: Any, tag: str, what: str) -> None:
    cell.metadata.tags.append(tag)
    cell.metadata.mystnb = {"code_prompt_show": f"Show the {what}", "code_prompt_hide": f"Hide the {what}"}


def _joined_folds(cells: list[Any]) -> list[Any]:
    """Merge each folded cell that has no output into the next, if that is folded too, so a reader sees one bar."""
    joined: list[Any] = []
    for cell in cells:
        if joined and _is_folded_input(cell) and _is_folded_input(joined[-1]) and not joined[-1].outputs:
            before = joined.pop()
            cell.source = f"{before.source}\n\n{cell.source}"
            cell.metadata.tags = list(dict.fromkeys(tags_of(before) + tags_of(cell)))
        joined.append(cell)
    return joined


def _is_folded_input(cell: Any) -> bool:
    tags = set(tags_of(cell))
    return cell.cell_type == "code" and bool(tags & FOLDED.keys()) and not tags & {"exercise", "solution"}


def _fold_by_tags(cell: Any) -> None:
    """Fold away solutions, and the code that `FOLDED` lists. myst-nb's hide-cell hides the outputs too."""
    tags = tags_of(cell)
    if cell.cell_type == "markdown":
        if "solution" in tags:
            cell.source = f":::{{admonition}} Show the answer\n:class: dropdown\n\n{cell.source}\n:::"
        return
    folded_tags = [tag for tag in tags if tag in FOLDED]
    if "solution" in tags:
        _fold(cell, "hide-cell", "solution's code")
    elif folded_tags:
        hiding = "hide-cell" if "self-check" in tags else "hide-input"
        _fold(cell, hiding, " and ".join(FOLDED[tag] for tag in folded_tags))


def _downloads(run: Run, source: Path, page: Path) -> list[str]:
    """Write a page's downloads, and give their links. A supplement's get a suffix, to lie beside the article's."""
    up, suffix = "../" * len(page.parts), "_supplement" if len(page.parts) > 1 else ""
    files = {
        "Notebook": Path("downloads", f"{page.stem}{suffix}.ipynb"),
        "Student edition, to run it in": STUDENT_EDITION,
    }
    nbformat.write(tidied(run.executed), source / files["Notebook"])
    if run.pdf and run.pdf.exists():
        files["PDF"] = Path("downloads", f"{run.key}{suffix}.pdf")
        shutil.copyfile(run.pdf, source / files["PDF"])
    return [f"{{download}}`{words} <{up}{file.as_posix()}>`" for words, file in files.items()]


def write(run: Run, source: Path, page: Path, signposts: Signposts) -> None:
    """Write the page of a run, and of any supplement. `page` is its path within the book's copy of notebooks/."""
    notebook = for_readers(run.executed)
    cells = notebook.cells = _joined_folds(
        [cell for cell in notebook.cells if SCRIPTS.isdisjoint(tags_of(cell))]
    )
    for cell in cells:  # a second entry for one notebook has pages of another name
        cell.source = cell.source.replace(f"/{run.notebook.name})", f"/{page.name})")
    has_supplement = supplement_of(run.executed).exists()
    supplement = supplement_of(page)
    supplement_was_skipped = not has_supplement and any(
        supplement.as_posix() in cell.source for cell in cells
    )
    exhibits = Exhibits(source, page, Path("figures", run.key), run.parameters)
    for cell in cells:
        _fold_by_tags(cell)
        if cell.cell_type == "code":
            exhibits.add_links(cell)
        elif supplement_was_skipped:
            cell.source = without_links_to_notebooks(cell.source)

    links = _downloads(run, source, page)
    if has_supplement:
        links.append(f"[Supplement]({supplement.as_posix()})")
        cells[0].source += f"\n\n```{{toctree}}\n:hidden:\n\n{supplement.with_suffix('').as_posix()}\n```"
    cells[0].source = cells[0].source.replace("\n", f"\n\n{' · '.join(links)}\n", 1)  # under the title
    if len(page.parts) == 1:
        signposts.add_terms(run.key, cells)
    signposts.add_causes(run.key, cells)
    (source / "notebooks" / page.parent).mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, source / "notebooks" / page)
    if has_supplement:
        own = replace(run, executed=supplement_of(run.executed), pdf=run.pdf and supplement_of(run.pdf))
        write(own, source, supplement, signposts)
