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
from pathlib import Path
from typing import Any

import pandas as pd

from verhulst import InputError, _oddities
from verhulst._reports import UNREPORTED
from verhulst_outbreak.reading.request import Request
from verhulst_outbreak.reading.stages import read_source


def read_any(source: Path | pd.DataFrame | pd.Series, **arguments: Any) -> pd.Series:
    """`verhulst.read_counts` for whatever is not a tidy file. Its docstring describes the arguments."""
    request = Request(**arguments)
    name = source.name if isinstance(source, Path) else type(source).__name__
    try:
        reading = read_source(source, request)
    except InputError as error:
        # Always the plain class: callers see its name, and the subclasses are internal.
        raise InputError(f"{name}: {error}") from None

    for message in reading.warnings:
        warnings.warn(f"{name}: {message}", stacklevel=3)  # past read_counts, to its caller
    cases = reading.cases
    cases.attrs = {
        "reading": {"file": name} | reading.account,
        "warnings": reading.warnings + _oddities.describe(cases),
    }
    if reading.gaps:
        cases.attrs[UNREPORTED] = [gap.as_pair() for gap in reading.gaps]
    return cases
