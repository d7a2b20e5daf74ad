"""Fit growth curves to a series of running totals."""

from itertools import islice
from numbers import Integral

import numpy as np
import pandas as pd

from verhulst._mathematics.curves import MODELS
from verhulst._mathematics.errors import InputError
from verhulst._mathematics.fitting.likelihood import NewCases
from verhulst._mathematics.fitting.optimise import polish
from verhulst._mathematics.fitting.rate import fit_rate
from verhulst._mathematics.fitting.result import Fit
from verhulst._mathematics.fitting.search import best_fits, squares
from verhulst._mathematics.fitting.selection import MOST_WAVES, choose_waves, likeliest
from verhulst._mathematics.fitting.waves import Waves
from verhulst._mathematics.fitting.words import METHODS
from verhulst._mathematics.oddities import without_final_zeros
from verhulst._mathematics.series import checked, elapsed

__all__ = ["Fit", "fit"]


def _check_settings(model: str, waves: int | str, method: str) -> None:
    if model not in MODELS:
        raise InputError(f"There is no model {model!r}. Choose from {', '.join(MODELS)}.")
    if method not in METHODS:
        raise InputError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")
    if waves != "auto" and not (isinstance(waves, Integral) and 1 <= int(waves) <= 20):
        raise InputError(f"waves must be 'auto' or a whole number from 1 to 20, not {waves!r}.")
    if method == "rate" and waves != 1:
        raise InputError("The rate method fits one wave. For several, use another method.")


def fit(cases: pd.Series, model: str = "logistic", waves: int | str = 1, method: str = "cumulative") -> Fit:
    """Fit a growth curve, or a sum of them, to running totals. No starting values are needed.

    :param cases: Running totals, indexed by dates or numbers. Blanks are missing, not zero.
    :param model: ``"logistic"``, ``"gompertz"``, ``"richards"`` or ``"generalized"``.
    :param waves: How many curves to sum, or ``"auto"`` to let the new cases decide.
    :param method: ``"cumulative"`` (least squares on the totals), ``"rate"`` (on the new cases against
        the total), or ``"poisson"`` or ``"negbin"`` (the likelihood of the new cases).
    :raises InputError: If the series is empty, all zero, too short or not a series of totals.
    """
    _check_settings(model, waves, method)
    (cases, notes), curve = without_final_zeros(checked(cases)), MODELS[model]
    count = 1 if waves == "auto" else int(waves)
    if len(cases) <= (needed := count * len(curve.parameters)):
        raise InputError(
            f"The series is too short: {needed} parameters need {needed + 1} counts, and it has {len(cases)}."
        )
    t, totals = elapsed(cases.index, cases.index[0]), cases.to_numpy()
    scale = Waves.on(curve, t, totals)
    if method == "rate":
        return Fit(cases, model, method, fit_rate(curve, t, totals)[None], tuple(notes))
    if waves == "auto" and (count := choose_waves(NewCases.of(scale, t, totals, True))) == MOST_WAVES:
        notes.append(f"{MOST_WAVES} waves are the most that are tried. A shorter window will fit better.")

    if method == "cumulative":
        scaled = scale.scaled(t), totals / scale.unit
        start = next(islice(best_fits(scale, *scaled), count - 1, None))[0]
        theta = polish(squares(scale, *scaled), start, scale.bounds(count))
        return Fit(cases, model, method, scale.parameters(theta[None])[0], tuple(notes), theta)

    data = NewCases.of(scale, t, totals, skip_backlogs=False)
    if len(data.counts) < needed:
        raise InputError(
            f"The total falls too often: fewer than {needed} steps of new cases are left to fit."
        )
    best = likeliest(data, count, poisson=method == "poisson", tolerance=1e-12)
    theta = polish(data.deviances(best.dispersion), best.theta, scale.bounds(count))
    baseline = data.first_total - scale.unit * np.sum(scale.each(theta[None], data.edges[:1]))
    table = scale.parameters(theta[None])[0]
    return Fit(cases, model, method, table, tuple(notes), theta, float(baseline), best.dispersion)
