import pandas as pd

OTHER_SETTINGS = {"counts": "data/counts/cherniha.csv", "region": "Poland", "column": "deaths"}
MOVED_TABLE = "models.csv"


def draw(rng, countries):
    """One country, for two months to a year."""
    start = pd.Timestamp("2020-03-01") + pd.Timedelta(days=int(rng.integers(200)))
    end = start + pd.Timedelta(days=int(rng.choice([60, 120, 365])))
    return {
        "region": str(rng.choice(countries)),
        "start": f"{start:%Y-%m-%d}",
        "end": f"{end:%Y-%m-%d}",
        "new_wave": bool(rng.random() < 0.5),
    }
