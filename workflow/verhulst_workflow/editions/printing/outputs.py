"""A cell's outputs as figures, tables and sentences, each with its caption."""

import re
from dataclasses import dataclass, replace
from html import unescape
from typing import Any

from verhulst.conventions import PRINTED_CAPTION

_LONGEST_UNFOLDED = 45  # rows that fit on a page


@dataclass(frozen=True)
class Figure:
    name: str
    caption: str = ""


@dataclass(frozen=True)
class Table:
    rows: list[list[str]]  # the first is the header
    caption: str = ""


@dataclass(frozen=True)
class Sentence:
    text: str


@dataclass(frozen=True)
class Items:
    leads_and_texts: list[tuple[str, str]]


@dataclass(frozen=True)
class Printed:
    text: str


Output = Figure | Table | Sentence | Items | Printed


def rows_of(html: str) -> list[list[str]]:
    """Parse one of our HTML tables into rows. They have one shape and escaped text, so a pattern is enough."""
    rows = re.findall(r"<tr.*?</tr>", html, re.DOTALL)
    return [[unescape(cell) for cell in re.findall(r"<t[hd]>(.*?)</t[hd]>", row, re.DOTALL)] for row in rows]


def _items(html: str) -> Items:
    pairs = re.findall(r"<li><b>(.*?)</b> (.*?)</li>", html, re.DOTALL)
    return Items([(unescape(lead), unescape(text)) for lead, text in pairs])


def _unfold(found: list[Output], rows: list[list[str]]) -> None:
    """Use a folded table to complete the table before it, if that is its first rows. Otherwise leave it out.

    If it is too long for a page, add a sentence on how many rows are shown instead.
    """
    before = found[-1] if found else None
    if isinstance(before, Table) and before.rows == rows[: len(before.rows)]:
        if len(rows) <= _LONGEST_UNFOLDED:
            found[-1] = replace(before, rows=rows)
        else:
            found.append(Sentence(f"These are the first {len(before.rows) - 1} of {len(rows) - 1} rows."))


def outputs_of(cell: Any) -> list[Output]:
    """Parse a cell's outputs for print. A figure's caption is the output after it, and a table's the one before."""
    found: list[Output] = []
    table_caption = ""
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        html, plain = data.get("text/html", ""), data.get("text/plain", "")
        own_caption = output.get("metadata", {}).get(PRINTED_CAPTION, "")
        last = found[-1] if found else None
        if output.get("name") == "stdout":
            if isinstance(last, Printed):  # one print may come in two pieces
                found[-1] = Printed(last.text + output.text)
            else:
                found.append(Printed(output.text))
        elif "image/png" in data:
            found.append(Figure(plain.removesuffix(".png")))
        elif html.startswith('<p class="caption'):
            if isinstance(last, Figure) and not last.caption:
                found[-1] = replace(last, caption=own_caption or plain)
            else:
                table_caption = plain
        elif html.startswith("<details"):
            _unfold(found, rows_of(html))
        elif html.startswith("<table"):
            found.append(Table(rows_of(html), own_caption or table_caption))
            table_caption = ""
        elif html.startswith("<ul"):
            found.append(_items(html))
        elif html.startswith("<p"):
            if isinstance(last, Sentence):  # a passage that was said line by line
                found[-1] = Sentence(f"{last.text}\n{plain}")
            else:
                found.append(Sentence(plain))
        elif plain:
            found.append(Printed(plain))
    return found
