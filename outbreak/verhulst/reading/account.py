"""The account of a reading: what was taken, what became of every other row, and how each thing was decided."""

import shlex
from collections.abc import Iterable, Mapping

from verhulst.reading import applying
from verhulst.reading.files import FRAME, TEXT, File
from verhulst.reading.names import quoted_list
from verhulst.reading.record import GIVEN, GUESSED, INCIDENT, PROVED, Decision, Reading, Request
from verhulst.reading.table import table_of
from verhulst.series import describe_step, span

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_LEFT_OUT = [applying.BLANK, applying.UNDATED, applying.SUPERSEDED, applying.UNFINISHED, applying.DROPPED]


def _format(file: File, reading: Reading) -> str:
    if file.format == TEXT:
        return f"{reading.encoding} text, separated by {_SEPARATORS[reading.separator]}"
    return FRAME if file.format == FRAME else f"Excel workbook, sheet {reading.sheet!r}"


def of(file: File, reading: Reading, request: Request, applied: applying.Applied) -> dict[str, str]:
    """Describe a reading as the headings and texts of ``attrs["reading"]``."""

    def reason(topic: str) -> str:
        return reading.decisions.get(topic, Decision("")).reason

    fates, times = applied.records["fate"].value_counts(), applied.cases.index
    n_in_table = len(table_of(file, reading).cells) * (len(reading.wide) or 1)
    left_out = [f"{fates[fate]:,} {fate}" for fate in [*_LEFT_OUT, applying.NOT_ADDED] if fate in fates]
    if n_others := n_in_table - len(applied.records):
        alike = f" (among them {quoted_list(reading.lookalikes, 3)})" if reading.lookalikes else ""
        left_out.insert(0, f"{n_others:,} not asked for{alike}")
    used = f"{fates.get(applying.USED, 0):,} {'cells' if reading.wide else 'rows'}"
    if reading.line_list:
        used += f", counted into {len(times):,} periods"

    flags = [flag for decision in reading.decisions.values() for flag in decision.flags]
    flags += ["--duplicates", request.duplicates] if request.duplicates else []
    flags += ["--drop-last", str(request.drop_last)] if request.drop_last else []
    flagless = [topic for topic, how in reading.decisions.items() if how.basis == GUESSED and not how.flags]
    lines = {
        "file": file.name,
        "format": _format(file, reading),
        "region": ", ".join(filter(None, map(reason, ["region", "where"]))),
        "column": "none: the rows are counted"
        if reading.line_list
        else reason("column") or "one for each date",
        "time": reason("time"),
        "kind": f"{reading.kind} ({reason('kind')})" + (", added up" if reading.kind == INCIDENT else ""),
        "step": describe_step(times),
        "rows used": "; ".join(filter(None, [f"{used}, {span(times)}", reason("parts")])),
        "rows left out": ", ".join(left_out) or "none",
        "other sheets": reason("sheet"),
        **_how_decided({topic: how.basis for topic, how in reading.decisions.items()}, flags),
        "no flag for": ", ".join(flagless),
    }
    return {heading: text for heading, text in lines.items() if text}


def _how_decided(bases: Mapping[str, str], flags: Iterable[str]) -> dict[str, str]:
    """Build the account's lines on how each topic was decided, and on the flags that repeat the reading.

    `bases` says of each topic whether it was given, proved or guessed.
    """
    lines = {
        basis: ", ".join(topic for topic in bases if bases[topic] == basis)
        for basis in (GIVEN, PROVED, GUESSED)
    }
    return {heading: text for heading, text in lines.items() if text} | {"to repeat": shlex.join(flags)}
