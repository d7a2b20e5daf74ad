"""The derivatives and the optimiser, against finite differences and SciPy."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from verhulst.curves import MODELS
from verhulst.fitting.coordinates import Coordinates
from verhulst.fitting.likelihood import NewCases
from verhulst.fitting.optimise import evaluate, levenberg_marquardt, polish
from verhulst.observed import Reports

DAYS = np.array([3.0, 4, 5, 8, 9, 10, 11, 13])
TOTALS = np.array([2.0, 5, 5, 40, 71, 90, 96, 100])
REPORTS = Reports.of(pd.Series(TOTALS, DAYS), least=0)
UNBOUNDED = np.full(2, -np.inf), np.full(2, np.inf)


def two_waves(model):
    shapes = [0.3, -0.2][: len(MODELS[model].parameters) - 3]
    return np.array([-0.5, 6, 2, *shapes, -1, 9, 5, *shapes])


def differences(function, theta):
    return np.array([(function(theta + h) - function(theta - h)) / 2e-5 for h in 1e-5 * np.eye(len(theta))])


@pytest.mark.parametrize("model", MODELS)
def test_the_coordinates_give_the_models_curve_and_its_derivatives(model):
    coordinates, theta = Coordinates.of(MODELS[model], DAYS, TOTALS), two_waves(model)
    t = coordinates.scaled(DAYS)
    (curve,), (jacobian,) = coordinates.totals_and_jacobian(theta[None], t)
    (waves,) = coordinates.parameters(theta[None])
    np.testing.assert_allclose(100 * curve, sum(MODELS[model].total(DAYS, *wave) for wave in waves))
    np.testing.assert_allclose(waves[:, 2], [13 - 10 * 5 / 9, 13 - 10 * 2 / 6])
    expected = differences(lambda point: coordinates.totals(point[None], t)[0], theta)
    np.testing.assert_allclose(jacobian, expected, atol=1e-5)


def test_deviance_residuals_and_their_derivatives():
    coordinates, theta = Coordinates.of(MODELS["logistic"], DAYS, TOTALS), two_waves("logistic")
    data = NewCases.of(coordinates, REPORTS, skip_backlogs=False)
    residuals = data.deviance_residuals(0.2)
    errors, jacobian = evaluate(residuals, theta)
    new, means, size = np.diff(TOTALS), data.means(theta), np.diff(DAYS) / 0.2
    saturated, fitted = (stats.nbinom.logpmf(new, size, size / (size + mean)) for mean in (new, means))
    np.testing.assert_allclose(errors, np.sign(means - new) * np.sqrt(2 * (saturated - fitted)))
    np.testing.assert_allclose(jacobian, differences(lambda p: evaluate(residuals, p)[0], theta), atol=1e-6)


def test_deviance_residuals_keep_their_slope_on_the_curve():
    """There the deviance is Pearson's: (mean - count) / sqrt(variance)."""
    coordinates, theta = Coordinates.of(MODELS["logistic"], DAYS, TOTALS), two_waves("logistic")
    data = NewCases.of(coordinates, REPORTS, skip_backlogs=False)
    means = data.means(theta)
    data.counts[:] = means * (1 - 1e-7)
    errors, jacobian = evaluate(data.deviance_residuals(0.2), theta)
    spread = np.sqrt(means + 0.2 * means**2 / np.diff(DAYS))
    np.testing.assert_allclose(errors, 1e-7 * means / spread, rtol=1e-6)
    np.testing.assert_allclose(jacobian, differences(data.means, theta) / spread, atol=1e-6)


def rosenbrock(thetas, _rows):
    x, y = thetas.T
    errors = np.column_stack([10 * (y - x**2), 1 - x])
    jacobian = np.array([[-20 * x, 0 * x - 1], [0 * x + 10, 0 * x]])
    return errors, np.moveaxis(jacobian, 2, 0)


@pytest.mark.parametrize("isotropic", [False, True])
def test_rosenbrocks_valley_is_followed_to_its_end(isotropic):
    starts = np.array([[-1.2, 1], [3, -4], [1, 1]])
    ends, costs = levenberg_marquardt(rosenbrock, starts, UNBOUNDED, steps=70, isotropic=isotropic)
    np.testing.assert_allclose(ends, 1, atol=1e-9)
    np.testing.assert_allclose(costs, 0, atol=1e-18)
    np.testing.assert_allclose(polish(rosenbrock, starts[0], UNBOUNDED), 1)


@pytest.mark.parametrize("bounds", [([-5, -5], [0.5, 5]), ([-5, 1.5], [5, 5]), ([1.2, -5], [5, 1.3])])
def test_a_minimum_on_a_bound_is_scipys(bounds):
    start = np.clip([2.0, 2.0], *bounds)
    expected = optimize.least_squares(lambda p: evaluate(rosenbrock, p)[0], start, bounds=bounds, gtol=1e-14)
    (end,), (cost,) = levenberg_marquardt(rosenbrock, np.array([[2.0, 2.0]]), tuple(np.array(bounds)))
    np.testing.assert_allclose(end, expected.x, rtol=1e-6)
    assert cost == pytest.approx(2 * expected.cost, rel=1e-6)


def test_one_start_that_overflows_does_not_stop_the_others():
    ends, costs = levenberg_marquardt(rosenbrock, np.array([[1e200, 0], [0, 0]]), UNBOUNDED)
    assert costs[0] == np.inf
    np.testing.assert_allclose(ends[1], 1)
