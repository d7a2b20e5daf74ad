"""The profile-likelihood interval of the final size."""

import runpy

import numpy as np
import pytest
from conftest import ROOT
from scipy import optimize, signal, stats
from simulated import T, logistic, noisy, totals

import verhulst
from verhulst.curves import MODELS
from verhulst.fitting import profile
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


@pytest.mark.parametrize("days", [slice(42), slice(25, 37), slice(20, 60)])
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
    assert "autocorrelated" in " ".join(fit.warnings)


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


def test_a_backlog_is_counted_but_does_not_widen_the_interval():
    cases = noisy(logistic(T, 8000, 0.2, 35), size=100)
    plain = verhulst.fit(cases).final_size_interval
    with_backlog = verhulst.fit(cases + 3000 * (T >= 55), method="poisson")._interval
    assert [with_backlog.low, with_backlog.high] == pytest.approx(np.add(plain, 3000), rel=0.003)


def test_the_interval_is_stretched_to_hold_the_estimate_and_the_count():
    """Least squares on the totals is misled by a late backlog, which the likelihood sets aside."""
    fit = verhulst.fit(noisy(logistic(T, 8000, 0.2, 35), size=100) + 3000 * (T >= 68))
    assert fit.final_size < 9000 < 10_000 < fit._interval.low
    assert fit.final_size_interval == (fit.final_size, fit._interval.high)


@pytest.mark.parametrize("cases", [[1, 5, 9, 12], [4, 4, 4, 4, 4, 9, 12, 12]])
def test_too_few_new_cases_leave_only_the_count(cases):
    fit = verhulst.fit(cases)
    assert fit.final_size_interval == (pytest.approx(min(12, fit.final_size)), np.inf)
    assert fit.bic == np.inf


def test_intervals_cover_where_curve_fits_do_not():
    coverage = runpy.run_path(ROOT / "benchmarks" / "intervals.py")["coverage"]
    result = coverage(dispersion=0.1, cut=1, runs=200)
    assert 0.90 <= result["covered"] <= 0.99
    assert result["median width"] < 0.5
    assert result["curve_fit covered"] < 0.5


@pytest.mark.filterwarnings("error")  # a search that converges gives no warning
@pytest.mark.parametrize("model", MODELS)
def test_exponential_growth_sets_no_bound(model):
    fit = verhulst.fit(noisy(10 * np.exp(0.2 * T[:28]), size=50), model)
    assert fit.final_size_interval[1] == np.inf and not fit.identified
    assert "cannot be known yet: the data give no upper bound" in fit.summary()
    assert "The data give no upper bound on the final size." in fit.warnings
    assert MODELS[model].equation in fit.summary()


def _give_up(*_, **__):
    raise RuntimeError("Failed to converge")


@pytest.mark.parametrize(("name", "value"), [("_MOST_STEPS", 0), ("brentq", _give_up)])
def test_a_search_that_fails_does_not_pass_for_no_bound(monkeypatch, name, value):
    monkeypatch.setattr(profile, name, value)
    cases = noisy(logistic(T, 8000, 0.2, 35))
    fit = verhulst.fit(cases)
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
    ("ends", "stretched"), [((90, 95), (90, 1200)), ((2000, 3000), (1000, 3000)), ((5, 2e6), (5, np.inf))]
)
def test_how_the_ends_are_stretched(monkeypatch, ends, stretched):
    monkeypatch.setattr(verhulst.Fit, "_interval", profile.Interval(*ends))
    monkeypatch.setattr(verhulst.Fit, "final_size", 1000)
    assert verhulst.fit([10, 100, 500, 900, 1200]).final_size_interval == stretched
    monkeypatch.setattr(verhulst.Fit, "final_size", 5000)
    assert verhulst.fit([10, 100, 500, 900, 1200]).final_size_interval[1] >= 5000


def test_a_step_is_informative_if_a_case_was_seen_or_expected():
    new = np.diff(logistic(T, 3000, 0.4, 25), prepend=0).round()
    new[[12, 60]] = 0, 1  # one expected and not seen, and one seen and not expected
    fit = verhulst.fit(totals(new), method="negbin")
    informative = (new[1:] > 0) | (np.diff(fit.predict()) > 0.5)
    assert informative[[11, 59]].all() and not informative[-1]
    assert len(fit._maximum_likelihood.residuals) == informative.sum()
