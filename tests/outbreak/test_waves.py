"""Sums of waves, how many are chosen, and the warnings about a fit."""

import numpy as np
import pandas as pd
import pytest
from simulated import T, logistic, noisy

import verhulst
from verhulst.curves import MODELS
from verhulst.fitting.coordinates import Coordinates
from verhulst.fitting.diagnostics import at_bounds

LONG = np.arange(130)


def test_the_waves_of_a_sum_are_recovered_and_can_be_taken_apart():
    first, second = logistic(LONG, 3000, 0.3, 30), logistic(LONG, 9000, 0.1, 80)
    fit = verhulst.fit(first + second, waves=2)
    np.testing.assert_allclose(fit.components.loc[[1, 2]], [[3000, 0.3, 30], [9000, 0.1, 80]], rtol=1e-7)
    assert (fit.params["peak_time_2"], fit.final_size) == pytest.approx((80, 12_000))
    np.testing.assert_allclose(fit.predict(wave=2), second, rtol=1e-6)
    np.testing.assert_allclose(fit.rate(wave=1), 0.3 * first * (1 - first / 3000), atol=1e-4)
    for wave in (0, 3):
        with pytest.raises(verhulst.InputError, match="numbered 1 to 2"):
            fit.predict(wave=wave)


def test_the_baseline_belongs_to_the_total_alone():
    curve = logistic(T, 80_000, 0.2, 35)
    fit = verhulst.fit((5000 + curve).round(), method="poisson")
    assert (fit.params["baseline"], fit.final_size) == pytest.approx((5000, 85_000), rel=1e-3)
    assert fit.predict([35], wave=1).item() == pytest.approx(40_000, rel=1e-3)
    assert fit.rate([35]).item() == pytest.approx(4000, rel=1e-3)
    assert "dispersion" not in fit.params


@pytest.mark.parametrize("seed", range(5))
def test_auto_counts_waves_and_not_backlogs(seed):
    one = noisy(logistic(LONG, 8000, 0.15, 40), seed)
    two = noisy(logistic(LONG, 8000, 0.2, 35) + logistic(LONG, 5000, 0.15, 80), seed)
    assert verhulst.fit(one, waves="auto").waves == 1
    assert verhulst.fit(one + 2500 * (45 + 15 * seed <= LONG), waves="auto").waves == 1
    assert verhulst.fit(two, waves="auto").waves == 2


@pytest.mark.parametrize(("rate", "waves"), [(0.7, 2), (1.5, 1)])
def test_a_burst_of_a_few_days_is_no_wave(rate, waves):
    """Two waves fit both far better, but the fast phase of the second lasts under three days."""
    cases = noisy(logistic(LONG, 8000, 0.1, 50) + logistic(LONG, 1500, rate, 85.5), size=100)
    assert verhulst.fit(cases, waves=2).bic < verhulst.fit(cases).bic - 50
    assert verhulst.fit(cases, waves="auto").waves == waves


@pytest.mark.parametrize(("reports", "waves"), [(12, 1), (13, 2)])
def test_auto_wants_two_steps_for_each_parameter(reports, waves):
    t = np.arange(reports)
    cases = (logistic(t, 1e6, 0.9, 2) + logistic(t, 1e6, 0.9, 9)).round()
    assert verhulst.fit(cases, waves="auto").waves == waves


def warnings_of(cases, *options):
    return " ".join(verhulst.fit(cases, *options).warnings)


def test_a_good_fit_has_no_warning():
    assert warnings_of(noisy(logistic(T, 8000, 0.2, 35))) == ""


def test_a_parameter_at_a_bound_is_named():
    long_tailed = pd.Series(MODELS["generalized"].total(T, 1e4, 1.5, 15, 0.8, 3))
    assert "gamma sits at its lower bound" in warnings_of(long_tailed, "richards")
    cut_off = np.exp(0.2 * np.minimum(T, 40)).round()
    assert "gamma sits at its upper bound" in warnings_of(cut_off, "richards")


@pytest.mark.parametrize(("days", "warned"), [(34, True), (38, False)])
def test_a_peak_that_is_still_ahead(days, warned):
    assert ("still ahead" in warnings_of(logistic(T[:days], 1e6, 0.2, 35).round())) == warned


@pytest.mark.parametrize(("start", "warned"), [(27, False), (29, True)])  # at 17 % and 23 %
def test_a_first_total_that_is_already_large(start, warned):
    assert ("already large" in warnings_of(logistic(T[start:], 8000, 0.2, 35).round())) == warned


@pytest.mark.parametrize(("late_cases", "warned"), [(100, False), (300, True)])
def test_a_count_that_has_passed_the_plateau(late_cases, warned):
    cases = logistic(T, 8000, 0.3, 25).round() + late_cases * (T == 69)
    assert ("has passed its plateau" in verhulst.fit(cases).summary()) == warned


def test_a_second_wave_needs_the_bic_to_fall_by_six():
    gains, chosen = [], []
    for size in (280, 340, 400, 460, 520):
        cases = noisy(logistic(T, 8000, 0.25, 22) + logistic(T, size, 0.25, 37), seed=1, size=50)
        gains.append(verhulst.fit(cases).bic - verhulst.fit(cases, waves=2).bic)
        chosen.append(verhulst.fit(cases, waves="auto").waves)
    assert any(0 < gain < 6 for gain in gains) and any(6 < gain < 15 for gain in gains)
    assert chosen == [2 if gain > 6 else 1 for gain in gains]


def test_auto_says_when_it_stops_at_its_limit(monkeypatch):
    for module in ("fitting.selection", "fitting"):
        monkeypatch.setattr(f"verhulst.{module}.MOST_WAVES", 2)
    cases = noisy(logistic(LONG, 8000, 0.2, 35) + logistic(LONG, 5000, 0.15, 80))
    assert "2 waves are the most" in warnings_of(cases, "logistic", "auto")
    assert "are the most" not in warnings_of(cases[:50], "logistic", "auto")


def test_a_warning_names_its_wave():
    coordinates = Coordinates.of(MODELS["logistic"], T, np.array([4000]))
    notes = at_bounds(coordinates, np.array([[0.001, 0.2, 10], [4000, 80, 55], [4000, 1e-5, 60]]))
    assert [note.split(" bound")[0] for note in notes] == [
        "The size of curve 1 sits at its lower",
        "The growth rate of curve 2 sits at its upper",
        "The growth rate of curve 3 sits at its lower",
    ]


def test_autocorrelated_residuals_raise_the_price_of_a_wave():
    t = np.arange(100)
    curve = logistic(t, 80_000, 0.12, 40) + logistic(t, 2500, 0.2, 75)
    cases = (np.diff(curve, prepend=0) * np.exp(0.3 * np.sin(t))).round().cumsum()
    gain = verhulst.fit(cases).bic - verhulst.fit(cases, waves=2).bic
    # An inflation of 3 triples the BIC's charge for three parameters.
    assert 6 < gain < 6 + 2 * 3 * np.log(99)
    assert verhulst.fit(cases, waves="auto").waves == 1
