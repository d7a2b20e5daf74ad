"""What a series counts or measures, and in what unit of time, so that words and axes can call it that."""

from dataclasses import dataclass, replace

import pandas as pd

from verhulst.observed import reporting_step
from verhulst.reading.guessing.vocabulary import hints, meanings, normalize, tokenize
from verhulst.series import are_counts

_SPELLINGS = {
    "second": "s sec seconds",
    "minute": "min minutes",
    "hour": "h hr hrs hours",
    "day": "d days",
    "week": "wk weeks",
    "month": "months",
    "year": "yr years",
}
_TOO_SHORT_OR_LONG = ("second", "minute", "hour", "year")  # for an outbreak's reports
_NO_COLUMN = ("one for each date", "none: the rows are counted")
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


def _unit(time_name: str) -> str:
    words = set(tokenize(time_name))
    for unit, spellings in _SPELLINGS.items():
        if words & {unit, *spellings.split()}:
            return unit
    return "unit of time" if time_name == "time" else f"unit of {time_name}"


def _time_name(cases: pd.Series) -> str:
    name, is_numbers, _ = cases.attrs.get("reading", {}).get("time", "").rpartition(" (numbers)")
    return name if is_numbers else str(cases.index.name or "time")


def _column(cases: pd.Series, is_outbreaks_pace: bool) -> str:
    """Return the name of what is counted, or "" if the column has no name or only that of a place."""
    reading = cases.attrs.get("reading")
    name = str(cases.name or "")
    if reading is None:
        is_telling = "level" in hints(name) or meanings(name) != {"unknown"}
        return name if is_telling or not is_outbreaks_pace else ""
    column = reading.get("column", "")
    is_the_place = "region" in reading and normalize(column) == normalize(name)
    has_no_header = name == "cases" and column != name
    return "" if column in _NO_COLUMN or is_the_place or has_no_header else column


def _by_names(cases: pd.Series, plain: Subject) -> Subject:
    """Refine `plain` with what the names of the columns, the file and the region say."""
    if not isinstance(cases.index, pd.DatetimeIndex):
        time_name = _time_name(cases)
        plain = replace(plain, time_name=time_name, time_unit=_unit(time_name))
    has_whole_times = isinstance(cases.index, pd.DatetimeIndex) or not (cases.index % 1).any()
    is_outbreaks_pace = has_whole_times and plain.time_unit not in _TOO_SHORT_OR_LONG
    column = _column(cases, is_outbreaks_pace)
    meaning = meanings(column)

    if meaning & {"cases", "deaths"} and "derived" in meaning and not are_counts(cases.to_numpy()):
        return replace(plain, name=column)
    if "deaths" in meaning:
        return replace(plain, name="deaths")
    if "cases" in meaning:
        return plain
    if "other" in meaning and is_outbreaks_pace:
        return replace(plain, name=column)

    is_a_size = "level" in hints(column) or "derived" in meaning
    if is_a_size or "unknown" in meaning or not is_outbreaks_pace:
        # Values that the reader added up, such as weekly rates, are not a measured level.
        is_added_up = cases.attrs.get("reading", {}).get("kind", "").endswith("added up")
        is_measured = (is_a_size or not are_counts(cases.to_numpy())) and not is_added_up
        return replace(plain, name=column or "the total", is_epidemic=False, is_measured=is_measured)

    # The column is only a "value" or a "count", so ask the file's name and the rows that were picked.
    reading = cases.attrs.get("reading", {})
    around = meanings(" ".join(reading.get(heading, "") for heading in ("file", "region")))
    return replace(plain, name="deaths") if "deaths" in around and "cases" not in around else plain


def subject_of(cases: pd.Series) -> Subject:
    """Infer what a series counts from ``attrs["reading"]``, the account of what was read.

    A series made by hand holds cases, unless its names say otherwise.
    """
    plain = Subject()
    if isinstance(cases.index, pd.DatetimeIndex):
        step = reporting_step(cases) if len(cases) > 1 else 1
        units = (unit for unit in _DATED_UNITS.items() if step >= _NEARLY * unit[1])
        unit, days = next(units, ("day", 1.0))
        plain = Subject(time_unit=unit, days_per_unit=days)
        column = cases.attrs.get("reading", {}).get("column")
        if column in ("cases", "deaths"):  # whatever the pace of the reports
            return replace(plain, name=column)
    if "reading" not in cases.attrs and cases.name is None and cases.index.name is None:
        return plain
    return _by_names(cases, plain)


def sentence_case(text: str) -> str:
    """Capitalise the first letter. Unlike `str.capitalize`, leave the rest alone: OD600 keeps its D."""
    return text[:1].upper() + text[1:]
