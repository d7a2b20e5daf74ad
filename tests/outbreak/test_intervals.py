"""The interval of the final size: the sandwich, and the profile likelihood."""

import runpy

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, signal, stats
from simulated import T, logistic, noisy, totals

import verhulst
from verhulst.curves import MODELS
from verhulst.fitting import profile
from verhulst.fitting.intervals import Intervals
from verhulst.fitting.maximum import variance_inflation


def rises_in_deviance(fit, ends):
    """SciPy's own profile of a daily logistic `negbin` fit, with its dispersion held."""
    t, new, size = np.arange(len(fit.cases)), np.diff(fit.cases), 1 / fit.params["dispersion"]

    def deviance(final):
        def cost(p):
            share = logistic(t, 1, *p)
            means = (final - fit.cases.iloc[0]) * np.diff(share) / (1 - share[0])
            return -2 * stats.nbinom.logpmf(new, size, size / (size + means)).sum()

        return optimize.minimize(cost, [0.2, 35], method="Nelder-Mead").fun

    return np.array([deviance(end) for end in ends]) - deviance(fit.final_size)


def deviance_residuals(fit):
    new, means, size = np.diff(fit.cases), np.diff(fit.predict()), 1 / fit.params["dispersion"]
    saturated, fitted = (stats.nbinom.logpmf(new, size, size / (size + mean)) for mean in (new, means))
    return np.sign(new - means) * np.sqrt(2 * (saturated - fitted))


@pytest.mark.parametrize("days", [slice(42), slice(25, 37), slice(20, 45)])
def test_the_interval_ends_where_an_independent_profile_says(days):
    cases = noisy(logistic(T, 80_000, 0.3, 33), seed=3, size=50)[days]
    fit = verhulst.fit(cases, method="negbin")
    n = np.count_nonzero((np.diff(cases) > 0) | (np.diff(fit.predict()) > 0.5))
    allowed = stats.t.ppf(0.975, n - 3) ** 2 * n / (n - 3)
    assert rises_in_deviance(fit, fit.final_size_interval) == pytest.approx(allowed, rel=0.01)


def test_autocorrelated_residuals_widen_the_interval():
    t = np.arange(61)
    means = np.diff(logistic(t, 80_000, 0.15, 35), prepend=0) * np.exp(0.3 * np.sin(t / 2))
    fit = verhulst.fit(totals(means.round()), method="negbin")
    errors = deviance_residuals(fit)
    rho = errors[1:] @ errors[:-1] / (errors @ errors)
    assert rho > 0.8
    allowed = stats.t.ppf(0.975, 57) ** 2 * 60 / 57 * (1 + rho) / (1 - rho)
    assert rises_in_deviance(fit, fit.final_size_interval) == pytest.approx(allowed, rel=0.01)


@pytest.mark.parametrize(("rho", "factor"), [(-0.5, 1), (0, 1), (0.5, 3), (0.8, 9)])
def test_the_variance_inflation_of_an_ar1_series(rho, factor):
    series = signal.lfilter([1], [1, -rho], np.random.default_rng(0).normal(size=200_000))
    assert variance_inflation(series) == pytest.approx(factor, rel=0.02)


def test_only_a_significant_correlation_of_sizeable_residuals_counts():
    pattern = np.array([1.0, 1, 1, -1, -1, -1])  # two pairs in three agree
    assert variance_inflation(np.tile(pattern, 4)) == 1  # rho = 9/24, under 2 / sqrt(24)
    assert variance_inflation(np.tile(pattern, 6)) == pytest.approx((36 + 13) / (36 - 13))
    assert variance_inflation(np.full(100, 0.01)) == 1
    assert variance_inflation(np.ones(1000)) == pytest.approx(1.999 / 0.02)
    assert variance_inflation(np.array([])) == 1


@pytest.mark.parametrize("method", ["cumulative", "poisson", "rate"])
def test_the_margins_are_the_spread_of_the_methods_own_estimates(method):
    fits = [
        verhulst.fit(noisy(logistic(T[:50], 8e4, 0.2, 35), seed, size=30), method=method)
        for seed in range(80)
    ]
    errors = np.log([[fit.final_size / 8e4, fit.params["growth_rate"] / 0.2] for fit in fits])
    needed = np.abs(errors.mean(axis=0)) + 1.96 * errors.std(axis=0)
    assert np.median([fit.intervals.margins for fit in fits], axis=0) == pytest.approx(needed, rel=0.25)


def test_noisy_readings_get_the_textbooks_interval():
    hours = np.linspace(0, 30, 60)
    values = logistic(hours, 1.2, 0.6, 10) + 0.1 + np.random.default_rng(0).normal(0, 0.05, 60).clip(-0.1)
    best, covariance = optimize.curve_fit(logistic, hours, values, [1, 1, 10])
    fit = verhulst.fit(pd.Series(values, hours))
    textbook = stats.t.ppf(0.975, 57) * np.sqrt(np.diag(covariance))[:2] / best[:2]
    widened = np.sqrt(variance_inflation((values - logistic(hours, *best)) / np.sqrt(fit.rss / 60)))
    assert fit.intervals.margins == pytest.approx(widened * textbook, rel=1e-3)


