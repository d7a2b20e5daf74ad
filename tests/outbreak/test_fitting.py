import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

import verhulst
from verhulst.counts import first_wave, window
from verhulst.curves import MODELS
from verhulst.regression import fisher_pry, pairs, prediction_bounds

DAYS = pd.date_range("2020-03-01", periods=70)


def bundled(key, region):
    return verhulst.read_counts(ROOT / "data" / "counts" / f"{key}.csv", region)


def wave(K=5000, r=0.2, peak=30):
    return pd.Series(K / (1 + np.exp(-r * (np.arange(70) - peak))), DAYS)


@pytest.mark.parametrize(("name", "model"), [("Rat42", "logistic"), ("Rat43", "richards")])
def test_nist_certified_values(samples, name, model):
    file = samples / "nist" / f"{name}.dat"
    y, x = np.loadtxt(file, skiprows=60).T
    size = float(re.search(r"b1 = +\S+ +\S+ +(\S+)", file.read_text())[1])
    rss = float(re.search(r"Residual Sum of Squares: +(\S+)", file.read_text())[1])
    fit = verhulst.fit(pd.Series(y, x), model)
    assert fit.final_size == pytest.approx(size, rel=1e-7)
    assert fit.rss == pytest.approx(rss, rel=1e-9)


@pytest.mark.parametrize(
    ("regions", "start", "end", "waves", "best_known"),
    [  # the best of 30 random starts of SciPy, to three digits
        (["Spain"], "2020-03-02", "2020-07-01", 1, 8.27e9),
        (["Spain"], "2020-03-02", "2020-07-01", 2, 7.82e8),
        (["Russia"], "2020-03-18", "2020-08-11", 1, 1.02e11),
        (["Russia"], "2020-03-18", "2020-08-11", 5, 1.07e8),
        (["Madrid", "Catalonia"], "2020-03-01", "2020-07-01", 2, 4.62e8),
    ],
)
def test_sums_reach_the_best_known_fit(regions, start, end, waves, best_known):
    cases = sum(bundled("postnikov", region) for region in regions)[start:end]
    fit = verhulst.fit(cases, waves=waves)
    assert float(f"{fit.rss:.3g}") <= best_known
    assert fit.rss == pytest.approx(((fit.predict() - cases) ** 2).sum())


@pytest.mark.parametrize("model", MODELS)
@given(st.floats(1, 8), st.floats(0.12, 0.4), st.floats(20, 45))
def test_recovers_an_exact_curve(model, log_size, r, peak):
    K, shape = 10**log_size, (0.8, 1.5)[: len(MODELS[model].parameters) - 3]
    truth = (K, r * K**0.2 if model == "generalized" else r, peak, *shape)
    fit = verhulst.fit(pd.Series(MODELS[model].total(np.arange(70), *truth), DAYS), model)
    assert list(fit.params.values()) == pytest.approx(truth, rel=1e-4)


@given(st.floats(1e-3, 1e4), st.floats(0.1, 30), st.floats(-2000, 2000))
def test_units_and_origin_do_not_matter(unit, step, origin):
    cases = bundled("batista", "China")
    plain = verhulst.fit(cases)
    moved = verhulst.fit(pd.Series(unit * cases.to_numpy(), origin + step * np.arange(len(cases))))
    assert moved.final_size == pytest.approx(unit * plain.final_size, rel=1e-6)
    assert (moved.params["peak_time"] - origin) / step == pytest.approx(plain.params["peak_time"], rel=1e-6)


def test_time_comes_from_the_dates():
    shuffled = wave().iloc[[0, 3, 4, 9, 60, 20, 21, 28, 35, 50]]
    shuffled.iloc[2] = np.nan
    fit = verhulst.fit(shuffled)
    assert fit.params == pytest.approx({"final_size": 5000, "growth_rate": 0.2, "peak_time": 30})
    assert fit.predict(["2020-03-31"]).iloc[0] == pytest.approx(2500)
    assert fit.rate("2020-03-31").iloc[0] == pytest.approx(250)


@pytest.mark.parametrize(("model", "brake"), [("logistic", lambda N: N), ("gompertz", np.log)])
def test_rate_method_is_the_linear_regression(model, brake):
    cases = bundled("pelinovsky2022", "Austria")[:"2020-06-01"]
    N, K = cases.to_numpy()[:-1], np.diff(cases)
    line = sm.OLS(K, np.column_stack([N, N * brake(N)])).fit()
    fit = verhulst.fit(cases, model, method="rate")
    assert brake(fit.final_size) == pytest.approx(-line.params[0] / line.params[1], rel=1e-7)
    assert fit.rss == pytest.approx(line.ssr, rel=1e-9)
    bounds = prediction_bounds(fit, N)[["low", "high"]]
    np.testing.assert_allclose(bounds, line.get_prediction().conf_int(obs=True), atol=1e-3)


def test_generalized_rate_method_agrees_with_curve_fit():
    cases = bundled("pelinovsky2020", "Turkey")[:"2020-05-05"]
    N, K = cases.to_numpy()[:-1], np.diff(cases)
    best, _ = curve_fit(lambda N, size, r, a, b: r * N**a * (1 - N / size) ** b, N, K, [1.5e5, 3, 0.7, 1])
    found = verhulst.fit(cases, "generalized", method="rate").components.drop(columns="peak_time")
    np.testing.assert_allclose(found.iloc[0], best, rtol=1e-4)


