"""What the shared tests need to know about notebook 4."""

import pandas as pd

OTHER_SETTINGS = {"third_region": "Austria", "forecast_window": ["2020-03-14", "2020-05-20"]}
MOVED_TABLE = "extra_stability.csv"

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
    ({"first_region": "Atlantis"}, "first_region"),
    ({"first_window": ["2020-04-16", "2020-01-22"]}, "first_window"),
    ({"first_by_eye": {"a": 0.28}}, "first_by_eye"),
    ({"toll_days": [0, 45]}, "toll_days"),
    ({"second_region": 7}, "second_region"),
    ({"second_window": ["2020-03-08", "soon"]}, "second_window"),
    ({"second_by_eye": {"a": 0.3, "limit": -5, "gamma": 0.4} | _DEATHS}, "second_by_eye"),
    ({"second_logistic_a": "fast"}, "second_logistic_a"),
    ({"third_region": "Frnace"}, "third_region"),
    ({"third_window": ["2023-01-01", "2023-03-01"]}, "third_window"),
    ({"third_by_eye": {"a": 0.3, "t_star": 34, "gamma": 0} | _DEATHS}, "third_by_eye"),
    ({"forecast_region": "Atlantis"}, "forecast_region"),
    ({"forecast_window": "2020-03-14"}, "forecast_window"),
    ({"forecast_by_eye": {"a": 0.3, "t_star": 36_000, "gamma": 0.2}}, "forecast_by_eye"),
    ({"seed": -1}, "seed"),
]


def draw(rng, countries):
    """Four countries, each with a window of its own. Half of the windows start in the first wave."""
    settings = {}
    for case in ("first", "second", "third", "forecast"):
        offset = rng.integers(70 if rng.random() < 0.5 else 560)
        start = pd.Timestamp("2020-01-22") + pd.Timedelta(days=int(offset))
        end = start + pd.Timedelta(days=int(rng.choice([7, 30, 60, 120, 400])))
        settings[f"{case}_region"] = str(rng.choice(countries))
        settings[f"{case}_window"] = [f"{start:%Y-%m-%d}", f"{end:%Y-%m-%d}"]
    return settings