@pytest.mark.parametrize("method", ["cumulative", "poisson", "rate"])
@given(unit=st.floats(1e-4, 1e4))
@settings(max_examples=10)
def test_the_intervals_do_not_depend_on_the_unit(method, unit):
    percent = pd.Series([35, 39, 45, 51, 56, 63, 68, 72, 77, 81, 83, 85, 88, 90], range(2010, 2024))
    fit, scaled = (verhulst.fit(factor * percent, method=method) for factor in (1, unit))
    assert fit.identified
    assert scaled.final_size_interval == pytest.approx(unit * np.array(fit.final_size_interval), rel=1e-3)
    assert scaled.growth_rate_interval == pytest.approx(fit.growth_rate_interval, rel=1e-3)


def test_whole_percentages_get_the_likelihoods_interval_of_their_fractions():
    percent = pd.Series([35, 39, 45, 51, 56, 63, 68, 72, 77, 81, 83, 85, 88, 90])
    whole, fractions = (verhulst.fit(percent / unit, method="negbin") for unit in (1, 100))
    assert whole.final_size_interval == pytest.approx(100 * np.array(fractions.final_size_interval), rel=1e-3)


def test_a_backlog_is_not_taken_for_noise(monkeypatch):
    china = verhulst.read_counts(ROOT / "data" / "counts" / "batista.csv", "China")
    assert np.diff(china).max() > 0.15 * china.iloc[-1]
    set_aside = np.ptp(verhulst.fit(china).final_size_interval)
    monkeypatch.setattr("verhulst.anomalies.backlogs", lambda t, totals: np.zeros(len(t) - 1))
    assert set_aside < 0.9 * np.ptp(verhulst.fit(china).final_size_interval)


@pytest.mark.parametrize("cases", [[1, 5, 9, 12], [4, 4, 4, 4, 4, 9, 12, 12]])
def test_too_few_new_cases_leave_only_the_count(cases):
    fit = verhulst.fit(cases)
    assert fit.final_size_interval == (pytest.approx(min(12, fit.final_size)), np.inf)
    assert fit.bic == np.inf


def test_intervals_cover_where_curve_fits_do_not():
    coverage = runpy.run_path(ROOT / "benchmarks" / "intervals.py")["coverage"]
    result = coverage(dispersion=0.1, cut=1, runs=200)
    assert 0.90 <= result["covered"] <= 0.99
    assert result["median width"] < 0.55
    assert result["curve_fit covered"] < 0.5


@pytest.mark.filterwarnings("error")  # a search that converges gives no warning
@pytest.mark.parametrize("model", MODELS)
def test_exponential_growth_sets_no_bound(model):
    fit = verhulst.fit(noisy(10 * np.exp(0.2 * T[:28]), size=50), model)
    assert fit.final_size_interval[1] == np.inf and not fit.identified
    assert "cannot be known yet: the data give no upper bound" in fit.summary()
    assert MODELS[model].equation in fit.summary()


def _give_up(*_, **__):
    raise RuntimeError("Failed to converge")


@pytest.mark.parametrize(("name", "value"), [("_MOST_STEPS", 0), ("brentq", _give_up)])
def test_a_search_that_fails_does_not_pass_for_no_bound(monkeypatch, name, value):
    monkeypatch.setattr(profile, name, value)
    cases = noisy(logistic(T, 8000, 0.2, 35))
    fit = verhulst.fit(cases, method="negbin")
    with pytest.warns(RuntimeWarning, match="did not converge") as caught:
        assert fit.final_size_interval == (cases.iloc[0], np.inf)
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert "the lower end" in fit.warnings[0] and "the upper end" in fit.warnings[1]
    assert "the search for an upper bound did not converge" in fit.summary()
    assert "no upper bound" not in fit.summary()


def test_days_on_which_nothing_was_expected_or_seen_are_no_evidence():
    cases = noisy(logistic(np.arange(200), 3000, 0.4, 25), size=20)
    assert cases.iloc[60] == cases.iloc[-1]
    assert verhulst.fit(cases).final_size_interval == pytest.approx(
        verhulst.fit(cases[:60]).final_size_interval, rel=1e-3
    )


def test_the_generalized_curve_gets_both_ends_when_it_stops_in_finite_time():
    cases = noisy(MODELS["generalized"].total(T, 8000, 0.9, 30, 0.8, 0.7), size=100)
    low, high = verhulst.fit(cases, "generalized").final_size_interval
    assert 0.9 * cases.iloc[-1] < low < cases.iloc[-1] < high < 1.1 * cases.iloc[-1]


@pytest.mark.parametrize(
    ("size", "ends", "offered"),
    [
        (1190, (1100, 1300), (1100, 1300)),  # within 2 % of the count
        (1190, (1185, 1195), (1185, 1200)),
        (1100, (900, 1300), (1200, 1300)),
        (1100, (1050, 1150), (1200, np.inf)),
        (5000, (5, 2e6), (5, np.inf)),
    ],
)
def test_no_interval_lies_below_the_count(monkeypatch, size, ends, offered):
    monkeypatch.setattr(Intervals, "of_model", profile.Interval(*ends))
    monkeypatch.setattr(verhulst.Fit, "final_size", size)
    fit = verhulst.fit([10, 100, 500, 900, 1200])
    assert fit.final_size_interval == offered
    assert ("does not describe these counts" in fit.summary()) == (size == 1100)


def test_a_step_is_informative_if_a_case_was_seen_or_expected():
    new = np.diff(logistic(T, 3000, 0.4, 25), prepend=0).round()
    new[[12, 60]] = 0, 1  # one expected and not seen, and one seen and not expected
    fit = verhulst.fit(totals(new), method="negbin")
    informative = (new[1:] > 0) | (np.diff(fit.predict()) > 0.5)
    assert informative[[11, 59]].all() and not informative[-1]
    assert len(fit.intervals.negative_binomial.residuals) == informative.sum()
