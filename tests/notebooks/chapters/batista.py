"""What the shared tests try on notebook 1."""

from datetime import date, timedelta

OTHER_SETTINGS = {"region": "Outside China", "end": "2020-03-15"}
MOVED_TABLE = "table1_regression.csv"

# Words that belong to the paper's case, and to no run on other data.
OWN_WORDS = ["China", "Hubei", "Korea", "COVID", "fitVirus", "Worldometer", "Wikipedia", "world", "2020"]
# Runs on other outbreaks: a public sample, the parameters, and words that the result must have.
ELSEWHERE = {
    "mpox": (
        "owid_mpox.csv",
        {"region": "Spain", "end": "2022-10-01"},
        ["Spain, cases to 1 October 2022", "the curve is in phase"],
    ),
    "deaths from Ebola": (
        "ebola_country_timeseries.csv",
        {"region": "Guinea", "column": "Deaths_Guinea", "end": "2014-12-01"},
        ["Guinea, deaths to", "deaths a day"],
    ),
    "the other two cases": (
        "owid_mpox.csv",
        {
            "second_region": "Germany",
            "second_end": "2022-09-01",
            "third_region": "Peru",
            "figures_end": "2022-09-10",
        },
        ["Germany, cases to 1 September 2022", "Peru: on 10 September 2022"],
    ),
}

_SLOPE = "(new2 / C2 - new1 / C1) / (C2 - C1)"
_SIZE = f"lambda C1, new1, C2, new2: (C1 - new1 / C1 / ({_SLOPE}))"
MISTAKES = [
    ("day_of_share", "lambda share, r, A: np.log(A * share) / r", "ignores the ceiling"),
    ("day_of_share", "lambda share, r, A: np.log(A / (1 - share)) / r", "only near the end"),
    ("day_of_share", "lambda share, r, A: np.log(A * (1 - share) / share) / r", "comes earlier"),
    ("size_from_two_days", f"{_SIZE} / 2", "total at the peak"),
    ("size_from_two_days", f"{_SIZE} - C2", "still to come"),
]

NONSENSE = [
    ({"counts": "no_such_file.csv"}, "counts"),
    ({"column": "recovered"}, "column"),
    ({"kind": "weekly"}, "kind"),
    ({"region": "Atlantis"}, "region"),
    ({"end": "2020-06-01"}, "end"),
    ({"refit_window": ["2020-01-16", "2020-01-20"]}, "refit_window"),
    ({"departure": "2020-03-19"}, "departure"),
    ({"counts": "data/counts/pelinovsky2022.csv"}, "second_region"),
    ({"end": "soon"}, "end"),
    ({"end": "2020-01-18"}, "end"),
    ({"refit_window": ["2020-03-02", "2020-01-31"]}, "refit_window"),
    ({"refit_window": "2020-03-02"}, "refit_window"),
    ({"second_region": "Atlantis"}, "second_region"),
    ({"second_end": "2019-03-13"}, "second_end"),
    ({"second_refit_region": 7}, "second_refit_region"),
    ({"second_refit_window": ["2020-02-24", "2020-02-30"]}, "second_refit_window"),
    ({"third_region": ""}, "third_region"),
    ({"third_ends": ["2020-03-13"]}, "third_ends"),
    ({"doubling_end": 14}, "doubling_end"),
    ({"figures_end": "2019-12-31"}, "figures_end"),
    ({"departure": "late February"}, "departure"),
    ({"seed": -1}, "seed"),
]

# These have fewer than four different totals, so the notebook refuses them.
_TOO_FEW_CASES = {"Kiribati", "MS Zaandam", "Marshall Islands", "Micronesia", "Palau", "Samoa", "Vanuatu"}


def draw(rng, countries):
    """Random countries and dates, for one case or for all three."""
    countries = [name for name in countries if name not in _TOO_FEW_CASES]
    first, second, third = map(str, rng.choice(countries, 3))
    end = str(date(2020, 5, 1) + timedelta(int(rng.integers(rng.choice([60, 150, 600])))))
    others = {"second_region": second, "second_end": end, "third_region": third, "figures_end": end}
    return {"region": first, "end": end} | (others if rng.random() < 0.5 else {})
