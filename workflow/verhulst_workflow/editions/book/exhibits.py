"""A chapter's figures and tables as HTML, each with links to its own file and to the counts behind it."""

import json
import re
import shutil
import unicodedata
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
import pandas as pd

from verhulst.conventions import NO_MATHJAX, VEGA_LITE
from verhulst.tables import as_csv
from verhulst_workflow.editions.printing.outputs import rows_of

_COUNTS = Path("_static/counts")


def _html(output: Any) -> str:
    return str(output.get("data", {}).get("text/html", ""))


def _for_programs(cell: str) -> str:
    """Undo the formatting of `verhulst.tables.as_html` in a cell, so that a program can read its number."""
    if re.fullmatch(r"-?\d{1,3}(,\d{3})+", cell):
        return cell.replace(",", "")
    if huge := re.fullmatch(r"(-?\d\.\d)×10(\w+)", cell):
        return f"{huge[1]}e+{unicodedata.normalize('NFKC', huge[2])}"
    return "inf" if cell == "unbounded" else cell


def _as_csv(table: str) -> str:
    header, *body = rows_of(table)
    return as_csv(pd.DataFrame(body, columns=header).map(_for_programs))


def _moving(image: str, specification: Any) -> str:
    """Wrap an image with its Vega-Lite specification, which sliders.js draws in its place."""
    text = json.dumps(specification, separators=(",", ":"))
    text = text.replace("<", r"\u003c")  # or a label could close the script
    data = f'<script type="application/json">{text}</script>'
    return f'<div class="slider {NO_MATHJAX}">{image}<div class="chart"></div>{data}</div>'


class Exhibits:
    """The figures and tables of a `page` of the book in `source`, from a run whose files are in `results`."""

    def __init__(self, source: Path, page: Path, results: Path, parameters: dict[str, Any]) -> None:
        self._source, self._results, self._parameters = source, results, parameters
        self._up = "../" * len(page.parts)
        self._folder = Path("_static", page.with_suffix(""))
        self._tables = 0
        for folder in (self._folder, _COUNTS):
            (source / folder).mkdir(parents=True, exist_ok=True)

    def _address(self, file: Path) -> str:
        return self._up + quote(file.as_posix())

    def _counts_link(self, file: Path) -> str:
        """Copy a file of counts into the book, and link to it. Only name one outside data/, as it may be private."""
        data = Path("data").resolve()
        if not (file.is_file() and file.resolve().is_relative_to(data)):
            return escape(file.name)
        copy = _COUNTS / file.resolve().relative_to(data).as_posix().removeprefix("counts/")
        (self._source / copy).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, self._source / copy)
        return f'<a href="{self._address(copy)}" download>{escape(file.name)}</a>'

    def _counts(self, cell: Any) -> str:
        """Link to a cell's counts: the parameter `counts`, unless its metadata lists other parameters or files."""
        names = cell.metadata.get("counts", ["counts"] if "counts" in self._parameters else None)
        if not names:
            return "" if names is None else "Uses no reported counts"
        links = [self._counts_link(Path(str(self._parameters.get(name, name)))) for name in names]
        return f'<a href="{self._up}data/README.html">Data</a>: {", ".join(links)}'

    def _figure(self, output: Any) -> str:
        """Turn a figure's output into HTML, since myst-nb allows one alt text a cell. Give any link to enlarge it."""
        name = output.data["text/plain"]
        # The saved file is twice as sharp as the notebook's copy.
        shutil.copyfile(self._results / name, self._source / self._folder / name)
        address = self._address(self._folder / name)
        image = f'<img src="{address}" alt="{escape(output.metadata["image/png"]["alt"])}">'
        if VEGA_LITE in output.data:
            output.data = {"text/html": _moving(image, output.data[VEGA_LITE])}
            return ""
        output.data = {"text/html": f'<a class="enlarges" href="{address}">{image}</a>'}
        return f'<a class="enlarge" href="{address}">Enlarge</a>'

    def _table(self, output: Any) -> str:
        """Write a table as CSV, and give its link.

        Use the table as shown, since the file in figures/ need only agree, and its last digits could differ.
        """
        self._tables += 1
        # It takes a saved table's name, but not the ledger's, which has more columns than it shows.
        saved = set(output.metadata.get("last_places", {})) - {"text/html", "claims.csv"}
        file = self._folder / min(saved, default=f"{self._folder.name}_{self._tables}.csv")
        (self._source / file).write_text(_as_csv(_html(output)), "utf-8", newline="")
        return f'<a class="csv" href="{self._address(file)}" download>This table as CSV</a>'

    def add_links(self, cell: Any) -> None:
        """Add links to the files under each of a cell's tables, and under the caption that follows each figure."""
        outputs, waiting = [], None
        for output in cell.outputs:
            outputs.append(output)
            link, waiting = waiting, None
            if "image/png" in output.get("data", {}):
                waiting = self._figure(output)
            elif f'<table class="dataframe {NO_MATHJAX}"' in _html(output):
                link = self._table(output)
            if link is not None:
                line = " · ".join(filter(None, [link, self._counts(cell)]))
                html = f'<p class="files {NO_MATHJAX}">{line}</p>'
                outputs.append(nbformat.v4.new_output("display_data", {"text/html": html}))
        cell.outputs = outputs
