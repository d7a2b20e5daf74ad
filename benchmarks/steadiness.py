"""How often the outlook contradicts the day before's, on every day of every fourth country.

python benchmarks/steadiness.py WORLD_FILE
"""

import sys
from pathlib import Path

import pandas as pd

import verhulst
from verhulst_workflow.experiments import world

LEAST_TOTAL = 100
FIRST_DAY = 21  # after that total


def day_by_day(cases: pd.Series) -> pd.DataFrame:
    days = cases.index[cases >= LEAST_TOTAL][FIRST_DAY:]
    outlooks = [verhulst.outlook(cases[:day]) for day in days]
    to_come = pd.Series([outlook.median for outlook in outlooks], days) - cases[days]
    over = pd.Series([outlook.is_over for outlook in outlooks], days, dtype=int)
    flips = over.diff().abs() == 1
    return pd.DataFrame(
        {
            "days": 1,
            "leaps": (to_come > 2 * to_come.shift()) | (to_come.shift() > 2 * to_come),
            "flips": flips,
            "flips within a week": flips & (flips.rolling(8, min_periods=1).sum() > 1),
        }
    )


if __name__ == "__main__":
    countries = list(world.countries(Path(sys.argv[1])))[::4]
    table = pd.DataFrame({name: day_by_day(cases).sum() for name, cases in countries}).T.query("days > 0")
    print(f"{len(table)} countries", table.sum().to_string(), sep="\n")
    print("Leaps, as a share of a country's days:")
    print((table["leaps"] / table["days"]).describe().round(3).to_string())
