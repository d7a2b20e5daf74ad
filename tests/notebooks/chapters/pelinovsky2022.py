"""Notebook 3: other settings, usual mistakes and nonsense, for the shared tests."""

import pandas as pd

OTHER_SETTINGS = {"regions": ["Japan", "Italy", "Spain"], "wave_half_width": 14}
MOVED_TABLE = "table1_first_waves.csv"

# Words that belong to the paper's case, and to no run on other data.
OWN_WORDS = ["Austria", "Australia", "Korea", "China", "Japan", "Norway", "COVID", "World Health", "2020"]
QUOTED = ["23"]  # the number of the paper's countries
_EBOLA = ["Guinea", "Liberia", "SierraLeone"]
# Runs on other outbreaks: a public sample, the parameters, and words that the result must have.
ELSEWHERE = {
    "deaths": (
        "countries-aggregated.csv",
        {
            "column": "Deaths",
            "regions": [
                "Austria",
                "Belgium",
                "France",
                "Germany",
                "Italy",
                "Spain",
                "Switzerland",
                "United Kingdom",
            ],
        },
        [
            "First waves of deaths in",
            "Gompertz has the higher R² in 8 of 8.",
            "Austria,2020-05-31",
            "deaths a day",
        ],
    ),
    "mpox": (
        "owid_mpox.csv",
        {
            "regions": [
                "Brazil",
                "Canada",
                "France",
                "Germany",
                "Peru",
                "Spain",
                "United Kingdom",
                "United States",
            ]
        },
        [
            "the higher R² in 5 of 8.",
            "In Canada, France and Spain, the logistic fits",
            "Figure 5 is left out",
        ],
    ),
    "mpox, reported about weekly": (
        "owid_mpox.csv",
        {
            "regions": [
                "Mexico",
                "Colombia",
                "Chile",
                "Italy",
                "Portugal",
                "Netherlands",
                "Nigeria",
                "Belgium",
            ]
        },
        ["the higher R² in 4 of 8.", "In Chile, Netherlands, Nigeria and Belgium, the logistic", "filled in"],
    ),
    "Ebola": (
        "ebola_country_timeseries.csv",
        {"regions": _EBOLA},
        [
            "the higher R² in 0 of 3.",
            "In Guinea and SierraLeone, we found only a dip or no lull at all",
            "Guinea,2015-01-05",
            "Liberia,2014-12-09",
        ],
    ),
    "Ebola, one region to a chosen day": (
        "ebola_country_timeseries.csv",
        {"regions": ["Liberia"], "wave_ends": {"Liberia": "2015-01-03"}},
        ["Liberia: the Gompertz R² is", "Liberia,2015-01-03"],
    ),
}

MISTAKES = [
    ("gompertz_peak", "lambda r, N_inf: r * N_inf / np.e", "used r where Eq. 3 has c"),
    ("gompertz_peak", "lambda r, N_inf: r * N_inf / 4", "peak of the logistic"),
    ("gompertz_peak", "lambda r, N_inf: r * N_inf / 2 * np.log(2) / np.log(N_inf)", "not at half"),
    ("gompertz_peak", "lambda r, N_inf: N_inf / np.e", "the total at the peak"),
    ("gompertz_peak", "lambda r, N_inf: r / np.log(N_inf) / np.e", "a share a day"),
    ("gompertz_peak", "lambda r, N_inf: r / np.log(N_inf) * N_inf / 4", "height of 1/4"),
    ("days_after_peak", "lambda share, r, N_inf: -np.log(-np.log(share)) / r", "not r times t"),
    ("days_after_peak", "lambda share, r, N_inf: -np.log(-np.log(share))", "Turn it into days"),
    (
        "days_after_peak",
        "lambda share, r, N_inf: -np.log(np.log(share) / np.log(0.5)) * np.log(N_inf) / r",
        "not at half",
    ),
]

NONSENSE = [
    ({"counts": "nowhere.csv"}, "counts"),
    ({"counts": 3}, "counts"),
    ({"column": "recovered"}, "column"),
    ({"kind": "weekly"}, "kind"),
    ({"population": "nowhere.csv"}, "population"),
    ({"population": "data/counts/batista.csv"}, "population"),
    ({"regions": "Italy"}, "regions"),
    ({"regions": ["Atlantis"]}, "regions"),
    ({"wave_half_width": 0}, "wave_half_width"),
    ({"wave_half_width": 2.5}, "wave_half_width"),
    ({"wave_least_peak": -1}, "wave_least_peak"),
    ({"wave_ends": ["Italy"]}, "wave_ends"),
    ({"regions": ["Italy"], "wave_ends": {"Italy": "soon"}}, "wave_ends"),
    ({"regions": ["Italy"], "wave_ends": {"Italy": "2020-02-01"}}, "wave_ends"),
    ({"regions": ["Italy"], "wave_ends": {"Italy": "2021-02-01"}}, "wave_ends"),
    ({"regions": ["Italy"], "wave_ends": {"Spain": "2020-06-01"}}, "wave_ends"),
    ({"recap_ends": ["Austria"]}, "recap_ends"),
    ({"recap_ends": {"Austria": "soon"}}, "recap_ends"),
    ({"regions": ["Austria"], "recap_ends": {"Austria": "2019-04-23"}}, "recap_ends"),
    ({"regions": ["Italy"], "recap_ends": {"Atlantis": "2020-04-23"}}, "recap_ends"),
    ({"gallery": 7}, "gallery"),
    ({"regions": ["Italy"], "gallery": ["Italy", "Atlantis"]}, "gallery"),
    ({"examples": "Italy"}, "examples"),
    ({"regions": ["Italy"], "examples": ["Atlantis"]}, "examples"),
    ({"regions": ["Italy"], "worked_example": "Atlantis"}, "worked_example"),
    ({"seed": -1}, "seed"),
]


def draw(rng, countries):
    """Two to eight countries under a random rule for the first wave. Half the draws also choose the figures."""
    regions = [str(name) for name in rng.choice(countries, rng.integers(2, 9), replace=False)]
    settings = {
        "regions": regions,
        "wave_half_width": int(rng.choice([3, 7, 14, 28, 60, 200])),
        "wave_least_peak": float(rng.choice([0, 0, 5, 5000])),
    }
    if rng.random() < 0.5:
        day = pd.Timestamp("2020-05-01") + pd.Timedelta(days=int(rng.integers(600)))
        settings |= {
            "recap_ends": {regions[0]: f"{day:%Y-%m-%d}"},
            "wave_ends": {regions[-1]: f"{day:%Y-%m-%d}"},
            "gallery": regions[1:],
            "examples": regions[-1:],
            "worked_example": regions[1],
        }
    return settings
