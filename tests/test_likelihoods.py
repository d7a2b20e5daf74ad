"""Likelihoods, the number of waves, intervals and the bootstrap."""

import json
import runpy
import warnings

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import verhulst
from verhulst.curves import MODELS

simulations = runpy.run_path(ROOT / "benchmarks" / "intervals.py")
logistic = simulations["logistic"]
T = np.arange(70)


def noisy(curve, seed=0, size=10):
    means = np.diff(curve, prepend=0)
    new = np.random.default_rng(seed).negative_binomial(size, size / (size + means))
    return pd.Series(new.cumsum(), pd.date_range("2021-01-01", periods=len(curve)))


@pytest.mark.parametrize("method", ["poisson", "negbin"])
def test_likelihoods_agree_with_scipy_across_gaps(method):
    cases = noisy(logistic(T, 8000, 0.2, 35)).iloc[np.delete(T, [20, 21, 40])]
    t, new = (cases.index - cases.index[0]).days.to_numpy(), np.diff(cases)

    def cost(p):
        means, size = np.diff(logistic(t, *np.exp(p[:3]))), np.diff(t) / np.exp(p[3])
        law = stats.poisson(means) if method == "poisson" else stats.nbinom(size, size / (size + means))
        return -law.logpmf(new).sum()

    best = optimize.minimize(cost, np.log([8000, 0.2, 35, 0.1]), method="BFGS", jac="3-point")
    fit = verhulst.fit(cases, method=method)
    assert list(fit.params.values())[:3] == pytest.approx(np.exp(best.x[:3]), rel=1e-4)
    assert fit.predict().iloc[0] == pytest.approx(cases.iloc[0])
    if method == "negbin":
        assert fit.params["dispersion"] == pytest.approx(np.exp(best.x[3]), rel=1e-3)
        assert fit.bic == pytest.approx(2 * best.fun + 4 * np.log(len(new)), abs=1e-3)


def test_the_interval_ends_where_an_independent_profile_says():
    cases = noisy(logistic(T[:42], 8000, 0.2, 35), seed=3)
    fit, new = verhulst.fit(cases, method="negbin"), np.diff(cases)
    size = 1 / fit.params["dispersion"]

    def deviance(final):
        def cost(p):
            share = logistic(T[:42], 1, *p)
            means = (final - cases.iloc[0]) * np.diff(share) / (1 - share[0])
            return -2 * stats.nbinom.logpmf(new, size, size / (size + means)).sum()

        return optimize.minimize(cost, [0.2, 35], method="Nelder-Mead").fun

    allowed = stats.t.ppf(0.975, 38) ** 2 * 41 / 38
    for edge in fit.final_size_interval:
        assert deviance(edge) - deviance(fit.final_size) == pytest.approx(allowed, rel=0.05)


def test_intervals_cover_where_curve_fits_do_not():
    result = simulations["coverage"](dispersion=0.1, cut=1, runs=200)
    assert 0.90 <= result["covered"] <= 0.99
    assert result["median width"] < 0.5
    assert result["curve_fit covered"] < 0.5


@pytest.mark.parametrize("model", MODELS)
def test_exponential_growth_sets_no_bound(model):
    fit = verhulst.fit(noisy(10 * np.exp(0.2 * T[:28]), size=50), model)
    assert not fit.identified
    assert fit.final_size_interval[1] == np.inf
    assert "cannot be known yet" in fit.summary()
    assert MODELS[model].equation in fit.summary()


def test_a_parameter_at_a_bound_is_named():
    long_tailed = pd.Series(MODELS["generalized"].total(T, 1e4, 1.5, 15, 0.8, 3))
    assert "gamma sits at its lower bound" in " ".join(verhulst.fit(long_tailed, "richards").warnings)


@pytest.mark.parametrize("method", ["poisson", "negbin"])
def test_corrections_and_final_zeros(method):
    cases = noisy(logistic(T, 8000, 0.2, 35), size=100)
    revised = cases - 600 * (T >= 45)
    revised.iloc[-2:] = 0
    fit = verhulst.fit(revised, method=method)
    assert fit.final_size == pytest.approx(cases.iloc[-1] - 600, rel=0.04)
    assert "drops to zero" in fit.warnings[0] and "Downward revision" in fit.warnings[1]


