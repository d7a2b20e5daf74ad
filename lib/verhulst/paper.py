"""What a notebook shows and saves: its figures, its tables and its part of the ledger."""

import base64
import json
import re
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from verhulst import _project, claims, plots
from verhulst._tables import Decimals, as_csv, as_html, as_text, last_place, last_places, number

__all__ = ["Paper", "say", "self_check", "show"]


def _display(html: str, plain: str, places: dict[str, str] | None = None) -> None:
    """`places` tell the checks which cells are computed: in this table, under "text/html", and in its file."""
    metadata = {"last_places": places} if places else {}
    display({"text/html": html, "text/plain": plain}, metadata=metadata, raw=True)


def _unfolded(text: pd.DataFrame, places: dict[str, str]) -> None:
    _display(as_html(text), text.to_string(index=False), places)


def _folded(summary: str, text: pd.DataFrame, places: dict[str, str]) -> None:
    _display(f"<details><summary>{escape(summary)}</summary>{as_html(text)}</details>", summary, places)


def _caption(name: str, caption: str) -> None:
    numbered = re.match(r"(fig|table)0?(\d+[a-z]?)_", name)
    lead = {"fig": "Figure", "table": "Table"}[numbered[1]] + f" {numbered[2]}. " if numbered else ""
    bold = f"<b>{lead}</b>" if lead else ""
    _display(f'<p class="caption tex2jax_ignore mathjax_ignore">{bold}{escape(caption)}</p>', lead + caption)


def say(text: str) -> None:
    """Display a sentence. It stays text: no markup or mathematics in it is interpreted."""
    _display(f'<p class="tex2jax_ignore mathjax_ignore">{escape(text)}</p>', text)


def show(table: pd.DataFrame, digits: int = 4, decimals: Decimals = None) -> None:
    """Display every row of a table, to `digits` significant digits.

    `decimals` first rounds all columns, or the named ones, as ``DataFrame.round`` does. Round here and not
    beforehand: the checks take any other whole number for a count, which may never change.
    """
    _unfolded(as_text(table, digits, decimals), {"text/html": last_places(table, digits, decimals)})


def self_check(answer: Any, expected: Any, hint: str, tolerance: float = 1e-3) -> None:
    """Check an exercise. A wrong answer raises with the hint; none at all does not stop the notebook."""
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
    """

    def __init__(self, key: str, parameters: Mapping[str, Any]) -> None:
        project = _project.around()
        self._key, self._root = key, project or _project.shipped()
        self._out = Path(parameters["out"] or (project or Path.cwd()) / "build" / "scratch" / key)
        self._out.mkdir(parents=True, exist_ok=True)
        self._rows: dict[tuple[str, str], list[str]] = {}
        self._last_places: dict[tuple[str, str], str] = {}
        self._published: dict[tuple[str, str], str] = {}
        self._changed: list[str] = []
        settings = self._root / "data" / "published" / f"{key}.json"
        if settings.exists():
            for name, value in json.loads(settings.read_text("utf-8")).items():
                ours = parameters[name]
                if isinstance(value, str) and value.startswith("data/"):
                    ours, value = self.path(ours).resolve(), (self._root / value).resolve()
                if ours != value:
                    self._changed.append(name)
            rows = pd.read_csv(settings.with_suffix(".csv"), dtype=str, keep_default_na=False)
            self._published = {(item, quantity): text for item, quantity, text in rows.to_numpy()}
        if self._changed:
            print(f"Changed from the paper: {', '.join(self._changed)}.")
            print("The outputs follow your settings. The prose still describes the paper's.")

    @property
    def as_published(self) -> bool:
        """Whether the notebook runs with the paper's own settings."""
        return bool(self._published) and not self._changed

    def path(self, file: str | Path) -> Path:
        """`file` as seen from the working folder, or failing that from the project's."""
        given = Path(file).expanduser()
        return self._root / given if not given.exists() and (self._root / given).exists() else given

    def figure(self, name: str, fig: Figure, caption: str) -> None:
        """Save ``<name>.png`` and show it. The caption is also its alt text."""
        png = plots._png(fig)
        (self._out / f"{name}.png").write_bytes(png)
        bundle = {"image/png": base64.b64encode(png).decode(), "text/plain": f"{name}.png"}
        display(bundle, metadata={"image/png": {"alt": caption}}, raw=True)
        _caption(name, caption)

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
            _caption(name, caption)
            _unfolded(text, places)
        else:
            _folded(caption, text, places)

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
        """Enter recomputed values in the ledger. `reason` is recorded for those that do not come back.

        `digits` and `decimals` round the numbers among them, as in `show`.
        """
        if window not in claims._WINDOWS:
            raise ValueError(f"window must be one of {claims._WINDOWS}, not {window!r}")
        if not self.as_published:
            return
        for quantity, value in values.items():
            self._last_places[item, quantity] = last_place(value, digits, decimals)
            if decimals is not None and isinstance(value, float):
                value = round(value, decimals)
            published, ours = self._published[item, quantity], number(value, digits)
            verdict = claims.verdict(published, ours)
            why = "" if verdict == "reproduced" else reason or "No cause was found."
            self._rows[item, quantity] = [self._key, item, quantity, published, ours, verdict, window, why]

    def ledger(self) -> None:
        """Save and show this paper's part of the ledger."""
        if not self.as_published:
            print("These are not the paper's settings, so there is nothing to compare.")
            return
        if missing := [key for key in self._published if key not in self._rows]:
            raise RuntimeError(f"Published but never recomputed: {missing}")
        rows = pd.DataFrame([self._rows[key] for key in self._published], columns=claims._COLUMNS)
        (self._out / "claims.csv").write_text(as_csv(rows), "utf-8", newline="")
        tally = pd.crosstab(rows["item"], rows["verdict"], margins=True, margins_name="all")
        show(tally.reindex(index=[*rows["item"].unique(), "all"], columns=claims._VERDICTS, fill_value=0))
        missed = rows[rows["verdict"] != "reproduced"].groupby("reason", sort=False)
        reasons = [f"{', '.join(g['item'].unique())} ({len(g)}): {reason}" for reason, g in missed]
        items = "".join(f"<li>{escape(line)}</li>" for line in reasons)
        html = f"<p>Why numbers did not come back, and how many:</p><ul>{items}</ul>"
        _display(html, "\n".join(reasons), {"text/html": ""})  # nothing in it is computed
        places = pd.DataFrame("x", rows.index, rows.columns)
        places["recomputed"] = [self._last_places[key] for key in self._published]
        shown = rows.columns.drop(["paper", "reason"])
        _folded(
            f"All {len(rows)} numbers, published beside recomputed",
            rows[shown],
            {"text/html": " ".join(places[shown].stack()), "claims.csv": " ".join(places.stack())},
        )
