import io

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit
from simulated import logistic, totals

import verhulst
from verhulst.cli import main
from verhulst.curves import MODELS
from verhulst.forecasting import backtest, weighted_interval_score
from verhulst.forecasting.baselines import damped_trend, flat
from verhulst.forecasting.scores import QUANTILES, scores

COUNTS = ROOT / "data" / "counts" / "pelinovsky2022.csv"
ITALY = verhulst.read_counts(COUNTS, "Italy")["2020-02-24":]


def quantiles(cases, weeks=4):
    return verhulst.forecast(cases, weeks)["value"].to_numpy().reshape(weeks, 23)


def test_score_of_a_worked_example():
    assert weighted_interval_score([4, 7, 10, 12, 16], 10, [0.1, 0.25, 0.5, 0.75, 0.9]) == pytest.approx(0.98)


@given(st.lists(st.floats(0, 1e4), min_size=23, max_size=23).map(sorted), st.floats(0, 1e4))
def test_score_is_the_weighted_sum_of_interval_scores(q, y):
    total = abs(y - q[11]) / 2
    for low, high, alpha in zip(q[:11], q[:11:-1], 2 * QUANTILES[:11], strict=True):
        total += alpha / 2 * (high - low + 2 / alpha * (max(low - y, 0) + max(y - high, 0)))
    assert weighted_interval_score(q, y) == pytest.approx(total / 11.5, abs=1e-9)


def test_coverage_and_bias():
    scored = scores(np.tile(100 * QUANTILES, (4, 1)), np.array([0, 31, 50, 96]))
    assert list(scored["covered_50"]) == [False, True, True, False]
    assert list(scored["covered_95"]) == [False, True, True, True]
    assert list(scored["bias"]) == pytest.approx([1, 0.4, 0, -0.95])


def test_baselines_by_hand():
    daily = np.interp(np.arange(22), [0, 7, 14, 21], np.cumsum([0, 95, 195, 795]))
    assert flat(daily, 1)[0, [0, 11]] == pytest.approx([795 - 585, 795])  # changes of ±100 and ±600
    assert damped_trend(daily, 2)[:, 11] == pytest.approx(
        800 * np.exp([0.35, 0.525]) - 5
    )  # growth capped at 0.7


def test_no_forecast_sees_past_its_origin():
    origins = ["2020-03-21", "2020-04-04"]
    changed = ITALY.where(ITALY.index <= origins[-1], 3 * ITALY + 1000)
    gappy = changed.drop(pd.date_range("2020-04-05", "2020-04-09"))
    real, other = backtest(ITALY, origins), backtest(gappy, origins)
    made = ["model", "reference_date", "horizon", "final_size", "low", "median", "high"]
    assert real["model"].nunique() == 9
    pd.testing.assert_frame_equal(real[made], other[made])
    assert not real["wis"].equals(other["wis"])


def test_the_backtest_scores_what_users_get():
    rows = backtest(ITALY, ["2020-04-04"], ["calibrated trend"])
    assert list(rows["median"]) == list(quantiles(ITALY[:"2020-04-04"])[:, 11])
    assert rows["observed"][1] == ITALY["2020-04-18"] - ITALY["2020-04-11"]


def test_a_curves_forecast_is_the_textbook_one():
    def curve(t, K, r, peak):
        return K / (1 + np.exp(-r * (t - peak)))

    known = ITALY.iloc[:36]
    best, covariance = curve_fit(curve, np.arange(36), known, [1e5, 0.2, 30])
    week = np.diff(curve(np.array([35, 42]), *best))[0]
    slope = (
        np.array([np.diff(curve(np.array([35, 42]), *best + d))[0] - week for d in np.diag(best * 1e-7)])
        / best
        / 1e-7
    )
    variance = slope @ covariance @ slope + 2 * np.sum((curve(np.arange(36), *best) - known) ** 2) / 33
    row = backtest(ITALY, known.index[-1:], ["logistic"]).iloc[0]
    expected = [best[0], week, week + 1.96 * variance**0.5]
    assert list(row[["final_size", "median", "high"]]) == pytest.approx(expected, rel=2e-3)


@given(
    st.lists(st.integers(0, 10**7) | st.integers(-20, 20), min_size=15, max_size=150),
    st.sets(st.integers(1, 13)),
    st.sampled_from(["D", "7D"]),
)
def test_quantiles_are_ordered_finite_and_never_negative(new, gaps, step):
    cases = totals(new, step).clip(lower=1)
    q = quantiles(cases.drop(cases.index[list(gaps)[:5]]), weeks=8)
    assert np.isfinite(q).all() and (q >= 0).all() and (np.diff(q) >= 0).all()


