"""From a file of counts, as its publisher or Excel saved it, to a series of running totals.

The reader is a line of stages, which `stages` runs in order. Each has one entry function, which takes
the result of the stage before and, if it needs it, the caller's `Request`.

=  ===========  ==================  ===================  ============================================
#  Module       Entry function      Result               What it settles
=  ===========  ==================  ===================  ============================================
1  `file`       `read_file`         `FileContent`        Text or a workbook
2  `cells`      `split_into_cells`  `Sheet` (a list)     The encoding and the separator
3  `table`      `find_table`        `Table`              The header; long or wide
4  `selection`  `select`            `Selection`          The role of each column; the rows asked for
5  `times`      `read_times`        `TimedSelection`     Dates, weeks, months or plain numbers
6  `records`    `read_records`      `Records`            The counts, or the rows counted
7  `kind`       `classify`          `ClassifiedRecords`  Running totals or new cases
8  `series`     `build_series`      `Reading`            One total for each time; the account
=  ===========  ==================  ===================  ============================================

For a workbook, `sheet_choice` tries stages 3 to 8 on each sheet. A stage imports only earlier stages
and these helpers, which know nothing of any stage:

- `dates` and `numerals`: how dates and numbers are spelled;
- `vocabulary`, with its `word_lists`: what a name means; and `measures`: which name means cases;
- `request`: the caller's arguments; `ambiguity`: the refusals that one of them would settle;
- `messages`: lists of names for a refusal.

A new layout of table is recognised in `table` or `selection`, and made into records in `records.layouts`.
A new spelling of dates goes in `dates.formats`, and a new language in `word_lists`.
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
from verhulst_outbreak.reading.ambiguity import AmbiguousError
from verhulst_outbreak.reading.request import Request
from verhulst_outbreak.reading.series import Reading
from verhulst_outbreak.reading.stages import opened


@contextmanager
def _blamed_on(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        # Always the plain class: callers see its name, and the subclasses are internal.
        raise InputError(f"{name}: {error}") from None


def _series(reading: Reading, name: str) -> pd.Series:
    for message in reading.warnings:
        warnings.warn(f"{name}: {message}", stacklevel=4)  # past read_counts, to its caller
    cases = reading.cases
    cases.attrs = {
        "reading": {"file": name} | reading.account,
        "warnings": reading.warnings + _oddities.describe(cases),
    }
    if reading.gaps:
        cases.attrs[UNREPORTED] = [gap.as_pair() for gap in reading.gaps]
    return cases


def read_any(source: Path | pd.DataFrame | pd.Series, **arguments: Any) -> pd.Series:
    """`verhulst.read_counts` for whatever is not a tidy file. Its docstring describes the arguments."""
    request = Request(**arguments)
    name = source.name if isinstance(source, Path) else type(source).__name__
    with _blamed_on(name):
        reading = opened(source, request)(request)
    return _series(reading, name)


def _all_regions(read: Callable[[Request], Reading], request: Request) -> list[str]:
    """Those among which a reading without a region would ask the user to choose."""
    try:
        read(replace(request, duplicates=None))  # which could add them up
    except AmbiguousError as error:
        if not error.regions:
            raise
        return error.regions
    raise InputError("It holds one series, and no regions to compare. Leave out --all-regions.")


def region_readers(
    file: Path, regions: Sequence[str], **arguments: Any
) -> dict[str, Callable[[], pd.Series]]:
    """For each region, or for all in the file if none is named, a function that reads it. They share one parse."""
    request = Request(**arguments)
    with _blamed_on(file.name):
        read = opened(file, replace(request, region=max(regions, key=_foreign_letters, default=None)))
        names = regions or _all_regions(read, request)

    def reader(region: str) -> Callable[[], pd.Series]:
        return lambda: _series(read(replace(request, region=region)), file.name)

    return {region: reader(region) for region in names}


def _foreign_letters(name: str) -> int:
    """The name with the most says the most about a file's code page."""
    return sum(not letter.isascii() for letter in name)
