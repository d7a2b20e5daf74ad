"""Whether a fresh result is the stored one, but for what may vary between processors.

The pipeline, `./run store`, nbval and the trials all ask here. docs/reproducibility.md states the rules.
A difference is a sentence that names the first one found, or None if there is none.
"""

import base64
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from verhulst._pipeline.agreement.charts import chart_difference
from verhulst._pipeline.agreement.numbers import (
    csv_difference,
    html_table_difference,
    plain_table_difference,
    sentence_difference,
)
from verhulst._presentation import VEGA_LITE

Output = dict[str, Any]  # one output of a cell, as nbformat has it


def last_places(outputs: Iterable[Output]) -> dict[str, str]:
    """What `verhulst.paper` recorded about the computed cells of each table, by file name or MIME type."""
    places: dict[str, str] = {}
    for output in outputs:
        places |= output.get("metadata", {}).get("last_places", {})
    return places


def _picture_difference(stored: bytes, fresh: bytes) -> str | None:
    # Imported only now: most pictures are the same byte for byte, and NumPy is slow to load.
    from verhulst._pipeline.agreement.pictures import picture_difference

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
    """Each file that differs between two folders, or is in only one, with the reason."""
    found = {file.name: "it was not regenerated" for file in stored.glob("[!.]*")}
    for file in fresh.iterdir():
        found[file.name] = file_difference(stored / file.name, file, places) or ""
    return {name: reason for name, reason in sorted(found.items()) if reason}


def _contents(outputs: Iterable[Output]) -> list[tuple[dict[str, Any], str | None]]:
    """Each output's content by MIME type or stream, and its last places if it has any.

    How a stream is cut into pieces depends on timing, so each is joined up, as nbval does.
    """
    streams: dict[str, str] = {}
    displays: list[tuple[dict[str, Any], str | None]] = []
    for output in outputs:
        if output["output_type"] == "stream":
            streams[output["name"]] = streams.get(output["name"], "") + output["text"]
        elif output["output_type"] == "error":
            displays.append(({"error": f"{output['ename']}: {output['evalue']}"}, None))
        else:
            displays.append((dict(output["data"]), last_places([output]).get("text/html")))
    return [(streams, None), *displays]


def _content_difference(kind: str, stored: Any, fresh: Any, places: str | None, source: str) -> str | None:
    if stored[kind] == fresh[kind]:
        return None
    if kind == "image/png":
        return _picture_difference(base64.b64decode(stored[kind]), base64.b64decode(fresh[kind]))
    if kind == VEGA_LITE:
        return chart_difference(stored[kind], fresh[kind])
    if places is not None and kind == "text/html":
        return html_table_difference(stored[kind], fresh[kind], places)
    if places is not None and kind == "text/plain":
        return plain_table_difference(stored[kind], fresh[kind], fresh["text/html"], places)
    if re.fullmatch(r"stdout|text/.*", kind):
        return sentence_difference(stored[kind], fresh[kind], source)
    return "its content differs"


def outputs_difference(stored: Iterable[Output], fresh: Iterable[Output], source: str) -> str | None:
    """Compare the stored and the fresh outputs of the cell whose code is `source`."""
    olds, news = _contents(stored), _contents(fresh)
    old_kinds = [sorted(content) for content, _ in olds]
    new_kinds = [sorted(content) for content, _ in news]
    if old_kinds != new_kinds:
        return f"the outputs were {sum(old_kinds, [])}, and are now {sum(new_kinds, [])}"
    for (old, _), (new, places) in zip(olds, news, strict=True):
        for kind in new:
            if difference := _content_difference(kind, old, new, places, source):
                return f"{kind}: {difference}"
    return None
