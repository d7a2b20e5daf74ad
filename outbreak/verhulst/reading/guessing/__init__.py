"""Fill in a `Reading`. Each step looks at what the reading gives so far, and adds its decisions to it.

Names suggest a choice, and arithmetic on the cells confirms it. If neither settles it, the file is refused, with
the flag that would. The shares and sizes in these modules are rules of thumb, chosen by trial on publishers' files.
"""

from dataclasses import replace

from verhulst import InputError
from verhulst.reading.applying import USED, added_up, apply, records_of
from verhulst.reading.files import File
from verhulst.reading.guessing import counts, ends, gaps, kind, line_list, parts, rows, times
from verhulst.reading.guessing.columns import columns_of
from verhulst.reading.guessing.layout import guess_format, guess_header
from verhulst.reading.guessing.time_columns import guess_time_columns
from verhulst.reading.guessing.vocabulary import means_cases, measure, normalize
from verhulst.reading.names import quoted_list
from verhulst.reading.record import GIVEN, PROVED, Decision, Reading, Request, SeveralSeries

_UNSAVED = "The workbook has formulas with no stored values. Open it in Excel or LibreOffice, and save it."


def _guess_sheet(file: File, request: Request, reading: Reading) -> Reading:
    reading = guess_header(file, reading)
    columns = columns_of(file, reading)
    reading = guess_time_columns(columns, request, reading)
    labels, candidates = columns.roles(reading.time)
    reading = replace(reading, labels=labels, drop_last=request.drop_last, adds_repeats=request.adds_rows)

    reading, candidates = rows.guess_rows(columns, request, reading, candidates)
    reading = line_list.guess_line_list(columns, request, reading, candidates)
    if reading.line_list:
        reading = times.guess_spelling(columns, request, reading)
        reading, records = line_list.guess_step(columns, reading)
    else:
        reading, measures = rows.guess_measure(columns, request, reading)
        reading = times.guess_spelling(columns, request, reading)
        reading = counts.guess_column(columns, request, reading, candidates, measures)
        reading = counts.guess_numbers(columns, request, reading)
        reading = ends.guess_releases(columns, request, reading)
        records = records_of(columns.table, reading)
        reading = ends.guess_last_finished(columns, request, reading, records[records["fate"] == USED])
        if reading.last_finished is not None:
            records = records_of(columns.table, reading)
        used = records[records["fate"] == USED]
        reading, titles = parts.series_labels(columns, request, reading, used)
        reading = kind.guess_kind(columns, request, reading, candidates, used, list(titles))
        reading = parts.guess_parts(columns, request, reading, used, titles)

    values, _ = added_up(records, reading)
    reading = kind.guess_repairs(reading, values)
    return replace(gaps.guess_gaps(reading, records, values), name=request.region or reading.name)


def _guess_among_sheets(file: File, request: Request, start: Reading) -> Reading:
    """Guess a reading of the sheet asked for, the sheet named after the region, or the only sheet with counts.

    To tell which sheets have counts, each must be tried.
    """

    def on(sheet: str, basis: str, request: Request = request) -> Reading:
        return _guess_sheet(
            file, request, start.decided("sheet", Decision(basis, "", ("--sheet", sheet)), sheet=sheet)
        )

    sizes = {sheet.name: sheet.cells.size for sheet in file.sheets(start.encoding, start.separator)}
    sheets = [name for name in sizes if request.sheet is None or normalize(name) == normalize(request.sheet)]
    if not sheets:
        raise InputError(
            f"There is no sheet {request.sheet!r}. The sheets are: {quoted_list(filter(None, sizes)) or 'none'}."
        )
    for sheet in sheets:
        if request.region and normalize(sheet) == normalize(request.region):
            try:
                own = on(sheet, GIVEN, replace(request, region=None))  # its rows need not name the region
                apply(file, own)
                return own.decided(
                    "region", Decision(GIVEN, "", ("--region", request.region)), name=request.region
                )
            except InputError:
                continue
    if len(sizes) == 1:
        return _guess_sheet(file, request, replace(start, sheet=sheets[0]))
    if len(sheets) == 1:
        return on(sheets[0], GIVEN)

    readings, errors = {}, {}
    for sheet in sorted(sheets, key=lambda name: -sizes[name]):  # the largest one's refusal helps most
        try:
            reading = on(sheet, PROVED)
            if len(apply(file, reading).cases) < 4:
                raise InputError("it has fewer than four counts.")
            readings[sheet] = reading
        except InputError as error:
            error.args = (f"sheet {sheet!r}: {error}",)
            errors[sheet] = error
    if not readings:
        raise next(iter(errors.values()))
    if len(readings) > 1:
        several = [sheet for sheet in sheets if sheet in readings]
        raise SeveralSeries(
            f"Several sheets hold counts: {quoted_list(several)}. Choose one with --sheet.", several
        )
    (reading,) = readings.values()
    if {measure(reading.sheet), measure(reading.name)} & {
        "deaths",
        "other",
    }:  # which may not stand in for cases
        for other in file.sheets(start.encoding, start.separator):
            has_cases = any(map(means_cases, [other.name, *other.cells[0]])) and len(other.cells) > 4
            if has_cases and other.name in errors:
                raise errors[other.name]
    reason = f"not read, such as {next(iter(errors.values()))}"
    return reading.decided("sheet", reading.decisions["sheet"]._replace(reason=reason))


def guess(file: File, request: Request, start: Reading | None = None) -> Reading:
    """Decide how to read a file. `start` is what `guess_format` gave for it, if that is known already."""
    try:
        reading = _guess_among_sheets(file, request, start or guess_format(file, request.names))
    except InputError as error:
        if file.has_unsaved_formulas():  # whose columns seem empty
            error.args = (_UNSAVED if "--line-list" in str(error) else f"{error} {_UNSAVED}",)
        raise
    return reading.warned(_UNSAVED) if file.has_unsaved_formulas() else reading
