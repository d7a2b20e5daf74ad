"""Decide whether a fresh result agrees with the stored one, allowing for what varies between processors.

The pipeline, `./run store`, nbval and the trials all use this. docs/reproducibility.md states the rules.
A difference is a sentence that names the first one found, or None if there is none.
"""

import base64
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from verhulst.conventions import VEGA_LITE
from verhulst_workflow.pipeline.agreement.charts import chart_difference
from verhulst_workflow.pipeline.agreement.numbers import (
    csv_difference,
    html_table_difference,
    plain_table_difference,
    sentence_difference,
)

Output = dict[str, Any]  # one output of a cell, as nbformat has it


class _Content(NamedTuple):
    by_kind: dict[str, Any]  # a kind is a MIME type, or the name of a stream
    places: str | None = None  # the last places of its cells, if it is a table


def last_places(outputs: Iterable[Output]) -> dict[str, str]:
    """Collect what `verhulst.paper` recorded about each table's computed cells, by file name or MIME type."""
    places: dict[str, str] = {}
    for output in outputs:
        places |= output.get("metadata", {}).get("last_places", {})
    return places


def _picture_difference(stored: bytes, fresh: bytes) -> str | None:
    # Imported lazily: most pictures are the same byte for byte, and NumPy is slow to load.
    from verhulst_workflow.pipeline.agreement.pictures import picture_difference

    return picture_difference(stored, fresh)


def file_difference(stored: Path, fresh: Path, places: dict[str, str]) -> str | None:
    """Compare a file in figures/ with a fresh one. `places` are the `last_places` of the fresh run."""
    if not stored.is_file():
        return "it is not stored"
    old, new = stored.read_bytes(), fresh.read_bytes()
    if old == new:
        return None
    if fresh.suffix == ".png":
        return _picture_difference(old, new)
    if fresh.name in places:
        return csv_difference(old.decode(errors="replace"), new.decode(), places[fresh.name])
    return "its content differs"


def folder_differences(stored: Path, fresh: Path, places: dict[str, str]) -> dict[str, str]:
    """Map each file that differs between two folders, or is in only one, to the reason."""
    visible_files = stored.glob("[!.]*")
    found: dict[str, str | None] = {file.name: "it was not regenerated" for file in visible_files}
    for file in fresh.iterdir():
        found[file.name] = file_difference(stored / file.name, file, places)
    return {name: reason for name, reason in sorted(found.items()) if reason}


def _contents(outputs: Iterable[Output]) -> list[_Content]:
    """List the contents of a cell's outputs: the streams first, and then each other output.

    How a stream is cut into pieces depends on timing, so each is joined up, as nbval does.
    """
    streams: dict[str, str] = {}
    displays = []
    for output in outputs:
        if output["output_type"] == "stream":
            streams[output["name"]] = streams.get(output["name"], "") + output["text"]
        elif output["output_type"] == "error":
            displays.append(_Content({"error": f"{output['ename']}: {output['evalue']}"}))
        else:
            places = last_places([output]).get("text/html")
            displays.append(_Content(dict(output["data"]), places))
    return [_Content(streams), *displays]


def _content_difference(kind: str, stored: _Content, fresh: _Content, source: str) -> str | None:
    old, new = stored.by_kind[kind], fresh.by_kind[kind]
    if old == new:
        return None
    if kind == "image/png":
        return _picture_difference(base64.b64decode(old), base64.b64decode(new))
    if kind == VEGA_LITE:
        return chart_difference(old, new)
    if fresh.places is not None and kind == "text/html":
        return html_table_difference(old, new, fresh.places)
    if fresh.places is not None and kind == "text/plain":
        return plain_table_difference(old, new, fresh.by_kind["text/html"], fresh.places)
    if kind == "stdout" or kind.startswith("text/"):
        return sentence_difference(old, new, source)
    return "its content differs"


def outputs_difference(stored: Iterable[Output], fresh: Iterable[Output], source: str) -> str | None:
    """Compare the stored and the fresh outputs of the cell whose code is `source`."""
    olds, news = _contents(stored), _contents(fresh)
    old_kinds = [sorted(content.by_kind) for content in olds]
    new_kinds = [sorted(content.by_kind) for content in news]
    if old_kinds != new_kinds:
        return f"the outputs were {list(chain(*old_kinds))}, and are now {list(chain(*new_kinds))}"
    for old, new in zip(olds, news, strict=True):
        for kind in new.by_kind:
            if difference := _content_difference(kind, old, new, source):
                return f"{kind}: {difference}"
    return None
