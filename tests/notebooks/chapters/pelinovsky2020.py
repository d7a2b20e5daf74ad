"""What the shared tests try on notebook 2."""

import pandas as pd

OTHER_SETTINGS = {"regions": ["Italy", "Turkey"], "later_end": "2020-05-20"}
MOVED_TABLE = "method_parabolas.csv"

# Words that belong to the paper's case, and to no run on other data.
OWN_WORDS = [
    *["Austria", "Switzerland", "Netherlands", "Italy", "Turkey", "Korea"],
    *["COVID", "World", "school", "restrictions", "zeros", "2020"],
]
# The paper's own numbers that the prose quotes, beside those in its ledger.
QUOTED = ["80"]
# Runs on other outbreaks: a public sample, the parameters, and words that the result must have.
# The fits agree with statsmodels and a global search, and the rhythms with an analysis of variance by weekday.
ELSEWHERE = {
    "four new countries": (
        "countries-aggregated.csv",
        {"regions": ["Germany", "Spain", "Belgium", "Portugal"], "end": "2020-05-15"},
        [
            "The parabola's R² is between about 0.51 (Portugal) and about 0.79 (Germany).",
            "R² is now between about 0.7 (Portugal) and about 0.91 (Germany).",
            "revised downwards in Spain and Portugal.",
            "a weekly rhythm in Germany and Belgium.",
        ],
    ),
    "zeros that are asked for": (
        "countries-aggregated.csv",
        {"regions": ["Portugal"], "end": "2020-05-15", "zeros_from": "2020-01-20"},
        ["R² is about 0.68 (Portugal), counting zeros from 2020-01-20."],
    ),
    "the paper's later days, asked for": (
        "countries-aggregated.csv",
        {
            "regions": ["Netherlands", "Italy", "Turkey", "Germany"],
            "end": "2020-06-01",
            "later_regions": ["Netherlands", "Italy", "Turkey"],
            "later_end": "2020-05-05",
        },
        ["Netherlands, Italy and Turkey to 5 May 2020; Germany to 1 June 2020."],
    ),
    "mpox": (
        "owid_mpox.csv",
        {"regions": ["Spain", "Germany", "United States"], "end": "2022-11-01"},
        ["The parabola's R² is between about 0.12 (Spain) and about 0.38 (Germany).", "Spain: N∞ ≈ 7,240"],
    ),
    "deaths": (
        "countries-aggregated.csv",
        {"regions": ["Italy", "Sweden"], "column": "Deaths", "end": "2020-06-30"},
        [
            "Italy and Sweden to 30 June 2020",
            "deaths a day",
            "Italy: N∞ ≈ 34,100",
            "weekly rhythm in Sweden.",
        ],
    ),
}

_PEAK = "lambda N_inf, r, alpha, beta: "
_EARLY_TOTAL = "lambda t, N0, r, alpha: "
_POWER_LAW = "((1 - alpha) * r * t) ** (1 / (1 - alpha))"
MISTAKES = [
    ("peak_daily_cases", _PEAK + "expected(N_inf / 2, N_inf, r, alpha, beta)", "only if alpha equals beta"),
    ("peak_daily_cases", _PEAK + "N_inf * alpha / (alpha + beta)", "the total at the peak"),
    ("peak_daily_cases", _PEAK + "expected(N_inf * beta / (alpha + beta), N_inf, r, alpha, beta)", "swapped"),
    ("early_total", _EARLY_TOTAL + _POWER_LAW, "from no cases"),
    ("early_total", _EARLY_TOTAL + "N0 + " + _POWER_LAW, "inside the bracket"),
    ("early_total", _EARLY_TOTAL + "(N0 ** (1 - alpha) + r * t) ** (1 / (1 - alpha))", "a factor 1 - alpha"),
]

NONSENSE = [
    ({"counts": "no such file.csv"}, "counts"),
    ({"regions": ["Turkey"], "end": "2020-03-22"}, "counts"),
    ({"column": "recovered"}, "column"),
    ({"kind": "weekly"}, "kind"),
    ({"restrictions": "no such file.csv"}, "restrictions"),
    ({"restrictions": "data/counts/population.csv"}, "restrictions"),
    ({"regions": []}, "regions"),
    ({"regions": "Italy"}, "regions"),
    ({"regions": ["Italy", "Italy"]}, "regions"),
    ({"regions": ["Atlantis"]}, "regions"),
    ({"world": "Atlantis"}, "world"),
    ({"end": "soon"}, "end"),
    ({"end": "2019-01-01", "later_regions": []}, "end"),
    ({"later_regions": "Italy"}, "later_regions"),
    ({"later_regions": ["Atlantis"]}, "later_regions"),
    ({"later_end": "2020-02-30"}, "later_end"),
    ({"later_end": "2020-03-01", "regions": ["Turkey"]}, "later_end"),
    ({"later_end": "2020-05-10", "regions": ["Austria"]}, "later_end"),
    ({"zeros_from": 0}, "zeros_from"),
    ({"overview_end": "May"}, "overview_end"),
    ({"trim": [100]}, "trim"),
    ({"trim": [-1, 0.95]}, "trim"),
    ({"trim": [100, 95]}, "trim"),
    ({"seed": -1}, "seed"),
]


def draw(rng, countries):
    def day(latest):
        return f"{pd.Timestamp('2020-04-15') + pd.Timedelta(days=int(rng.integers(latest))):%Y-%m-%d}"

    regions = list(map(str, rng.choice(countries, rng.integers(1, 4), replace=False)))
    settings = {"regions": regions, "end": day(rng.choice([60, 150, 550]))}
    if rng.random() < 0.5:
        settings |= {"later_regions": regions[:1], "later_end": day(550), "overview_end": day(550)}
    if rng.random() < 0.5:
        settings["zeros_from"] = "2020-01-01"
    if rng.random() < 0.5:
        settings["trim"] = [float(rng.choice([0, 10, 1000])), float(rng.choice([0.5, 0.9, 1]))]
    return settings
