"""Read the series that a command's options name, and give an account of it."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from verhulst import InputError
from verhulst.counts import window
from verhulst.reading import read_counts

_HEADING_WIDTH = 15  # letters, in the account of what was read


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Collect the library's warnings, for a command to print in its own way. The list is filled on exit."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield messages
    messages += [str(warning.message) for warning in caught if warning.category is UserWarning]


def read_file(file: Path, start: str | None, end: str | None, new_wave: bool, **reading: Any) -> pd.Series:
    return in_window(partial(read_counts, file, **reading), start, end, new_wave)


def in_window(read: Callable[[], pd.Series], start: str | None, end: str | None, new_wave: bool) -> pd.Series:
    if new_wave and start is None:
        raise InputError("--new-wave counts from --start, so give that too.")
    with collected_warnings() as messages:
        cases = read()
    cases = window(cases, start, end, new_wave=new_wave)
    # Revisions and backlogs are described later, for the window alone.
    cases.attrs["warnings"] = messages
    return cases


def account(cases: pd.Series) -> str:
    """Describe what was read, and list the warnings about it."""
    lines = []
    for heading, text in cases.attrs["reading"].items():
        lines.append(f"{heading}:".ljust(_HEADING_WIDTH) + str(text))
    for message in cases.attrs["warnings"]:
        lines.append(f"Warning: {message}")
    return "\n".join(lines)
