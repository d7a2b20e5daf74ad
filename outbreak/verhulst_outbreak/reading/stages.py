"""The line of stages. The first two run once for a file, and the rest once for each sheet tried."""

from collections.abc import Callable
from functools import cache, partial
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
from verhulst_outbreak.reading.table import Table, find_table
from verhulst_outbreak.reading.times import read_times


def opened(source: Path | pd.DataFrame | pd.Series, request: Request) -> Callable[[Request], Reading]:
    """A function that reads any number of series, from one parse of the source."""
    sheets = (
        split_into_cells(read_file(source), request) if isinstance(source, Path) else [read_frame(source)]
    )
    table_of = cache(find_table)
    return partial(read_best_sheet, sheets, read=partial(read_sheet, table_of=table_of))


def read_sheet(sheet: Sheet, request: Request, table_of: Callable[[Sheet], Table] = find_table) -> Reading:
    selection = select(table_of(sheet), request)
    timed = read_times(selection, request)
    records = read_records(timed, request)
    classified = classify(records, request)
    return build_series(classified, request)
