"""The line of stages. The first two run once for a file, and the rest once for each sheet tried."""

from pathlib import Path

import pandas as pd

from verhulst_outbreak.reading.cells import Sheet, read_frame, split_into_cells
from verhulst_outbreak.reading.file import read_file
from verhulst_outbreak.reading.kind import classify
from verhulst_outbreak.reading.records import read_records
from verhulst_outbreak.reading.request import Request
from verhulst_outbreak.reading.selection import select
from verhulst_outbreak.reading.series import Reading, build_series
from verhulst_outbreak.reading.sheet_choice import read_best_sheet
from verhulst_outbreak.reading.table import find_table
from verhulst_outbreak.reading.times import read_times


def read_source(source: Path | pd.DataFrame | pd.Series, request: Request) -> Reading:
    if isinstance(source, Path):
        content = read_file(source)
        sheets = split_into_cells(content, request)
    else:
        sheets = [read_frame(source)]
    return read_best_sheet(sheets, request, read_sheet)


def read_sheet(sheet: Sheet, request: Request) -> Reading:
    table = find_table(sheet)
    selection = select(table, request)
    timed = read_times(selection, request)
    records = read_records(timed, request)
    classified = classify(records, request)
    return build_series(classified, request)
