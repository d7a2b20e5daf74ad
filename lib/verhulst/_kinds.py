"""The kinds of value that a notebook's parameter can have, checked by pydantic."""

import datetime
import os
from functools import cache
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, InstanceOf, TypeAdapter, ValidationError


def as_day(value: Any) -> Any:
    """Convert ISO text or a timestamp to a date. Return anything else as it is."""
    if isinstance(value, str):
        return datetime.date.fromisoformat(value)
    return value.date() if isinstance(value, datetime.datetime) else value


def _in_order(days: tuple[datetime.date, datetime.date]) -> None:
    if days[0] > days[1]:
        raise ValueError


_Text = Annotated[str, Field(min_length=1)]
# Round years within 1677 to 2262, which is what pandas can hold in nanoseconds.
_YEARS = Field(strict=True, ge=datetime.date(1700, 1, 1), le=datetime.date(2200, 12, 31))
_Day = Annotated[datetime.date, _YEARS, BeforeValidator(as_day)]

# Each kind's type, and how an error describes it.
_KINDS: dict[str, tuple[Any, str]] = {
    "file": (_Text | InstanceOf[os.PathLike], "the path of a file"),
    "text": (_Text, "a name or other text"),
    "region": (str | None, "a name, or '' for a file that holds one series"),
    "names": (list[_Text], "a list of names"),
    "date": (_Day, "a date from 1700 to 2200, written like '2020-03-31'"),
    "window": (
        Annotated[tuple[_Day, _Day], AfterValidator(_in_order)],
        "a list of two dates like '2020-03-31', with the earlier first",
    ),
    "number": (Annotated[float, Field(strict=True, allow_inf_nan=False)], "a number"),
    "whole": (Annotated[int, Field(strict=True)], "a whole number"),
    "count": (Annotated[int, Field(strict=True, ge=0)], "a whole number of at least 0"),
    "list": (list, "a list"),
    "dict": (dict, "a dictionary"),
    "None": (None, "None"),
    "anything": (Any, "anything"),
}
# The kinds that `like` can tell, each before any wider one.
_TOLD_APART = ("date", "window", "text", "names", "count", "number", "list", "dict")


@cache
def _adapter(kind: str) -> TypeAdapter[Any]:
    return TypeAdapter(_KINDS[kind][0])


def is_of(kind: str, value: Any) -> bool:
    try:
        _adapter(kind).validate_python(value)
    except ValidationError:
        return False
    return True


def described(kind: str) -> str:
    return _KINDS[kind][1]


def like(name: str, example: Any) -> str:
    """Return the kind of a parameter, given the paper's value for it."""
    if str(example).startswith("data/"):
        return "file"
    if name.endswith("region"):
        return "region"
    return next((kind for kind in _TOLD_APART if is_of(kind, example)), "anything")
