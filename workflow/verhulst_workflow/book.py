"""The executed notebooks and the docs as an HTML book that needs no network."""

import base64
import json
import shutil
import sys
import tempfile
from html import escape
from itertools import zip_longest
from pathlib import Path
from typing import Any

import nbformat
import vl_convert
from sphinx.cmd.build import build_main

from verhulst._conventions import NO_MATHJAX, VEGA_LITE
from verhulst_workflow import differences, ledger
from verhulst_workflow.notebooks import supplement_of
from verhulst_workflow.storing import (
    FOLDED,
    SCRIPTS,
    for_readers,
    tags_of,
    tidied,
    without_links_to_notebooks,
)

_VEGA_LITE_VERSION = "5.21"  # of the major version that VEGA_LITE names


def _fold(cell: Any, tag: str, what: str) -> None:
    cell.metadata.tags.append(tag)
    cell.metadata.mystnb = {"code_prompt_show": f"Show the {what}", "code_prompt_hide": f"Hide the {what}"}


def _picture(output: Any, folder: Path, link: str) -> str:
    """As HTML, because myst-nb has one alt text a cell. sliders.js makes a moving figure of its data."""
    file = output.data["text/plain"]
    alt = escape(output.metadata["image/png"]["alt"])
    (folder / file).write_bytes(base64.b64decode(output.data["image/png"]))
    image = f'<img src="{link}/{file}" alt="{alt}">'
    if VEGA_LITE not in output.data:
        return image
    spec = json.dumps(output.data[VEGA_LITE], separators=(",", ":"))
    spec = spec.replace("<", r"\u003c")  # or a label could close the script
    data = f'<script type="application/json">{spec}</script>'
    return f'<div class="slider {NO_MATHJAX}">{image}<div class="chart"></div>{data}</div>'


def _joined_folds(cells: list[Any]) -> list[Any]:
    """A folded cell that shows nothing joins the next, if that is folded too. A reader then sees one bar."""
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


def _chapter(executed: Path, source: Path, page: Path, pdf: Path | None = None) -> None:
    """`page` is its path within the folder of notebooks, which is laid out as notebooks/ is."""
    notebook = for_readers(executed)
    notebook.cells = _joined_folds([cell for cell in notebook.cells if SCRIPTS.isdisjoint(tags_of(cell))])
    up = "../" * len(page.parts)
    pictures = Path("_static", page.with_suffix(""))
    download = Path("downloads", page)
    for folder in (pictures, download.parent, "notebooks" / page.parent):
        (source / folder).mkdir(parents=True, exist_ok=True)
    is_linked = any(supplement_of(page).as_posix() in cell.source for cell in notebook.cells)
    supplement_was_skipped = is_linked and not supplement_of(executed).exists()
    for cell in notebook.cells:
        _fold_by_tags(cell)
        if cell.cell_type == "markdown" and supplement_was_skipped:
            cell.source = without_links_to_notebooks(cell.source)
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output.data = {"text/html": _picture(output, source / pictures, up + pictures.as_posix())}

    nbformat.write(tidied(executed), source / download)
    link = f"{{download}}`Download this chapter as a notebook <{up}{download.as_posix()}>`"
    if pdf:
        shutil.copy(pdf, source / "downloads")
        link += f" · {{download}}`or as a PDF <{up}downloads/{pdf.name}>`"
    opening = notebook.cells[0]
    opening.source = opening.source.replace("\n", f"\n\n{link}\n", 1)  # under the title
    if supplement_of(executed).exists():
        contents = f"```{{toctree}}\n:hidden:\n\n{supplement_of(page).with_suffix('').as_posix()}\n```"
        opening.source += f"\n\n{contents}"
        _chapter(supplement_of(executed), source, supplement_of(page))
    nbformat.write(notebook, source / "notebooks" / page)


def build(target: Path, notebooks: dict[Path, Path | None]) -> int:
    """Sphinx's exit status. The old book is replaced only by a new one that built without a warning.

    Each executed notebook comes with its PDF, if that has been built.
    """
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "source")
        html = Path(folder, "html")
        doctrees = Path(folder, "trees")
        shutil.copytree("docs/book", source)
        shutil.copytree("docs", source / "docs", ignore=shutil.ignore_patterns("book"))
        for part in ("data", "figures", "lib"):
            (source / part).mkdir()
        for file in ("data/README.md", "lib/README.md", "figures/claims.png", "figures/claims.csv"):
            shutil.copy(file, source / file)
        for executed, pdf in notebooks.items():
            _chapter(executed, source, Path(executed.name), pdf)
        page = differences.page(ledger.read(Path("figures/claims.csv")))
        (source / "differences.md").write_text(page, "utf-8")
        scripts = vl_convert.javascript_bundle(vl_version=_VEGA_LITE_VERSION)  # type: ignore[call-arg, unused-ignore]
        # In a function, because its short global names clash with Sphinx's.
        (source / "_static" / "vega.js").write_text(f"(() => {{\n{scripts}\n}})();\n", "utf-8")
        status = build_main(["-q", "-W", "-d", str(doctrees), str(source), str(html)])
        if status == 0:
            (html / ".nojekyll").touch()  # or GitHub Pages hides the folders that begin with an underscore
            shutil.rmtree(target, ignore_errors=True)
            shutil.copytree(html, target)
    return status


if __name__ == "__main__":
    job = globals()["snakemake"]
    pdfs = map(Path, job.input.articles)  # none, or one for each notebook
    sys.exit(build(Path(job.output[0]).parent, dict(zip_longest(map(Path, job.input.chapters), pdfs))))
