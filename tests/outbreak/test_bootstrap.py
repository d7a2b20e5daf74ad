"""Simulated copies of a fitted outbreak, and their refits."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize
from simulated import T, logistic, noisy

import verhulst

CASES = noisy(logistic(T, 8000, 0.2, 35))
GAPPY = CASES.iloc[np.delete(T, [30, 31, 32, 40])]


def steps(fit):
    """The days that each step spans, and the cases that the curve expects in it."""
    return np.diff(fit.cases.index) / pd.Timedelta(days=1), np.diff(fit.predict())


def matched_dispersion(fit):
    """The root of: the variances add up to the squared residuals, corrected for three parameters."""
    days, means = steps(fit)
    squares = np.sum((np.diff(fit.cases) - means) ** 2) * len(means) / (len(means) - 3)
    return optimize.brentq(lambda phi: np.sum(means + phi * means**2 / days) - squares, 0, 10)


@pytest.mark.parametrize("method", ["cumulative", "poisson", "negbin"])
def test_the_draws_have_the_stated_mean_and_variance(method):
    fit = verhulst.fit(GAPPY, method=method)
    dispersion = fit.params["dispersion"] if method == "negbin" else matched_dispersion(fit)
    days, means = steps(fit)
    draws = fit.simulate(40_000)
    new = np.diff(draws)
    busy = means > 20
    variances = means + dispersion * means**2 / days
    assert variances.max() > 10 * means.max()  # so Poisson draws would fail
    np.testing.assert_allclose(new.mean(axis=0)[busy], means[busy], rtol=0.01)
    assert np.mean((new.var(axis=0) / variances)[busy]) == pytest.approx(1, abs=0.008)
    assert (draws.iloc[:, 0] == round(fit.predict().iloc[0])).all()
    assert draws.columns.equals(GAPPY.index) and draws.index.name == "draw"


def test_counts_smoother_than_poisson_are_drawn_as_poisson():
    fit = verhulst.fit(logistic(T, 8000, 0.2, 35).round())
    new = np.diff(fit.simulate(20_000))[:, 20:50]
    assert np.mean(new.var(axis=0) / new.mean(axis=0)) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("method", ["cumulative", "rate", "poisson", "negbin"])
def test_the_bootstrap_refits_each_draw(method):
    fit = verhulst.fit(GAPPY.iloc[15:], method=method)
    refits = fit.bootstrap(4, seed=1)
    assert refits.equals(fit.bootstrap(4, seed=1)) and not refits.equals(fit.bootstrap(4, seed=2))
    assert list(refits) == ["final_size", "growth_rate", "peak_time"] and refits.index.name == "draw"
    for (_, draw), (_, refit) in zip(fit.simulate(4, seed=1).iterrows(), refits.iterrows(), strict=True):
        alone = verhulst.fit(draw, method=method)
        expected = [alone.final_size, alone.params["growth_rate"], alone.params["peak_time"]]
        assert list(refit) == pytest.approx(expected, rel=1e-6)


def test_the_final_size_of_two_waves_is_their_sum():
    t = np.arange(130)
    fit = verhulst.fit(noisy(logistic(t, 8000, 0.2, 35) + logistic(t, 5000, 0.15, 90), size=100), waves=2)
    refits = fit.bootstrap(400)  # more than one batch
    assert len(refits) == 400
    np.testing.assert_allclose(refits["final_size"], refits["final_size_1"] + refits["final_size_2"])
    np.testing.assert_allclose(refits[["peak_time_1", "peak_time_2"]].mean(), [35, 90], atol=0.5)


def test_the_defaults_are_a_thousand_draws_and_seed_zero():
    fit = verhulst.fit(CASES)
    assert fit.simulate().equals(fit.simulate(1000, 0))
    assert fit.bootstrap().equals(fit.bootstrap(1000, 0))
    assert len(fit.bootstrap(1)) == 1


@pytest.mark.parametrize("draws", [0, 2.5])
def test_refusals(draws):
    with pytest.raises(verhulst.InputError, match="whole number from 1"):
        verhulst.fit(CASES).bootstrap(draws)


def test_the_likelihood_refits_many_draws_in_batches():
    fit = verhulst.fit(CASES, method="poisson")
    refits, last = fit.bootstrap(700), fit.simulate(700).iloc[-1]
    assert len(refits) == 700
    assert refits["final_size"].iloc[-1] == pytest.approx(verhulst.fit(last, method="poisson").final_size)
