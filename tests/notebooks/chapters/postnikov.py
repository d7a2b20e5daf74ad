"""What the shared tests need to know about notebook 5."""

import datetime

OTHER_SETTINGS = {"first_region": "Chile", "second_waves": 2}
# By hand every cell runs, so a file that lacks the paper's other places needs these to be empty.
OTHER_SETTINGS |= {"first_parts": [], "second_parts": [], "others": {}}
ONLY_AS_PUBLISHED = ["fig02_regions.png", "fig05_regions.png", "fig06_countries.png", "method_components.csv"]
MOVED_TABLE = "table1_components.csv"

# Words that belong to the paper's case, and to no run on other data.
OWN_WORDS = ["Spain", "Spanish", "Madrid", "Catalonia", "Russia", "Moscow", "Brazil", "Chile", "Colombia"]
OWN_WORDS += ["India", "Mexico", "Peru", "South Africa", "United States", "COVID", "lockdown", "2020"]
# Runs on other outbreaks: a public sample, the parameters, and words that the result must have.
# The numbers are those of the best of 60 fits by SciPy's curve_fit, from random starts.
ELSEWHERE = {
    "Sweden alone": (
        "countries-aggregated.csv",
        {"second_region": "Sweden"},
        [
            "Sweden, cases from 6 March 2020 to 11 August 2020",
            "5.92 % with one logistic",
            "0.62 % with a sum of 5",
            "about 39,400 cases, and peaks on 15 June 2020",
        ],
    ),
    "Italy and Sweden": (
        "countries-aggregated.csv",
        {
            "first_region": "Italy",
            "first_window": ["2020-02-24", "2021-06-30"],
            "first_waves": 4,
            "second_region": "Sweden",
            "end": "2021-06-30",
        },
        ["Italy, cases from 24 February 2020", "16.81 % with one logistic, and 1.06 % with a sum of 5"],
    ),
    "deaths": (
        "countries-aggregated.csv",
        {"second_region": "Sweden", "column": "Deaths", "second_waves": 3, "end": "2021-06-30"},
        ["Sweden, deaths from", "deaths a day", "1.74 % with a sum of 3", "about 7,720 deaths"],
    ),
    "mpox": (
        "owid_mpox.csv",
        {"second_region": "Germany", "second_waves": 2, "end": "2022-10-01"},
        ["Germany, cases from 8 June 2022", "1.81 % with a sum of 2", "about 2,800 cases"],
    ),
    "before the peak": (
        "owid_mpox.csv",
        {"second_parts": ["Peru"], "end": "2022-08-20"},
        ["10.63 % with one logistic. The curve has not peaked by the last day"],
    ),
    "the other three cases": (
        "owid_mpox.csv",
        {
            "first_parts": ["France", "Germany"],
            "parts_window": ["2022-06-01", "2022-10-01"],
            "second_parts": ["Portugal", "Canada"],
            "others": {"United Kingdom": [None, 2], "Netherlands": ["2022-06-15", 1]},
            "end": "2022-10-01",
        },
        ["France + Germany, cases from", "Portugal, cases from", "No place has a higher AAD than"],
    ),
}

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
    ({"column": "recovered"}, "column"),
    ({"kind": "weekly"}, "kind"),
    ({"first_region": "Atlantis"}, "first_region"),
    ({"first_window": "2020-03-02"}, "first_window"),
    ({"first_window": ["2020-07-01", "2020-03-02"]}, "first_window"),
    ({"first_window": ["2019-03-02", "2019-07-01"]}, "first_window"),
    ({"first_window": ["2020-03-02", "2020-03-04"]}, "first_window"),
    ({"first_waves": 0}, "first_waves"),
    ({"first_window": ["2020-03-02", "2020-03-16"], "first_waves": 5}, "first_waves"),
    ({"first_parts": "Madrid"}, "first_parts"),
    ({"first_parts": ["Madrid", "Atlantis"]}, "first_parts"),
    ({"parts_window": ["2020-03-01", "soon"]}, "parts_window"),
    ({"second_region": 7}, "second_region"),
    ({"second_start": "spring"}, "second_start"),
    ({"second_start": "2020-09-01"}, "second_start"),
    ({"second_waves": 2.5}, "second_waves"),
    ({"second_parts": ["Atlantis"]}, "second_parts"),
    ({"others": ["Peru"]}, "others"),
    ({"others": {7: ["2020-03-18", 1]}}, "others"),
    ({"others": {"Peru": 2}}, "others"),
    ({"others": {"Peru": ["2020-03-18", 0]}}, "others"),
    ({"others": {"Peru": ["2020-10-01", 1]}}, "others"),
    ({"others": {"Atlantis": ["2020-03-18", 1]}}, "others"),
    ({"end": "soon"}, "end"),
    ({"end": "2021-06-30"}, "end"),
    ({"days_ahead": -1}, "days_ahead"),
    ({"days_ahead": 1001}, "days_ahead"),
    ({"recovery_time": 0}, "recovery_time"),
    ({"seed": "lucky"}, "seed"),
]


def draw(rng, countries):
    """Random countries and windows, from six weeks to over a year, for some of the five cases."""

    def some(count):
        return [str(name) for name in rng.choice(countries, count, replace=False)]

    def window():
        first = datetime.date(2020, 3, 1) + datetime.timedelta(int(rng.integers(0, 180)))
        last = first + datetime.timedelta(int(rng.choice([40, 120, 400])))
        return [first.isoformat(), last.isoformat()]

    def up_to(most):
        return int(rng.integers(1, most + 1))

    start, end = window()
    cases = [
        {"first_region": some(1)[0], "first_window": window(), "first_waves": up_to(3), "recovery_time": 5},
        {"first_parts": some(up_to(3)), "parts_window": window()},
        {"second_region": some(1)[0], "second_start": start, "second_waves": up_to(5), "end": end},
        {"second_parts": some(up_to(3)), "end": end},
        {"others": {name: [start, up_to(3)] for name in some(up_to(3))}, "end": end, "days_ahead": 14},
    ]
    chosen = rng.choice(len(cases), up_to(len(cases)), replace=False)
    return {name: value for i in chosen for name, value in cases[i].items()}
