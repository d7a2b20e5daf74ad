"""From a file of counts to a series of running totals, and windows on it."""

import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from verhulst import InputError, _oddities, _released
from verhulst._account import GIVEN, GUESSED, PROVED, how_decided, is_respelling, look_alike, quoted_list
from verhulst._arrays import Array
from verhulst.series import ROUNDING, describe_step, label, matching, span

__all__ = ["first_wave", "read_counts", "window"]

# The two layouts in data/counts/.
_DATE = "(?:19|20)[0-9]{2}-[0-9]{2}-[0-9]{2}"
_NAME = r'[^\W\d][^,"\n\0]*(?<!\s)'
_COUNT = "(?:0|[1-9][0-9]{0,9})"
_TIDY = re.compile(
    f"date,cases\n(?:{_DATE},{_COUNT}\n)++|date,region,cases,deaths\n(?:{_DATE},{_NAME},{_COUNT},{_COUNT}?\n)++"
)
_LARGEST_TIDY = 10**6  # bytes. A publisher's large file is not worth reading twice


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

    A tidy file, like those in ``data/counts/``, is read as it stands. In any other, the encoding, the layout and
    the spelling of dates and numbers are inferred. A file that could be read in more than one way is refused,
    with a message that says what would settle it.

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
        ``attrs["warnings"]`` lists oddities, such as a total that falls.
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
    source = path if isinstance(path, pd.DataFrame | pd.Series) else Path(path).expanduser()
    region = None if region is None else str(region)
    column = None if column is None else str(column)
    options = {
        "where": where or None,
        "sheet": sheet,
        "date_column": date_column,
        "dayfirst": dayfirst,
        "decimal": decimal,
        "duplicates": duplicates,
        "week_calendar": week_calendar,
        "line_list": line_list,
    }
    given = {name: value for name, value in options.items() if value is not None}
    if isinstance(source, Path) and not given and drop_last == 0:
        cases = _read_tidy(source, region, column, kind)
        if cases is not None:
            return cases
    read_any = _released.look_up("read_any")
    return read_any(source, region=region, column=column, kind=kind, drop_last=drop_last, **given)


def _tidy_table(file: Path) -> pd.DataFrame | None:
    try:
        # Anything but a regular file, such as a pipe, can be read only once.
        if file.suffix != ".csv" or not file.is_file() or file.stat().st_size > _LARGEST_TIDY:
            return None
        text = file.read_text("utf-8")
        if not _TIDY.fullmatch(text):
            return None
        table = pd.read_csv(io.StringIO(text), dtype={"region": str}, keep_default_na=False, na_values=[""])
        dates = pd.to_datetime(table.pop("date"), format="%Y-%m-%d")
        return table.set_index(dates.dt.as_unit("us"))  # the same unit in every version of pandas
    except (OSError, ValueError):  # the general reader says what is wrong
        return None


def _read_tidy(file: Path, region: str | None, asked: str | None, kind: str | None) -> pd.Series | None:
    """Daily totals from a file like the project's own, or None if anything would have to be guessed."""
    table, column = _tidy_table(file), asked or "cases"
    if table is None or column not in table.columns.drop("region", errors="ignore"):
        return None
    if kind not in (None, "cumulative") or ("region" in table) != (region is not None):
        return None
    rows = table if region is None else table[table["region"] == region]
    # A name that never shares a date with this one may be the same place, respelt.
    if region is not None and set(table["region"][table.index.isin(rows.index)]) != set(table["region"]):
        return None

    others = [] if region is None else [name for name in table["region"].unique() if name != region]
    alike = [name for name in others if look_alike(str(region), name)]
    if any(is_respelling(str(region), name) for name in alike):
        return None

    cases = rows[column].astype(float).rename(region or column)
    totals = cases.to_numpy()
    is_in_order = cases.index.is_monotonic_increasing and cases.index.is_unique
    step = describe_step(cases.index)
    if not (is_in_order and "daily" in step and _rise_like_totals(totals)):
        return None
    if kind is None and _oddities.could_be_rising_new_cases(totals):
        return None

    evidence = "they never fall" if cases.is_monotonic_increasing else "they rarely fall"
    n_others = len(table) - len(rows)
    among = f" (among them {quoted_list(alike, 3)})" if alike else ""
    has_choice = "deaths" in table and table["deaths"].notna().any()
    bases = {"format": PROVED, "time": PROVED} | ({"region": GIVEN} if region else {})
    bases |= {
        "column": GIVEN if asked else GUESSED if has_choice else PROVED,
        "kind": GIVEN if kind else PROVED,
    }
    flags = [
        "--date-column",
        "date",
        *(["--region", region] if region else []),
        "--column",
        column,
        "--cumulative",
    ]
    account = {
        "file": file.name,
        "format": "utf-8 text, separated by commas",
        **({"region": f"{region}, in region"} if region else {}),
        "column": column,
        "time": "date (dates)",
        "kind": f"cumulative ({'as you said' if kind else evidence})",
        "step": step,
        "rows used": f"{len(rows):,} rows, {span(cases.index)}",
        "rows left out": f"{n_others:,} not asked for{among}" if n_others else "none",
        **how_decided(bases, flags),
    }
    cases.attrs = {"reading": account, "warnings": _oddities.describe(cases)}
    return cases


