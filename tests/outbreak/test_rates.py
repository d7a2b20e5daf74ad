"""Numbers that are not whole counts: rates per head, and measurements."""

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st
from simulated import logistic

import verhulst
from verhulst.cli import main
from verhulst.forecasting import backtest
from verhulst.series import case_size

AUSTRIA = verhulst.read_counts(ROOT / "data" / "counts" / "cherniha.csv", "Austria")[:"2020-04-23"]
THOUSANDS = 8917.2  # of people
NOT_COUNTS = "not whole counts, so a step of 0.000112 is taken for one case"


@given(st.floats(1.1, 1e6).filter(lambda people: abs(people - round(people)) > 0.01))
def test_one_case_is_found_in_any_unit(people):
    assert case_size(np.array([3, 10, 18, 18, 40]) / people) == pytest.approx(1 / people, rel=1e-6)


def test_counts_in_round_tens_are_still_counts():
    assert case_size(np.array([10.0, 30, 70 + 1e-10])) == 1


@pytest.mark.parametrize("method", ["cumulative", "negbin"])
def test_a_rate_gets_the_interval_and_the_bootstrap_of_its_counts(method):
    counts, rate = verhulst.fit(AUSTRIA, method=method), verhulst.fit(AUSTRIA / THOUSANDS, method=method)
    assert THOUSANDS * np.array(rate.final_size_interval) == pytest.approx(
        counts.final_size_interval, rel=0.003
    )
    assert rate.params.get("dispersion", 0) == pytest.approx(counts.params.get("dispersion", 0), rel=1e-4)
    with pytest.warns(UserWarning, match=NOT_COUNTS) as caught:
        refits = rate.bootstrap(20)
    assert caught[0].filename == __file__
    np.testing.assert_allclose(
        THOUSANDS * refits["final_size"], counts.bootstrap(20)["final_size"], rtol=0.01
    )


def test_a_rate_gets_the_forecast_and_the_scores_of_its_counts():
    with pytest.warns(UserWarning, match=NOT_COUNTS) as caught:
        rows = verhulst.forecast(AUSTRIA / THOUSANDS)
        scored = backtest(AUSTRIA / THOUSANDS, ["2020-04-09"], ["calibrated trend", "logistic"])
    assert [warning.filename for warning in caught] == [__file__] * 2
    np.testing.assert_allclose(THOUSANDS * rows["value"], verhulst.forecast(AUSTRIA)["value"], rtol=1e-6)
    expected = backtest(AUSTRIA, ["2020-04-09"], ["calibrated trend", "logistic"])
    sizes = ["final_size", "median", "observed", "wis"]
    np.testing.assert_allclose(THOUSANDS * scored[sizes], expected[sizes], rtol=2e-3)
    np.testing.assert_allclose(scored["log_wis"], expected["log_wis"], rtol=2e-3)


@pytest.mark.filterwarnings("error")
def test_counts_get_no_such_warning():
    assert len(verhulst.fit(AUSTRIA).simulate(3)) == 3
    assert len(verhulst.forecast(AUSTRIA)) == 92


def test_the_command_prints_the_warning(tmp_path):
    (AUSTRIA / THOUSANDS).rename("total").to_csv(tmp_path / "rates.csv")
    result = CliRunner().invoke(main, ["forecast", str(tmp_path / "rates.csv")])
    assert result.exit_code == 0 and f"Warning: These are {NOT_COUNTS}" in result.stderr


def test_a_precise_measurement_is_not_given_the_scatter_of_counts():
    """Two decimals make this 120 "cases", whose total would be uncertain by a fifth."""
    hours = np.arange(0, 24.0)
    low, high = verhulst.fit(pd.Series(logistic(hours, 1.2, 0.6, 10).round(2), hours)).final_size_interval
    assert 1.05 < low < 1.2 < high < 1.35
