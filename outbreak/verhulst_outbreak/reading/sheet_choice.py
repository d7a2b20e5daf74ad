"""Which sheet of a workbook is meant. The only way to tell is to try to read each."""

from collections.abc import Callable
from dataclasses import replace

from verhulst import InputError
from verhulst_outbreak.reading.ambiguity import AmbiguousError
from verhulst_outbreak.reading.cells import Sheet
from verhulst_outbreak.reading.messages import quoted_list
from verhulst_outbreak.reading.request import Request
from verhulst_outbreak.reading.series import Reading
from verhulst_outbreak.reading.vocabulary import normalize

SheetReader = Callable[[Sheet, Request], Reading]

_MIN_COUNTS = 4  # a rule of thumb: fewer are stray numbers on a sheet of notes. A message spells it out.


def _sheets_called(name: str, sheets: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if normalize(sheet.name) == normalize(name)]


def _candidates(sheets: list[Sheet], name: str | None) -> list[Sheet]:
    if name is None:
        return sheets
    matches = _sheets_called(name, sheets)
    if not matches:
        names = quoted_list(sheet.name for sheet in sheets if sheet.name) or "none"
        raise InputError(f"There is no sheet {name!r}. The sheets are: {names}.")
    return matches


def _read_region_sheet(sheets: list[Sheet], request: Request, read: SheetReader) -> Reading | None:
    """A workbook may have a sheet for each region, whose rows then do not name it."""
    if not request.region:
        return None
    for sheet in _sheets_called(request.region, sheets):
        try:
            reading = read(sheet, replace(request, region=None))
        except InputError:
            continue
        return replace(reading, cases=reading.cases.rename(request.region))
    return None


def _with_sheet_name(error: InputError, sheet: Sheet) -> InputError:
    message = f"sheet {sheet.name!r}: {error}"
    if isinstance(error, AmbiguousError):
        return AmbiguousError(message, argument=error.argument, regions=error.regions)
    return InputError(message)


def _read_only_sheet_with_counts(sheets: list[Sheet], request: Request, read: SheetReader) -> Reading:
    readings: dict[str, Reading] = {}
    errors = []
    # Largest first, since its refusal is the one most likely to help.
    for sheet in sorted(sheets, key=lambda sheet: sheet.cells.size, reverse=True):
        try:
            reading = read(sheet, request)
            if len(reading.cases) < _MIN_COUNTS:
                raise InputError("it has fewer than four counts.")
        except InputError as error:
            errors.append(_with_sheet_name(error, sheet))
        else:
            readings[sheet.name] = reading

    if not readings:
        raise errors[0]
    if len(readings) > 1:
        raise AmbiguousError(
            f"Several sheets hold counts: {quoted_list(readings)}. Choose one with --sheet.",
            argument="sheet",
            regions=[sheet.name for sheet in sheets if sheet.name in readings],
        )
    (reading,) = readings.values()
    if errors:
        reading.account["other sheets"] = f"not read, such as {errors[0]}"
    return reading


def read_best_sheet(sheets: list[Sheet], request: Request, read: SheetReader) -> Reading:
    """Apply `read` to the sheet asked for, or the region's own, or the only one that has counts."""
    sheets = _candidates(sheets, request.sheet)
    regional = _read_region_sheet(sheets, request, read)
    if regional is not None:
        return regional
    if len(sheets) == 1:
        return read(sheets[0], request)
    return _read_only_sheet_with_counts(sheets, request, read)
