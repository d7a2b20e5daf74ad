"""The likelihood methods, and fits to series that are hard."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats
from simulated import T, logistic, noisy

import verhulst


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


@pytest.mark.parametrize("method", ["poisson", "negbin"])
def test_corrections_and_final_zeros(method):
    cases = noisy(logistic(T, 8000, 0.2, 35), size=100)
    revised = cases - 600 * (T >= 45)
    revised.iloc[-2:] = 0
    fit = verhulst.fit(revised, method=method)
    assert fit.final_size == pytest.approx(cases.iloc[-1] - 600, rel=0.04)
    assert "drops to zero" in fit.warnings[0] and "Downward revision" in fit.warnings[1]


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
    assert (
        0 <= fit.intervals.of_model.low <= fit.final_size * (1 + 1e-9)
        and fit.final_size <= fit.intervals.of_model.high
    )
    assert fit.intervals.of_model.not_found == ()
    assert np.isfinite([fit.rss, *fit.predict()]).all()
    assert fit.is_passed or ("cannot be known" in fit.summary()) != fit.identified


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
    @pytest.mark.trial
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