@pytest.mark.parametrize("seed", range(5))
def test_auto_counts_waves_and_not_backlogs(seed):
    t = np.arange(130)
    one = noisy(logistic(t, 8000, 0.15, 40), seed)
    assert verhulst.fit(one, waves="auto").waves == 1
    assert verhulst.fit(one + 2500 * (t >= 45 + 15 * seed), waves="auto").waves == 1
    assert (
        verhulst.fit(
            noisy(logistic(t, 8000, 0.2, 35) + logistic(t, 5000, 0.15, 80), seed), waves="auto"
        ).waves
        == 2
    )


@given(
    st.lists(st.integers(-5, 10**6) | st.integers(0, 3), min_size=5, max_size=20),
    st.sampled_from(["logistic", "gompertz", "richards"]),
    st.sampled_from(["cumulative", "rate", "poisson", "negbin"]),
)
def test_any_series_gives_a_coherent_fit_or_a_refusal(new, model, method):
    try:
        fit = verhulst.fit(pd.Series(np.cumsum(new)), model, method=method)
    except verhulst.InputError:
        return
    low, high = fit.final_size_interval
    assert 0 <= low <= fit.final_size <= high
    assert np.isfinite([fit.rss, *fit.predict()]).all()
    assert ("cannot be known" in fit.summary()) != fit.identified


@pytest.mark.parametrize("method", ["cumulative", "rate", "poisson"])
def test_the_bootstrap_refits_each_draw(method):
    fit = verhulst.fit(noisy(logistic(T, 8000, 0.2, 35)), method=method)
    refits = fit.bootstrap(6, seed=1)
    assert refits.equals(fit.bootstrap(6, seed=1)) and not refits.equals(fit.bootstrap(6, seed=2))
    for (_, draw), (_, refit) in zip(fit.simulate(6, seed=1).iterrows(), refits.iterrows(), strict=True):
        alone = verhulst.fit(draw, method=method)
        expected = [alone.final_size, alone.params["growth_rate"], alone.params["peak_time"]]
        assert list(refit) == pytest.approx(expected, rel=1e-6)


def test_hard_inputs(samples):
    for case in json.loads((samples / "hard" / "expected.json").read_text()):
        file = samples / "hard" / case["file"]
        if case["expect"] == "refuse":
            with pytest.raises(verhulst.InputError):
                verhulst.fit(verhulst.read_counts(file))
            continue
        fit = verhulst.fit(verhulst.read_counts(file), case["model"], "auto")
        assert (fit.waves, fit.identified) == (case["waves"], case["expect"] == "fit"), case
        if fit.identified:
            assert (fit.final_size, fit.rss) == pytest.approx((case["final_size"], case["rss"]), rel=2e-5)
        else:
            assert not verhulst.fit(fit.cases, "richards").identified


class TestFirstWaves:
    def test_no_fit_fails_or_is_worse_than_curve_fit(self, downloads):
        """Every country, from its first case to August 2020, cut at each week from the second."""
        table = pd.read_csv(downloads / "countries-aggregated.csv", parse_dates=["Date"])
        worse = []
        for country, whole in table.pivot(index="Date", columns="Country", values="Confirmed")[
            :"2020-07-31"
        ].items():
            wave = whole[whole.cummax() > 0]
            for n in range(14, len(wave) + 1, 7):
                fit, y = verhulst.fit(wave.iloc[:n]), wave.iloc[:n].to_numpy()
                try:
                    with warnings.catch_warnings(action="ignore"):
                        best, _ = optimize.curve_fit(
                            logistic, np.arange(n), y, [2 * y.max(), 0.15, n], maxfev=5000
                        )
                except RuntimeError:
                    continue
                if (
                    best[1] < 0
                ):  # a total that was revised downwards: curve_fit's curve falls, and ours may not
                    continue
                if fit.rss > 1.01 * np.sum((logistic(np.arange(n), *best) - y) ** 2) + 1e-9:
                    worse.append((country, n))
        assert worse == []
