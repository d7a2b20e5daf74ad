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
"""

import warnings
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from verhulst._mathematics import oddities
from verhulst._mathematics.errors import InputError
from verhulst._mathematics.reports import UNREPORTED
from verhulst._outbreak.counts.request import Request
from verhulst._outbreak.counts.stages import read_source
from verhulst._outbreak.windows import first_wave, window

__all__ = ["first_wave", "read_counts", "window"]


def read_counts(
    path: str | Path | pd.DataFrame | pd.Series,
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
    week_calendar: str | None = None,
    line_list: bool | None = None,
    drop_last: int = 0,
) -> pd.Series:
    """Read one series of running totals from a CSV, TSV or Excel file, or from a DataFrame.

    The encoding, the layout and the spelling of dates and numbers are inferred. A file that could be read
    in more than one way is refused, with a message that says what would settle it.

    Parameters
    ----------
    path : str, pathlib.Path, DataFrame or Series
        The file, whose content and not its name decides the format; or a table that is loaded already.
        That is left unchanged, and messages number its rows as lines, with the header on line 1.
    region : str, optional
        A name in any column, or of a column. Case, accents and punctuation do not matter.
        The parts of a region, such as provinces, are summed.
    column : str, optional
        The column of counts, by name or by number from 1. By default, the one whose name means cases.
    kind : {"cumulative", "incident"}, optional
        Whether the file has running totals, or new cases in each period, which are then added up.
        By default this is inferred from the column's name and values.
    where : mapping of str to str, optional
        Keep only the rows with these values in these columns, such as ``{"sex": "female"}``.
    sheet : str, optional
        The name of a workbook's sheet, if several hold counts.
    date_column : str, optional
        The column of dates, by name or by number from 1, if there are several.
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
        was taken and left out, and ``attrs["warnings"]`` lists oddities, such as a total that falls.
        If periods of new cases have no count, ``attrs["unreported"]`` tells `fit` and `forecast` so.

    Raises
    ------
    InputError
        If the file cannot be read, or could be read in more than one way.
        The message names the cause and the cure.

    Warns
    -----
    UserWarning
        For each oddity that changed the counts, such as a count with no date that was left out,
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
    request = Request(
        region=None if region is None else str(region),
        column=None if column is None else str(column),
        kind=kind,
        where=where or {},
        sheet=sheet,
        date_column=date_column,
        dayfirst=dayfirst,
        decimal=decimal,
        duplicates=duplicates,
        week_calendar=week_calendar,
        line_list=line_list,
        drop_last=drop_last,
    )
    source = path if isinstance(path, pd.DataFrame | pd.Series) else Path(path).expanduser()
    name = source.name if isinstance(source, Path) else type(source).__name__
    try:
        reading = read_source(source, request)
    except InputError as error:
        # Always the plain class: callers see its name, and the subclasses are internal.
        raise InputError(f"{name}: {error}") from None

    for message in reading.warnings:
        warnings.warn(f"{name}: {message}", stacklevel=2)
    cases = reading.cases
    cases.attrs = {
        "reading": {"file": name} | reading.account,
        "warnings": reading.warnings + oddities.describe(cases),
    }
    if reading.gaps:
        cases.attrs[UNREPORTED] = [gap.as_pair() for gap in reading.gaps]
    return cases
