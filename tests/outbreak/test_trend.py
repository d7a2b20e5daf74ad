"""The forecaster's parts, against values worked out by hand, and its calibration against a known law."""

import json

import numpy as np
import pytest
from scipy import stats
from simulated import totals

import verhulst
from verhulst.anomalies import impute_anomalies
from verhulst.forecasting import trend
from verhulst.forecasting.baselines import damped_trend, flat
from verhulst.forecasting.calibration import calibrate
from verhulst.forecasting.scores import QUANTILES
from verhulst.forecasting.trend import CALIBRATION, Predictors
from verhulst.forecasting.weeks import is_reported_daily, weekly_counts
from verhulst.observed import daily_totals

TWO_WEEKS = [10, 20, 10, 17, 12, 16, 10] + [30, 20, 30, 37, 28, 30, 20]  # 95 cases, then 195


def predictors(totals):
    return trend.predictors(totals, reported_daily=True)


def running(new, before=0):
    return before + np.cumsum([0.0, *new])


def from_weeks(counts):
    return running(np.repeat(counts, 7) / 7)


def test_days_and_weeks_are_counted_back_from_the_last():
    cases = totals([1, 2, 3, 4, 5]).iloc[[0, 1, 4]]
    assert daily_totals(cases).tolist() == [1, 3, 7, 11, 15]
    assert weekly_counts(running([99, 99, *[1] * 7, *[-1] * 7, *[2] * 7])).tolist() == [7, 0, 14]


def test_a_correction_becomes_the_mean_of_the_week_before():
    new = [-3, 20, -1, 1, 2, 3, 4, 5, 6, 7, -40, 0]
    assert impute_anomalies(running(new, before=9)).tolist() == [0, 20, 10, 1, 2, 3, 4, 5, 6, 7, 4, 0]


@pytest.mark.parametrize(("week_before", "missed"), [([7] * 7, False), ([8] + [7] * 6, True)])
def test_an_empty_week_after_fifty_cases_is_a_missed_report(week_before, missed):
    new = impute_anomalies(running([9] * 7 + week_before + [0] * 7))
    assert new[-7:].tolist() == (week_before if missed else [0] * 7)


def test_the_predictors_of_two_weeks():
    found = predictors(running(TWO_WEEKS, before=493))
    growth, youth = np.log(200 / 100), np.sqrt(196 / 784)
    scale_terms = [1, 0.3, youth, growth, 200**-0.5]  # no change in growth yet, so the prior volatility
    pull = np.log(150 / 200) * 2 / 52
    assert found["weekly"].level == found["daily"].level == pytest.approx(np.log(200))
    assert found["weekly"].growth_terms == pytest.approx([growth / 2, growth, pull])
    assert found["weekly"].scale_terms == pytest.approx(scale_terms)

    rhythm = np.abs(np.array(TWO_WEEKS[7:]) / 195 - np.array(TWO_WEEKS[:7]) / 95).sum() / 2
    trust = 0.42**2 / (0.42**2 + 0.3**2 + 4 * rhythm**2)
    acceleration = np.log(80 / 40) - np.log(120 / 60)
    assert found["daily"].growth_terms == pytest.approx([trust * growth, growth, pull, trust * acceleration])
    assert found["daily"].scale_terms == pytest.approx([*scale_terms, rhythm])


@pytest.mark.parametrize(("late", "acceleration"), [(58, np.log(2)), (8, -1), (118, 1)])
def test_late_days_that_grow_more_than_early_ones(late, acceleration):
    daily = predictors(running([10] * 4 + [8, 10, 10] + [10] * 4 + [late / 3] * 3))["daily"]
    trusted_growth, growth, _, trusted_acceleration = daily.growth_terms
    assert trusted_acceleration / trusted_growth * growth == pytest.approx(acceleration)


def test_volatility_weighs_the_newest_change_most():
    logs = 6 + np.cumsum([0, 0.1, 0.5, -1.2])
    weekly = predictors(from_weeks(np.exp(logs) - 5))["weekly"]
    volatility = (1.7 + 0.7 * 0.4 + 0.5 * 0.3) / (1 + 0.7 + 0.5)
    assert weekly.scale_terms[1] == pytest.approx(volatility)
    assert weekly.scale_terms[3] == 1  # the fall of 1.2 is capped
    assert weekly.growth_terms[:2] == pytest.approx([-0.09 / (0.09 + volatility**2), 0.5])


@pytest.mark.parametrize(
    ("new", "daily"),
    [([5, 0, 5, 0, 5, 0, 5] * 2, True), ([5] * 9 + [0] * 5 + [5, 0, 5, 0, 5, 0, 5, 5, 0], False)],
)
def test_reports_on_eight_days_of_fourteen_are_daily(new, daily):
    assert is_reported_daily(totals([1, *new])) == daily


def test_weekly_rows_get_the_weekly_weights():
    weekly = totals([100, 130, 190, 260, 300, 310], "7D")
    in_daily_rows = weekly.asfreq("D").ffill()
    assert not is_reported_daily(weekly)
    np.testing.assert_allclose(verhulst.forecast(weekly)["value"], verhulst.forecast(in_daily_rows)["value"])


