"""Check a student's function on several inputs, and give a hint that fits the mistake."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import Any

import numpy as np

from verhulst._mathematics.arrays import Array

__all__ = ["check"]

Results = Sequence[Any] | Callable[..., Any]  # one result for each input, or a function that gives them


def _results(source: Results, inputs: Sequence[Mapping[str, Any]]) -> list[Any]:
    if not callable(source):
        return list(source)
    with np.errstate(all="ignore"):  # a result that is not finite gets its own hint
        return [source(**deepcopy(arguments)) for arguments in inputs]  # a copy, in case it is changed


def _flat(results: Sequence[Any]) -> Array:
    return np.concatenate([np.ravel(np.asarray(result, dtype=float)) for result in results])


def _agree(ours: Array, theirs: Any, tolerance: float) -> bool:
    return bool(np.allclose(ours, theirs, rtol=tolerance, atol=1e-9))


def _pattern(answers: Array, expected: Array, tolerance: float) -> str:
    """What the wrong answers have in common, without the number that would put them right."""
    if not np.isfinite(answers).all():
        return (
            "A result is not a finite number: look for a division by zero, or the log or root of a negative."
        )
    if _agree(answers, answers[0], 1e-12):
        return "Your function returns the same value whatever it is given."
    if _agree(answers, -expected, tolerance):
        return "The size is right, but not the sign."
    if _agree(answers * expected, 1, tolerance):
        return "A fraction is upside down."
    largest = np.abs(expected).argmax()
    if _agree(answers, expected * answers[largest] / expected[largest], tolerance):
        return "Every result is out by the same factor."
    if _agree(answers - (answers[0] - expected[0]), expected, tolerance / 10):
        return "Every result is out by the same amount."
    if np.isclose(answers, expected, rtol=tolerance, atol=1e-9).any():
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
    """Print "Correct.", or raise an `AssertionError` with a hint. It never shows an expected value.

    :param function: The student's. While it returns None, the notebook goes on.
    :param inputs: The keyword arguments of each call.
    :param expected: The right result of each call, or a function that finds it by another method.
    :param hint: For a mistake that is not among `mistakes`.
    :param mistakes: A hint for each usual mistake, with the results that the mistake gives.
    :param tolerance: The relative error that is allowed.
    """
    results = _results(function, inputs)
    if all(result is None for result in results):
        print("Not attempted yet.")
        return
    right = _results(expected, inputs)
    try:
        answers = _flat(results)
    except (TypeError, ValueError):
        raise AssertionError("Not yet. Your function must return numbers.") from None
    for result, wanted in zip(results, right, strict=True):
        if np.shape(result) != np.shape(wanted):
            shape = f"an array of shape {np.shape(wanted)}" if np.ndim(wanted) else "a single number"
            raise AssertionError(f"Not yet. The result should be {shape}. {hint}")
    if _agree(answers, _flat(right), tolerance):
        print("Correct.")
        return
    for fitting_hint, source in (mistakes or {}).items():
        mistaken = _flat(_results(source, inputs))
        if mistaken.shape == answers.shape and np.allclose(
            answers, mistaken, tolerance, 1e-9, equal_nan=True
        ):
            raise AssertionError(f"Not yet. {fitting_hint}")
    pattern = _pattern(answers, _flat(right), tolerance)
    raise AssertionError(" ".join(filter(None, ["Not yet.", pattern, hint])))
