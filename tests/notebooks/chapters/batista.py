"""What the shared tests try on notebook 1."""

from datetime import date, timedelta

OTHER_SETTINGS = {"region": "Outside China", "end": "2020-03-15"}
MOVED_TABLE = "table1_china_regression.csv"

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
    ({"region": "Atlantis"}, "region"),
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
    """Random countries and dates. Any setting but the first region may be left as the paper has it."""
    countries = [name for name in countries if name not in _TOO_FEW_CASES]
    horizon = int(rng.choice([60, 150, 600]))

    def country():
        return str(rng.choice(countries))

    def day():
        return str(date(2020, 2, 1) + timedelta(int(rng.integers(horizon))))

    def window():
        start = day()
        return [start, str(date.fromisoformat(start) + timedelta(int(rng.integers(45))))]

    draws = {
        "end": day,
        "refit_window": window,
        "second_region": country,
        "second_end": day,
        "second_refit_region": country,
        "second_refit_window": window,
        "third_region": country,
        "third_ends": window,
        "doubling_end": day,
        "figures_end": day,
        "departure": day,
    }
    return {"region": country()} | {name: one() for name, one in draws.items() if rng.random() < 0.8}
