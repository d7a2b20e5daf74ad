"""Each solution against its differential equation, written out here a second time."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from verhulst.curves import MODELS, bounded

EQUATIONS = {
    "logistic": lambda N, K, r: r * N * (1 - N / K),
    "gompertz": lambda N, K, r: r * N * np.log(K / N),
    "richards": lambda N, K, r, g: r / g * N * (1 - (N / K) ** g),
    "generalized": lambda N, K, r, a, b: r * N**a * np.maximum(1 - N / K, 0) ** b,
}


@pytest.mark.parametrize("name", MODELS)
@given(st.floats(2, 7), st.floats(0.05, 0.5), st.floats(0.5, 1.3), st.floats(0.6, 4))
def test_solution_follows_its_equation(name, log_size, r, first_shape, second_shape):
    model, K = MODELS[name], 10**log_size
    shape = (first_shape, second_shape)[: len(model.parameters) - 3]
    if name == "generalized":
        r *= K ** (1 - first_shape)
    t = np.linspace(30, 90, 30)
    total = model.total(t, K, r, 30, *shape)
    equation = EQUATIONS[name]
    numerical = solve_ivp(lambda _, N: equation(N, K, r, *shape), t[[0, -1]], total[:1], t_eval=t, rtol=1e-11)
    np.testing.assert_allclose(total, numerical.y[0], rtol=2e-6)
    early = model.total([28.999, 29, 29.001], K, r, 30, *shape)
    assert (early[2] - early[0]) / 0.002 == pytest.approx(
        equation(early[1], K, r, *shape), rel=1e-3, abs=1e-5 * K
    )
    np.testing.assert_allclose(model.rate(total, K, r, *shape), equation(total, K, r, *shape), atol=1e-9 * K)


@pytest.mark.parametrize("name", MODELS)
def test_steepest_at_the_peak_time(name):
    shape = (0.8, 2.5)[: len(MODELS[name].parameters) - 3]
    t = np.linspace(0, 60, 6001)
    assert t[np.gradient(MODELS[name].total(t, 100, 0.3, 25, *shape)).argmax()] == pytest.approx(25, abs=0.02)


@pytest.mark.parametrize(
    ("name", "shape", "simpler"),
    [("richards", [1], "logistic"), ("richards", [1e-9], "gompertz"), ("generalized", [1, 1], "logistic")],
)
def test_special_cases(name, shape, simpler):
    t = np.arange(80)
    expected = MODELS[simpler].total(t, 1000, 0.2, 30)
    np.testing.assert_allclose(MODELS[name].total(t, 1000, 0.2, 30, *shape), expected, atol=1e-4)


def test_a_size_is_unbounded_where_the_counts_do_not_limit_it():
    sizes = pd.Series([50, 1000, 1001, 0, -3, np.nan], list("abcdef"))
    assert bounded(sizes, 10).to_dict() == {"a": 50, "b": 1000} | dict.fromkeys("cdef", np.inf)
    assert bounded(1001, 11) == 1001
