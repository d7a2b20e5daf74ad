"""What the caller asked for. Every stage may consult it, and none changes it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral

from verhulst import InputError

CUMULATIVE = "cumulative"  # running totals
INCIDENT = "incident"  # new cases in each period

_ALLOWED_VALUES = {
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
        for argument, allowed in _ALLOWED_VALUES.items():
            value = getattr(self, argument)
            if value is not None and value not in allowed:
                raise InputError(f"{argument} must be {' or '.join(map(repr, allowed))}, not {value!r}.")
        if not isinstance(self.drop_last, Integral) or self.drop_last < 0:
            raise InputError(f"drop_last must be a whole number from 0 up, not {self.drop_last!r}.")

    @property
    def adds_rows(self) -> bool:
        """Whether the caller wants regions, and rows with the same time, added up."""
        return self.duplicates in ("sum", "all")

    @property
    def expected_names(self) -> list[str]:
        """The names that the caller expects to find in the file."""
        names = [self.region, self.column, self.date_column, *self.where.values()]
        return [str(name) for name in names if name]
