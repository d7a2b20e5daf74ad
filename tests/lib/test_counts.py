"""The rule for a wave's end, on seeded outbreaks whose trough is known."""

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT

from verhulst.counts import first_wave, first_wave_end, first_wave_total, weekly_mean

DAYS = pd.date_range("2021-01-01", periods=300)
T = np.arange(len(DAYS))
seeded = pytest.mark.parametrize("seed", range(10))


def bell(peak, width):
    return np.exp(-(((T - peak) / width) ** 2) / 2)


def two_waves(rng, height=1000):
    """Totals of a wave that peaks on day 50 and falls slowly, and of a higher one. The trough is near day 150."""
    first = np.where(T < 50, bell(50, 12), bell(50, 40))
    return pd.Series(rng.poisson(height * (first + 3 * bell(220, 20))), DAYS, dtype=float).cumsum()


def is_at_the_trough(end):
    return DAYS[140] <= end <= DAYS[165]


@seeded
@pytest.mark.parametrize("height", [2, 30, 1000])
def test_multiplying_the_counts_changes_nothing(seed, height):
    rng = np.random.default_rng(seed)
    totals = two_waves(rng, height)
    end = first_wave_end(totals)
    assert DAYS[50] < end < DAYS[200]
    for factor in 10 ** rng.uniform(-9, 9, 3):
        assert first_wave_end(factor * totals) == end
    assert first_wave_end(totals * (1 + 1e-12 * rng.uniform(-1, 1, len(totals)))) == end


@seeded
@pytest.mark.parametrize("step", [1, 7], ids=["daily", "weekly"])
@pytest.mark.parametrize("share", [-0.3, -0.1, 0.3], ids=["large revision", "revision", "backlog"])
def test_a_step_in_the_total_does_not_move_the_end(seed, step, share):
    rng = np.random.default_rng(seed)
    totals = two_waves(rng)[::step]
    day = DAYS[rng.integers(25, 110)]
    stepped = totals + share * totals[:day].iloc[-1] * (totals.index > day)
    assert first_wave_end(stepped) == first_wave_end(totals)


@seeded
def test_a_pause_in_reporting_does_not_move_the_end(seed):
    rng = np.random.default_rng(seed)
    totals = two_waves(rng)
    start = rng.integers(25, 100)
    paused = totals.copy()
    paused.iloc[start : start + rng.integers(3, 15)] = totals.iloc[start]
    assert first_wave_end(paused) == first_wave_end(totals)


@seeded
def test_weekly_reports_end_at_the_trough_however_they_are_written(seed):
    weekly = two_waves(np.random.default_rng(seed))[seed % 7 :: 7]
    assert is_at_the_trough(first_wave_end(weekly))
    assert first_wave_end(weekly.asfreq("D").ffill()) == first_wave_end(weekly)


@seeded
def test_scattered_cases_before_a_wave_are_passed_over(seed):
    rng = np.random.default_rng(seed)
    totals = pd.Series(rng.poisson(bell(15, 4) + 1000 * bell(110, 10)), DAYS, dtype=float).cumsum()
    assert first_wave_end(totals) > DAYS[130]


@seeded
@pytest.mark.parametrize("height", [30, 1000, 100_000])
def test_a_finished_wave_ends_however_large_the_next(seed, height):
    new = np.random.default_rng(seed).poisson(30 * bell(40, 12) + height * bell(160, 12))
    assert DAYS[60] < first_wave_end(pd.Series(new, DAYS, dtype=float).cumsum()) < DAYS[125]


@pytest.mark.parametrize(
    ("step", "fall", "ends"), [(1, 0.2, False), (1, 0.6, True), (7, 0.6, False), (7, 0.99, True)]
)
def test_few_reports_need_a_deeper_lull(step, fall, ends):
    totals = pd.Series(100 * (1 - fall * bell(150, 30)), DAYS).cumsum()[::step]
    assert (first_wave_end(totals) is not None) == ends


@seeded
def test_zeros_before_the_outbreak_change_nothing(seed):
    totals = two_waves(np.random.default_rng(seed), height=3)
    totals = totals[totals > 0]
    padded = totals.reindex(pd.date_range("2020-10-01", DAYS[-1]), fill_value=0)
    assert first_wave_end(padded) == first_wave_end(totals)


@seeded
def test_a_total_that_freezes_in_mid_wave_is_no_end(seed):
    totals = two_waves(np.random.default_rng(seed))
    frozen = totals.clip(upper=totals.iloc[90])
    assert first_wave_end(frozen[:130]) is None
    revised = np.maximum(frozen, totals - 0.15 * totals.iloc[90])  # still for over two weeks
    assert first_wave_end(revised) == first_wave_end(totals)


@pytest.mark.parametrize("backlogs", [[5000, 0, 4000], [20_000, 0, 5000, 0, 4000]])
def test_backlogs_over_several_reports_do_not_set_the_peak(backlogs):
    new = 10 + 1000 * bell(50, 20)
    new[75 : 75 + len(backlogs)] += backlogs
    assert weekly_mean(pd.Series(new, DAYS).cumsum()).idxmax() == DAYS[50]


def test_a_least_peak_passes_over_a_lower_wave():
    totals = two_waves(np.random.default_rng(0))
    assert is_at_the_trough(first_wave_end(totals, least_peak=500))
    assert first_wave_end(totals, least_peak=1500) is None  # the second wave is still falling


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("new", [[], [0] * 90, [5] * 90, range(90), [1, 2, 1], [0] * 20 + [1] + [0] * 69])
def test_counts_without_a_wave_have_no_end(new):
    totals = pd.Series([0, *new], DAYS[: len(new) + 1], dtype=float).cumsum()
    assert first_wave_end(totals) is None
    assert np.isnan(first_wave_total(totals))


def test_the_total_of_a_small_wave_leaves_out_the_next():
    totals = two_waves(np.random.default_rng(0), height=50)
    assert totals.iloc[130] < first_wave_total(totals) < totals.iloc[175]
    assert first_wave(totals).index[-1] > DAYS[220]  # whose least peak is 100


def test_the_weekly_mean_of_clean_reports_is_the_plain_one():
    totals = pd.Series(10 + 1000 * bell(100, 30), DAYS).cumsum()
    pd.testing.assert_series_equal(weekly_mean(totals), totals.diff().rolling(7, center=True).mean())


def test_real_waves_end_on_the_same_day_when_counted_in_thousands():
    table = pd.read_csv(ROOT / "data" / "counts" / "pelinovsky2022.csv", index_col="date", parse_dates=True)
    for _, totals in table.groupby("region")["cases"]:
        assert first_wave_end(totals / 1000) == first_wave_end(totals) is not None
