"""What the shared tests need to know about notebook 5."""

import datetime

OTHER_SETTINGS = {"first_region": "Chile", "second_waves": 2}
MOVED_TABLE = "table1_spain_components.csv"

MISTAKES = [
    ("days_between", "lambda low, high, r: np.log(high / low) / r", "exponential growth"),
    ("days_between", "lambda low, high, r: np.log(81) / r", "belongs to 0.1 and 0.9 only"),
    (
        "days_between",
        "lambda low, high, r: np.log10(high / (1 - high) * (1 - low) / low) / r",
        "natural logarithm",
    ),
    ("daily_cases", "lambda t, components: logistic_sum(t, components)", "Those are totals"),
    (
        "daily_cases",
        "lambda t, components: sum(r * logistic(t, K, t_m, r) for K, t_m, r in components)",
        "nears its own K",
    ),
]

NONSENSE = [
    ({"counts": "no_such_file.csv"}, "counts"),
    ({"counts": 5}, "counts"),
    ({"first_region": "Atlantis"}, "first_region"),
    ({"first_window": "2020-03-02"}, "first_window"),
    ({"first_window": ["2020-07-01", "2020-03-02"]}, "first_window"),
    ({"first_window": ["2019-03-02", "2019-07-01"]}, "first_window"),
    ({"first_window": ["2020-03-02", "2020-03-04"]}, "first_window"),
    ({"first_waves": 0}, "first_waves"),
    ({"first_parts": "Madrid"}, "first_parts"),
    ({"first_parts": ["Madrid", "Atlantis"]}, "first_parts"),
    ({"parts_window": ["2020-03-01", "soon"]}, "parts_window"),
    ({"second_region": None}, "second_region"),
    ({"second_start": "spring"}, "second_start"),
    ({"second_start": "2020-09-01"}, "second_start"),
    ({"second_waves": 2.5}, "second_waves"),
    ({"second_parts": ["Atlantis"]}, "second_parts"),
    ({"others": ["Peru"]}, "others"),
    ({"others": {"Peru": ["2020-03-18", 0]}}, "others"),
    ({"others": {"Peru": ["2020-10-01", 1]}}, "others"),
    ({"others": {"Atlantis": ["2020-03-18", 1]}}, "others"),
    ({"end": "soon"}, "end"),
    ({"days_ahead": -1}, "days_ahead"),
    ({"recovery_time": 0}, "recovery_time"),
    ({"seed": "lucky"}, "seed"),
]


# The two main countries need a case in their windows. All but these had one by mid-April 2020.
LATECOMERS = {"Comoros", "Kiribati", "Lesotho", "Marshall Islands", "Micronesia", "Palau", "Samoa"}
LATECOMERS |= {"Solomon Islands", "Summer Olympics 2020", "Tajikistan", "Vanuatu"}


def draw(rng, countries):
    """Random countries and windows, early and late, from two weeks to over a year."""

    def some(count, among=countries):
        return [str(name) for name in rng.choice(among, count, replace=False)]

    def window():
        first = datetime.date(2020, 1, 22) + datetime.timedelta(int(rng.integers(0, 450)))
        last = first + datetime.timedelta(int(rng.choice([14, 40, 120, 400])))
        return [first.isoformat(), max(last, datetime.date(2020, 4, 15)).isoformat()]

    first_region, second_region = some(2, [name for name in countries if name not in LATECOMERS])
    second_start, end = window()
    return {
        "first_region": first_region,
        "first_window": window(),
        "first_waves": int(rng.integers(1, 4)),
        "first_parts": some(int(rng.integers(0, 4))),
        "parts_window": window(),
        "second_region": second_region,
        "second_start": second_start,
        "second_waves": int(rng.integers(1, 6)),
        "second_parts": some(int(rng.integers(0, 4))),
        "others": {name: [second_start, int(rng.integers(1, 4))] for name in some(int(rng.integers(0, 4)))},
        "end": end,
        "days_ahead": int(rng.choice([7, 14, 28])),
        "recovery_time": float(rng.choice([3, 7, 14])),
    }
