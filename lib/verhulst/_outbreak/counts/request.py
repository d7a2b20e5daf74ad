"""What the caller asked for. Every stage may consult it, and none changes it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from verhulst._mathematics.errors import InputError

CUMULATIVE = "cumulative"  # running totals
INCIDENT = "incident"  # new cases in each period

_ALLOWED_VALUES = {
    "kind": (CUMULATIVE, INCIDENT),
    "decimal": (".", ","),
    "duplicates": ("last", "sum"),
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

    def __post_init__(self) -> None:
        for argument, (one, other) in _ALLOWED_VALUES.items():
            value = getattr(self, argument)
            if value is not None and value not in (one, other):
                raise InputError(f"{argument} must be {one!r} or {other!r}, not {value!r}.")

    @property
    def expected_names(self) -> list[str]:
        """The names that the caller expects to find in the file."""
        names = [self.region, self.column, self.date_column, *self.where.values()]
        return [str(name) for name in names if name]
