"""Check a notebook's parameters at its top, so that a mistake is named before any work is done."""

import datetime
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from numbers import Integral, Real
from typing import Any

import pandas as pd

from verhulst._mathematics.errors import InputError

__all__ = ["Settings"]


class Settings:
    """Every check raises an `InputError` that names the parameter.

    `parameters` is the notebook's ``globals()``. To check one part of a parameter, such as the first day of
    a window, pass that part as `value`.
    """

    def __init__(self, parameters: Mapping[str, Any]) -> None:
        self._parameters = parameters

    def require(self, name: str, holds: Any, rule: str) -> None:
        """`rule` completes a sentence that begins with the name, such as "must come after start"."""
        if not holds:
            raise InputError(f"{name} {rule.rstrip('.')}. It is {self._parameters[name]!r}.")

    def date(self, name: str, value: Any = ...) -> pd.Timestamp:
        """The day that the parameter names."""
        given = self._parameters[name] if value is ... else value
        day = None
        if isinstance(given, datetime.date):
            day = given
        elif isinstance(given, str):
            with suppress(ValueError):
                day = datetime.date.fromisoformat(given)
        self.require(name, day is not None, "needs a date, written like '2020-03-31'")
        self.require(name, 1700 <= pd.Timestamp(day).year <= 2200, "needs a year from 1700 to 2200")
        return pd.Timestamp(day)

    def number(
        self,
        name: str,
        value: Any = ...,
        *,
        least: float | None = None,
        above: float | None = None,
        most: float | None = None,
        whole: bool = False,
    ) -> Any:
        """The parameter, if it is a finite number within these bounds."""
        given = self._parameters[name] if value is ... else value
        is_number = isinstance(given, Integral if whole else Real) and not isinstance(given, bool)
        noun = "a whole number" if whole else "a number"
        self.require(name, is_number and math.isfinite(given), f"needs {noun}")
        self.require(name, least is None or given >= least, f"needs {noun} of at least {least}")
        self.require(name, above is None or given > above, f"needs {noun} above {above}")
        self.require(name, most is None or given <= most, f"needs {noun} of at most {most}")
        return given

    @contextmanager
    def blame(self, *names: str) -> Iterator[None]:
        """Add these parameters' names to an `InputError` from the block."""
        try:
            yield
        except InputError as error:
            raise InputError(f"Check {' and '.join(names)}. {error}") from None
