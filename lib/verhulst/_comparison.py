"""The tables and sentences in which a notebook shows its part of the ledger."""

from collections.abc import Mapping
from html import escape

import pandas as pd

from verhulst import _display, claims
from verhulst.claims import STATUSES, Key, Ledger, Value
from verhulst.conventions import CAUSE_TRIED, NO_MATHJAX
from verhulst.tables import as_text, last_places

# A longer table shows only its first rows, and folds the whole away. Set by eye.
_MOST_ROWS_UNFOLDED = 16
_ROWS_IN_PREVIEW = 8


def _joined(places: pd.DataFrame) -> str:
    """Join the last places of a table's cells, row by row, in the format of `last_places`."""
    return " ".join(places.to_numpy().ravel())


def _with_status(text: pd.DataFrame, places: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Put each row's status in place of its verdict, and name the column ``explained`` for what it holds."""
    names = {"verdict": "status", "explained": "with the cause"}
    return text.assign(verdict=claims.statuses(text)).rename(columns=names), places.rename(columns=names)


def _show_tally(rows: pd.DataFrame) -> None:
    """Show how many of each item's results have each status, with the items in the paper's order."""
    tally = pd.crosstab(rows["item"], claims.statuses(rows), margins=True, margins_name="all")
    items = [*rows["item"].unique(), "all"]
    tally = tally.reindex(index=items, columns=STATUSES, fill_value=0)
    places = {"text/html": last_places(tally, 4, None)}
    caption = "The paper's results, by status. The causes of the differences follow."
    _display.table(as_text(tally, 4, None), places, in_print=caption)
    _display.sentence(claims.inputs_left_out(rows))


def _show_causes(rows: pd.DataFrame) -> None:
    if not (lines := claims.cause_lines(rows)):
        return
    items = "".join(f"<li><b>{escape(lead)}</b> {escape(reason)}</li>" for lead, reason in lines)
    plain = "\n".join(f"{lead} {reason}" for lead, reason in lines)
    nothing_computed = {"text/html": ""}
    _display.html(f'<ul class="{NO_MATHJAX}">{items}</ul>', plain, nothing_computed)


def show_headlines(ledger: Ledger, numbers: Mapping[str, Key]) -> None:
    text, places = _with_status(*ledger.table(list(numbers.values())))
    text["quantity"] = list(numbers)
    shown = ["quantity", "published", "recomputed", "status"]
    _display.table(text[shown], {"text/html": _joined(places[shown])})


def show_explained(ledger: Ledger, cause: str, found: Mapping[Key, Value]) -> None:
    """Show these rows beside their values with a cause applied, and the status that those give them."""
    text, places = ledger.table(list(found))
    text["explained"] = [value.text for value in found.values()]
    places["explained"] = [value.place for value in found.values()]
    text, places = _with_status(text, places)

    shown = ["item", "quantity", "published", "recomputed", "with the cause", "status"]
    text = text[shown]
    places = places[shown]
    caption = CAUSE_TRIED.format(cause)
    if len(text) <= _MOST_ROWS_UNFOLDED:
        _display.table(text, {"text/html": _joined(places)}, in_print=caption)
        return
    first_places = {"text/html": _joined(places.head(_ROWS_IN_PREVIEW))}
    _display.table(text.head(_ROWS_IN_PREVIEW), first_places, in_print=caption)
    summary = f"All {len(text)} numbers, of which this explains {sum(text['status'] == 'explained')}"
    _display.folded_table(summary, text, {"text/html": _joined(places)})


def show_counts(rows: pd.DataFrame) -> None:
    """Show one sentence that counts the results with each status."""
    tally = claims.tally(rows)
    counts = ", ".join(f"{count} {name}" for name, count in tally.items())
    _display.sentence(f"Of {sum(tally.values())} results: {counts}. {claims.inputs_left_out(rows)}")


def show_whole(rows: pd.DataFrame, places: pd.DataFrame) -> None:
    """Show the tally and the causes, and beneath them every row in a collapsed table."""
    _show_tally(rows)
    _show_causes(rows)
    in_file = _joined(places)
    rows, places = _with_status(rows, places)
    shown = rows.columns.drop(["paper", "reason"])
    _display.folded_table(
        f"All {len(rows)} numbers, published beside recomputed",
        rows[shown],
        {"text/html": _joined(places[shown]), "claims.csv": in_file},
    )
