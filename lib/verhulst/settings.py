"""Check a notebook's parameters at its top, so that a mistake is named before any work is done."""

import datetime
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from numbers import Integral, Real
from typing import Any

import pandas as pd

from verhulst import InputError

__all__ = ["Settings"]

# Round years within 1677 to 2262, which is what pandas can hold in nanoseconds.
_FIRST_YEAR = 1700
_LAST_YEAR = 2200


class Settings:
    """Checks on a notebook's parameters. Every check raises an `InputError` that names the parameter.

    To check one part of a parameter, such as the first day of a window, pass that part as `value`.

    Parameters
    ----------
    parameters : mapping
        The notebook's ``globals()``.

    Examples
    --------
    >>> from verhulst.settings import Settings
    >>> settings = Settings({"window": ["2020-03-01", "2020-03-31"]})
    >>> settings.date("window", "2020-03-01")
    Timestamp('2020-03-01 00:00:00')
    """

    def __init__(self, parameters: Mapping[str, Any]) -> None:
        self._parameters = parameters

    def require(self, name: str, holds: Any, rule: str) -> None:
        """Check any condition on a parameter.

        Parameters
        ----------
        name : str
            The parameter.
        holds : bool
            Whether the condition is met.
        rule : str
            Completes a sentence that begins with the name, such as "must come after start".

        Raises
        ------
        InputError
            If the condition is not met. The message gives the name, the rule and the value.

        Examples
        --------
        >>> from verhulst import InputError
        >>> from verhulst.settings import Settings
        >>> start, end = 10, 3
        >>> try:
        ...     Settings({"end": end}).require("end", end > start, "must come after start")
        ... except InputError as error:
        ...     print(error)
        end must come after start. It is 3.
        """
        if not holds:
            raise InputError(f"{name} {rule.rstrip('.')}. It is {self._parameters[name]!r}.")

    def date(self, name: str, value: Any = ...) -> pd.Timestamp:
        """Read a parameter as a day.

        Parameters
        ----------
        name : str
            The parameter. It must be a date, or text such as "2020-03-31".
        value : optional
            The part of the parameter to check. By default, all of it.

        Returns
        -------
        pandas.Timestamp
            The day that it names.

        Raises
        ------
        InputError
            If it names no day, or the year is not from 1700 to 2200.

        Examples
        --------
        >>> from verhulst.settings import Settings
        >>> Settings({"end": "2020-03-31"}).date("end")
        Timestamp('2020-03-31 00:00:00')
        """
        given = self._parameters[name] if value is ... else value
        day = None
        if isinstance(given, datetime.date):
            day = given
        elif isinstance(given, str):
            with suppress(ValueError):
                day = datetime.date.fromisoformat(given)
        self.require(name, day is not None, "needs a date, written like '2020-03-31'")
        timestamp = pd.Timestamp(day)
        in_range = _FIRST_YEAR <= timestamp.year <= _LAST_YEAR
        self.require(name, in_range, f"needs a year from {_FIRST_YEAR} to {_LAST_YEAR}")
        return timestamp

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
        """Check that a parameter is a finite number within bounds.

        Parameters
        ----------
        name : str
            The parameter.
        value : optional
            The part of the parameter to check. By default, all of it.
        least : float, optional
            A lower bound, which it may equal.
        above : float, optional
            A lower bound, which it may not equal.
        most : float, optional
            An upper bound, which it may equal.
        whole : bool, optional
            Whether it must be an integer.

        Returns
        -------
        int or float
            The number, as it was given.

        Raises
        ------
        InputError
            If it is not such a number. True and False do not count as numbers.

        Examples
        --------
        >>> from verhulst.settings import Settings
        >>> Settings({"waves": 3}).number("waves", least=1, whole=True)
        3
        """
        given = self._parameters[name] if value is ... else value
        kind = Integral if whole else Real
        is_number = isinstance(given, kind) and not isinstance(given, bool)
        noun = "a whole number" if whole else "a number"
        self.require(name, is_number and math.isfinite(given), f"needs {noun}")
        self.require(name, least is None or given >= least, f"needs {noun} of at least {least}")
        self.require(name, above is None or given > above, f"needs {noun} above {above}")
        self.require(name, most is None or given <= most, f"needs {noun} of at most {most}")
        return given

    @contextmanager
    def blame(self, *names: str) -> Iterator[None]:
        """Add these parameters' names to an `InputError` from a ``with`` block.

        Parameters
        ----------
        *names : str
            The parameters on which the block depends.

        Yields
        ------
        None
            The block gets no value.

        Raises
        ------
        InputError
            If the block does. The message then begins with the names.

        Examples
        --------
        >>> from verhulst import InputError
        >>> from verhulst.settings import Settings
        >>> try:
        ...     with Settings({"start": 10, "end": 3}).blame("start", "end"):
        ...         raise InputError("The window is empty.")
        ... except InputError as error:
        ...     print(error)
        Check start and end. The window is empty.
        """
        try:
            yield
        except InputError as error:
            raise InputError(f"Check {' and '.join(names)}. {error}") from None
