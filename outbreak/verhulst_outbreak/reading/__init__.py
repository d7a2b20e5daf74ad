"""From a file of counts, as its publisher or Excel saved it, to a series of running totals.

Guessing and applying are apart. `guessing.guess` makes a `Reading`, the record of every decision.
`applying.apply` carries one out, and knows no word list and no threshold. `account` puts both into words.
They share how bytes become cells (`files`), cells a `table`, and a cell a number or a date (`numerals`, `dates`).
"""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from verhulst import InputError, _oddities
from verhulst._reports import UNREPORTED
from verhulst_outbreak.reading import account
from verhulst_outbreak.reading.applying import apply
from verhulst_outbreak.reading.files import File
from verhulst_outbreak.reading.guessing import guess, guess_format
from verhulst_outbreak.reading.record import Reading, Request, SeveralSeries


@contextmanager
def _blamed_on(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(
            f"{name}: {error}"
        ) from None  # callers see the class's name, so always the plain one


def _series(file: File, reading: Reading, request: Request) -> pd.Series:
    applied = apply(file, reading)
    messages = [*reading.warnings, *applied.warnings]
    for message in messages:
        warnings.warn(f"{file.name}: {message}", stacklevel=4)  # past read_counts, to its caller
    cases = applied.cases
    cases.attrs = {
        "reading": account.of(file, reading, request, applied),
        "warnings": messages + _oddities.describe(cases),
    }
    if reading.gaps:
        cases.attrs[UNREPORTED] = list(reading.gaps)
    return cases


def read_any(source: Path | pd.DataFrame | pd.Series, **arguments: Any) -> pd.Series:
    """`verhulst.read_counts` for whatever is not a tidy file. Its docstring describes the arguments."""
    request = Request(**arguments)
    with _blamed_on(source.name if isinstance(source, Path) else type(source).__name__):
        file = File(source)
        return _series(file, guess(file, request), request)


def _all_regions(file: File, request: Request, start: Reading) -> list[str]:
    """Those among which a reading without a region would ask the user to choose."""
    try:
        guess(file, replace(request, duplicates=None), start)  # which could add them up
    except SeveralSeries as error:
        return error.regions
    raise InputError("It holds one series, and no regions to compare. Leave out --all-regions.")


def region_readers(
    path: Path, regions: Sequence[str], **arguments: Any
) -> dict[str, Callable[[], pd.Series]]:
    """For each region, or for all in the file if none is named, a function that reads it. They share one parse."""
    request = Request(**arguments)
    with _blamed_on(path.name):
        file = File(path)
        start = guess_format(file, [*regions, *request.names])
        names = regions or _all_regions(file, request, start)

    def reader(request: Request) -> Callable[[], pd.Series]:
        return lambda: _series(file, guess(file, request, start), request)

    return {region: reader(replace(request, region=region)) for region in names}
