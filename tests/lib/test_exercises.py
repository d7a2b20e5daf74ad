import numpy as np
import pytest

from verhulst.exercises import check

INPUTS = [{"r": 0.1}, {"r": 0.25}, {"r": 1.0}]


def check_doubling_time(function):
    mistakes = {"Use the natural logarithm.": [3.0103, 1.2041, 0.30103]}
    check(function, INPUTS, [6.9315, 2.7726, 0.69315], "Solve exp(rt) = 2.", mistakes)


@pytest.mark.parametrize(
    ("function", "printed"),
    [(lambda r: np.log(2) / r, "Correct.\n"), (lambda r: None, "Not attempted yet.\n")],
)
def test_a_right_answer_or_none_lets_the_notebook_go_on(function, printed, capsys):
    check_doubling_time(function)
    assert capsys.readouterr().out == printed


@pytest.mark.parametrize(
    ("function", "hint"),
    [
        (lambda r: np.log10(2) / r, "natural logarithm"),
        (lambda r: 6.9315, "the same value"),
        (lambda r: np.log(0.5) / r, "sign"),
        (lambda r: r / np.log(2), "upside down"),
        (lambda r: 2 / r, "same factor"),
        (lambda r: np.log(2) / r + 1, "same amount"),
        (lambda r: np.log(2) / r**2, "Some results are right"),
        (lambda r: np.log(-r), "not a finite number"),
        (lambda r: np.log(2) / r if r < 1 else None, "not a finite number"),
        (lambda r: [np.log(2) / r], "a single number"),
        (lambda r: "a week", "must return numbers"),
        (lambda r: np.exp(r), "Not yet. Solve"),
    ],
)
def test_the_hint_fits_the_mistake_and_keeps_the_answer(function, hint):
    with pytest.raises(AssertionError, match=hint) as refusal:
        check_doubling_time(function)
    assert "69" not in str(refusal.value) and "6.9" not in str(refusal.value)


def test_a_function_that_changes_its_input_cannot_change_the_answer():
    def clears(x):
        x[:] = 0
        return 0.0

    with pytest.raises(AssertionError):
        check(clears, [{"x": np.ones(n)} for n in (1, 2, 3)], lambda x: x.sum(), "Add them up.")
