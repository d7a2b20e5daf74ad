"""What the shared tests need to know about notebook 4."""

import pandas as pd

OTHER_SETTINGS = {"third_region": "Austria", "forecast_window": ["2020-03-14", "2020-05-11"]}
MOVED_TABLE = "method_peaks.csv"

# Words that belong to the paper's case, and to no run on other data.
OWN_WORDS = ["China", "Austria", "France", "Poland", "Italy", "COVID", "Worldometer", "2020"]
OWN_WORDS += ["the authors' values"]
QUOTED = ["10", "13800"]
# Runs on other outbreaks: a public sample, the parameters, and words that the result must have.
ELSEWHERE = {
    "a forecast for mpox": (
        "owid_mpox.csv",
        {"forecast_region": "Spain", "forecast_window": [None, "2022-08-31"]},
        ["1 August 2022. With γ = 0.3 (the best of those tried), the rule gives a limit of about 9,660."],
    ),
    "no window": (
        "owid_mpox.csv",
        {"forecast_region": "Germany"},
        ["had 3,673 cases by 9 December 2022", "a limit of about 3,650, already below the count"],
    ),
    "a forecast of deaths": (
        "countries-aggregated.csv",
        {"forecast_region": "Sweden", "column": "Deaths", "forecast_window": [None, "2020-05-15"]},
        ["Sweden, deaths from", "γ = 0.2 (the best of those tried), the rule gives a limit of about 4,390"],
    ),
    "a curve by eye, without the deaths": (
        "owid_mpox.csv",
        {"first_region": "United States", "deaths_column": None},
        ["γ = 1 (held fixed), a = 0.08516 and a limit of about 27,800, already below the count"],
    ),
    "a finished wave": (
        "countries-aggregated.csv",
        {"second_region": "Switzerland", "second_window": [None, "2020-05-31"]},
        ["γ = 0.1 (the best of those tried but at their edge), a = 1.12 and a limit of about 30,900."],
    ),
    "the limit from the peak": (
        "countries-aggregated.csv",
        {"third_region": "Netherlands", "third_window": [None, "2020-05-31"]},
        ["a = 0.1684 and a limit of about 46,500, already below the count"],
    ),
}

_REACHING = "lambda share, u0, a, limit, gamma: "
_TOLL = "lambda V, T, limit, k0, alpha: "
MISTAKES = [
    (
        "day_reaching",
        _REACHING + "np.log(((limit / u0) ** gamma - 1) / (share**-gamma - 1)) / a",
        "a * gamma",
    ),
    ("day_reaching", _REACHING + "np.log((limit / u0 - 1) / (1 / share - 1)) / a", "the logistic's answer"),
    (
        "day_reaching",
        _REACHING + "np.log(((limit / u0) ** gamma - 1) / (1 / share - 1)) / (a * gamma)",
        "needs a power too",
    ),
    ("final_toll", _TOLL + "k0 * limit * np.exp(-alpha * T) / alpha", "Add the toll so far"),
    ("final_toll", _TOLL + "V + k0 * limit / alpha", "already faded"),
    ("final_toll", _TOLL + "V + k0 * limit * np.exp(-alpha * T)", "one day's deaths"),
]

_DEATHS = {"k0": 0.01, "alpha": 0.05, "v0": 0}
NONSENSE = [
    ({"counts": "no such file.csv"}, "counts"),
    ({"column": "recovered"}, "column"),
    ({"kind": "weekly"}, "kind"),
    ({"deaths_column": "fatal"}, "deaths_column"),
    ({"column": "deaths"}, "deaths_column"),
    ({"first_region": "Atlantis"}, "first_region"),
    ({"first_window": ["2020-04-16", "2020-01-22"]}, "first_window"),
    ({"first_by_eye": {"a": 0.28}}, "first_by_eye"),
    ({"toll_days": [0, 45]}, "toll_days"),
    ({"toll_days": [45, 500]}, "toll_days"),
    ({"second_region": 7}, "second_region"),
    ({"second_window": ["2020-03-08", "soon"]}, "second_window"),
    ({"second_by_eye": {"a": 0.3, "limit": -5, "gamma": 0.4} | _DEATHS}, "second_by_eye"),
    ({"second_logistic_a": "fast"}, "second_logistic_a"),
    ({"third_region": "Frnace"}, "third_region"),
    ({"third_window": ["2023-01-01", "2023-03-01"]}, "third_window"),
    ({"third_by_eye": {"a": 0.3, "t_star": 34, "gamma": 0} | _DEATHS}, "third_by_eye"),
    ({"forecast_region": "Atlantis"}, "forecast_region"),
    ({"forecast_window": "2020-03-14"}, "forecast_window"),
    ({"forecast_window": ["2020-03-14"]}, "forecast_window"),
    ({"forecast_window": ["2020-05-01", "2020-05-20"]}, "forecast_window"),
    ({"forecast_by_eye": {"a": 0.3, "t_star": 36_000, "gamma": 0.2}}, "forecast_by_eye"),
    ({"seed": -1}, "seed"),
]


_CLEAR_FIRST_WAVE = ["Austria", "Denmark", "Germany", "Ireland", "Netherlands", "Switzerland", "Turkey"]


def draw(rng, countries):
    """One country, since one poor fit stops a run. Most are refused, so half are drawn from a short list."""
    case = rng.choice(["first", "second", "third", "forecast"])
    country = str(rng.choice(countries if rng.random() < 0.5 else _CLEAR_FIRST_WAVE))
    days = rng.integers(90 if rng.random() < 0.8 else 500)
    end = pd.Timestamp("2020-04-15") + pd.Timedelta(days=int(days))
    settings = {f"{case}_region": country, f"{case}_window": [None, f"{end:%Y-%m-%d}"]}
    return settings | ({"deaths_column": None} if rng.random() < 0.5 else {})
