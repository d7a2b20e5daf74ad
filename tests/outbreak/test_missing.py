"""What is missing is not zero: periods with no count, and the days between weekly reports."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats
from simulated import T, logistic, noisy

import verhulst
from verhulst.counts import window
from verhulst.forecasting import backtest

pytestmark = pytest.mark.filterwarnings("ignore:Series")

NEW = noisy(logistic(T, 8000, 0.2, 35), size=50).diff().iloc[1:].rename("new cases")
LOST = [30, 31, 32, 40]


def without(positions, new=NEW):
    return verhulst.read_counts(new.drop(new.index[positions]))


def test_blank_and_absent_periods_are_the_same_and_are_reported():
    with pytest.warns(UserWarning, match="Blank or absent counts: 4, the first after 2021-01-31"):
        blank = verhulst.read_counts(NEW.mask(NEW.index.isin(NEW.index[LOST])))
    expected = [("2021-01-31", "2021-02-03"), ("2021-02-10", "2021-02-11")]
    assert blank.attrs["unreported"] == without(LOST).attrs["unreported"] == expected
    assert blank.iloc[-1] == NEW.sum() - NEW.iloc[LOST].sum()


def test_the_likelihood_is_that_of_the_reported_periods_alone():
    reported = np.delete(np.arange(1, len(NEW)), np.subtract(LOST, 1))

    def cost(logs):
        means = logistic(reported, *np.exp(logs)) - logistic(reported - 1, *np.exp(logs))
        return -stats.poisson.logpmf(NEW.iloc[reported], means).sum()

    best = np.exp(optimize.minimize(cost, np.log([8000, 0.2, 35]), jac="3-point").x)
    fit = verhulst.fit(without(LOST), method="poisson")
    assert list(fit.params.values())[:3] == pytest.approx(best, rel=1e-5)
    assert "left out of the likelihood" in fit.warnings[0]


@pytest.mark.parametrize("method", ["cumulative", "rate", "poisson", "negbin"])
def test_every_method_allows_for_the_missing_cases(method):
    whole = verhulst.fit(NEW.cumsum(), method=method)
    fit = verhulst.fit(window(without(LOST), "2021-01-10"), method=method)
    assert NEW.iloc[LOST].sum() > 0.15 * NEW.sum()
    assert fit.final_size == pytest.approx(whole.final_size, rel=0.04)
    assert fit.final_size_interval == pytest.approx(whole.final_size_interval, rel=0.06)
    assert fit.bootstrap(10)["final_size"].mean() == pytest.approx(fit.final_size, rel=0.04)
    assert fit.simulate(1).columns.equals(fit.cases.index)


def test_a_gap_outside_the_window_is_forgotten():
    cases = without([40])
    for part in (cases[:"2021-02-10"], cases["2021-02-12":], cases.reset_index(drop=True)):
        assert verhulst.fit(part).reports.equals(part)


def test_a_forecast_does_not_take_a_gap_for_a_fall_nor_is_it_scored_on_one():
    cases = without([52, 53, 54], pd.Series(100, pd.date_range("2021-01-01", periods=70), name="new cases"))
    assert verhulst.forecast(cases[:"2021-02-26"])["value"][11] == pytest.approx(700, rel=0.01)
    rows = backtest(cases, ["2021-02-11"], "flat")
    assert (rows["horizon"].tolist(), rows["observed"].tolist()) == ([1, 3, 4], [700] * 3)


@pytest.mark.parametrize(
    "kept",
    [
        NEW.index.day_of_week < 5,
        (NEW.index.day_of_week < 5) & (NEW.index != "2021-02-01"),
        NEW.index.day_of_week == 2,
        (NEW.index < "2021-02-10") | (NEW.index.day_of_week == 2),
    ],
    ids=["weekdays", "and a holiday", "weekly", "daily and then weekly"],
)
@pytest.mark.parametrize("blank_rows", [False, True])
def test_reports_that_keep_a_schedule_have_no_gaps(kept, blank_rows):
    new = (NEW + 5).cumsum()[kept].diff().dropna()
    assert "unreported" not in verhulst.read_counts(new.reindex(NEW.index) if blank_rows else new).attrs


def test_a_sparse_file_may_leave_out_its_zeros_and_a_monthly_one_a_month():
    sparse = pd.Series([1, 1, 2, 5, 9, 4, 2, 1], pd.Index([0, 3, 4, 5, 6, 7, 8, 12], name="day"), name="new")
    assert "unreported" not in verhulst.read_counts(sparse).attrs
    monthly = pd.Series(50, pd.date_range("2021-01-31", periods=12, freq="ME"), name="new")
    assert len(without([5], monthly).attrs["unreported"]) == 1
    assert "unreported" not in without([], monthly).attrs


@given(st.integers(0, 1000), st.integers(0, 6), st.integers(0, 6), st.sampled_from(["cumulative", "negbin"]))
def test_weekly_reports_in_daily_rows_are_fitted_as_weekly_rows(seed, days_before, days_after, method):
    weekly = noisy(logistic(np.arange(22), 3000, 0.6, 12), seed)
    weekly.index = pd.date_range("2021-01-10", periods=22, freq="7D")
    days = pd.date_range("2021-01-10", periods=148 + days_after).union(
        pd.date_range(end="2021-01-10", periods=days_before + 1)
    )
    daily = weekly.reindex(days).ffill().fillna(0)
    expected, fit = verhulst.fit(weekly, method=method), verhulst.fit(daily, method=method)
    assert fit.final_size_interval == pytest.approx(expected.final_size_interval)
    assert (fit.final_size, fit.rss, fit.bic) == pytest.approx(
        (expected.final_size, expected.rss, expected.bic)
    )
    assert fit.predict().index.equals(daily.index)


def test_only_the_weekly_part_of_a_series_is_thinned():
    totals = (NEW + 1).cumsum()
    reported = (totals.index < "2021-02-01") | (totals.index.day_of_week == 2)
    fit = verhulst.fit(totals.where(reported).ffill())
    assert fit.reports["2021-02-03":].equals(totals[reported]["2021-02-03":])
    assert fit.reports[:"2021-01-31"].equals(totals[:"2021-01-31"])
    assert "only once a week" in fit.warnings[0]


def test_sparse_cases_are_no_weekly_reports():
    new = np.zeros(60)
    new[[3, 10, 16, 24, 31, 40, 52]] = 1
    assert len(verhulst.fit(new.cumsum()).reports) == 60
