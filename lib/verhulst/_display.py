"""Display functions for a notebook's cells. Text from the user is escaped, so it is never read as markup."""

import base64
import re
from html import escape
from typing import Any
from uuid import uuid4

import pandas as pd
from IPython.display import display

from verhulst.conventions import NO_MATHJAX, PRINTED_CAPTION
from verhulst.tables import as_html, as_plain

_NUMBERED_NAME = re.compile(r"(?P<kind>fig|table)0?(?P<number>\d+[a-z]?)_")  # such as fig03a_rates
_KINDS = {"fig": "Figure", "table": "Table"}
_waiting: list[str] = []  # the ids of reserved displays, which the next outputs replace


def reserve(count: int) -> list[str]:
    """Display `count` outputs that can be replaced later, and return their ids."""
    slots = [uuid4().hex for _ in range(count)]
    for slot in slots:
        text = "A later cell puts its result here." if slot == slots[0] else ""
        display({"text/plain": text}, raw=True, display_id=slot)
    return slots


def redirect(slots: list[str]) -> None:
    _waiting[:] = slots


def _show(bundle: dict[str, Any], metadata: dict[str, Any]) -> None:
    where = {"display_id": _waiting.pop(0), "update": True} if _waiting else {}
    display(bundle, metadata=metadata, raw=True, **where)


def html(markup: str, plain: str, places: dict[str, str] | None = None, in_print: str = "") -> None:
    """Display HTML, with a plain-text alternative.

    `places` holds `tables.last_places` for this table, under "text/html", and for its file, under the file's name.
    They tell the checks which cells are computed. `in_print` is the output's caption in an article.
    """
    metadata: dict[str, Any] = {"last_places": places} if places else {}
    if in_print:
        metadata[PRINTED_CAPTION] = in_print
    _show({"text/html": markup, "text/plain": plain}, metadata)


def sentence(text: str) -> None:
    html(f'<p class="{NO_MATHJAX}">{escape(text)}</p>', text)


def table(text: pd.DataFrame, places: dict[str, str], in_print: str = "") -> None:
    html(as_html(text), as_plain(text), places, in_print)


def folded_table(summary: str, text: pd.DataFrame, places: dict[str, str]) -> None:
    html(f"<details><summary>{escape(summary)}</summary>{as_html(text)}</details>", summary, places)


def caption(name: str, text: str, in_print: str = "") -> None:
    lead = bold_lead = ""
    if numbered := _NUMBERED_NAME.match(name):
        lead = f"{_KINDS[numbered['kind']]} {numbered['number']}. "
        bold_lead = f"<b>{lead}</b>"
    markup = f'<p class="caption {NO_MATHJAX}">{bold_lead}{escape(text)}</p>'
    html(markup, lead + text, in_print=lead + in_print if in_print else "")


def picture(name: str, png: bytes, alt: str, richer: dict[str, Any]) -> None:
    """Display a PNG. A viewer that supports one of the `richer` forms, keyed by MIME type, shows that instead."""
    bundle = {"image/png": base64.b64encode(png).decode(), "text/plain": f"{name}.png"}
    _show(richer | bundle, {"image/png": {"alt": alt}})
