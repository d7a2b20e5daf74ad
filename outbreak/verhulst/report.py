"""Notebook 7, run on a user's file, as one self-contained HTML page."""

import re
import tempfile
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from papermill import PapermillExecutionError

from verhulst import InputError, project
from verhulst.conventions import MODE, REPORT
from verhulst.kernel import execute

_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
body {{ font: 17px/1.5 system-ui, sans-serif; color: #222; max-width: 52rem; margin: 2rem auto; padding: 0 1rem;
  overflow-wrap: break-word }}
h2 {{ margin-top: 2.2rem; border-bottom: 1px solid #ddd }}
img {{ display: block; width: 100%; max-width: 32rem; height: auto; margin-top: 1rem }}
pre {{ white-space: pre-wrap; font-size: .85em; background: #f6f6f6; padding: .7rem }}
.output {{ overflow-x: auto }}
.caption {{ color: #555; font-size: .9em; margin-top: 0 }}
.answer p {{ background: #eef5fa; border-left: 4px solid #0072b2; margin: 0; padding: .2rem .7rem }}
.answer p:empty {{ background: none; border: none }}
table {{ border-collapse: collapse; font-size: .9em }}
th, td {{ padding: .2rem .7rem; border-bottom: 1px solid #e5e5e5; text-align: left; vertical-align: top }}
@media (max-width: 30rem) {{
  body {{ font-size: 15px; margin-top: 1rem; padding: 0 .7rem }}
  h1 {{ font-size: 1.3em }}
  h2 {{ font-size: 1.15em }}
  th, td {{ padding: .2rem .25rem; font-size: .9em }}
}}
</style></head>
<body><h1>{title}</h1>
{body}
</body></html>
"""


def _mathml(latex: str, options: dict[str, Any]) -> str:
    """Convert LaTeX to MathML, which browsers typeset themselves, so that the page needs no script and no fonts."""
    markup = convert(latex, display="block" if options["display_mode"] else "inline")
    return re.sub(r' xmlns="[^"]*"', "", markup)


def _output(output: Any) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        alt = escape(output.metadata["image/png"]["alt"])
        return f'<img alt="{alt}" src="data:image/png;base64,{data["image/png"].strip()}">'
    if "text/html" in data:  # made by verhulst.paper, which escapes all text
        return str(data["text/html"])
    if output.get("name") == "stdout":
        return f"<pre>{escape(output.text)}</pre>"
    return ""


def _sections(notebook: Any) -> Iterator[list[Any]]:
    """Yield the cells that belong in the report, as a list for each section."""
    section: list[Any] = []
    for cell in notebook.cells:
        if "not-in-report" in cell.metadata.get("tags", []) or cell.cell_type == "raw":
            continue
        if cell.cell_type == "markdown" and cell.source.startswith("## "):
            yield section
            section = []
        section.append(cell)
    yield section


def _page(notebook: Any, title: str) -> str:
    markdown = MarkdownIt("commonmark").use(dollarmath_plugin, renderer=_mathml)
    parts = []
    for section in _sections(notebook):
        if not any(cell.get("outputs") for cell in section):  # such as the forecast, for yeast
            continue
        for cell in section:
            if cell.cell_type == "markdown":
                parts.append(markdown.render(cell.source))
                continue
            css_class = "output answer" if "answer" in cell.metadata.get("tags", []) else "output"
            parts += [f'<div class="{css_class}">{html}</div>' for html in map(_output, cell.outputs) if html]
    return _PAGE.format(title=escape(title), body="\n".join(parts))


def make_report(parameters: dict[str, Any], title: str, progress: bool) -> str:
    """Run notebook 7, and return the page's HTML. Its `InputError` or `WriteError` is raised as an `InputError`."""
    source = project.shipped() / "notebooks" / "07_your_outbreak.ipynb"
    tqdm_options = {"desc": "Making the report", "unit": " steps", "leave": False}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        try:
            notebook = execute(
                source,
                executed=folder / "run.ipynb",
                parameters=parameters | {"out": name, MODE: REPORT},
                log=folder / "log",
                cwd=folder,
                progress_bar=tqdm_options if progress else False,
            )
        except PapermillExecutionError as error:
            if error.ename in ("InputError", "WriteError"):
                raise InputError(error.evalue) from None
            raise
    return _page(notebook, title)
