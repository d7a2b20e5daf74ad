"""From a file of counts, as its publisher or Excel saved it, to a cumulative series."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pandas as pd

from verhulst._mathematics import oddities
from verhulst._mathematics.errors import InputError
from verhulst._outbreak.counts.cells import Sheet, read_sheets
from verhulst._outbreak.counts.reading import Request, read_table
from verhulst._outbreak.counts.table import find_table, listing
from verhulst._outbreak.counts.vocabulary import fold
from verhulst._outbreak.windows import first_wave, window

__all__ = ["first_wave", "read_counts", "window"]


def _read_any(sheets: list[Sheet], name: str | None, request: Request) -> pd.Series:
    """The one sheet that answers the request."""
    names = listing(sheet.name for sheet in sheets if sheet.name) or "none"
    if name is not None and not (sheets := [sheet for sheet in sheets if fold(sheet.name) == fold(name)]):
        raise InputError(f"There is no sheet {name!r}. The sheets are: {names}.")
    for sheet in sheets:
        if request.region and fold(sheet.name) == fold(request.region):
            with suppress(InputError):
                return read_table(find_table(sheet), replace(request, region=None)).rename(request.region)
    found, errors = {}, []
    for sheet in sorted(sheets, key=lambda sheet: -sheet.cells.size):
        try:
            found[sheet.name] = read_table(find_table(sheet), request)
        except InputError as error:
            errors.append(InputError(f"sheet {sheet.name!r}: {error}") if len(sheets) > 1 else error)
        else:
            if len(sheets) > 1 and len(found[sheet.name]) < 4:  # a few numbers on a sheet of notes
                del found[sheet.name]
                errors.append(InputError(f"sheet {sheet.name!r}: it has fewer than four counts."))
    if len(found) > 1:
        raise InputError(f"Several sheets hold counts: {listing(found)}. Choose one with --sheet.")
    if not found:
        raise errors[0]
    cases = found.popitem()[1]
    if errors:
        cases.attrs["reading"]["other sheets"] = f"not read, such as {errors[0]}"
    return cases


def read_counts(
    path: str | Path,
    region: str | None = None,
    column: str | None = None,
    kind: str | None = None,
    *,
    where: Mapping[str, str] | None = None,
    sheet: str | None = None,
    date_column: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    duplicates: str | None = None,
) -> pd.Series:
    """Read one series of running totals from a CSV, TSV or Excel file.

    The result is in time order, with one entry for each reported date; gaps are not filled. Its index
    holds dates, or numbers where the file has none. ``attrs["reading"]`` says what was taken and left out,
    and ``attrs["warnings"]`` lists oddities. Those that changed the counts are also issued as warnings.

    :param region: A name in any column, or of a column. Case, accents and underscores do not matter.
    :param column: The column of counts, by name or by number from 1. By default, the cases.
    :param kind: ``"cumulative"`` or ``"incident"`` (per period). By default it is inferred.
    :param where: Keep only rows with these values, such as ``{"sex": "female"}``.
    :param sheet: The sheet of a workbook, if several hold counts.
    :param date_column: The column of dates, if there are several.
    :param dayfirst: Whether 01/02/2020 is in February, if the file does not show it.
    :param decimal: The decimal mark, ``"."`` or ``","``, if the file does not show it.
    :param duplicates: ``"last"`` or ``"sum"``, for a date with different counts.
    :raises InputError: If the file cannot be read, or could be read in more than one way.
    """
    choices = {"kind": ("cumulative", "incident"), "decimal": (".", ","), "duplicates": ("last", "sum")}
    for (setting, allowed), value in zip(choices.items(), (kind, decimal, duplicates), strict=True):
        if value is not None and value not in allowed:
            raise InputError(f"{setting} must be {allowed[0]!r} or {allowed[1]!r}, not {value!r}.")
    region, column = (None if name is None else str(name) for name in (region, column))
    request = Request(region, column, kind, where or {}, date_column, dayfirst, decimal, duplicates)
    file = Path(path).expanduser()
    try:
        wanted = [name for name in (region, column, date_column, *request.where.values()) if name]
        cases = _read_any(read_sheets(file, list(map(str, wanted))), sheet, request)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    for message in cases.attrs["warnings"]:
        warnings.warn(f"{file.name}: {message}", stacklevel=2)
    cases.attrs["reading"] = {"file": file.name} | cases.attrs["reading"]
    cases.attrs["warnings"] += oddities.describe(cases)
    return cases
