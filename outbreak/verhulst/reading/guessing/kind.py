"""Decide whether the counts are running totals or new cases.

A measured level, such as a density, is read like a total.
"""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.anomalies import (
    LEAST_FINAL_LEVEL,
    LEVEL_DEEPEST_DIP,
    RARE_FALL_SHARE,
    could_be_rising_new_cases,
)
from verhulst.arrays import Array
from verhulst.reading.applying import carried_over
from verhulst.reading.guessing.columns import Columns
from verhulst.reading.guessing.counts import comparable, dated_rows, steps_that_match
from verhulst.reading.guessing.vocabulary import hints, meanings, means_cases
from verhulst.reading.record import CUMULATIVE, GIVEN, GUESSED, INCIDENT, PROVED, Decision, Reading, Request
from verhulst.series import are_counts, label, without_rounding_steps

_NOISE_BELOW_ZERO = 0.05  # of the highest value: how far below zero a background-corrected level may be
_WOBBLES = "they rise and only wobble, as a measured level does"
_BY_NAME = "by its name"


class _Verdict(NamedTuple):
    kind: str | None  # None if the evidence does not tell
    reason: str
    is_thin: bool = False  # the other kind is quite possible


def names_a_level(name: str) -> bool:
    return "level" in hints(name) and not means_cases(name)


def has_several_series(records: pd.DataFrame) -> bool:
    """Tell whether enough records repeat a time to suggest more than one series.

    In two full series, half of them do. A few repeats are only mistakes.
    """
    return bool(records["time"].duplicated().mean() > 0.3)


def _is_noisy_level(values: Array) -> bool:
    """Tell whether values rise by far more than they ever dip, as a measured level does.

    Whole counts must also have levelled off.
    """
    highest, margin = values.max(), LEVEL_DEEPEST_DIP * np.ptp(values)
    rises = np.ptp(values) > highest / 2 and np.max(np.maximum.accumulate(values) - values) < margin
    has_levelled_off = np.sum(values > highest - margin) >= max(5, len(values) / 5)
    return bool(
        rises and values.min() > -_NOISE_BELOW_ZERO * highest and (has_levelled_off or not are_counts(values))
    )


def _by_values(values: Array) -> _Verdict:
    if (values < 0).any():
        is_level = not are_counts(values) and _is_noisy_level(values)
        return _Verdict(CUMULATIVE, _WOBBLES, True) if is_level else _Verdict(INCIDENT, "some are negative")
    reported = np.trim_zeros(values, "b")
    if (
        np.count_nonzero(reported) >= 5 and reported[-1] >= 0.9 * reported.max()
    ):  # a total that was discontinued
        values = reported
    steps = np.diff(without_rounding_steps(values))
    falls = steps < 0
    if not falls.any():
        return _Verdict(CUMULATIVE, "they never fall", could_be_rising_new_cases(values))

    # Totals are revised downwards rarely, or once in a long series, or by little.
    share, final_level = falls.sum() / np.count_nonzero(steps), values[-1] / values.max()
    are_small = share <= 0.2 and np.median(-steps[falls] / values[:-1][falls]) <= 0.1
    are_revisions = share <= RARE_FALL_SHARE or (falls.sum() == 1 and len(steps) >= 8) or are_small
    ends_in_decline = len(steps) > 2 and falls[-2:].all()
    if are_revisions and final_level >= LEAST_FINAL_LEVEL and not ends_in_decline:
        return _Verdict(CUMULATIVE, "they rarely fall", could_be_rising_new_cases(values))
    if falls.sum() > 1 and _is_noisy_level(values):
        return _Verdict(CUMULATIVE, _WOBBLES, True)
    # New cases fall often, or less often but to well below their peak.
    if falls.sum() > 1 and (share >= 0.25 or (share > 0.1 and final_level < 0.5)):
        return _Verdict(INCIDENT, "they rise and fall")
    return _Verdict(None, "they fall too often for totals, and too seldom for new cases")


