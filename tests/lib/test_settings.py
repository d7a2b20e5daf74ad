"""Settings that make no sense are refused, by name."""

import datetime

import pandas as pd
import pytest

from verhulst import InputError
from verhulst.settings import Settings


@pytest.mark.parametrize("value", ["2020-03-31", datetime.date(2020, 3, 31), pd.Timestamp("2020-03-31")])
def test_a_date_may_be_text_or_a_date(value):
    assert Settings({"end": value}).date("end") == pd.Timestamp("2020-03-31")


@pytest.mark.parametrize("value", ["soon", "", "03/04/2020", "2020-02-30", "0020-03-31", 20200331, None])
def test_what_is_not_plainly_a_date_is_refused(value):
    with pytest.raises(InputError, match="^end needs a (date|year)"):
        Settings({"end": value}).date("end")


@pytest.mark.parametrize(
    ("value", "rules"),
    [
        ("3", {}),
        (True, {}),
        (float("nan"), {}),
        (2.5, {"whole": True}),
        (0, {"above": 0}),
        (-1, {"least": 0}),
        (2, {"most": 1}),
    ],
)
def test_a_number_is_held_to_its_rules(value, rules):
    assert Settings({"n": 1}).number("n", **rules) == 1
    with pytest.raises(InputError, match="^n needs a"):
        Settings({"n": value}).number("n", **rules)
