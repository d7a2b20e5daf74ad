"""Two public functions that no paper uses. `verhulst.regression` and `verhulst.paper` hand them on."""

from typing import Any

import numpy as np
import pandas as pd

from verhulst.exercises import ABSOLUTE_TOLERANCE


def fisher_pry(total: pd.Series, final_size: float, edge: float = 0.01) -> pd.Series:
    """The Fisher–Pry transform ``ln(F / (1 - F))`` of the share F, which makes a logistic curve straight.

    Parameters
    ----------
    total : Series
        Running totals.
    final_size : float
        The total at which F is 1.
    edge : float
        Shares closer than this to 0 or 1 are left out, since the transform magnifies their errors.

    Returns
    -------
    Series
        The transform, at the times that are kept.

    Examples
    --------
    >>> import pandas as pd
    >>> from verhulst.regression import fisher_pry
    >>> fisher_pry(pd.Series([0, 100, 500, 900]), final_size=1000).round(2).to_dict()
    {1: -2.2, 2: 0.0, 3: 2.2}
    """
    share = total / final_size
    share = share[share.between(edge, 1 - edge)]
    return np.log(share / (1 - share))


def self_check(answer: Any, expected: Any, hint: str, tolerance: float = 1e-3) -> None:
    """Check one value, and print "Correct." if it is right.

    To check a function, use `verhulst.exercises.check`.

    Parameters
    ----------
    answer : array_like or None
        The student's. None prints "Not attempted yet.", and does not stop the notebook.
    expected : array_like
        The right answer.
    hint : str
        What the `AssertionError` says if the answer has another value or shape.
    tolerance : float, optional
        The relative error that is allowed: ``|answer - expected| <= tolerance * |expected| + 1e-9``.

    Examples
    --------
    >>> from verhulst.paper import self_check
    >>> self_check(0.693 / 0.2, 3.466, "Solve exp(r t) = 2.")
    Correct.
    """
    if answer is None:
        print("Not attempted yet.")
        return
    same_shape = np.shape(answer) == np.shape(expected)
    if not (same_shape and np.allclose(answer, expected, rtol=tolerance, atol=ABSOLUTE_TOLERANCE)):
        raise AssertionError(f"Not yet. {hint}")
    print("Correct.")
