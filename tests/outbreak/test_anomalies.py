"""Checks on a series, and what reporting does to counts."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from simulated import totals

from verhulst import InputError, anomalies
from verhulst.series import as_index, checked, label, matching


def excess(new, widths=1, before=0):
    t = np.cumsum([0, *np.broadcast_to(widths, len(new))])
    return anomalies.backlogs(t.astype(float), before + np.cumsum([0.0, *new])).tolist()


@given(st.lists(st.integers(0, 6), min_size=1, max_size=9).map(np.array))
def test_no_more_reports_could_be_kept(values):
    def never_falls(rows):
        return (np.diff(values[list(rows)]) >= 0).all()

    last = len(values) - 1
    subsets = [(*rows, last) for n in range(len(values)) for rows in combinations(range(last), n)]
    kept = tuple(anomalies.longest_non_decreasing(values))
    assert kept in subsets and never_falls(kept)
    assert len(kept) == max(map(len, filter(never_falls, subsets)))


@pytest.mark.parametrize(("jump", "found"), [(370, 0), (371, 271)])
def test_a_backlog_is_over_three_times_its_fastest_neighbour_and_ten_more(jump, found):
    new = [900, 120, *[100] * 6, jump, *[100] * 7, 300]  # the 900 and the 300 are eight steps away
    assert excess(new)[8] == found


def test_a_backlog_is_judged_by_the_day():
    widths = [1] * 8 + [5] + [1] * 8
    assert excess([100] * 8 + [1500] + [100] * 8, widths)[8] == 0
    assert excess([100] * 8 + [2000] + [100] * 8, widths)[8] == 1500


def test_what_is_no_backlog():
    assert not any(excess([0] * 8 + [500] + [0] * 8))  # the only report
    assert not any(excess([5] * 8 + [500] + [5] * 8, before=300_000))  # too small to matter
    assert not any(excess([5, 5, 5, 500, 5, 5, 5]))  # too few neighbours
    assert excess([5, 5, 5, 500, 5, 5, 5, 5])[3] == 495


@pytest.mark.parametrize(
    ("earlier", "limit"), [((100, 100), 310), ((50, 100), 610), ((10, 100), 910), ((100, 50), 310)]
)
def test_the_last_step_may_grow_as_the_one_before_did(earlier, limit):
    assert excess([10] * 8 + [*earlier, limit])[-1] == 0
    assert excess([10] * 8 + [*earlier, limit + 1])[-1] > 0


def test_the_anomalies_are_described_with_their_dates():
    new = np.full(80, 100)
    assert anomalies.describe(totals(new)) == []
    new[[5, 20]] = -1, 5000
    assert anomalies.describe(totals(new)) == [
        "Downward revision: the total falls once by 1 on 2021-01-06.",
        "Probable backlog: the total jumps far more than on the days around, +5,000 on 2021-01-21.",
    ]
    new[7] = -30
    new[30::10] = 4000
    revision, backlog = anomalies.describe(totals(new))
    assert "falls 2 times, most by 30 on 2021-01-08" in revision
    assert backlog.endswith("+4,000 on 2021-02-20, +4,000 on 2021-03-02 and 1 more.")


@pytest.mark.parametrize(
    ("steps", "falls", "warned"), [(12, 5, False), (12, 6, True), (28, 7, False), (28, 8, True)]
)
def test_a_total_that_often_falls_may_be_new_cases(steps, falls, warned):
    new = np.full(steps + 1, 10)
    new[2 * falls :] = 1
    new[1 : 2 * falls : 2] = -10
    assert ("may be new cases" in " ".join(anomalies.describe(totals(new)))) == warned


def test_final_zeros_are_missing_reports():
    kept, (warning,) = anomalies.without_final_zeros(totals([0, 4, 5, -9, 0]))
    assert kept.tolist() == [0, 4, 9]
    assert "from 2021-01-04" in warning and "Those 2 reports" in warning
    assert anomalies.without_final_zeros(totals([0, 4, 0]))[1] == []


def test_a_checked_series_is_sorted_and_has_no_blanks_or_repeats():
    assert checked(pd.Series([7, 2, np.nan, 7, 0], [3, 1, 2, 3, 0])).to_dict() == {0: 0, 1: 2, 3: 7}


def test_times_of_every_sort():
    assert as_index(pd.period_range("2020-02", periods=1, freq="M"))[0] == pd.Timestamp("2020-02-29")
    assert as_index(pd.Timestamp("2020-03-01 23:00", tz="Asia/Tokyo"))[0] == pd.Timestamp("2020-03-01 23:00")
    assert matching("2.5", pd.Index([1, 2]))[0] == 2.5
    assert (label(1234567.0), label(0.25)) == ("1234567", "0.25")
    for missing in ([1, np.nan], [1, np.inf], pd.to_datetime(["2020-03-01", None])):
        with pytest.raises(InputError, match="A date is missing"):
            as_index(missing)
    with pytest.raises(InputError, match="numbered, not dated"):
        matching("2020-03-01", pd.Index([1, 2]))


def test_the_neighbours_of_a_backlog_go_by_the_day_too():
    assert excess([7] * 8 + [40] + [7] * 8, widths=7)[8] == 33
    assert excess([0, 1] * 4 + [40] + [0, 1] * 4)[8] == 39.5


def test_a_backlog_in_a_rate_is_found():
    assert "backlog" in anomalies.describe(totals([100] * 9 + [101, 5000] + [100] * 9) / 8917)[0]


def test_a_revision_by_one_case_in_a_billion_is_no_rounding_error():
    assert checked([1e9, 1e9 - 1, 1e9 - 1 + 1e-6]).tolist() == [1e9, 1e9 - 1, 1e9 - 1]


def test_a_measured_level_has_no_revisions():
    (note,) = anomalies.describe(totals([50] * 6 + [2, -2] * 8))
    assert "measured level" in note
