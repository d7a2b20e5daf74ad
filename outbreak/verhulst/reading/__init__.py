"""Read a file of counts, as its publisher or Excel saved it, into a series of running totals.

Guessing and applying are separate. `guessing.guess` makes a `Reading`, the record of every decision.
`applying.apply` carries one out, and has no word lists or thresholds. `account` puts both into words. They share
the code that turns bytes into cells (`files`), cells into a `table`, and a cell into a number or a date
(`numerals`, `dates`).
"""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from verhulst import InputError, anomalies
from verhulst.observed import UNREPORTED
from verhulst.reading import account
from verhulst.reading.applying import apply
from verhulst.reading.files import File
from verhulst.reading.guessing import guess, guess_format
from verhulst.reading.record import Reading, Request, SeveralSeries

__all__ = ["read_counts"]


@contextmanager
def _blamed_on(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(
            f"{name}: {error}"
        ) from None  # callers see the class's name, so always the plain one


def _series(file: File, reading: Reading, request: Request) -> pd.Series:
    applied = apply(file, reading)
    messages = [*reading.warnings, *applied.warnings]
    for message in messages:
        warnings.warn(f"{file.name}: {message}", stacklevel=3)  # past read_counts, to its caller
    cases = applied.cases
    cases.attrs = {
        "reading": account.of(file, reading, request, applied),
        "warnings": messages + anomalies.describe(cases),
    }
    if reading.gaps:
        cases.attrs[UNREPORTED] = list(reading.gaps)
    return cases


def read_counts(
    path: str | Path | pd.DataFrame | pd.Series,
    region: str | None = None,
    column: str | int | None = None,
    kind: str | None = None,
    *,
    where: Mapping[str, str] | None = None,
    sheet: str | None = None,
    date_column: str | int | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    duplicates: str | None = None,
    week_calendar: str | None = None,
    line_list: bool | None = None,
    drop_last: int = 0,
) -> pd.Series:
    """Read one series of running totals from a CSV, TSV or Excel file, or from a DataFrame.

    The encoding, the layout and the spelling of dates and numbers are inferred. A file that could be read in
    more than one way is refused, with a message that says what would settle it.

    Parameters
    ----------
    path : str, pathlib.Path, DataFrame or Series
        The file, whose content and not its name decides the format; or a table that is loaded already.
        That is left unchanged, and messages number its rows as lines, with the header on line 1.
    region : str, optional
        A name in any column, or of a column. Case, accents and punctuation do not matter.
        The parts of a region, such as provinces, are summed.
    column : str or int, optional
        The column of counts, by name or by number from 1. By default, the one whose name means cases.
    kind : {"cumulative", "incident"}, optional
        Whether the file has running totals, or new cases in each period, which are then added up.
        By default this is inferred from the column's name and values.
    where : mapping of str to str, optional
        Keep only the rows with these values in these columns, such as ``{"sex": "female"}``.
    sheet : str, optional
        The name of a workbook's sheet, if several hold counts.
    date_column : str or int, optional
        The column of dates, by name or by number from 1; or several, as in ``"year+week"``.
    dayfirst : bool, optional
        Whether 01/02/2020 is in February, if the file does not show it.
    decimal : {".", ","}, optional
        The decimal mark, if the file does not show it.
    duplicates : {"last", "sum", "all"}, optional
        What to do with different counts for one date: keep the last in the file, or add them.
        ``"sum"`` also takes all regions together, but never adds a total to its parts. ``"all"`` adds every row.
    week_calendar : {"mmwr", "iso"}, optional
        The calendar of numbered weeks, if the file does not show it.
    line_list : bool, optional
        Whether each row is one case, so that the rows are counted by date. By default this is inferred.
    drop_last : int
        How many periods to leave out at the end, since late reports leave the newest counts too low.

    Returns
    -------
    pandas.Series
        Running totals as floats, in time order, with one entry for each reported time; gaps are not
        filled. The index holds dates, or numbers where the file has none. ``attrs["reading"]`` says what
        was taken and left out, and which decisions were given, proved or guessed.
        ``attrs["warnings"]`` lists anomalies, such as a total that falls.
        If periods of new cases have no count, ``attrs["unreported"]`` tells `fit` and `forecast` so.

    Raises
    ------
    InputError
        If the file cannot be read, or could be read in more than one way.
        The message names the cause and the fix.

    Warns
    -----
    UserWarning
        For each anomaly that changed the counts, such as a count with no date that was left out,
        and for each choice that rests on thin evidence.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> from verhulst import read_counts
    >>> lines = [
    ...     "date,region,new_cases",
    ...     "2020-03-01,North,2",
    ...     "2020-03-01,South,1",
    ...     "2020-03-02,North,5",
    ...     "2020-03-02,South,0",
    ...     "2020-03-03,North,4",
    ... ]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder) / "counts.csv"
    ...     _ = path.write_text("\\n".join(lines))
    ...     cases = read_counts(path, region="north")
    >>> cases.tolist()
    [2.0, 7.0, 11.0]
    >>> cases.attrs["reading"]["kind"]
    'incident (by its name), added up'
    >>> cases.attrs["reading"]["rows used"]
    '3 rows, 2020-03-01 to 2020-03-03'
    """
    source = path if isinstance(path, pd.DataFrame | pd.Series) else Path(path).expanduser()
    arguments: dict[str, Any] = {
        "region": None if region is None else str(region),
        "column": None if column is None else str(column),
        "kind": kind,
        "where": where or None,
        "sheet": sheet,
        "date_column": date_column,
        "dayfirst": dayfirst,
        "decimal": decimal,
        "duplicates": duplicates,
        "week_calendar": week_calendar,
        "line_list": line_list,
    }
    given = {name: value for name, value in arguments.items() if value is not None}
    request = Request(**given, drop_last=drop_last)
    with _blamed_on(source.name if isinstance(source, Path) else type(source).__name__):
        file = File(source)
        return _series(file, guess(file, request), request)


def _all_regions(file: File, request: Request, start: Reading) -> list[str]:
    """List the regions that the user would be asked to choose from if none were named."""
    try:
        guess(file, replace(request, duplicates=None), start)  # `duplicates` could add them up
    except SeveralSeries as error:
        return error.regions
    raise InputError("It holds one series, and no regions to compare. Leave out --all-regions.")


def region_readers(
    path: Path, regions: Sequence[str], **arguments: Any
) -> dict[str, Callable[[], pd.Series]]:
    """Map each region, or all in the file if none is named, to a function that reads its series.

    The functions share one parse of the file.
    """
    request = Request(**arguments)
    with _blamed_on(path.name):
        file = File(path)
        start = guess_format(file, [*regions, *request.names])
        names = regions or _all_regions(file, request, start)

    def reader(request: Request) -> Callable[[], pd.Series]:
        return lambda: _series(file, guess(file, request, start), request)

    return {region: reader(replace(request, region=region)) for region in names}
