"""Fit growth curves to a series of running totals."""

from itertools import islice
from numbers import Integral

import numpy as np
import pandas as pd

from verhulst._errors import InputError
from verhulst._series import checked, elapsed
from verhulst.curves import MODELS
from verhulst.fitting._optimise import polish
from verhulst.fitting._rate import fit_rate
from verhulst.fitting._result import Fit
from verhulst.fitting._search import best_fits, squares
from verhulst.fitting._waves import Waves

__all__ = ["Fit", "fit"]

_METHODS = ("cumulative", "rate")


def fit(cases: pd.Series, model: str = "logistic", waves: int = 1, method: str = "cumulative") -> Fit:
    """Fit a growth curve, or a sum of them, to running totals. No starting values are needed."""
    if model not in MODELS:
        raise InputError(f"There is no model {model!r}. Choose from {', '.join(MODELS)}.")
    if method not in _METHODS:
        raise InputError(f"There is no method {method!r}. Choose from {', '.join(_METHODS)}.")
    if not isinstance(waves, Integral) or waves < 1:
        raise InputError(f"waves must be a whole number from 1 up, not {waves!r}.")
    if method == "rate" and waves != 1:
        raise InputError("The rate method fits one wave. For several, use the cumulative method.")
    cases, curve = checked(cases), MODELS[model]
    if len(cases) <= (needed := waves * len(curve.parameters)):
        raise InputError(
            f"The series is too short: {needed} parameters need {needed + 1} counts or more, "
            f"and it has {len(cases)}."
        )
    t, totals = elapsed(cases.index, cases.index[0]), cases.to_numpy()
    if method == "rate":
        parameters, rss = fit_rate(curve, t, totals)
        return Fit(cases, model, method, rss, parameters[None])
    scale = Waves.on(curve, t, totals)
    scaled = scale.scaled(t), totals / scale.unit
    start = next(islice(best_fits(scale, *scaled), waves - 1, None))[0]
    table = scale.parameters(polish(squares(scale, *scaled), start, scale.bounds(waves))[None])[0]
    rss = float(np.sum((sum(curve.total(t, *wave) for wave in table) - totals) ** 2))
    return Fit(cases, model, method, rss, table)
