"""Fit an article to its pages by trial, so that none is left half empty."""

from typing import Any

from verhulst_workflow.editions.printing.typesetting import Document

# The space between lines, in em, and a figure's share of the text's width: the usual first.
_SPACINGS = [(0.58, 0.94), (0.52, 0.88), (0.63, 1.0), (0.48, 0.86)]
_FULL_ENOUGH = 0.5  # of the last page
_CLEARANCE = 0.03  # of a page: a little more than article.typ leaves under a float


def _next_to_float(exhibits: list[dict[str, Any]], floating: list[int]) -> int | None:
    """Find the first figure or table that was pushed to a new page, or that would come before an earlier one.

    One under the floats of an earlier section stays in place, or the text would run on ahead of its pictures.
    """
    for position, exhibit in enumerate(exhibits):
        earlier = exhibits[:position]
        above = [
            one["bottom"]
            for one in earlier
            if one["page"] == exhibit["page"]
            and one["number"] in floating
            and one["section"] == exhibit["section"]
        ]
        heads_the_text = exhibit["top"] < max(above, default=0) + _CLEARANCE
        overtakes = any(one["page"] > exhibit["page"] for one in earlier)
        if exhibit["number"] not in floating and (heads_the_text or overtakes):
            return int(exhibit["number"])
    return None


def _with_floats(document: Document, name: str, leading: float, width: float) -> tuple[dict[str, Any], float]:
    """Float each figure or table that does not fit, and give the layout and how full its last page is.

    Typst can float a figure always or never, and has nothing like LaTeX's "here, if it fits".
    """
    floating: list[int] = []
    layout = {"leading": leading, "width": width, "floating": floating}
    while True:
        *exhibits, end = sorted(document.measurements(layouts={name: layout}), key=lambda one: one["number"])
        if (number := _next_to_float(exhibits, floating)) is None:
            return layout, end["bottom"]
        floating.append(number)


def layout(document: Document, name: str) -> dict[str, Any]:
    """Lay out an article with the first spacing that fills enough of the last page, or else the one that fills most."""
    tried = []
    for spacing in _SPACINGS:
        found, fullness = _with_floats(document, name, *spacing)
        if fullness >= _FULL_ENOUGH:
            return found
        tried.append((found, fullness))
    return max(tried, key=lambda pair: pair[1])[0]
