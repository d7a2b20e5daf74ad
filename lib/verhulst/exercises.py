"""Check a student's function on several inputs, and give a hint that fits the mistake."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import Any

import numpy as np

from verhulst.arrays import Array

__all__ = ["check"]

Results = Sequence[Any] | Callable[..., Any]  # one result for each input, or a function that gives them

_ABSOLUTE_TOLERANCE = 1e-9  # for an expected zero, where a relative tolerance would allow nothing
_ROUNDING_ERROR = 1e-12  # relative


def _results(source: Results, inputs: Sequence[Mapping[str, Any]]) -> list[Any]:
    if not callable(source):
        return list(source)
    with np.errstate(all="ignore"):  # a result that is not finite gets its own hint
        return [source(**deepcopy(arguments)) for arguments in inputs]  # a copy, in case it is changed


def _flattened(results: Sequence[Any]) -> Array:
    return np.concatenate([np.ravel(np.asarray(result, dtype=float)) for result in results])


def _agree(ours: Array, theirs: Any, tolerance: float) -> bool:
    return bool(np.allclose(ours, theirs, rtol=tolerance, atol=_ABSOLUTE_TOLERANCE))


def _common_error(answers: Array, expected: Array, tolerance: float) -> str:
    """Describe what the wrong answers have in common, without giving away the number that would fix them."""
    if not np.isfinite(answers).all():
        return (
            "A result is not a finite number: look for a division by zero, or the log or root of a negative."
        )
    if _agree(answers, answers[0], _ROUNDING_ERROR):
        return "Your function returns the same value whatever it is given."
    if _agree(answers, -expected, tolerance):
        return "The size is right, but not the sign."
    if _agree(answers * expected, 1, tolerance):
        return "A fraction is upside down."
    largest = np.abs(expected).argmax()
    rescaled = expected * answers[largest] / expected[largest]
    if _agree(answers, rescaled, tolerance):
        return "Every result is out by the same factor."
    offset = answers[0] - expected[0]
    # Stricter, because taking off an offset makes any small error look like the same one throughout.
    if _agree(answers - offset, expected, tolerance / 10):
        return "Every result is out by the same amount."
    if np.isclose(answers, expected, rtol=tolerance, atol=_ABSOLUTE_TOLERANCE).any():
        return "Some results are right, but not all."
    return ""


def check(
    function: Callable[..., Any],
    inputs: Sequence[Mapping[str, Any]],
    expected: Results,
    hint: str,
    mistakes: Mapping[str, Results] | None = None,
    tolerance: float = 1e-3,
) -> None:
    """Check a student's function on several inputs.

    Print "Correct." if every result is right, or raise with a hint. It never shows an expected value.

    Parameters
    ----------
    function : callable
        The student's. While it returns None, this prints "Not attempted yet." and the notebook goes on.
    inputs : sequence of dict
        The keyword arguments of each call.
    expected : sequence or callable
        The right result of each call, or a function that finds it by another method.
    hint : str
        For a mistake that is not among `mistakes`. It follows what the wrong results have in common, such
        as their sign or a factor.
    mistakes : dict, optional
        A hint for each usual mistake, with the results that the mistake gives, in either form of `expected`.
    tolerance : float, optional
        The relative error that is allowed: ``|result - expected| <= tolerance * |expected| + 1e-9``.

    Raises
    ------
    AssertionError
        If a result is wrong, has the wrong shape, or is not a number. The message is the hint.

    Examples
    --------
    >>> from math import log
    >>> from verhulst.exercises import check
    >>> rates, doubling_times = [{"r": 0.1}, {"r": 0.2}], [6.931, 3.466]
    >>> check(lambda r: log(2) / r, rates, doubling_times, "Solve exp(r t) = 2.")
    Correct.
    >>> check(lambda r: 1 / r, rates, doubling_times, "Solve exp(r t) = 2.")
    Traceback (most recent call last):
        ...
    AssertionError: Not yet. Every result is out by the same factor. Solve exp(r t) = 2.
    """
    results = _results(function, inputs)
    if all(result is None for result in results):
        print("Not attempted yet.")
        return
    right = _results(expected, inputs)
    try:
        answers = _flattened(results)
    except (TypeError, ValueError):
        raise AssertionError("Not yet. Your function must return numbers.") from None
    for result, wanted in zip(results, right, strict=True):
        if np.shape(result) != np.shape(wanted):
            shape = f"an array of shape {np.shape(wanted)}" if np.ndim(wanted) else "a single number"
            raise AssertionError(f"Not yet. The result should be {shape}. {hint}")

    right_answers = _flattened(right)
    if _agree(answers, right_answers, tolerance):
        print("Correct.")
        return
    for its_hint, mistake in (mistakes or {}).items():
        mistaken = _flattened(_results(mistake, inputs))
        if mistaken.shape != answers.shape:
            continue
        if np.allclose(answers, mistaken, rtol=tolerance, atol=_ABSOLUTE_TOLERANCE, equal_nan=True):
            raise AssertionError(f"Not yet. {its_hint}")
    sentences = ["Not yet.", _common_error(answers, right_answers, tolerance), hint]
    raise AssertionError(" ".join(sentence for sentence in sentences if sentence))
