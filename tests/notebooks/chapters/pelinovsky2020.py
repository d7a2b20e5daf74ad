"""Notebook 2: other settings, usual mistakes, settings that make no sense, and random outbreaks."""

import pandas as pd

OTHER_SETTINGS = {"regions": ["Italy", "Turkey"], "later_end": "2020-05-20"}
MOVED_TABLE = "method_parabolas.csv"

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
    ({"later_end": "2020-02-30"}, "later_end"),
    ({"later_end": "2020-03-01", "regions": ["Turkey"]}, "later_end"),
    ({"zeros_from": 0}, "zeros_from"),
    ({"overview_end": "May"}, "overview_end"),
    ({"trim": [100]}, "trim"),
    ({"trim": [-1, 0.95]}, "trim"),
    ({"trim": [100, 95]}, "trim"),
    ({"seed": -1}, "seed"),
]

# The notebook refuses a choice in which no country has an outbreak yet, so each draw includes one of these.
_EARLY = ["China", "Korea, South", "Japan", "Italy", "Iran", "Singapore", "US", "Germany"]


def draw(rng, countries):
    def day(latest):
        return f"{pd.Timestamp('2020-03-05') + pd.Timedelta(days=int(rng.integers(latest))):%Y-%m-%d}"

    chosen = [*rng.choice(countries, rng.integers(1, 5), replace=False), rng.choice(_EARLY)]
    regions = list(dict.fromkeys(map(str, chosen)))
    settings = {"regions": regions, "end": day(rng.choice([30, 120, 580]))}
    if rng.random() < 0.5:
        settings |= {"later_regions": regions[:1], "later_end": day(580), "overview_end": day(580)}
    if rng.random() < 0.5:
        settings["trim"] = [float(rng.choice([0, 10, 1000])), float(rng.choice([0.5, 0.9, 1]))]
    return settings
