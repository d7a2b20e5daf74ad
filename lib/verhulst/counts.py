"""From a file of counts to a cumulative series."""

from difflib import get_close_matches
from pathlib import Path

import pandas as pd

from verhulst._errors import InputError
from verhulst._series import checked, window

__all__ = ["read_counts", "window"]


def read_counts(path: str | Path, region: str | None = None, column: str | None = None) -> pd.Series:
    """One region's running totals from a CSV file of ``date,region,cases,deaths``."""
    column = column or "cases"
    try:
        table = pd.read_csv(path, keep_default_na=False, na_values=[""], dtype={"region": str})
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {error}") from None
    if missing := {"date", "region", column} - set(table.columns):
        raise InputError(f"{path} has no column {sorted(missing)[0]!r}.")
    regions = list(table["region"].dropna().unique())
    if region not in regions:
        nearest = get_close_matches(str(region), regions, cutoff=0)
        raise InputError(f"{path} has no region {region!r}. The nearest are: {', '.join(nearest)}.")
    return checked(table[table["region"] == region].set_index("date")[column].rename(region))
