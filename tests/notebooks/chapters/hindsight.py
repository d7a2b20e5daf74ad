OTHER_SETTINGS = {"regions": ["Italy", "Japan", "Spain"], "first_day": 28}
MOVED_TABLE = "scores.csv"

_GAP = "(y - quantiles)"
MISTAKES = [
    ("wis", f"lambda quantiles, levels, y: np.mean({_GAP} * (levels - ({_GAP} < 0)))", "twice the mean"),
    ("wis", f"lambda quantiles, levels, y: 2 * np.mean({_GAP} * (({_GAP} > 0) - levels))", "wrong way round"),
    ("to_come_if_falling", "lambda W, s, f: W * f / (1 - f)", "The sum stops"),
    ("to_come_if_falling", "lambda W, s, f: W * (1 - 0.1 / s) / (1 - f)", "counted already"),
]

NONSENSE = [
    ({"counts": "nowhere.csv"}, "counts"),
    ({"regions": "Italy"}, "regions"),
    ({"regions": ["Atlantis"]}, "regions"),
    ({"regions": ["Italy"], "start_at": 1e9}, "regions"),
    ({"start_at": -1}, "start_at"),
    ({"first_day": -7}, "first_day"),
    ({"every": 0}, "every"),
    ({"seed": "one"}, "seed"),
]


def draw(rng, countries):
    """Two to six countries, and a random timetable of forecasts."""
    return {
        "regions": [str(name) for name in rng.choice(countries, rng.integers(2, 7), replace=False)],
        "start_at": float(rng.choice([10, 100, 1000])),
        "first_day": int(rng.choice([21, 28, 60])),
        "every": int(rng.choice([7, 14, 30])),
    }