def _rise_like_totals(values: Array) -> bool:
    """They have no blank, and fall rarely, never far, and not at the end."""
    steps = np.diff(values)
    falls_rarely = np.count_nonzero(steps < 0) <= _oddities.RARE_FALL_SHARE * np.count_nonzero(steps)
    stays_high = (values >= _oddities.LEAST_FINAL_LEVEL * np.maximum.accumulate(values)).all()
    return bool(falls_rarely and stays_high and steps[-1] >= 0 and values[-1] > 0)


def window(cases: pd.Series, start: Any = None, end: Any = None, new_wave: bool = False) -> pd.Series:
    """The counts from `start` to `end`, both included.

    Parameters
    ----------
    cases : Series
        Running totals, in time order.
    start, end : str, date or number, optional
        The first and the last time to keep. By default, those of the data.
    new_wave : bool
        Subtract the total before `start`, so that a later wave can be fitted alone.

    Returns
    -------
    Series
        The totals in the window.

    Raises
    ------
    InputError
        If the window holds no counts.

    Examples
    --------
    >>> import pandas as pd
    >>> from verhulst.counts import window
    >>> cases = pd.Series([10, 30, 70, 90], pd.date_range("2020-03-01", periods=4))
    >>> window(cases, start="2020-03-03").tolist()
    [70, 90]
    >>> window(cases, start="2020-03-03", new_wave=True).tolist()
    [40, 60]
    """
    inside = np.ones(len(cases), dtype=bool)
    asked = []
    if start is not None:
        first = matching(start, cases.index)[0]
        inside &= cases.index >= first
        asked.append(f"from {label(first)}")
    if end is not None:
        last = matching(end, cases.index)[0]
        inside &= cases.index <= last
        asked.append(f"to {label(last)}")
    if not inside.any():
        held = f"run from {span(cases.index)}" if len(cases) else "are empty"
        raise InputError(f"The window {' '.join(asked)} lies outside the data, which {held}.")

    kept = cases[inside]
    earlier = cases.iloc[: inside.argmax()]
    note = f"{len(kept):,} of {len(cases):,} counts, {span(kept.index)}"
    if new_wave and len(earlier):
        kept = (kept - earlier.iloc[-1]).clip(lower=0)
        note += f", less the {earlier.iloc[-1]:,.10g} cases before"
    if "reading" in cases.attrs and not inside.all():
        account = cases.attrs["reading"] | {"window": note}
        kept.attrs = cases.attrs | {"reading": account}
    return kept


def first_wave(cases: pd.Series, half_width: int = 28, least_peak: float = 100) -> pd.Series:
    """Daily totals up to the end of their first wave, by the weekly mean of the new cases.

    The wave peaks on the first day that is the highest within `half_width` days either side and has at least
    `least_peak` cases. It ends on the first later day that is the lowest within as many, or with the data.

    Parameters
    ----------
    cases : Series
        Running totals, one a day.
    half_width : int
        How many days on either side a peak must top, and a trough lie under.
    least_peak : float
        The fewest new cases a day that count as a peak.

    Returns
    -------
    Series
        The totals from the first day to the trough.

    Raises
    ------
    InputError
        If the new cases never reach `least_peak`.

    Examples
    --------
    Waves that peak on days 40 and 120 have their trough on day 80.

    >>> import numpy as np, pandas as pd
    >>> from verhulst.counts import first_wave
    >>> new = pd.Series(200 - 200 * np.cos(2 * np.pi * np.arange(160) / 80))
    >>> int(first_wave(new.cumsum()).index[-1])
    80
    """
    weekly_mean = cases.diff().rolling(7, center=True).mean()
    around = weekly_mean.rolling(2 * half_width + 1, center=True, min_periods=1)
    # Weeks often tie, and rounding error must not choose between them.
    slack = ROUNDING * cases.abs().cummax()
    is_highest = weekly_mean + slack >= around.max()
    is_lowest = weekly_mean - slack <= around.min()

    peaks = cases.index[is_highest & (weekly_mean + slack >= least_peak)]
    if peaks.empty:
        raise InputError(f"{cases.name} never reaches {least_peak:g} new cases a day. Ask for a lower peak.")
    troughs = cases.index[is_lowest & (cases.index > peaks[0])]
    return cases.loc[: troughs[0]] if len(troughs) else cases
