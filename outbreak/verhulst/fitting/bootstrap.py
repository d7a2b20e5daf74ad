"""The parametric bootstrap: simulate a fitted outbreak again and again, and refit every copy."""

from dataclasses import replace
from numbers import Integral

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.arrays import TINY, Array
from verhulst.fitting.coordinates import Coordinates
from verhulst.fitting.curve import FittedCurve
from verhulst.fitting.likelihood import POISSON, NewCases, step_lengths
from verhulst.fitting.maximum import MOST_ALTERNATIONS, has_settled
from verhulst.fitting.optimise import levenberg_marquardt
from verhulst.fitting.rate import fit_rate
from verhulst.fitting.search import total_residuals
from verhulst.series import case_size

_BATCH_CELLS = 40_000  # draws times points: with more, the arrays fall out of the processor's cache
_LEAST_DISPERSION = 1e-12  # as good as Poisson
_TOLERANCE = 1e-10  # on the cost, which gives the parameters to about seven digits


def _moment_dispersion(t: Array, totals: Array, curve: Array, parameters: int) -> float:
    """Estimate the dispersion at which the variances of the new cases add up to their squared residuals."""
    means = np.maximum(np.diff(curve), 0)
    freedom = max(len(means) - parameters, 1)
    variance_sum = np.sum((np.diff(totals) - means) ** 2) * len(means) / freedom
    beyond_poisson = variance_sum - means.sum()
    per_unit_dispersion = np.sum(means**2 / step_lengths(t))
    return max(beyond_poisson / max(per_unit_dispersion, TINY), _LEAST_DISPERSION)


def _simulate(t: Array, curve: Array, dispersion: float, draws: int, seed: int | None) -> Array:
    """Draw totals, as (draw, time). A negative-binomial count is a Poisson count whose mean is gamma."""
    rng = np.random.default_rng(seed)
    means = np.maximum(np.diff(curve), 0)
    size = step_lengths(t) / dispersion
    new = rng.poisson(rng.standard_gamma(size, (draws, len(means))) * (means / size))
    first = np.full((draws, 1), np.round(curve[0]))
    return np.hstack([first, new]).cumsum(axis=1)


def _batches(copies: Array) -> list[Array]:
    return np.array_split(copies, min(len(copies), 1 + copies.size // _BATCH_CELLS))


def _refit_totals(coordinates: Coordinates, t: Array, copies: Array, theta: Array) -> Array:
    """Refit each copy by least squares, starting from `theta`, and return their thetas."""
    t = coordinates.scaled(t)
    bounds = coordinates.bounds(theta)
    (curve,), (jacobian,) = coordinates.totals_and_jacobian(theta[None], t)
    pseudo_inverse = np.linalg.pinv(jacobian)
    thetas = []
    for batch in _batches(copies / coordinates.unit):
        # All share a start, so one product gives their Gauss-Newton steps. Long ones are left to the search.
        steps = (batch - curve) @ pseudo_inverse
        short = (np.abs(steps) < 0.5 * (1 + np.abs(theta))).all(axis=1, keepdims=True)
        starts = np.where(short, theta + steps, theta)
        residuals = total_residuals(coordinates, t, batch)
        thetas.append(levenberg_marquardt(residuals, starts, bounds, tolerance=_TOLERANCE)[0])
    return np.vstack(thetas)


def _refit_new_cases(data: NewCases, theta: Array, dispersion: float) -> Array:
    """Refit each row of counts by maximum likelihood. Unless Poisson, each gets its own dispersion."""
    batches = [replace(data, counts=counts) for counts in _batches(data.counts)]
    return np.vstack([_alternate(batch, theta, dispersion) for batch in batches])


def _alternate(data: NewCases, theta: Array, dispersion: float) -> Array:
    bounds = data.coordinates.bounds(theta)
    thetas = np.tile(theta, (len(data.counts), 1))
    dispersions = np.full(len(thetas), dispersion)
    for _ in range(MOST_ALTERNATIONS):
        residuals = data.deviance_residuals(dispersions[:, None])
        thetas, _ = levenberg_marquardt(residuals, thetas, bounds, tolerance=_TOLERANCE)
        if dispersion == POISSON:
            break
        before = dispersions.copy()
        for row, counts in enumerate(data.counts):
            dispersions[row] = replace(data, counts=counts).best_dispersion(thetas[row])
        if has_settled(dispersions, before, _TOLERANCE):
            break
    return thetas


def _simulated_totals(fit: FittedCurve, draws: int, seed: int | None) -> Array:
    """Simulate totals, as (draw, report)."""
    if not isinstance(draws, Integral) or draws < 1:
        raise InputError(f"The number of draws must be a whole number from 1 up, not {draws!r}.")
    one_case = case_size(fit.totals)
    curve = fit.predict(fit.reports.index).to_numpy() / one_case
    dispersion = fit.params.get("dispersion")
    if dispersion is None:
        totals, parameters = fit.totals / one_case, fit.estimate.table.size
        dispersion = _moment_dispersion(fit.t, totals, curve, parameters)
    return one_case * _simulate(fit.t, curve, dispersion, draws, seed)


def simulated(fit: FittedCurve, draws: int, seed: int | None) -> pd.DataFrame:
    """Simulate totals for `Fit.simulate`. Between two reports, a total keeps the earlier one's value."""
    latest_report = np.maximum(fit.reports.index.searchsorted(fit.cases.index, side="right") - 1, 0)
    copies = _simulated_totals(fit, draws, seed)[:, latest_report]
    return pd.DataFrame(copies, columns=fit.cases.index).rename_axis("draw")


def refits(fit: FittedCurve, draws: int, seed: int | None) -> pd.DataFrame:
    """Refit simulated copies of the outbreak for `Fit.bootstrap`, and return a row of parameters for each."""
    copies = _simulated_totals(fit, draws, seed)
    coordinates, theta, dispersion = fit.coordinates, fit.estimate.theta, fit.estimate.dispersion
    baselines = np.zeros(draws)
    if theta is None:
        tables = np.array([[fit_rate(coordinates.model, fit.t, copy)] for copy in copies])
    elif dispersion is None:
        tables = coordinates.parameters(_refit_totals(coordinates, fit.t, copies, theta))
    else:
        one_case = case_size(fit.totals)
        first_copy = replace(fit.observed, totals=pd.Series(copies[0]))
        data = NewCases.of(coordinates, first_copy, skip_backlogs=False)
        data = replace(data, case_size=one_case, counts=np.diff(copies) / one_case)
        thetas = _refit_new_cases(data, theta, dispersion)
        tables = coordinates.parameters(thetas)
        baselines = copies[:, 0] - coordinates.unit * coordinates.totals(thetas, np.zeros(1))[:, 0]
    table = pd.DataFrame(tables.reshape(draws, -1), columns=fit.names).rename_axis("draw")
    return table.assign(final_size=tables[:, :, 0].sum(axis=1) + baselines)  # each wave's size comes first
