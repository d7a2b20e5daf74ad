"""What the caller asked for, and the record of all that was decided."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any, NamedTuple

from verhulst import InputError
from verhulst.reading.dates import Spelling

GIVEN, PROVED, GUESSED = "given", "proved", "guessed"
CUMULATIVE = "cumulative"  # running totals, or a measured level
INCIDENT = "incident"  # new cases in each period

_ALLOWED = {
    "kind": (CUMULATIVE, INCIDENT),
    "decimal": (".", ","),
    "duplicates": ("last", "sum", "all"),
    "week_calendar": ("mmwr", "iso"),
    "line_list": (True, False),
}


@dataclass(frozen=True)
class Request:
    """The arguments of `read_counts`, which describes them. None leaves a choice to the reader."""

    region: str | None = None
    column: str | None = None
    kind: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    date_column: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    duplicates: str | None = None
    week_calendar: str | None = None
    line_list: bool | None = None
    drop_last: int = 0

    def __post_init__(self) -> None:
        for argument, allowed in _ALLOWED.items():
            if (value := getattr(self, argument)) not in (None, *allowed):
                raise InputError(f"{argument} must be {' or '.join(map(repr, allowed))}, not {value!r}.")
        if not isinstance(self.drop_last, Integral) or self.drop_last < 0:
            raise InputError(f"drop_last must be a whole number from 0 up, not {self.drop_last!r}.")
        # Any name may be given as a number.
        for argument in ("region", "column", "sheet", "date_column"):
            if (value := getattr(self, argument)) is not None:
                object.__setattr__(self, argument, str(value))
        object.__setattr__(self, "where", {str(name): str(value) for name, value in self.where.items()})

    @property
    def adds_rows(self) -> bool:
        return self.duplicates in ("sum", "all")

    @property
    def names(self) -> list[str]:
        """The names of regions, columns and labels that the caller expects to find in the file."""
        return [name for name in (self.region, self.column, self.date_column, *self.where.values()) if name]


class SeveralSeries(InputError):
    """A refusal because the file holds several series. Choosing any of its `regions` would settle it."""

    def __init__(self, message: str, regions: Iterable[str]) -> None:
        super().__init__(message)
        self.regions = list(regions)


class Keep(NamedTuple):
    """A condition that keeps the rows that have one of these labels in this column."""

    column: int
    labels: tuple[str, ...]


class Decision(NamedTuple):
    basis: str  # GIVEN by the caller, PROVED by the cells, or GUESSED from a name or a rule of thumb
    reason: str = ""
    flags: tuple[str, ...] = ()  # the command-line flags that would make this choice


@dataclass(frozen=True)
class Reading:
    """Every decision that turns a file into a series. Columns are numbered from 0, and lines from 1.

    The defaults read a CSV file of ISO dates and totals, below a header.
    """

    encoding: str = "utf-8"
    separator: str = ","
    sheet: str = ""
    header_line: int = 1  # 0 if there is none
    wide: tuple[int, ...] = ()  # the columns whose names are times
    filled_down: tuple[int, ...] = ()  # the columns in which a blank repeats the label above

    keep: tuple[Keep, ...] = ()  # a row must meet them all
    time: tuple[int, ...] = (0,)  # or the year's column and the others; or none, to number the rows
    spelling: Spelling = Spelling()
    column: int | None = 1  # of the counts. A wide table has none, and a line list's says which rows count
    line_list: bool = False
    step: str = ""  # between a line list's periods, as pandas writes it
    decimal: str = "."
    missing_codes: tuple[float, ...] = ()

    labels: tuple[int, ...] = ()  # the columns that say whom a row counts
    releases: tuple[tuple[int, Spelling], ...] = ()  # columns of dates. Only a count's latest is kept
    last_finished: Any = None  # later times are left out
    parts: tuple[tuple[Keep, ...], ...] = ((),)  # what is added up. Rows in no part are left out
    adds_repeats: bool = False  # of a part's rows for one time. Otherwise the last is taken
    drop_last: int = 0

    kind: str = CUMULATIVE
    restarts: tuple[Any, ...] = ()  # the times at which a total starts again from zero
    clips_at_zero: bool = False
    gaps: tuple[tuple[Any, Any], ...] = ()  # between which times new cases went unreported
    name: str = "cases"

    decisions: Mapping[str, Decision] = field(default_factory=dict)  # by topic
    lookalikes: tuple[str, ...] = ()  # the labels of rows that are left out, but resemble those kept
    warnings: tuple[str, ...] = ()

    def decided(self, topic: str, decision: Decision, **fields: Any) -> "Reading":
        return replace(self, decisions={**self.decisions, topic: decision}, **fields)

    def warned(self, *messages: str) -> "Reading":
        return replace(self, warnings=tuple(dict.fromkeys([*self.warnings, *messages])))
