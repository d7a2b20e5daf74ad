"""The solvers against theory and against direct integration."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp
from scipy.special import lambertw

from verhulst import InputError
from verhulst.curves import MODELS
from verhulst.equations import high_mortality, sir, spread, stochastic_logistic


def richards(t, u0, a, b, gamma):
    return (
        a ** (1 / gamma) * u0 * np.exp(a * t) * (a + b * u0**gamma * np.expm1(a * gamma * t)) ** (-1 / gamma)
    )


def directly(t, u0, v0, a, b, gamma, k0, alpha, living=True):
    def slope(now, state):
        w = state[0] - living * state[1]
        return [w * (a - b * w**gamma), k0 * np.exp(-alpha * now) * w]

    return solve_ivp(slope, (0, t[-1]), [u0, v0], "DOP853", t, rtol=1e-12, atol=1e-12).y


@pytest.mark.parametrize(("r", "alpha", "beta"), [(0.25, 1, 1), (1.3, 0.8, 1.5), (0.14, 1.2, 5.4)])
def test_no_noise_is_the_deterministic_model(r, alpha, beta):
    exact = MODELS["generalized"].total(np.arange(61), 2e4, r, 12, alpha, beta)
    path = stochastic_logistic(exact[0], np.full(60, r), 2e4, alpha=alpha, beta=beta)[0]
    np.testing.assert_allclose(path, exact, rtol=1e-5)


@given(st.integers(0, 1000))
def test_rate_noise_is_the_logistic_in_the_integrated_rate(seed):
    r = np.random.default_rng(seed).normal(0.2, 0.15, (5, 50))
    exact = 1e4 / (1 + (1e4 / 20 - 1) * np.exp(-r.cumsum(axis=1)))
    np.testing.assert_allclose(stochastic_logistic(20, r, 1e4)[:, 1:], exact, rtol=1e-5)


def test_a_force_alone_adds_up_and_the_total_stays_positive():
    path = stochastic_logistic(10, 0, 100, [5, -3, -50, 2])[0]
    np.testing.assert_allclose(path, [10, 15, 12, 0, 2], atol=1e-9)


@given(st.floats(0.1, 0.6), st.floats(0.2, 1.5), st.floats(0, 0.08), st.floats(0, 0.2))
def test_high_mortality_agrees_with_direct_integration(a, gamma, k0, alpha):
    t, values = (
        np.linspace(0, 90, 41),
        {"a": a, "b": a / 1e5**gamma, "gamma": gamma, "k0": k0, "alpha": alpha},
    )
    np.testing.assert_allclose(
        high_mortality(t, u0=100, v0=2, **values), directly(t, 100, 2, **values), rtol=1e-6
    )


def test_high_mortality_becomes_the_simple_model():
    t, curve = np.arange(80), {"u0": 100, "a": 0.3, "b": 0.3 / 1e5**0.4, "gamma": 0.4}
    simple = richards(t, **curve)
    gaps = [
        abs(high_mortality(t, v0=0, k0=k0, alpha=0.05, **curve)[0] / simple - 1).max()
        for k0 in (1e-3, 1e-5, 0)
    ]
    assert gaps[1] == pytest.approx(gaps[0] / 100, rel=0.05)
    assert gaps[2] < 1e-6
    toll = quad(lambda s: np.exp(-0.05 * s) * richards(s, **curve), 0, 79)[0]
    assert high_mortality(t, v0=0, k0=1e-9, alpha=0.05, **curve)[1][-1] == pytest.approx(
        1e-9 * toll, rel=1e-6
    )


@pytest.mark.parametrize("shape", [(7,), (4, 5)])
@pytest.mark.parametrize("living", [False, True])
def test_a_uniform_start_gives_the_ode(shape, living):
    t, values = np.arange(0, 50, 5), {"a": 0.3, "b": 0.01, "gamma": 0.4, "k0": 0.03, "alpha": 0.05}
    fields = spread(t, np.full(shape, 10), 1, spacing=1, d1=1, d2=0.3, high_mortality=living, **values)
    for field, exact in zip(fields, directly(t, 10, 1, living=living, **values), strict=True):
        np.testing.assert_allclose(field.T, np.broadcast_to(exact, field.T.shape), rtol=1e-6)


@pytest.mark.parametrize("shape", [(30,), (12, 9)])
def test_pure_diffusion_conserves_the_total(shape):
    start = np.random.default_rng(0).random(shape)
    u, v = spread([1, 300], start, 0.1, spacing=0.5, a=0, b=0, d1=1, d2=0.2)
    np.testing.assert_allclose([u[0].sum(), u[1].sum(), v[1].sum()], [start.sum()] * 2 + [0.1 * start.size])
    np.testing.assert_allclose(u[1], start.mean(), rtol=1e-4)


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize(("living", "diffusion"), [(False, 1.0), (True, 0.6)])
def test_the_error_is_of_second_order(dimensions, living, diffusion):
    def error(n):
        x = (np.arange(n) + 0.5) * np.pi / n
        mode = np.cos(x) if dimensions == 1 else np.outer(np.cos(x), np.cos(x))
        u, v = spread([1], 2 + mode, spacing=np.pi / n, a=0.3, b=0, d1=1, d2=0.4, high_mortality=living)
        exact = np.exp(0.3) * (2 + mode * np.exp(-dimensions * diffusion))
        return abs(u[0] - living * v[0] - exact).max()

    assert error(10) / error(20) == pytest.approx(4, rel=0.05)


def test_a_front_keeps_the_exact_travelling_wave():
    """Ablowitz and Zeppetella's solution of Fisher's equation."""
    x = np.arange(-40, 80, 0.2)
    exact = [(1 + np.exp((x - 5 / np.sqrt(6) * t) / np.sqrt(6))) ** -2 for t in (0, 10)]
    np.testing.assert_allclose(spread([10], exact[0], spacing=0.2, a=1, b=1, d1=1)[0][0], exact[1], atol=2e-3)


@given(st.floats(1.05, 5))
def test_sir_final_size_and_invariants(R0):
    susceptible, infected, removed = sir(np.linspace(0, 1e4, 50), R0, 5, infected=1e-9)
    assert removed[-1] == pytest.approx(1 + lambertw(-R0 * np.exp(-R0)).real / R0, rel=1e-5)
    np.testing.assert_allclose(susceptible + infected + removed, 1)
    np.testing.assert_allclose(susceptible, np.exp(-R0 * removed), rtol=1e-6)


@pytest.mark.parametrize("R0", [0, 0.5, 3])
def test_sir_keeps_time(R0):
    """While nearly all are susceptible, the infected grow at the rate (R0 - 1) / recovery time."""
    _, infected, _ = sir([0, 2], R0, recovery_time=0.5, infected=1e-9)
    assert infected[1] / infected[0] == pytest.approx(np.exp(4 * (R0 - 1)), rel=1e-5)
    assert np.ravel(sir([0, 1], R0, 5, infected=0.2))[::2] == pytest.approx([0.8, 0.2, 0])


def test_without_diffusion_each_cell_grows_alone_on_any_scale():
    start = 1e-9 * np.array([1, 5, 2])
    u, v = spread([30], start, spacing=1, a=0.3, b=1e6, d1=0)
    np.testing.assert_allclose(u[0], richards(30, start, 0.3, 1e6, 1), rtol=1e-6)
    assert not v.any()


def test_above_its_final_size_a_path_is_pulled_back_only_if_beta_is_one():
    assert stochastic_logistic(0.8, 1, 0.4)[0, 1] == pytest.approx(0.4 / (1 - 0.5 / np.e), rel=1e-5)
    assert stochastic_logistic(0.8, 1, 0.4, beta=2)[0, 1] == 0.8
    assert stochastic_logistic(0, 1, 0.4)[0, 1] == 0


MORTALITY = {"t": [1, 2, 3], "u0": 2, "v0": 0, "a": 1, "b": 1, "gamma": 1, "k0": 0, "alpha": 0}
SPREAD = {"t": [1], "u0": np.ones(4), "spacing": 1, "a": 1, "b": 1, "d1": 1}
SIR = {"t": [1], "R0": 2, "recovery_time": 5}


@pytest.mark.parametrize(
    ("solver", "arguments", "message"),
    [
        *[(sir, SIR | {"t": t}, "Times must") for t in ([2, 1], [1, 1], [], [0], [-1, 1], [np.inf])],
        *[(sir, SIR | bad, "Need R0") for bad in ({"recovery_time": 0}, {"infected": 0}, {"infected": 1.5})],
        *[(high_mortality, MORTALITY | {name: 0}, "above 0") for name in ("u0", "a", "b", "gamma")],
        (high_mortality, MORTALITY | {"a": 101, "gamma": 2}, "overflows"),
        *[
            (spread, SPREAD | bad, "Need a")
            for bad in ({"spacing": 0}, {"d2": -1}, {"u0": np.ones((2, 2, 2))})
        ],
        (spread, SPREAD | {"d2": 2, "high_mortality": True}, "backwards"),
        (stochastic_logistic, {"start": 1, "growth_rate": [0.1], "final_size": 0}, "positive"),
    ],
)
def test_refusals(solver, arguments, message):
    with pytest.raises(InputError, match=message):
        solver(**arguments)
