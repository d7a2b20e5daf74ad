"""What a notebook saves when the workflow runs it: notes, and each figure as a pickle and as a PDF."""

import json
import os
import pickle
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from verhulst.conventions import NOTES, PICKLES, RECORDS, VECTORS
from verhulst.figures import Drawing


def note(kind: str, entries: Mapping[str, Any]) -> None:
    """Append captions, headlines or results to the workflow's notes, if the workflow is running the notebook."""
    if folder := os.environ.get(RECORDS):
        with open(Path(folder, NOTES), "a", encoding="utf-8") as notes:
            print(json.dumps([kind, entries]), file=notes)


def _wanted(form: str, name: str) -> Path | None:
    """Return where to save a file, or None unless the workflow asked for this `form` by making its folder."""
    records = os.environ.get(RECORDS)
    return Path(records, form, name) if records and Path(records, form).is_dir() else None


def keep_unfinished(name: str, fig: Figure, place: str) -> None:
    """Pickle a figure for a slide to redraw, before it has the ticks and the legend that suit this size."""
    if file := _wanted(PICKLES, f"{name}.pickle"):
        try:
            file.write_bytes(pickle.dumps((fig, place)))
        except (pickle.PicklingError, AttributeError, TypeError):  # it holds a lambda, say
            file.write_bytes(b"")


def keep_vector(name: str, drawing: Drawing) -> None:
    if file := _wanted(VECTORS, f"{name}.pdf"):
        drawing.save_pdf(file)
