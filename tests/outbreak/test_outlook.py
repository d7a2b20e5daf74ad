"""The outlook: its parts against closed forms and sums, and what it promises of any series."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st
from simulated import logistic, noisy, totals

import verhulst
from verhulst.forecasting import averaging, remainder_calibration
from verhulst.forecasting.averaging import AveragedCurves
from verhulst.forecasting.remainder import learnt, remainder
from verhulst.forecasting.scores import QUANTILES
from verhulst.forecasting.waves import current_wave, finished_waves

COUNTS = ROOT / "data" / "counts" / "cherniha.csv"
WAVE = noisy(logistic(np.arange(130), 2e5, 0.12, 65), size=100)
BELL = [10, 100, 1000, 600, 200, 60, 20]


def totals_in(sentence):
    words = sentence.replace("95 %", "").replace(",", "").rstrip(".").split()
    return [float(word) for word in words if word[0].isdigit()]


def one_curve(index, size):
    return AveragedCurves(np.full(528, size), np.eye(528)[index])


def test_the_weights_find_a_curve_of_the_grid():
    index = 16 * 18 + 11
    speed, phase = averaging._SPEED[index], averaging._PHASE[index]
    weekly = np.diff(logistic(np.arange(-6, 3), 1e6, speed, -phase / speed)) - 5
    curves = AveragedCurves.of(weekly[:6])
    assert curves.weights.argmax() == index
    assert curves.sizes[index] == pytest.approx(1e6)
    np.testing.assert_allclose(one_curve(index, 1e6).next_weeks(2), np.log(weekly[6:] + 5))
    np.testing.assert_allclose(curves.next_weeks(2), np.log(weekly[6:] + 5), atol=0.2)


@pytest.mark.parametrize(("index", "highest"), [(16 * 5 + 9, 10), (16 * 5 + 9, 3e5), (16 * 20 + 12, 3e5)])
def test_what_is_to_come_is_the_sum_until_a_tenth_of_the_peak(index, highest):
    speed, phase = averaging._SPEED[index], averaging._PHASE[index]
    t = np.arange(0, 40, 1e-4)
    curve = logistic(t, 1e6, speed, -phase / speed)
    rate = np.gradient(curve, t)
    end = np.flatnonzero(rate >= max(highest, rate.max()) / 10)[-1]
    to_come = one_curve(index, 1e6).still_to_come(highest, 0.1)
    assert np.exp(to_come) - 5 == pytest.approx(curve[end] - curve[0], rel=1e-4)


@pytest.mark.parametrize(
    ("weekly", "highest", "is_over"),
    [
        (BELL[:6], 1000, False),  # the last two weeks' mean, 130, is over a tenth of 800
        (BELL, 1000, True),
        ([*BELL[:4], 0, 500], 1000, False),  # one missed report
        ([*BELL, 10, 10, 10, 20], 1000, True),  # one rise
        ([*BELL, 10, 10, 12, 15], 1000, False),  # two, of a fifth each
        ([*BELL, 10, 10, 12, 15, 15, 15, 15], 1000, True),  # which came to nothing
        ([*BELL, 70, 70, 70, 90], 1000, False),  # one, to over a tenth of the peak
        ([*BELL, 10, 10, 20, 70], 70, False),  # 50 / 15 is over the fourth root of 805 / 15: a new wave
        ([*BELL, 10, 10, 20, 70, 2, 2], 70, True),
        ([0, 0, 0], 0, True),
    ],
)
def test_the_current_wave(weekly, highest, is_over):
    wave = current_wave(np.append(0, np.repeat(weekly, 7).cumsum()) / 7)
    assert (wave.highest_week, wave.is_over) == (pytest.approx(highest), is_over)


def test_a_finished_wave_runs_from_a_tenth_of_its_peak_to_a_tenth():
    days = np.arange(300)
    bell = 1000 * np.exp(-(((days - 150) / 30) ** 2))
    mean = np.convolve(bell, np.ones(15) / 15, "same")
    above = np.flatnonzero(mean >= mean.max() / 10)
    assert finished_waves(bell.cumsum(), 50) == [(above[0] - 1 - 7, above[-1] + 1)]
    assert finished_waves(bell.cumsum(), 1001) == []
    assert finished_waves(bell.cumsum()[:190], 50) == []
    for anomaly in (-1200, 7000):
        assert finished_waves((bell + anomaly * (days == 140)).cumsum(), 50) == []


def test_calibrated_on_simulated_waves_it_covers_others():
    def waves(seed):
        rng = np.random.default_rng(seed)
        for number in range(25):
            size, rate = 10 ** rng.uniform(4, 6), rng.uniform(0.06, 0.15)
            yield noisy(logistic(np.arange(240), size, rate, 110), seed + number, size=30).to_numpy(float)

    taught = [origin for wave in waves(0) for origin in remainder_calibration.lessons(wave, 50)]
    tested = [origin for wave in waves(100) for origin in remainder_calibration.origins(wave, 50)]
    learnt_here = remainder_calibration.calibrate(taught), remainder_calibration.baseline(taught)
    record = remainder_calibration.summary(remainder_calibration.scored(tested, *learnt_here))
    assert record["waves"] == 25
    assert record["over baseline"] < 0.65
    assert 0.4 < record["covered_50"] < 0.65 and 0.88 < record["covered_95"] < 1


def test_a_wave_that_runs_into_a_higher_one_overshoots():
    days = np.arange(420)
    first = logistic(days, 2e5, 0.1, 70)
    coefficients = np.array(learnt()["coefficients"])
    merged = first + logistic(days, 2e7, 0.1, 170)
    alone, with_next = (
        [week["above"] for week in remainder_calibration.all_weeks(curve.round(), 50, coefficients)]
        for curve in (first, merged)
    )
    around_the_first_peak = slice(4, 10)
    assert not any(alone[around_the_first_peak]) and all(with_next[around_the_first_peak])


@given(
    st.lists(st.integers(0, 10**7) | st.integers(0, 20), min_size=15, max_size=150),
    st.sampled_from(["D", "7D"]),
)
def test_it_is_ordered_finite_and_never_below_the_count(new, step):
    cases = 10 + totals(new, step)
    ahead = verhulst.outlook(cases)
    assert ahead.quantiles.index.tolist() == QUANTILES.tolist()
    assert np.isfinite(ahead.quantiles).all() and ahead.quantiles.is_monotonic_increasing
    assert ahead.quantiles.iloc[0] >= cases.iloc[-1]
    assert ahead.is_over or min(totals_in(ahead.summary().splitlines()[1])) >= cases.iloc[-1]


@pytest.mark.parametrize("region", ["China", "Austria"])
def test_an_outbreak_that_is_over_ends_at_its_count(region):
    cases = verhulst.read_counts(COUNTS, region)
    ahead = verhulst.outlook(cases)
    assert ahead.is_over and ahead.interval == (cases.iloc[-1],) * 2
    assert "is over" in ahead.summary()


def test_a_wave_that_is_over_says_since_when_on_every_later_day():
    lines = {verhulst.outlook(WAVE.iloc[:days]).summary().splitlines()[1] for days in range(115, 125)}
    (line,) = lines
    day = pd.Timestamp(line.split()[1])
    fortnights = WAVE.diff(14)
    assert fortnights[day] < fortnights.max() / 10 < fortnights.shift()[day]


def test_users_get_what_was_scored():
    cases = WAVE.iloc[:70]
    daily = cases.to_numpy(float)
    to_come = remainder(current_wave(daily), daily, True, np.array(learnt()["coefficients"]))
    np.testing.assert_allclose(verhulst.outlook(cases).quantiles, cases.iloc[-1] + to_come)


@pytest.mark.parametrize("days", [57, 71, 85])
def test_an_earlier_wave_and_the_reporting_step_change_little(days):
    def to_come(cases):
        return verhulst.outlook(cases).median - cases.iloc[-1]

    cases = WAVE.iloc[:days]
    after_another = totals([*np.diff(3 * WAVE, prepend=0), *np.diff(cases, prepend=0)])
    assert to_come(after_another) == pytest.approx(to_come(cases), rel=0.25)
    for weekly in (cases.iloc[::7], cases.iloc[::7].asfreq("D").ffill()):
        assert to_come(weekly) == pytest.approx(to_come(cases), rel=0.5)


def test_a_backlog_is_counted_but_is_no_growth():
    cases = WAVE.iloc[:85]
    jumped = cases + 50_000 * (cases.index >= cases.index[-3])
    assert verhulst.outlook(jumped).median - 50_000 == pytest.approx(verhulst.outlook(cases).median, rel=0.02)


def test_a_rate_gets_the_outlook_of_its_counts():
    with pytest.warns(UserWarning, match="not whole counts"):
        per_thousand = verhulst.outlook(WAVE.iloc[:70] / 8900)
    assert 8900 * per_thousand.median == pytest.approx(verhulst.outlook(WAVE.iloc[:70]).median)


@pytest.mark.parametrize(
    ("cases", "message"),
    [
        (totals([5] * 10), "too short"),
        (pd.Series(range(1, 40)), "no dates"),
        (totals([5] * 10, "MS"), "daily or weekly"),
        (totals([0] * 20 + [9]), "too little to go on"),
        (WAVE.diff(), "add them up"),
        (totals([0] * 30), "zero"),
    ],
)
def test_refusals(cases, message):
    with pytest.raises(verhulst.InputError, match=message):
        verhulst.outlook(cases)


@pytest.mark.parametrize(
    ("cases", "doubts"),
    [
        (WAVE.iloc[:70], []),
        (totals([100] * 60), []),
        (totals([1, 20, 400], "7D"), ["two whole weeks"]),
        (totals([0, 0, 1, 3, 25], "7D"), ["larger ones"]),
    ],
)
def test_it_says_how_a_wave_is_unlike_those_it_knows(cases, doubts):
    ahead = verhulst.outlook(cases)
    assert len(ahead.warnings) == len(doubts)
    assert all(doubt in ahead.summary() for doubt in doubts)


def test_its_words_hold_its_numbers_its_assumption_and_its_record():
    ahead = pickle.loads(pickle.dumps(verhulst.outlook(WAVE.iloc[:70])))
    condition, total, record = str(ahead).splitlines()
    so_far = WAVE.iloc[69]
    assert "if this wave dies down" in condition
    assert totals_in(condition) == pytest.approx(
        [ahead.median - so_far, ahead.interval[0] - so_far], rel=0.05
    )
    assert totals_in(total) == pytest.approx([so_far, ahead.median, *ahead.interval], rel=0.05)
    assert totals_in(record.replace("%", "")) == [
        round(100 * learnt()["record"][key]) for key in ("above", "below")
    ]


@pytest.mark.parametrize("days", [70, 130])
def test_the_picture_shows_the_median_and_takes_the_users_axes(days):
    ahead = verhulst.outlook(WAVE.iloc[:days])
    settings = dict(plt.rcParams)
    own = ahead.plot()
    figure, ax = plt.subplots()
    assert ahead.plot(ax) is figure
    for axes in (own.axes[0], ax):
        assert axes.lines[-1].get_ydata()[0] == ahead.median < axes.get_ylim()[1]
    assert dict(plt.rcParams) == settings
    with pytest.raises(verhulst.InputError, match="Axes"):
        ahead.plot([ax])
    plt.close("all")
