"""Check a notebook's parameters at its top, so that a mistake is named before any work is done."""

import datetime
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from numbers import Integral, Real
from typing import Any

import pandas as pd

from verhulst import InputError
from verhulst.conventions import BORROWING, EXPERIMENT, MODE
from verhulst.paper import Paper, say
from verhulst.reading import read_counts
from verhulst.series import span

__all__ = ["Settings"]

# Round years within 1677 to 2262, which is what pandas can hold in nanoseconds.
_FIRST_YEAR = 1700
_LAST_YEAR = 2200

# What a curve with three parameters needs, and the length of a window that we choose. Our rules of thumb.
_FEWEST_COUNTS = 7
_FEWEST_DIFFERENT = 4
_OWN_WINDOW = 30
_START_AT = 100  # cases. A customary start, once imported cases no longer set the pace
_ENOUGH = f"{_FEWEST_COUNTS} counts from its first case on, and {_FEWEST_DIFFERENT} different totals"
_TOO_EARLY = f"leaves too few days of counts: a fit needs {_FEWEST_COUNTS}"


def _day(value: Any) -> datetime.date | None:
    with suppress(TypeError, ValueError):
        return value if isinstance(value, datetime.date) else datetime.date.fromisoformat(value)
    return None


def _is_number(value: Any, kind: Any = Real) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool) and math.isfinite(value)


def _is_list(value: Any, of: Callable[[Any], Any]) -> bool:
    return isinstance(value, list | tuple) and all(map(of, value))


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and value != ""


def _is_window(value: Any) -> bool:
    return _is_list(value, _day) and len(value) == 2 and pd.Timestamp(value[0]) <= pd.Timestamp(value[1])


# Each kind's test, and how an error describes it.
_KINDS: dict[str, tuple[Callable[[Any], Any], str]] = {
    "file": (lambda value: _is_text(value) or isinstance(value, os.PathLike), "the path of a file"),
    "text": (_is_text, "a name or other text"),
    "names": (lambda value: _is_list(value, _is_text), "a list of names"),
    "date": (_day, "a date, written like '2020-03-31'"),
    "window": (_is_window, "a list of two dates like '2020-03-31', with the earlier first"),
    "number": (_is_number, "a number"),
    "count": (lambda value: _is_number(value, Integral) and value >= 0, "a whole number of at least 0"),
    "list": (lambda value: isinstance(value, list | tuple), "a list"),
    "dict": (lambda value: isinstance(value, dict), "a dictionary"),
    "anything": (lambda value: True, "anything"),
    "None": (lambda value: value is None, "None"),
}


def _given_to_papermill(parameters: Mapping[str, Any]) -> list[str]:
    """List the names that papermill was given. It assigns them in a cell, which IPython's history holds."""
    injected = [cell for cell in parameters.get("In", []) if cell.startswith("# Parameters\n")]
    return re.findall(r"^(\S+) = ", "".join(injected[-1:]), re.MULTILINE)


def _days_to_fit(cases: pd.Series) -> pd.DatetimeIndex:
    long_enough = cases.expanding().count() >= _FEWEST_COUNTS
    varied_enough = (~cases.duplicated()).cumsum() >= _FEWEST_DIFFERENT
    return cases.index[long_enough & varied_enough & (cases > 0)].rename("date")


def _can_be_fitted(cases: pd.Series) -> bool:
    return len(_days_to_fit(cases)) > 0 and cases.iloc[-1] > cases.iloc[0]