def _by_companion(
    columns: Columns, request: Request, reading: Reading, candidates: list[int]
) -> _Verdict | None:
    """Infer the kind from another column that is the counts' running total or their steps, if there is one.

    New counts of zero are ignored, since they would match any column that stands still.
    """
    if reading.column is None:
        return None
    rows = dated_rows(columns, reading)[-60:]
    for other in sorted(set(candidates[:20]) - {reading.column}):
        with suppress(InputError):  # these rows alone may not show how a column is written
            own, theirs = (
                comparable(columns, request, reading, column, rows) for column in (reading.column, other)
            )
            title = columns.title(other)
            for verdict, pair in [
                (_Verdict(INCIDENT, f"{title} is their running total"), (theirs, own)),
                (_Verdict(CUMULATIVE, f"they add up {title}"), (own, theirs)),
            ]:
                for is_match, new in steps_that_match(*pair):
                    matches = is_match[new != 0]
                    if matches.sum() >= 4 and matches.mean() > 0.8:  # revisions spoil the rest
                        return verdict
    return None


def _weighed(values: Array, as_totals: _Verdict, name: str) -> _Verdict:
    """Infer the kind from the counts' name and values. The name decides, unless the values contradict it.

    `as_totals` is the verdict on the values once restarts are undone.
    """
    meaning, hint = meanings(name), hints(name)
    if "running" in meaning:
        is_belied = as_totals.kind == INCIDENT
        return (
            _Verdict(None, f"the name says totals, but {as_totals.reason}")
            if is_belied
            else _Verdict(CUMULATIVE, _BY_NAME)
        )
    are_clearly_totals = as_totals.kind == CUMULATIVE and not as_totals.is_thin
    by_values = as_totals if are_clearly_totals else _by_values(values)
    # "Total" is weaker evidence, since it may mean a sum over places.
    is_total = "total" in meaning and by_values.kind == CUMULATIVE and by_values.reason != _WOBBLES
    says_new, says_period = "new" in meaning or "current period" in hint, "periodic" in hint
    if (
        says_new and says_period and meaning & {"remark", "unknown"} and are_clearly_totals
    ):  # "cases (weekly update)"
        return as_totals._replace(is_thin=True)
    if says_new and not (is_total and (says_period or are_clearly_totals)):
        return _Verdict(INCIDENT, _BY_NAME, are_clearly_totals and len(values) >= 20 and len(set(values)) > 2)
    if names_a_level(name):
        return _Verdict(CUMULATIVE, f"a measured level, {_BY_NAME}")
    if "total" in meaning and by_values.kind is None:
        return _Verdict(CUMULATIVE, _BY_NAME)
    if is_total and not says_new and not meaning & {"other", "unknown"}:  # two thin pieces of evidence agree
        return by_values._replace(is_thin=False)
    if by_values.reason == _WOBBLES and means_cases(name) and are_counts(values):
        return _Verdict(None, "they rise and then only wobble")
    may_be_measured = (
        by_values.kind == INCIDENT and not are_counts(values) and meaning <= {"unknown", "filler"}
    )
    return by_values._replace(is_thin=by_values.is_thin or may_be_measured)


def _restarts(totals: pd.Series, is_named_so: bool) -> pd.Index:
    """Find the times at which running totals start again, with a new year or season."""
    times, values = totals.index, totals.to_numpy()
    if len(values) < 3:
        return times[:0]
    before, after, later = values[:-1], values[1:], times[1:]
    # A mistyped total is soon back where it was, and one that is no longer reported stays at zero.
    bounces_back = np.append(
        np.isclose(values[2:], before[:-1], rtol=0.1) & (values[2:] >= before[:-1]), False
    )
    falls = (after < before) & ~bounces_back & (np.maximum.accumulate(after[::-1])[::-1] > 0)
    collapses = falls & (after < before / 4)
    if not isinstance(times, pd.DatetimeIndex):
        return later[collapses & is_named_so]
    week = pd.Timedelta(days=7)
    at_new_year = falls & ((times[:-1] - week).year < (later + week).year)
    if not is_named_so:
        is_yearly = (
            collapses.sum() > 1 and (abs(np.diff(later[collapses]) / pd.Timedelta(days=1) - 365) <= 14).all()
        )
        return later[collapses if is_yearly else at_new_year & (after < before / 2)]
    if (found := collapses | at_new_year & (after < 0.95 * before)).any():
        return later[found]
    # An outbreak that began in December may pass December's total in its first week of January.
    is_daily = np.median(np.diff(times)) <= pd.Timedelta(days=1)
    firsts = np.flatnonzero(np.diff((times[:-1] - pd.Timedelta(days=0 if is_daily else 3)).year)) + 1
    return times[firsts[values[firsts] <= 2 * (values[firsts + 1] - values[firsts])]]


