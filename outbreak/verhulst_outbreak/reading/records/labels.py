"""The labels of the records, which tell apart several series with the same times."""

import numpy as np
import pandas as pd

from verhulst.series import elapsed
from verhulst_outbreak.reading.ambiguity import AmbiguousError
from verhulst_outbreak.reading.messages import quoted_list
from verhulst_outbreak.reading.numerals import is_blank
from verhulst_outbreak.reading.request import Request
from verhulst_outbreak.reading.table import CellType, Table

# A rule of thumb. In two full series, half of the records repeat a time; a few repeats are only mistakes.
_SEVERAL_SERIES_REPEAT_SHARE = 0.3
_MIN_STEPS, _MAX_BREAK = 4, 2  # more rules of thumb: for a series to be unbroken, in usual steps

_MAX_REGIONS_LISTED = 5
_NAMIBIA = "NA"  # a country's code, though among counts it is a blank


def has_several_series(frame: pd.DataFrame) -> bool:
    return bool(frame["time"].duplicated().mean() > _SEVERAL_SERIES_REPEAT_SHARE)


def _splits_times(frame: pd.DataFrame, column: int) -> bool:
    """Whether a label tells apart the records of one time."""
    n_told_apart = frame["time"].duplicated().sum() - frame.duplicated(["time", column]).sum()
    return bool(n_told_apart > _SEVERAL_SERIES_REPEAT_SHARE * len(frame))


def read_labels(table: Table, column: int, rows: np.ndarray) -> np.ndarray:
    """Each row's label in one column, or an empty string if it has none."""
    codes, texts = table.factorize(column, rows)
    labels = ["" if is_blank(text) and text != _NAMIBIA else text for text in texts]
    return np.array(labels, dtype=object)[codes]


def _has_blanks(frame: pd.DataFrame, column: int) -> bool:
    return bool((frame[column] == "").any())


def _region_is_settled(table: Table, request: Request) -> bool:
    if request.region is not None or request.adds_rows:
        return True
    filtered = [table.find_column(name, argument="where") for name in request.where]
    return any("place" in table.meanings(column) for column in filtered)


def _is_one_unbroken_series(frame: pd.DataFrame) -> bool:
    """One record for each time, with no long break in which one series could end and another begin."""
    times = pd.Index(frame["time"]).sort_values()
    steps = np.diff(elapsed(times, times[0]))
    return len(steps) >= _MIN_STEPS and steps.min() > 0 and steps.max() <= _MAX_BREAK * np.median(steps)


def telling_labels(table: Table, label_columns: list[int], frame: pd.DataFrame) -> list[int]:
    """Those that name a series. A label that changes within a series, such as "provisional", only describes."""
    if not frame["time"].duplicated().any():
        return label_columns
    kept = list(label_columns)
    n_repeats = frame.duplicated(["time", *kept]).sum()
    # If two would do, the one that is no place and has fewer values goes first.
    for column in sorted(label_columns, key=lambda column: frame[column].nunique()):
        others = [other for other in kept if other != column]
        if "place" in table.meanings(column) or not others:
            continue
        changes_within_series = frame.groupby(others)[column].nunique().max() > 1
        if changes_within_series and frame.duplicated(["time", *others]).sum() == n_repeats:
            kept = others
    return kept


def require_one_region(
    table: Table, label_columns: list[int], frame: pd.DataFrame, request: Request
) -> list[str]:
    """Regions are not added up unless the caller asks for it. Returns warnings."""
    if _region_is_settled(table, request):
        return []
    # The countries make a better message than the provinces, which are often blank.
    for column in sorted(label_columns, key=lambda column: _has_blanks(frame, column)):
        names = [name for name in frame[column].unique() if name]
        if len(names) < 2:
            continue
        holds = f"{table.title(column)!r} holds {quoted_list(names, _MAX_REGIONS_LISTED)}"
        if "place" in table.meanings(column):
            if _is_one_unbroken_series(frame):
                return [f"{holds}, but each date has one row. They are read as one series."]
            cure = "Choose one with --region"
            if frame["time"].duplicated().any():
                cure += ", or take them all together with --duplicates sum"
            raise AmbiguousError(f"{holds}. {cure}.", argument="region", regions=names)
        if table.column_types[column] is CellType.TEXT and _splits_times(frame, column):
            raise AmbiguousError(
                f"{holds}. Choose one with --region. If they are separate groups of people, --duplicates sum "
                "takes them all together.",
                argument="region",
                regions=names,
            )
    return []


def coarse_to_fine(table: Table, label_columns: list[int], frame: pd.DataFrame) -> list[int]:
    """Names before codes; then a column with blanks, which may mark totals; then the fewest labels."""
    # Sorting is stable, so the last sort counts most.
    columns = sorted(label_columns, key=lambda column: frame[column].nunique())
    columns.sort(key=lambda column: not _has_blanks(frame, column))
    columns.sort(key=lambda column: table.column_types[column] is not CellType.TEXT)
    return columns
