"""Check a notebook's parameters and read the counts that they name. A mistake is an error that names its parameter."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from verhulst import InputError, _kinds
from verhulst.conventions import MODE
from verhulst.paper import Paper, say
from verhulst.reading import read_counts
from verhulst.series import span
from verhulst.subject import subject_of

__all__ = ["Settings"]

# What a curve with three parameters needs. Our rules of thumb.
_FEWEST_COUNTS = 7
_FEWEST_DIFFERENT = 4
_ENOUGH = f"a fit needs {_FEWEST_COUNTS} counts above zero, and {_FEWEST_DIFFERENT} different totals"
_START_AT = 100  # A customary start, once imported cases no longer set the pace
_LONGEST_OVERRUN = pd.Timedelta(weeks=1)  # of a last day past the last count, since reports may be weekly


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
        The notebook's, for reading counts. Each of the paper's settings must keep the kind of its value in
        ``data/published/<key>.json``, unless `kinds` gives it another.
    **kinds : str
        The kind of any other parameter but ``out``: file, text, region, names, date, window, number, whole, count,
        list, dict, anything or None, or several joined by "or". Any other name that papermill was given is refused.

    Attributes
    ----------
    noun : str
        What the counts that were last read are of: "cases", "deaths", or else their column's name.

    Examples
    --------
    >>> from verhulst.settings import Settings
    >>> settings = Settings({"end": "2020-03-31", "seed": 0}, end="date or None", seed="count")
    """

    def __init__(self, parameters: Mapping[str, Any], paper: Paper | None = None, **kinds: str) -> None:
        self._parameters = parameters
        self._paper: Any = paper
        self._named = _given_to_papermill(parameters)
        self._other_places: set[Any] = set()  # those that were read in place of the paper's
        self.noun = "cases"
        if paper and paper.case.settings:
            examples = paper.case.settings | {"seed": 0}
            kinds = {
                name: _kinds.like(name, examples[name]) for name in examples if name in parameters
            } | kinds
        for name in self._named:
            if kinds and name not in (*kinds, "out", MODE):
                raise InputError(f"This notebook has no parameter {name!r}. It has: {', '.join(kinds)}, out.")
        for name, kind in kinds.items():
            self._require_kind(name, parameters[name], *kind.split(" or "))

    def _require_kind(self, name: str, value: Any, *kinds: str) -> None:
        is_of_kind = any(_kinds.is_of(kind, value) for kind in kinds)
        self.require(name, is_of_kind, f"needs {', or '.join(map(_kinds.described, kinds))}")

    def read(self, name: str, follows: str = "", column: str | None = None) -> pd.Series:
        """Read the region that a parameter names, as the parameters ``counts``, ``column`` and ``kind`` say.

        Parameters
        ----------
        name : str
            The parameter.
        follows : str, optional
            Take the region of this parameter instead, if that was changed and this one was left alone.
        column : str, optional
            Read this column instead, for a paper that needs two.

        Returns
        -------
        pandas.Series
            Its dated totals, from the first above zero on. There are enough of them to fit.
        """
        if self._is_left_behind(name, follows):
            name = follows
        return self._read(name, self._parameters[name], column)

    def read_each(self, name: str, regions: Iterable[str], daily: bool = False) -> dict[str, pd.Series]:
        """Read several regions, as `read` does one.

        Parameters
        ----------
        name : str
            The parameter that lists them.
        regions : iterable of str
            Their names.
        daily : bool, optional
            Fill in the days without a report, by straight lines, and say so.

        Returns
        -------
        dict
            Their totals, by name.
        """
        found = {}
        for region in regions:
            cases = self._read(name, region).rename(region)
            found[region] = cases.resample("D").last().interpolate() if daily else cases
            if len(found[region]) > len(cases):
                say(f"{region}: days without a report are filled in, which hides scatter.")
        return found

    def _read(self, name: str, region: str | None, column: str | None = None) -> pd.Series:
        given = self._parameters
        how: dict[str, Any] = {"column": column or given.get("column"), "kind": given.get("kind")}
        is_one_of_many = region != given[name]
        with self.blame(
            "counts",
            f"{name} ({region})" if is_one_of_many else name,
            *(key for key in how if given.get(key) is not None),
        ):
            cases = read_counts(self._paper.path(given["counts"]), region or None, **how).dropna()
        self.require("counts", isinstance(cases.index, pd.DatetimeIndex), "must have a column of dates")
        if not column:
            self.noun = subject_of(cases).name
        cases.attrs = {}  # pandas would copy the account of the reading at every step
        cases = cases[cases.cummax() > 0]
        if not region:
            cases.name = Path(given["counts"]).stem + (f" ({given['column']})" if given.get("column") else "")
        self.require(name, _can_be_fitted(cases), f"names {cases.name}, which has too few counts: {_ENOUGH}")
        if not self._paper.unchanged(name):
            self._other_places.add(cases.name)
        return cases

    def is_left(self, name: str) -> bool:
        """Say whether a parameter was left alone: it has the paper's value, and papermill was not given it."""
        return self._paper.unchanged(name) and name not in self._named

    def _is_left_behind(self, name: str, leader: str) -> bool:
        """Say whether `name` still has the paper's value, which was chosen to suit a `leader` that has changed."""
        return bool(leader) and self.is_left(name) and not self._paper.unchanged(leader)

    def _require_counts(
        self, name: str, cases: pd.Series, are_enough: bool, last: pd.Timestamp | None
    ) -> None:
        held = f"The counts of {cases.name} run from {span(cases.index)}"
        if not are_enough:
            raise InputError(
                f"{name} is {self._parameters[name]!r}, which leaves too few counts: {_ENOUGH}. {held}."
            )
        if last and last > cases.index[-1] + _LONGEST_OVERRUN and not self.is_left(name):
            raise InputError(
                f"{name} is {self._parameters[name]!r}, over a week past the last count. {held}."
            )

    def between(self, cases: pd.Series, name: str, first: Any, last: Any, follows: str = "") -> pd.Series:
        """Cut totals to a window, which must leave enough of them to fit.

        Parameters
        ----------
        cases : pandas.Series
            Totals from `read`.
        name : str
            The parameter that sets the window.
        first, last : str, date or None
            Its first and last day.
        follows : str, optional
            The parameter of the region. If that was changed and the window was left alone, or `first` is None,
            the window starts on the day that the total reaches 100.

        Returns
        -------
        pandas.Series
            The totals in the window.
        """
        start, stop = (None if day is None else self.date(name, day) for day in (first, last))
        if follows and (start is None or self._is_left_behind(name, follows)):
            under_way = cases.index[cases.round() >= _START_AT]
            self.require(
                name, len(under_way), f"needs a first day, since {cases.name} never reaches {_START_AT}"
            )
            start = under_way[0]
        chosen = cases[start:stop]
        self._require_counts(name, cases, _can_be_fitted(chosen), stop)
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
            The parameter, which must leave at least one such day.
        until : pandas.Timestamp, optional
            No later day is listed.
        follows : str, optional
            The parameter of a last day. If that or the region was changed, and this one was left alone, a window
            becomes as many reports up to that day. A date moves as far as that day did, but not before the first fit.

        Returns
        -------
        pandas.DatetimeIndex
            The days.
        """
        value, days = self._parameters[name], _days_to_fit(cases)
        is_window = _kinds.is_of("window", value)
        first = self.date(name, value[0]) if is_window else days[0]
        last = self.date(name, value[1] if is_window else value)
        is_elsewhere = cases.name in self._other_places
        if follows and self.is_left(name) and (is_elsewhere or not self._paper.unchanged(follows)):
            if is_window:  # as many reports as the paper's has days, since these may be weekly
                days = days[days <= self.date(follows)][-1 - (last - first).days :]
                first, last = pd.Timestamp.min, self.date(follows)
            else:
                shift = self.date(follows) - pd.Timestamp(self._paper.case.settings[follows])
                last = max(last + shift, first)
        chosen = days[(days >= first) & (days <= min(last, until))]
        self._require_counts(name, cases, len(chosen) > 0, last)
        return chosen

    def until(self, cases: pd.Series, name: str, follows: str = "") -> pd.Series:
        """Cut totals from `read` at the last of their `days`."""
        return cases[: self.days(cases, name, follows=follows)[-1]]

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
        given = self._parameters[name] if value is ... else value
        self._require_kind(name, given, "date")
        return pd.Timestamp(_kinds.as_day(given))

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
        kind = "whole" if whole else "number"
        noun = _kinds.described(kind)
        self._require_kind(name, given, kind)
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
            # The reader's advice names the flags of the command line.
            advice = re.sub(r"--(cumulative|incident)\b", r"kind=\1", str(error))
            advice = re.sub(r"--(column|region)\b", r"\1", advice)
            raise InputError(f"Check {' and '.join(names)}. {advice}") from None