class Settings:
    """Checks on a notebook's parameters. Every check raises an `InputError` that names the parameter.

    Parameters
    ----------
    parameters : mapping
        The notebook's ``globals()``.
    paper : Paper, optional
        The notebook's, for reading counts.
    **kinds : str
        Every parameter but ``out``, with its kind: file, text, names, date, window, number, count, list, dict,
        anything or None, or several joined by "or". Any other name that papermill was given is refused.

    Examples
    --------
    >>> from verhulst.settings import Settings
    >>> settings = Settings({"end": "2020-03-31", "seed": 0}, end="date or None", seed="count")
    """

    def __init__(self, parameters: Mapping[str, Any], paper: Paper | None = None, **kinds: str) -> None:
        self._parameters = parameters
        self._paper: Any = paper
        self._is_experiment = parameters.get(MODE) in (EXPERIMENT, BORROWING)
        self.sources: dict[str, tuple[Any, str]] = {}  # the file and region last read for each parameter
        self._optional: set[str] = set()  # regions that the analysis could do without
        self._has_borrowed = False  # a user's dates need not suit counts that were taken from the paper
        self._earliest = pd.Timestamp.max  # the first day by which any region that was read has enough counts
        for name in _given_to_papermill(parameters):
            if kinds and name not in (*kinds, "out", MODE):
                raise InputError(f"This notebook has no parameter {name!r}. It has: {', '.join(kinds)}, out.")
        for name, kind in kinds.items():
            tests, descriptions = zip(*(_KINDS[one] for one in kind.split(" or ")), strict=True)
            is_of_kind = any(test(parameters[name]) for test in tests)
            self.require(name, is_of_kind, f"needs {', or '.join(descriptions)}")

    def read(self, name: str, optional: bool = False, follows: str = "", stand_in: str = "") -> pd.Series:
        """Read the region that a parameter names, from the file that ``counts`` names.

        Parameters
        ----------
        name : str
            The parameter.
        optional : bool, optional
            If it is left as the paper has it, and the file lacks that region, take the paper's own counts.
        follows : str, optional
            Take the region of this parameter instead, if that was changed and this one was not.
        stand_in : str, optional
            A region of the paper's counts, which serves if this one has too few cases to fit.

        Returns
        -------
        pandas.Series
            Its dated totals, from its first case on. There are enough of them to fit.
        """
        cases = self._read(name, self._parameters[name], optional, follows)
        if stand_in and not _can_be_fitted(cases):
            remedy = f", so the paper's {stand_in} stands in for it"
            self._fall_back(f"{cases.name} has too few cases to fit", remedy)
            return self._read(name, stand_in, of_the_paper=True)
        self.require(name, _can_be_fitted(cases), f"needs {_ENOUGH}")
        return cases

    def read_each(
        self, name: str, regions: Iterable[str], optional: bool = False, daily: bool = False
    ) -> dict[str, pd.Series]:
        """Read several regions, as `read` does one. A sentence names any that have too few cases to fit.

        Parameters
        ----------
        name : str
            The parameter that lists them.
        regions : iterable of str
            Their names.
        optional : bool, optional
            As in `read`. Otherwise at least one must have enough cases.
        daily : bool, optional
            Fill in the days without a report, by straight lines.

        Returns
        -------
        dict
            The totals of those that can be fitted, by name.
        """
        found = {}
        for region in regions:
            cases = self._read(name, region, optional).rename(region)
            if not _can_be_fitted(cases):
                if self._is_experiment:
                    self.require(name, self._is_left(name), f"names {region}, but a fit needs {_ENOUGH}")
                say(f"{region} is left out: a fit needs {_ENOUGH}.")
                continue
            found[region] = cases.resample("D").last().interpolate() if daily else cases
            if len(found[region]) > len(cases):
                say(f"{region}: days without a report are filled in, which hides scatter.")
        self.require(name, found or optional, f"needs a region with {_ENOUGH}")
        if optional:
            self._optional |= set(found)
        return found

    def _read(
        self, name: str, region: str, optional: bool = False, follows: str = "", of_the_paper: bool = False
    ) -> pd.Series:
        if follows and self._is_left_behind(name, follows):
            return self.read(follows)
        if self._parameters.get(MODE) == BORROWING and self._is_left(name):
            of_the_paper = True
        file = f"data/counts/{self._paper.case.key}.csv" if of_the_paper else self._parameters["counts"]
        try:
            with self.blame("counts", name):
                cases = read_counts(self._paper.path(file), region).dropna()
        except InputError:
            if not (optional and self._paper.unchanged(name)):
                raise
            say(f"{region}, of {name}, is not in your counts, so it comes from the paper's.")
            return self._read(name, region, of_the_paper=True)
        self.require("counts", isinstance(cases.index, pd.DatetimeIndex), "must have a column of dates")
        self._has_borrowed |= of_the_paper
        self.sources[name] = self._paper.path(file), region
        cases.attrs = {}  # pandas would copy the account of the reading at every step
        self._earliest = min([self._earliest, *cases.index[_FEWEST_COUNTS - 1 : _FEWEST_COUNTS]])
        return cases[cases.cummax() > 0]

    def _fall_back(self, fault: str, remedy: str, is_minor: bool = False) -> None:
        """Say what is done instead. An experiment refuses, or its table would mislabel these results."""
        if self._is_experiment and not is_minor:
            raise InputError(f"{fault}.")
        say(f"{fault}{remedy}.")

    def _require_reach(self, cases: pd.Series, name: str, last: pd.Timestamp | None) -> None:
        """Refuse, in an experiment, a last day well after the counts. By hand it means all of them."""
        is_asked_for = self._is_experiment and not self._paper.unchanged(name)
        if is_asked_for and last and last > cases.index[-1] + pd.Timedelta(weeks=1):
            raise InputError(
                f"The counts of {cases.name} stop on {cases.index[-1]:%Y-%m-%d}, well before {name}."
            )

    def _is_left(self, name: str) -> bool:
        return self._paper.unchanged(name) and name not in _given_to_papermill(self._parameters)

    def _is_left_behind(self, name: str, leader: str) -> bool:
        """Say whether `name` still has the paper's value, which was chosen to suit a `leader` that has changed."""
        return self._is_left(name) and not self._paper.unchanged(leader)

    def between(self, cases: pd.Series, name: str, first: Any, last: Any, follows: str = "") -> pd.Series:
        """Cut totals to a window. If that leaves too few to fit, widen it, and say so.

        Parameters
        ----------
        cases : pandas.Series
            Totals from `read`.
        name : str
            The parameter that sets the window.
        first, last : str, date or None
            Its first and last day.
        follows : str, optional
            The parameter of the region. If that was changed and the window was not, or `first` is None, the
            window starts on the day of the hundredth case.

        Returns
        -------
        pandas.Series
            Enough totals to fit.
        """
        start, stop = (None if day is None else self.date(name, day) for day in (first, last))
        if follows and (start is None or self._is_left_behind(name, follows)):
            under_way = cases[:stop][cases.cummax().round() >= _START_AT]
            start = under_way.index[0] if _can_be_fitted(under_way) else None
        self.require(name, not (start and stop and start >= stop), "must leave a first day before the last")
        is_outside = (stop and stop < self._earliest) or (start and start > cases.index[-1])
        is_excused = self._has_borrowed or self._paper.unchanged(name)
        self.require(name, not is_outside or is_excused, _TOO_EARLY)
        self._require_reach(cases, name, stop)
        chosen = cases[start:stop]
        if not _can_be_fitted(chosen):
            later = cases[start:] if _can_be_fitted(cases[start:]) else cases
            chosen = later[: _days_to_fit(later)[:_OWN_WINDOW][-1]]
            is_minor = self._paper.unchanged(name) and cases.name in self._optional
            self._fall_back(
                f"{name} leaves {cases.name} too few cases to fit", f". We use {span(chosen.index)}", is_minor
            )
        return chosen

    def days(
        self, cases: pd.Series, name: str, until: pd.Timestamp = pd.Timestamp.max, follows: str = ""
    ) -> pd.DatetimeIndex:
        """List the days, up to a date or within a window, by which there are enough totals to fit.

        Parameters
        ----------
        cases : pandas.Series
            Totals from `read`.
        name : str
            The parameter. If it leaves no such day, the last days of the totals serve, and a sentence says so.
        until : pandas.Timestamp, optional
            A window stops here, unless the user has set one that lies wholly after it.
        follows : str, optional
            The parameter of a last day. If that was changed and this one was not, a window moves so as to end
            on that day, and a date moves by as many days as it did.

        Returns
        -------
        pandas.DatetimeIndex
            At least one day.
        """
        value = self._parameters[name]
        is_window = _is_window(value)
        first = self.date(name, value[0]) if is_window else pd.Timestamp.min
        last = self.date(name, value[1] if is_window else value)
        if follows and self._is_left_behind(name, follows):
            shift = self.date(follows) - (
                last if is_window else pd.Timestamp(self._paper.case.settings[follows])
            )
            first = first + shift if is_window else first
            last += shift
        is_own = not self._paper.unchanged(name)
        self.require(name, last >= self._earliest or not is_own, _TOO_EARLY)

        self._require_reach(cases, name, last)

        days = _days_to_fit(cases)
        if not (is_own and first > until):
            days = days[days <= until]
        chosen = days[(days >= first) & (days <= last)]
        if len(chosen):
            return chosen
        chosen = days[-_OWN_WINDOW:] if is_window else days
        is_minor = bool(follows) and not is_own
        self._fall_back(f"{name} leaves {cases.name} no day to fit", f". We use {span(chosen)}", is_minor)
        return chosen

    def require(self, name: str, holds: Any, rule: str) -> None:
        """Raise an `InputError` that names a parameter, unless the condition `holds`.

        `rule` completes a sentence that begins with the name, such as "must come after start".
        """
        if not holds:
            raise InputError(f"{name} {rule.rstrip('.')}. It is {self._parameters[name]!r}.")

    def date(self, name: str, value: Any = ...) -> pd.Timestamp:
        """Read a parameter as a day: a date, or text such as "2020-03-31", from the year 1700 to 2200.

        Pass `value` to read one part of the parameter instead of all of it.
        """
        day = _day(self._parameters[name] if value is ... else value)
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
        """Check that a parameter is a finite number within bounds, and return it. True and False are no numbers.

        It may equal `least` or `most`, must exceed `above`, and must be an integer if `whole`. Pass `value` to
        check one part of the parameter instead of all of it.
        """
        given = self._parameters[name] if value is ... else value
        noun = "a whole number" if whole else "a number"
        self.require(name, _is_number(given, Integral if whole else Real), f"needs {noun}")
        self.require(name, least is None or given >= least, f"needs {noun} of at least {least}")
        self.require(name, above is None or given > above, f"needs {noun} above {above}")
        self.require(name, most is None or given <= most, f"needs {noun} of at most {most}")
        return given

    @contextmanager
    def blame(self, *names: str) -> Iterator[None]:
        """Add these parameters' names to an `InputError` from a ``with`` block."""
        try:
            yield
        except InputError as error:
            raise InputError(f"Check {' and '.join(names)}. {error}") from None