@pytest.mark.parametrize(("last", "pull"), [(5295, np.log(200 / 5300)), (475, np.log((107 + 4 / 13) / 480))])
def test_the_pull_is_to_the_mean_of_the_last_year_alone(last, pull):
    counts = np.repeat([9000] * 20 + [95] * 51 + [last], 7) / 7
    assert predictors(running(counts))["weekly"].growth_terms[2] == pytest.approx(max(pull, -3))


@pytest.mark.parametrize(
    ("new", "kind"), [(TWO_WEEKS, "daily"), ([0] * 6 + [95] + [0] * 6 + [195], "weekly")]
)
def test_the_forecast_is_the_documented_regression(new, kind):
    table = json.loads(CALIBRATION.read_text())[kind]
    now = predictors(running(new, before=493))[kind]
    rows = verhulst.forecast(totals([493, *new]), weeks=8)
    for week, values in enumerate(rows["value"].to_numpy().reshape(8, 23)):
        location = np.log(200) + np.dot(table["slopes"][week], [*now.growth_terms, now.curves_change[week]])
        errors = np.dot(table["scale_weights"][week], now.scale_terms) * np.array(
            table["error_quantiles"][week]
        )
        np.testing.assert_allclose(values, np.maximum(np.exp(location + errors) - 5, 0))


def test_the_baselines_before_any_error_has_come_due():
    assert flat(from_weeks([100]), 2)[:, 17] == pytest.approx([160, 220])  # at 0.8, of ±100 and twice that
    assert flat(from_weeks([100, 130]), 3)[:, 17] == pytest.approx([148, 166, 184])
    assert flat(from_weeks([100, 130, 110]), 2)[1, 17] == pytest.approx(116)
    assert flat(from_weeks([100, 10]), 1).min() == 0


def test_the_damped_trend_is_spread_by_a_year_of_its_errors():
    logs = 8 + np.random.default_rng(0).normal(0, 0.1, 70).cumsum()
    for horizon, carried in [(1, 0.5), (2, 0.75)]:
        made = logs[1:] + carried * np.diff(logs)
        errors = (logs[1 + horizon :] - made[:-horizon])[-52:]
        expected = np.exp(made[-1] + np.quantile([*errors, *-errors], QUANTILES)) - 5
        np.testing.assert_allclose(damped_trend(from_weeks(np.exp(logs) - 5), 2)[horizon - 1], expected)


def examples(seed, extra_scale=0):
    """Changes of 0.6 x - 0.2 z, with normal errors whose mean size is 0.1 + 0.3 v."""
    rng = np.random.default_rng(seed)
    x, z, v = rng.normal(size=1500), rng.normal(size=1500), rng.random(1500)
    errors = stats.norm.ppf((rng.permutation(1500) + 0.5) / 1500) * np.sqrt(np.pi / 2)
    counts = np.exp(9 + 0.6 * x - 0.2 * z + (0.1 + extra_scale + 0.3 * v) * errors) - 5
    later = np.tile(counts[:, None], 8)
    later[::3, 1] = np.nan
    return [(Predictors(9, [x[i]], [1, v[i]], np.full(8, z[i])), later[i]) for i in range(1500)]


def test_the_calibration_recovers_a_known_law():
    learnt = calibrate(examples(0), held_out=examples(1, extra_scale=0.2))
    np.testing.assert_allclose(learnt["slopes"], [[0.6, -0.2]] * 8, atol=0.02)
    np.testing.assert_allclose(learnt["scale_weights"], [[0.3, 0.3]] * 8, atol=0.03)
    normal = stats.norm.ppf(QUANTILES) * np.sqrt(np.pi / 2)
    np.testing.assert_allclose(learnt["error_quantiles"], [normal] * 8, atol=0.08)


def test_easier_held_out_places_do_not_narrow_the_calibration():
    learnt = calibrate(examples(0), held_out=examples(1, extra_scale=-0.09))
    np.testing.assert_allclose(learnt["scale_weights"][0], [0.1, 0.3], atol=0.02)


def test_growth_is_capped_either_way_and_the_last_week_sets_the_scale():
    weekly = predictors(from_weeks([15, 95, 795]))["weekly"]
    assert weekly.growth_terms[1] == 1
    assert weekly.scale_terms[2:] == pytest.approx([np.sqrt(796 / 906), 1, 800**-0.5])
    assert predictors(running(np.repeat([10, 20, 40], 7)))["daily"].level == pytest.approx(np.log(285))
    assert damped_trend(from_weeks([995, 95]), 1)[0, 11] == pytest.approx(100 * np.exp(-0.35) - 5)


def test_the_first_week_gives_the_damped_trend_no_error_if_it_can_be_spared():
    logs = np.array([5, 5.6, 5.7, 5.9])
    errors = [5.7 - (5.6 + 0.3), 5.9 - (5.7 + 0.05)]
    expected = np.exp(6 + np.quantile([*errors, *np.negative(errors)], QUANTILES)) - 5
    np.testing.assert_allclose(damped_trend(from_weeks(np.exp(logs) - 5), 1)[0], expected)