# In a weekly report a backlog cannot be told from a surge, so that is not tried.
@pytest.mark.parametrize(("anomaly", "step"), [(0, 1), (-3000, 1), (20_000, 1), (0, 7), (-3000, 7)])
def test_a_steady_series_goes_on(anomaly, step):
    """Not exactly: every logistic curve bends down, and their term takes up to 1.5 % off."""
    new = np.full(1093, 100)
    new[-2] += anomaly  # a correction or a backlog says nothing of next week
    assert quantiles(totals(new).iloc[::step])[:, 11] == pytest.approx(700, rel=0.02)


def test_growth_goes_on_and_a_missed_report_is_not_the_end():
    growing = totals(np.round(50 * 1.05 ** np.arange(21)))
    assert quantiles(growing)[0, 11] > 1.1 * (growing.iloc[-1] - growing.iloc[-8])
    assert quantiles(totals([100] * 50 + [0] * 7))[0, 11] == pytest.approx(700, rel=0.02)


@pytest.mark.parametrize(
    ("cases", "weeks", "message"),
    [
        (totals([5] * 10), 4, "too short"),
        (pd.Series(range(1, 40)), 4, "no dates"),
        (totals([5] * 10, "MS"), 4, "daily or weekly"),
        (ITALY, 9, "from 1 to 8"),
    ],
)
def test_refusals(cases, weeks, message):
    with pytest.raises(verhulst.InputError, match=message):
        verhulst.forecast(cases, weeks)


def test_the_command_prints_hubverse_rows():
    result = CliRunner().invoke(main, ["forecast", str(COUNTS), "--region", "Italy", "--end", "2020-04-04"])
    rows = pd.read_csv(io.StringIO(result.stdout), dtype=str)
    assert ",".join(rows) == "reference_date,horizon,target_end_date,output_type,output_type_id,value"
    assert len(rows) == 92
    assert list(rows.iloc[-1, :5]) == ["2020-04-04", "4", "2020-05-02", "quantile", "0.99"]
    assert rows["output_type_id"][4] == "0.15"


@pytest.mark.parametrize("region", ["Czechia", "Germany", "Japan", "Serbia"])
def test_rounding_errors_do_not_steer_the_sums_of_logistics(region):
    cases = verhulst.read_counts(ROOT / "data" / "counts" / "pelinovsky2022.csv", region)
    cases = cases[cases >= 100]
    shaken = cases * (1 + 1e-12 * np.random.default_rng(0).uniform(-1, 1, len(cases)))
    origins, models = cases.index[21:-28:7], ["2 logistics", "3 logistics"]
    scores = [backtest(series, origins, models)["log_wis"] for series in (cases, shaken)]
    np.testing.assert_allclose(*scores, atol=1e-3)


def test_an_origin_needs_two_weeks_before_it_and_one_after():
    cases = totals([5] * 30)
    rows = backtest(cases, pd.date_range("2020-12-30", periods=40), "flat")
    assert list(rows["reference_date"].unique()) == list(cases.index[14:23])
    assert rows.index.equals(pd.RangeIndex(len(rows)))
    with pytest.raises(verhulst.InputError, match="No origin"):
        backtest(cases, cases.index[:14])
    with pytest.raises(verhulst.InputError, match="no forecaster 'sir'.*gompertz"):
        backtest(cases, cases.index, ["sir"])


@pytest.mark.parametrize(
    ("model", "shape"), [("logistic", []), ("richards", [2]), ("generalized", [0.9, 1.3])]
)
def test_a_curve_forecasts_its_own_wave_after_an_older_one(model, shape):
    t = np.arange(300)
    exact = 5e5 * (t > 20) + MODELS[model].total(
        t, 1e6, 0.25 if model == "generalized" else 0.14, 230, *shape
    )
    cases = totals(np.diff(exact.round(), prepend=0))
    rows = backtest(cases, cases.index[[250, 260]], model)
    np.testing.assert_allclose(rows["final_size"], 1.5e6, rtol=0.01)
    np.testing.assert_allclose(rows["median"], rows["observed"], rtol=0.05)


def test_two_logistics_forecast_two_waves():
    t = np.arange(150)
    cases = totals(np.diff(logistic(t, 4e5, 0.2, 30) + logistic(t, 9e5, 0.12, 100), prepend=0).round())
    rows = backtest(cases, cases.index[[105, 115]], "2 logistics")
    np.testing.assert_allclose(rows["final_size"], 1.3e6, rtol=0.01)


def test_a_value_on_a_quantile_is_covered():
    scored = scores(np.tile(QUANTILES, (4, 1)), np.array([0.025, 0.25, 0.75, 0.975]))
    assert scored["covered_95"].all() and list(scored["covered_50"]) == [False, True, True, False]
    assert list(scored["bias"]) == pytest.approx([0.95, 0.5, -0.5, -0.95])


def test_the_reporting_step_is_judged_by_the_latest_reports():
    cases = totals([5] * 400)
    assert len(verhulst.forecast(cases.iloc[[*range(0, 390, 30), *range(390, 400)]], weeks=1)) == 23
    with pytest.raises(verhulst.InputError, match="30 days apart"):
        verhulst.forecast(cases.iloc[[*range(100), *range(100, 400, 30)]])
