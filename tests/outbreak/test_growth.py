"""The growth rate's interval, the doubling time, and how many peaks a sum of curves makes."""

import numpy as np
import pytest
import statsmodels.api as sm
from simulated import T, logistic, noisy, totals

import verhulst


def test_the_growth_rates_interval_covers():
    held = []
    for seed in range(60):
        low, high = verhulst.fit(
            noisy(logistic(T[:45], 2e4, 0.2, 35), seed), method="negbin"
        ).growth_rate_interval
        held.append(low <= 0.2 <= high)
    assert 52 <= sum(held) < 60  # of which 57 are expected


def test_the_growth_rates_interval_is_a_regressions_where_one_applies():
    """While the curve has barely bent, the log of its new cases is a + r t - c exp(r t)."""
    cases = noisy(logistic(T[:40], 1e7, 0.2, 48), size=50)
    fit = verhulst.fit(cases, method="negbin")
    rate, t = fit.params["growth_rate"], T[1:40]
    terms = sm.add_constant(np.column_stack([t, np.exp(rate * (t - 40))]))
    family = sm.families.NegativeBinomial(alpha=fit.params["dispersion"])
    low, high = sm.GLM(np.diff(cases), terms, family).fit().conf_int()[1]
    assert np.diff(fit.growth_rate_interval) == pytest.approx(high - low, rel=0.25)


def test_a_sum_or_too_few_counts_have_no_interval():
    assert verhulst.fit(noisy(logistic(T, 8000, 0.2, 35)), waves=2).growth_rate_interval is None
    assert verhulst.fit([1, 2, 4, 9]).growth_rate_interval is None


@pytest.mark.parametrize("days", [5, -9])
@pytest.mark.parametrize(("length", "step"), [(9, 1), (43, 1), (43, 7)])
def test_the_doubling_time_of_an_exponential(days, length, step):
    cases = totals(np.round(1e4 * 2 ** (np.arange(length) / days))).iloc[::step]
    fit = verhulst.fit(cases)
    assert fit.doubling_time == pytest.approx(days, rel=1e-3)
    assert f"{'doubling' if days > 0 else 'halving'} every {abs(days)} days" in fit.summary()


def test_the_weekdays_and_a_backlog_are_not_growth():
    new = np.tile([150, 140, 130, 120, 110, 30, 20], 6)
    new[-3] += 9000
    assert verhulst.fit(totals(new)).doubling_time is None


@pytest.mark.parametrize(
    "new", [[10] * 23 + [11] * 7, [100] * 23 + [0] * 7, [0] * 23 + [100] * 7, [100] * 23 + [200] * 7]
)
def test_chance_an_empty_week_or_one_weeks_rise_gives_no_doubling_time(new):
    assert verhulst.fit(totals(new)).doubling_time is None


def test_one_bell_is_not_called_several_waves():
    gompertz = 1e6 * np.exp(-np.exp(-0.08 * (np.arange(140) - 45)))
    bell = verhulst.fit(totals(np.diff(gompertz.round(), prepend=0)), waves=4)
    assert bell.peaks == 1
    assert "one peak, drawn with 4 logistic components" in bell.summary()

    two = verhulst.fit(noisy(logistic(T, 8000, 0.4, 15) + logistic(T, 3000, 0.3, 55)), waves=2)
    assert two.peaks == 2
    assert "a sum of 2 logistic waves" in two.summary()
