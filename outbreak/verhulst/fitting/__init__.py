"""Fit a curve to a series, by one of four methods. `fit` holds the steps, and other modules hold the details:

- least squares: `coordinates`, `starts`, `optimise`, `search`; and `rate`, for new against total cases;
- the likelihood of the new cases: `likelihood`, `maximum`; and `selection`, for the number of waves;
- uncertainty: `intervals`, from `noise`, `sandwich` and `profile`; and `bootstrap`;
- what the user gets: `result`, which is a `curve` with its `diagnostics`, `summary` and `picture`.

`own_curve` holds the results of a fit that a notebook has made for itself.
"""

from numbers import Integral

import pandas as pd

from verhulst import InputError
from verhulst.anomalies import without_final_zeros
from verhulst.arrays import Array
from verhulst.curves import MODELS
from verhulst.fitting.coordinates import Coordinates
from verhulst.fitting.curve import Estimate
from verhulst.fitting.likelihood import NewCases
from verhulst.fitting.maximum import maximum_likelihood
from verhulst.fitting.optimise import polish
from verhulst.fitting.own_curve import Regression
from verhulst.fitting.rate import fit_rate
from verhulst.fitting.result import Fit
from verhulst.fitting.search import best_fits, total_residuals
from verhulst.fitting.selection import MOST_WAVES, choose_waves
from verhulst.fitting.summary import METHODS
from verhulst.observed import Reports
from verhulst.series import checked

__all__ = ["Fit", "Regression", "fit"]

_MOST_ASKED = 20  # waves; any more is probably a mistake


def fit(cases: pd.Series, model: str = "logistic", waves: int | str = 1, method: str = "cumulative") -> Fit:
    """Fit a growth curve, or a sum of them, to running totals. No starting values are needed.

    Parameters
    ----------
    cases : Series or sequence
        Running totals, indexed by dates or numbers. Blanks are missing, not zero.
    model : str
        With K the final size and r the growth rate::

            "logistic"      dN/dt = r N (1 - N/K)
            "gompertz"      dN/dt = r N ln(K/N)
            "richards"      dN/dt = (r/gamma) N (1 - (N/K)^gamma)
            "generalized"   dN/dt = r N^alpha (1 - N/K)^beta

    waves : int or "auto"
        How many curves to sum. With ``"auto"``, the BIC of the new cases decides.
    method : str
        ``"cumulative"`` is least squares on the totals, and ``"rate"`` on the new cases against the total.
        ``"poisson"`` and ``"negbin"`` maximise the likelihood of the new cases.

    Returns
    -------
    Fit
        The curve, its parameters, and the interval of its final size.

    Raises
    ------
    InputError
        If the series is empty, all zero, too short or not a series of totals.

    Examples
    --------
    >>> import verhulst
    >>> fit = verhulst.fit([3, 8, 21, 50, 108, 196, 291, 356, 388, 401])
    >>> round(fit.final_size), round(fit.params["growth_rate"], 2)
    (411, 0.96)
    """
    _check_settings(model, waves, method)
    cases, notes = without_final_zeros(checked(cases))
    count = 1 if waves == "auto" else int(waves)
    parameters = count * len(MODELS[model].parameters)
    if len(cases) <= parameters:
        need = f"{parameters} parameters need {parameters + 1} counts"
        raise InputError(f"The series is too short: {need}, and it has {len(cases)}.")

    reports = Reports.of(cases, least=parameters + 1)
    t, totals = reports.t, reports.totals.to_numpy()
    coordinates = Coordinates.of(MODELS[model], t, totals)
    if waves == "auto":
        count = choose_waves(NewCases.of(coordinates, reports, skip_backlogs=True))
        if count == MOST_WAVES:
            notes.append(f"{MOST_WAVES} waves are the most that are tried. A shorter window will fit better.")

    if method == "rate":
        estimate = Estimate(fit_rate(MODELS[model], t, totals)[None])
    elif method == "cumulative":
        estimate = _fit_totals(coordinates, t, totals, count)
    else:
        data = NewCases.of(coordinates, reports, skip_backlogs=False)
        estimate = _fit_new_cases(data, count, poisson=method == "poisson")
    return Fit(cases, model, method, reports, estimate, tuple(notes))


def _fit_totals(coordinates: Coordinates, t: Array, totals: Array, waves: int) -> Estimate:
    t, totals = coordinates.scaled(t), totals / coordinates.unit
    start = best_fits(coordinates, t, totals, waves)[0]
    theta = polish(total_residuals(coordinates, t, totals), start, coordinates.bounds(start))
    return Estimate(coordinates.parameters(theta[None])[0], theta)


def _fit_new_cases(data: NewCases, waves: int, poisson: bool) -> Estimate:
    coordinates = data.coordinates
    needed = waves * coordinates.per_wave
    if len(data.counts) < needed:
        left = f"fewer than {needed} steps of new cases are left to fit"
        raise InputError(f"The total falls too often: {left}.")
    best = maximum_likelihood(data, waves, poisson, tolerance=1e-12)
    theta = polish(data.deviance_residuals(best.dispersion), best.theta, coordinates.bounds(best.theta))
    # New cases say nothing of the level, so shift the curve to meet the first total.
    curve_at_first = coordinates.unit * coordinates.totals(theta[None], data.edges[:1]).item()
    baseline = float(data.case_size * data.first_total - curve_at_first)
    return Estimate(coordinates.parameters(theta[None])[0], theta, baseline, best.dispersion)


def _check_settings(model: str, waves: int | str, method: str) -> None:
    if model not in MODELS:
        raise InputError(f"There is no model {model!r}. Choose from {', '.join(MODELS)}.")
    if method not in METHODS:
        raise InputError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")
    if waves != "auto" and not (isinstance(waves, Integral) and 1 <= int(waves) <= _MOST_ASKED):
        raise InputError(f"waves must be 'auto' or a whole number from 1 to {_MOST_ASKED}, not {waves!r}.")
    if method == "rate" and waves != 1:
        raise InputError("The rate method fits one wave. For several, use another method.")
