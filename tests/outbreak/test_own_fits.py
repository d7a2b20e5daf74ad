"""What the library makes of a fit that a notebook did for itself."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

from verhulst.fitting import Regression

T = np.arange(20.0)
DAYS = pd.date_range("2020-03-01", periods=len(T))


def logistic(t, K, r, A):
    return K / (1 + A * np.exp(-r * t))


@given(st.integers(0, 1000), st.floats(1e-3, 1e6))
def test_a_linear_model_has_the_standard_errors_of_ordinary_least_squares(seed, unit):
    totals = unit * (50 + 3 * T + np.random.default_rng(seed).normal(0, 1, len(T)))
    line = sm.OLS(totals, sm.add_constant(T)).fit()
    fit = Regression(lambda t, level, slope: level + slope * t, line.params, pd.Series(totals, DAYS))
    assert fit.standard_errors.to_dict() == pytest.approx(
        dict(zip(["level", "slope"], line.bse, strict=True))
    )
    assert list(fit.residuals) == pytest.approx(list(line.resid))


@given(st.floats(3, 100))
def test_an_exponential_has_a_rate_and_a_forecast_but_no_size(power):
    cases = pd.Series(2 * np.exp(0.2 * T), DAYS)
    K = cases.max() * 10**power
    fit = Regression(logistic, [K, 0.2, K / 2], cases)
    assert fit.estimates.to_dict() == {"K": np.inf, "r": 0.2, "A": np.inf}
    assert fit.standard_errors.isna().all()
    assert fit.predict(DAYS.shift(1)).iloc[-1] == pytest.approx(2 * np.exp(4), rel=0.01)


def test_a_step_fixes_its_size_but_has_no_standard_errors():
    parameters = [100, 40, np.exp(40 * 9.5)]
    fit = Regression(logistic, parameters, pd.Series(logistic(T, *parameters).round(), DAYS))
    assert fit.estimates["K"] == 100 and fit.standard_errors.isna().all()
