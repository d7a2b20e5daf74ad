"""What a series counts or measures, and in what unit of time, so that words and axes can call it that."""

from dataclasses import dataclass

import pandas as pd

from verhulst import _released
from verhulst._reports import reporting_step

_DATED_UNITS = {"year": 365.25, "month": 365.25 / 12}  # in days
_NEARLY = 0.9  # February is a month too


@dataclass(frozen=True)
class Subject:
    name: str = "cases"  # or "deaths", or else the column's own
    is_epidemic: bool = True
    is_measured: bool = False  # a size or a share, to which nothing that was learnt from counts applies
    time_name: str = "time"  # of a column of numbers
    time_unit: str = "unit of time"
    days_per_unit: float = 1.0

    @property
    def is_people(self) -> bool:
        """Whether the name is a plural that reads well after "new"."""
        return self.name in ("cases", "deaths")

    @property
    def new(self) -> str:
        return f"new {self.name}" if self.is_people else f"increase in {self.name}"

    @property
    def total(self) -> str:
        return f"total {self.name}" if self.is_people else self.name


def subject_of(cases: pd.Series) -> Subject:
    """From the account of what was read. A series made by hand holds cases, unless its names say otherwise."""
    if isinstance(cases.index, pd.DatetimeIndex):
        step = reporting_step(cases) if len(cases) > 1 else 1
        units = (unit for unit in _DATED_UNITS.items() if step >= _NEARLY * unit[1])
        unit, days = next(units, ("day", 1.0))
        plain = Subject(time_unit=unit, days_per_unit=days)
        column = cases.attrs.get("reading", {}).get("column")
        if column in ("cases", "deaths"):  # a tidy file, which needs no word lists
            return Subject(column, time_unit=unit, days_per_unit=days)
    else:
        plain = Subject()
    if "reading" not in cases.attrs and cases.name is None and cases.index.name is None:
        return plain
    return _released.look_up("subject_by_names")(cases, plain)


def sentence_case(text: str) -> str:
    """Unlike `str.capitalize`, this leaves the rest alone: OD600 keeps its D."""
    return text[:1].upper() + text[1:]
