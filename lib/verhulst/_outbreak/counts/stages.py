"""The line of stages. The first two run once for a file, and the rest once for each sheet tried."""

from pathlib import Path

import pandas as pd

from verhulst._outbreak.counts.cells import Sheet, read_frame, split_into_cells
from verhulst._outbreak.counts.file import read_file
from verhulst._outbreak.counts.kind import classify
from verhulst._outbreak.counts.records import read_records
from verhulst._outbreak.counts.request import Request
from verhulst._outbreak.counts.selection import select
from verhulst._outbreak.counts.series import Reading, build_series
from verhulst._outbreak.counts.sheet_choice import read_best_sheet
from verhulst._outbreak.counts.table import find_table
from verhulst._outbreak.counts.times import read_times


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
