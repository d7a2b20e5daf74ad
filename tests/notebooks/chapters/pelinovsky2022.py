"""Notebook 3: other settings, usual mistakes and nonsense, for the shared tests."""

import pandas as pd

OTHER_SETTINGS = {"regions": ["Japan", "Italy", "Spain"], "wave_half_width": 14}
MOVED_TABLE = "table1_first_waves.csv"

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
    ({"population": "nowhere.csv"}, "population"),
    ({"population": "data/counts/batista.csv"}, "population"),
    ({"regions": "Italy"}, "regions"),
    ({"regions": ["Atlantis"]}, "regions"),
    ({"wave_half_width": 0}, "wave_half_width"),
    ({"wave_half_width": 2.5}, "wave_half_width"),
    ({"wave_least_peak": -1}, "wave_least_peak"),
    ({"recap_ends": ["Austria"]}, "recap_ends"),
    ({"recap_ends": {"Austria": "soon"}}, "recap_ends"),
    ({"regions": ["Italy"], "recap_ends": {"Austria": "2019-04-23"}}, "recap_ends"),
    ({"regions": ["Italy"], "recap_ends": {"Atlantis": "2020-04-23"}}, "recap_ends"),
    ({"gallery": 7}, "gallery"),
    ({"regions": ["Italy"], "gallery": "Italy, Atlantis"}, "gallery"),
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
        "wave_least_peak": float(rng.choice([0, 5, 100, 5000])),
    }
    if rng.random() < 0.5:
        # Figure 1 refuses a day before a country's first cases, so its country is one that had them early.
        early = str(rng.choice(["China", "Japan", "Korea, South", "Thailand", "US"]))
        day = pd.Timestamp("2020-02-10") + pd.Timedelta(days=int(rng.integers(600)))
        settings |= {
            "recap_ends": {early: f"{day:%Y-%m-%d}"},
            "gallery": ", ".join(regions[1:]),
            "examples": regions[-1:],
            "worked_example": regions[1],
        }
    return settings
