"""What a notebook shows and saves: its figures, its tables and its part of the ledger."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from verhulst._presentation import CHANGED, PDF_FOLDER, VEGA_LITE, display
from verhulst._presentation import ledger as _ledger
from verhulst._presentation import project as _project
from verhulst._presentation.claims import verdict
from verhulst._presentation.drawing import Drawing
from verhulst._presentation.sliders import Panel, Slider
from verhulst._presentation.sliders import frames as _frames
from verhulst._presentation.sliders import vega as _vega
from verhulst._presentation.style import use_house_style_for_good
from verhulst._presentation.tables import Decimals, as_csv, as_text, last_places

__all__ = ["Paper", "say", "self_check", "show"]

_MOST_ROWS_UNFOLDED = 16
_KEYS = "(The arrow keys move a slider too; in JupyterLab, hold Shift.)"


def _places(cells: pd.DataFrame) -> str:
    return " ".join(cells.to_numpy().ravel())


def say(text: str) -> None:
    """Display a sentence. It stays text: no markup or mathematics in it is interpreted."""
    display.html(f'<p class="tex2jax_ignore mathjax_ignore">{escape(text)}</p>', text)


def show(table: pd.DataFrame, digits: int = 4, decimals: Decimals = None) -> None:
    """Display every row of a table, to `digits` significant digits.

    `decimals` first rounds all columns, or the named ones, as ``DataFrame.round`` does. Round here and not
    beforehand: the checks take any other whole number for a count, which may never change.
    """
    display.table(as_text(table, digits, decimals), {"text/html": last_places(table, digits, decimals)})


def self_check(answer: Any, expected: Any, hint: str, tolerance: float = 1e-3) -> None:
    """Check one value. A wrong answer raises with the hint; none at all does not stop the notebook.

    To check a function, use `verhulst.exercises.check`.
    """
    if answer is None:
        print("Not attempted yet.")
    elif np.shape(answer) == np.shape(expected) and np.allclose(answer, expected, rtol=tolerance, atol=1e-9):
        print("Correct.")
    else:
        raise AssertionError(f"Not yet. {hint}")


class Paper:
    """One notebook's outputs.

    `parameters` is the notebook's ``globals()``. Files go to its ``out``. If that is None they go to
    ``build/scratch/<key>`` in the project, or in the working folder if that lies in none. The ledger is kept
    only while the parameters are those of ``data/published/<key>.json``: other data have no published numbers
    to be compared with.

    It also applies the house style for good, since a notebook owns its process.
    """

    def __init__(self, key: str, parameters: Mapping[str, Any]) -> None:
        use_house_style_for_good()
        project = _project.around()
        self._key, self._root = key, project or _project.shipped()
        self._out = Path(parameters["out"] or (project or Path.cwd()) / "build" / "scratch" / key)
        self._out.mkdir(parents=True, exist_ok=True)
        self._published: dict[_ledger.Key, str] = {}
        self._changed: list[str] = []
        settings = self._root / "data" / "published" / f"{key}.json"
        if settings.exists():
            for name, value in json.loads(settings.read_text("utf-8")).items():
                ours = parameters.get(name, value)  # a copy of the notebook may be older than a parameter
                if isinstance(value, str) and value.startswith("data/"):
                    ours, value = self.path(ours).resolve(), (self._root / value).resolve()
                if ours != value:
                    self._changed.append(name)
            rows = pd.read_csv(settings.with_suffix(".csv"), dtype=str, keep_default_na=False)
            self._published = {(item, quantity): text for item, quantity, text in rows.to_numpy()}
        self._ledger = _ledger.Ledger(key, self._published)
        if self._changed:
            print(f"{CHANGED} {', '.join(self._changed)}.")
            print("The outputs follow your settings. The prose still describes the paper's.")

    @property
    def as_published(self) -> bool:
        """Whether the notebook runs with the paper's own settings."""
        return bool(self._published) and not self._changed

    def unchanged(self, *names: str) -> bool:
        """Whether these parameters have the paper's values, whatever the others have."""
        return bool(self._published) and not set(names) & set(self._changed)

    def path(self, file: str | Path) -> Path:
        """`file` as seen from the working folder, or failing that from the project's."""
        given = Path(file).expanduser()
        return self._root / given if not given.exists() and (self._root / given).exists() else given

    def figure(self, name: str, fig: Figure, caption: str, place: str = "") -> None:
        """Save ``<name>.png`` and show a smaller copy. The caption is also its alt text.

        `place`, such as `plots.place` gives, is written above it.
        """
        self._picture(name, Drawing(fig, place), caption, richer={})
        display.caption(name, caption)

    def slider(
        self,
        name: str,
        view: Callable[..., tuple[Sequence[Panel], str]],
        sliders: Sequence[Slider],
        caption: str,
        place: str = "",
    ) -> None:
        """Show a figure that the reader can move, and save its first position as ``<name>.png``.

        `view` takes a value for each slider. It returns the panels, and a note of a few short lines.
        """
        frames = _frames.Frames(view, sliders)
        moving = {VEGA_LITE: _vega.specification(frames, place, caption)}
        self._picture(name, Drawing(frames.still(), place), caption, moving)
        display.caption(name, f"{caption} {_KEYS}")

    def _picture(self, name: str, drawing: Drawing, caption: str, richer: dict[str, Any]) -> None:
        (self._out / f"{name}.png").write_bytes(drawing.png())
        if folder := os.environ.get(PDF_FOLDER):
            drawing.save_pdf(Path(folder, f"{name}.pdf"))
        display.picture(name, drawing.png(inline=True), caption, richer)

    def table(
        self,
        name: str,
        table: pd.DataFrame,
        caption: str,
        digits: int = 5,
        shown: bool = True,
        decimals: Decimals = None,
    ) -> None:
        """Save ``<name>.csv`` and `show` it; a long one that a figure sums up can be folded away."""
        text = as_text(table, digits, decimals)
        places = dict.fromkeys(["text/html", f"{name}.csv"], last_places(table, digits, decimals))
        (self._out / f"{name}.csv").write_text(as_csv(text), "utf-8", newline="")
        if shown:
            display.caption(name, caption)
            display.table(text, places)
        else:
            display.folded_table(caption, text, places)

    def printed(self, item: str) -> dict[str, float]:
        """The numbers that the paper prints in one table, to show beside ours, never to compute ours."""
        return {quantity: float(text) for (at, quantity), text in self._published.items() if at == item}

    def compare(
        self,
        item: str,
        values: Mapping[str, Any],
        window: str = "stated",
        reason: str = "",
        digits: int = 5,
        decimals: int | None = None,
    ) -> None:
        """Enter recomputed values in the ledger.

        Those that do not come back get the cause ``unknown`` and this `reason`, until `explain` gives them
        another. `digits` and `decimals` round the numbers among them, as in `show`.
        """
        if window not in _ledger.WINDOWS:
            raise ValueError(f"window must be one of {_ledger.WINDOWS}, not {window!r}")
        if not self.as_published:
            return
        for quantity, value in values.items():
            self._ledger.compare((item, quantity), _ledger.Value.of(value, digits, decimals), window, reason)

    def headlines(self, numbers: Mapping[str, tuple[str, str]]) -> None:
        """Show the paper's chief numbers beside ours. Each label has the item and quantity of a compared row."""
        if not self.as_published:
            say("These are not the paper's settings, so there is nothing to compare.")
            return
        text, places = self._ledger.table(list(numbers.values()))
        text["quantity"] = list(numbers)
        shown = ["quantity", "published", "recomputed", "verdict"]
        display.table(text[shown], {"text/html": _places(places[shown])})

    def explain(
        self,
        cause: str,
        reason: str,
        values: Mapping[str, Mapping[str, Any]],
        digits: int = 5,
        decimals: int | None = None,
    ) -> None:
        """Enter and show what compared rows become once a cause is put into their computation.

        `values` holds them by item and quantity; None names the cause without a computation. Where the
        printed number does not come back, the ledger calls the cause a conjecture. A row that was
        reproduced, or that another cause explains, is shown but not changed.
        """
        if not self.as_published:
            return
        found = {
            (item, quantity): _ledger.Value.of(value, digits, decimals)
            for item, quantities in values.items()
            for quantity, value in quantities.items()
        }
        for key, value in found.items():
            self._ledger.explain(key, value, cause, reason)

        shown = ["item", "quantity", "published", "recomputed"]
        text, places = (cells[shown] for cells in self._ledger.table(list(found)))
        text = text.assign(**{"with the cause": [value.text for value in found.values()]})
        places = places.assign(cause=[value.place for value in found.values()], back="x")
        verdicts = map(verdict, text["published"], text["with the cause"])
        back = np.array([judged == "reproduced" for judged in verdicts], dtype=bool)
        text["comes back"] = np.where(back, "yes", np.where(text["with the cause"] == "", "not shown", "no"))

        first = slice(None if len(text) <= _MOST_ROWS_UNFOLDED else _MOST_ROWS_UNFOLDED // 2)
        display.table(text[first], {"text/html": _places(places[first])})
        if len(text) > _MOST_ROWS_UNFOLDED:
            summary = f"All {len(text)} numbers, of which {back.sum()} come back"
            display.folded_table(summary, text, {"text/html": _places(places)})

    def ledger(self) -> None:
        """Save this paper's part of the ledger, and show its tally and its causes."""
        if not self.as_published:
            print("These are not the paper's settings, so there is nothing to compare.")
            return
        if missing := self._ledger.missing():
            raise RuntimeError(f"Published but never recomputed: {missing}")
        rows, places = self._ledger.table(list(self._published))
        (self._out / "claims.csv").write_text(as_csv(rows), "utf-8", newline="")

        tally = pd.crosstab(rows["item"], _ledger.standings(rows), margins=True, margins_name="all")
        show(tally.reindex(index=[*rows["item"].unique(), "all"], columns=_ledger.STANDINGS, fill_value=0))
        if lines := _ledger.cause_lines(rows):
            items = "".join(f"<li><b>{escape(lead)}</b> {escape(reason)}</li>" for lead, reason in lines)
            markup = f'<ul class="tex2jax_ignore mathjax_ignore">{items}</ul>'
            display.html(markup, "\n".join(map(" ".join, lines)), {"text/html": ""})  # nothing is computed
        shown = rows.columns.drop(["paper", "reason"])
        display.folded_table(
            f"All {len(rows)} numbers, published beside recomputed",
            rows[shown],
            {"text/html": _places(places[shown]), "claims.csv": _places(places)},
        )
