"""The executed notebooks and the docs as an HTML book that needs no network."""

import base64
import shutil
import sys
import tempfile
from html import escape
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd
from sphinx.cmd.build import build_main

from verhulst._pipeline.storing import tidied
from verhulst._tables import as_html

_FOLDED = {"plot": "plotting code", "ledger": "bookkeeping", "self-check": "self-check", "answer": "code"}


def _fold(cell: Any, tag: str, what: str) -> None:
    cell.metadata.tags.append(tag)
    cell.metadata.mystnb = {"code_prompt_show": f"Show the {what}", "code_prompt_hide": f"Hide the {what}"}


def _chapter(executed: Path, source: Path) -> None:
    notebook, name = tidied(executed), executed.stem
    (pictures := source / "_static" / name).mkdir(parents=True)
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "markdown":
            if "solution" in tags:
                cell.source = f":::{{admonition}} Show the answer\n:class: dropdown\n\n{cell.source}\n:::"
            continue
        if "solution" in tags:
            _fold(cell, "hide-cell", "solution's code")
        elif kind := next((tag for tag in tags if tag in _FOLDED), None):
            _fold(cell, "hide-cell" if kind == "self-check" else "hide-input", _FOLDED[kind])
        for output in cell.outputs:
            if "image/png" in output.get("data", {}):  # as HTML, because myst-nb has one alt text a cell
                file, alt = output.data["text/plain"], escape(output.metadata["image/png"]["alt"])
                (pictures / file).write_bytes(base64.b64decode(output.data["image/png"]))
                output.data = {"text/html": f'<img src="../_static/{name}/{file}" alt="{alt}">'}
    nbformat.write(tidied(executed), source / "downloads" / executed.name)
    link = f"{{download}}`Download this chapter as a notebook <../downloads/{executed.name}>`"
    notebook.cells[0].source = notebook.cells[0].source.replace("\n", f"\n\n{link}\n", 1)
    nbformat.write(notebook, source / "notebooks" / executed.name)


def _differences(ledger: pd.DataFrame) -> str:
    lines = [
        "# What did not reproduce",
        "Every number of the ledger that is only *close*, or that *differs*, under its reason. "
        "[The pipeline's page](docs/pipeline.md#the-ledger) has the rules.",
    ]
    for paper, rows in ledger.groupby("paper", sort=False):
        missed = rows[rows["verdict"] != "reproduced"]
        lines += [f"## {paper}", f"{len(missed)} of {len(rows)} numbers."]
        for reason, group in missed.groupby("reason", sort=False):
            table = as_html(group.drop(columns=["paper", "reason"]))
            lines.append(f'<p><b>{escape(reason)}</b></p>\n<div class="scrolls">{table}</div>')
    return "\n\n".join(lines) + "\n"


def build(target: Path, notebooks: list[Path]) -> int:
    """Sphinx's exit status. The old book is replaced only by a new one that built without a warning."""
    with tempfile.TemporaryDirectory() as folder:
        source, html = Path(folder, "source"), Path(folder, "html")
        shutil.copytree("docs/book", source)
        shutil.copytree("docs", source / "docs", ignore=shutil.ignore_patterns("book"))
        for part in ("notebooks", "downloads", "data", "figures"):
            (source / part).mkdir()
        for file in ("data/README.md", "figures/claims.png", "figures/claims.csv"):
            shutil.copy(file, source / file)
        for executed in notebooks:
            _chapter(executed, source)
        ledger = pd.read_csv("figures/claims.csv", dtype=str, keep_default_na=False)
        (source / "differences.md").write_text(_differences(ledger), "utf-8")
        status = build_main(["-q", "-W", "-d", str(Path(folder, "trees")), str(source), str(html)])
        if status == 0:
            (html / ".nojekyll").touch()  # or GitHub Pages hides the folders that begin with an underscore
            shutil.rmtree(target, ignore_errors=True)
            shutil.copytree(html, target)
    return status


if __name__ == "__main__":
    sys.exit(build(Path(sys.argv[1]), list(map(Path, sys.argv[2:]))))