def guess_kind(
    columns: Columns,
    request: Request,
    reading: Reading,
    candidates: list[int],
    records: pd.DataFrame,
    labels: list[int],
) -> Reading:
    """Decide whether the counts are running totals or new cases, by the largest single series in the records."""
    name, largest = reading.decisions["column"].reason, records
    if labels and has_several_series(records):
        numbers = records.groupby(labels, sort=False).ngroup()
        largest = records[numbers == records["value"].abs().groupby(numbers).sum().idxmax()]
    series = largest.groupby("time")["value"].max()
    values, restarts = series.to_numpy(), _restarts(series, "restarts" in hints(name))

    if request.kind:
        verdict, basis = _Verdict(request.kind, "as you said"), GIVEN
    elif by_companion := _by_companion(columns, request, reading, candidates):
        verdict, basis = by_companion, PROVED
    else:
        as_totals = _by_values(carried_over(series, restarts).to_numpy())
        verdict = _weighed(values, as_totals, name)
        is_confirmed = as_totals.kind == verdict.kind and not (as_totals.is_thin or verdict.is_thin)
        basis = PROVED if is_confirmed else GUESSED

    name = name or "the table"
    if verdict.kind is None:
        line = records["line"][records["value"] == values[np.argmax(np.diff(values) < 0) + 1]].iloc[0]
        raise InputError(
            f"The counts in {name} could be running totals or new cases: {verdict.reason} (see line {line}). "
            "Say which with --cumulative or --incident."
        )
    if verdict.is_thin:
        taken, other = "running totals", "what each period adds, pass --incident"
        if verdict.kind == INCIDENT:
            taken, other = (
                "what each period adds, and added up",
                "running totals or a measured level, pass --cumulative",
            )
        reading = reading.warned(
            f"The numbers in {name} are taken for {taken}, on thin evidence ({verdict.reason}). If they are {other}."
        )
    kept = tuple(restarts) if verdict.kind == CUMULATIVE else ()
    decision = Decision(basis, verdict.reason, (f"--{verdict.kind}",))
    return reading.decided("kind", decision, kind=verdict.kind, restarts=kept)


def guess_repairs(reading: Reading, values: pd.Series) -> Reading:
    """Decide how to fix the totals once their parts are added up: undo restarts, and clip noise below zero."""
    reading = replace(reading, restarts=tuple(values.index[1:].intersection(reading.restarts)))
    if reading.restarts:
        times = ", ".join(map(label, reading.restarts[:3])) + (" and later" if reading.restarts[3:] else "")
        all_fall = (values.diff()[list(reading.restarts)] < 0).all()
        reading = reading.decided("restarts", Decision(PROVED if all_fall else GUESSED))
        reading = reading.warned(
            f"The total starts again from zero on {times}. What came before is carried over."
        )
    totals = carried_over(values, reading.restarts).to_numpy()
    if (
        reading.kind == CUMULATIVE
        and -_NOISE_BELOW_ZERO * totals.max() < totals.min() < 0
        and not are_counts(totals)
    ):
        reading = replace(reading, clips_at_zero=True)
        return reading.warned(f"Readings a little below zero are set to zero: {np.sum(totals < 0)}.")
    return reading