@pytest.mark.parametrize(
    ("cases", "options", "message"),
    [
        (wave()[:0], {}, "empty"),
        (wave()["2021":], {}, "outside the data"),
        (0 * wave(), {}, "zero"),
        (wave()[:3], {}, "too short"),
        (wave()[:6], {"waves": 2}, "too short"),
        (-wave(), {}, "cannot be -"),
        (wave() * np.inf, {}, "cannot be inf"),
        (pd.concat([wave(), wave()[:1] + 1]), {}, "2020-03-01 appears twice"),
        (pd.Series(list("abcde")), {}, "not a number"),
        (pd.Series(range(5), ["1/2/20"] * 5), {}, "like 2020-03-31"),
        (wave().to_frame(), {}, "one series"),
        (wave(), {"model": "sir"}, "no model"),
        (wave(), {"method": "magic"}, "no method"),
        (wave(), {"waves": 0}, "waves must be"),
        (wave(), {"waves": 2, "method": "rate"}, "one wave"),
        (0 * wave() + 5, {"method": "rate"}, "hardly changes"),
    ],
)
def test_refusals(cases, options, message):
    with pytest.raises(verhulst.InputError, match=message):
        verhulst.fit(cases, **options)


def test_unknown_region_and_window():
    with pytest.raises(verhulst.InputError, match="nearest.*Austria"):
        bundled("cherniha", "Austira")
    with pytest.raises(verhulst.InputError, match="from 2021-01-01 lies outside.*2020-03-01 to 2020-05-09"):
        window(wave(), "2021-01-01")
    with pytest.raises(verhulst.InputError, match="dated"):
        verhulst.fit(wave()).predict([1, 2])


def test_a_rounding_error_is_no_revision():
    cases = verhulst.read_counts(ROOT / "data" / "counts" / "your_outbreak.csv")
    assert cases.iloc[0] == cases.iloc[1]
    rounded = cases.copy()
    rounded.iloc[1] *= 1 - 1e-13
    exact, other = verhulst.fit(cases), verhulst.fit(rounded)
    assert (other.warnings, other.final_size_interval) == (exact.warnings, exact.final_size_interval)
    assert rounded.iloc[1] < rounded.iloc[0]  # the caller's series is left alone


@given(st.integers(0, 1000))
def test_a_first_wave_ends_on_the_first_of_equal_weeks(seed):
    totals = pd.Series([100] * 10 + [500] * 10 + [3] * 60).cumsum()
    shaken = totals * (1 + 1e-12 * np.random.default_rng(seed).uniform(-1, 1, len(totals)))
    assert first_wave(shaken).index[-1] == 23  # the middle of the first whole week of threes


@pytest.mark.filterwarnings("error")
def test_prediction_bounds_need_not_fix_every_parameter():
    steps = pd.Series(np.repeat([1.0, 2, 7, 8], [10, 8, 5, 20]))
    bounds = prediction_bounds(verhulst.fit(steps, "generalized", method="rate"), [1, 2, 7])
    assert (bounds["low"] < bounds["new"]).all() and (bounds["new"] < bounds["high"]).all()


@pytest.mark.parametrize("days", [[*range(0, 30, 2), *range(30, 70, 3)], range(0, 24, 2), range(36, 70)])
def test_the_rate_method_goes_by_the_day_and_places_its_peak_on_the_totals(days):
    t = np.array(days)
    cases = wave().iloc[t]
    N, new = cases.to_numpy()[:-1], np.diff(cases) / np.diff(t)
    line = sm.OLS(new, np.column_stack([N, N**2])).fit()
    r, K = line.params[0], -line.params[0] / line.params[1]
    peaks = np.arange(-20, 90, 0.002)[:, None]
    best = peaks[np.argmin(np.sum((K / (1 + np.exp(-r * (t - peaks))) - cases.to_numpy()) ** 2, axis=1)), 0]
    fit = verhulst.fit(cases, method="rate")
    assert (fit.final_size, fit.params["growth_rate"], fit.rss) == pytest.approx((K, r, line.ssr), rel=1e-5)
    assert fit.params["peak_time"] + t[0] == pytest.approx(best, abs=0.002)


@pytest.mark.parametrize("model", ["richards", "generalized"])
def test_the_rate_is_the_slope_of_the_total(model):
    fit = verhulst.fit(np.arange(1, 30) ** 2 * np.linspace(2, 1, 29), model)
    assert fit.rate([12]).item() == pytest.approx(np.diff(fit.predict([11.99, 12.01]))[0] / 0.02, rel=1e-4)


def test_a_poisson_curve_adds_up_to_the_count_backlog_and_all():
    cases = wave().round() + 3000 * (np.arange(70) > 50)
    assert verhulst.fit(cases, method="poisson").predict().iloc[-1] == pytest.approx(cases.iloc[-1])


def test_a_total_that_mostly_falls_has_no_likelihood():
    with pytest.raises(verhulst.InputError, match="fewer than 3 steps"):
        verhulst.fit([9, 8, 7, 6, 7, 8], method="poisson")


def test_the_straight_line_views():
    assert fisher_pry(pd.Series([0.5, 2, 50, 98, 99.5]), 100).to_dict() == pytest.approx(
        {1: -np.log(49), 2: 0, 3: np.log(49)}
    )
    assert pairs(pd.Series([1, 5, 6], [10, 12, 13])).to_dict() == {
        "total": {10: 1, 12: 5},
        "new": {10: 2, 12: 1},
    }
