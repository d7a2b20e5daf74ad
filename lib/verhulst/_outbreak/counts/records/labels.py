"""The labels of the records, which tell apart several series with the same times."""

import numpy as np
import pandas as pd

from verhulst._outbreak.counts.ambiguity import AmbiguousError
from verhulst._outbreak.counts.messages import quoted_list
from verhulst._outbreak.counts.numerals import is_blank
from verhulst._outbreak.counts.request import Request
from verhulst._outbreak.counts.table import CellType, Table

# A rule of thumb. In two full series, half of the records repeat a time; a few repeats are only mistakes.
_SEVERAL_SERIES_REPEAT_SHARE = 0.3

_MAX_REGIONS_LISTED = 5
_NAMIBIA = "NA"  # a country's code, though among counts it is a blank


def has_several_series(frame: pd.DataFrame) -> bool:
    return bool(frame["time"].duplicated().mean() > _SEVERAL_SERIES_REPEAT_SHARE)


def read_labels(table: Table, column: int, rows: np.ndarray) -> np.ndarray:
    """Each row's label in one column, or an empty string if it has none."""
    codes, texts = table.factorize(column, rows)
    labels = ["" if is_blank(text) and text != _NAMIBIA else text for text in texts]
    return np.array(labels, dtype=object)[codes]


def _has_blanks(frame: pd.DataFrame, column: int) -> bool:
    return bool((frame[column] == "").any())


def _region_is_settled(table: Table, request: Request) -> bool:
    if request.region is not None or request.duplicates == "sum":
        return True
    filtered = [table.find_column(name, argument="where") for name in request.where]
    return any("place" in table.meanings(column) for column in filtered)


def require_one_region(table: Table, label_columns: list[int], frame: pd.DataFrame, request: Request) -> None:
    """Regions are not added up unless the caller asks for it."""
    if _region_is_settled(table, request):
        return
    # The countries make a better message than the provinces, which are often blank.
    for column in sorted(label_columns, key=lambda column: _has_blanks(frame, column)):
        names = [name for name in frame[column].unique() if name]
        if len(names) < 2:
            continue
        is_text = table.column_types[column] is CellType.TEXT
        if "place" in table.meanings(column) or (is_text and has_several_series(frame)):
            raise AmbiguousError(
                f"{table.title(column)!r} holds {quoted_list(names, _MAX_REGIONS_LISTED)}. "
                "Choose one with --region, or add all with --duplicates sum.",
                argument="region",
            )


def coarse_to_fine(table: Table, label_columns: list[int], frame: pd.DataFrame) -> list[int]:
    """Names before codes; then a column with blanks, which may mark totals; then the fewest labels."""
    # Sorting is stable, so the last sort counts most.
    columns = sorted(label_columns, key=lambda column: frame[column].nunique())
    columns.sort(key=lambda column: not _has_blanks(frame, column))
    columns.sort(key=lambda column: table.column_types[column] is not CellType.TEXT)
    return columns
