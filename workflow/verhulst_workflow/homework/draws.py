"""Which real outbreak each student gets, and up to which day."""

import hmac
from collections.abc import Collection, Sequence
from pathlib import Path

import pandas as pd

from verhulst import InputError
from verhulst.counts import first_wave

COUNTS = Path("data/counts/pelinovsky2022.csv")
_FIRST_TOTAL = 100  # the counts before it are mostly imported cases
_BACKLOG = 3  # a day with this many times the cases of the highest week's mean is a reporting anomaly


def pool(days_after_peak: Sequence[int] = (7, 28), without: Sequence[str] = ()) -> dict[str, str]:
    """Build the text of counts.csv for each country and last day, by a name such as "Italy, to 2020-04-15"."""
    table = pd.read_csv(COUNTS, usecols=["date", "region", "cases"], index_col="date", parse_dates=True)
    if unknown := set(without) - set(table["region"]):
        raise ValueError(f"{COUNTS} has no {min(unknown)!r} to leave out")
    table = table[(table["cases"] >= _FIRST_TOTAL) & ~table["region"].isin(without)]
    earliest, latest = (pd.Timedelta(days=days) for days in days_after_peak)
    draws = {}
    for region, rows in table.groupby("region"):
        new = rows["cases"].diff()
        weekly_mean = new.rolling(7, center=True).mean()
        peak = weekly_mean[first_wave(rows["cases"]).index].idxmax()
        for end in rows[peak + earliest : peak + latest].index:
            is_sound = new[:end].min() >= 0 and new[:end].max() < _BACKLOG * weekly_mean[peak]
            if is_sound and new[end] > 0:  # or two students would have the same total
                draws[f"{region}, to {end:%Y-%m-%d}"] = rows[:end].to_csv(lineterminator="\n")
    return draws


def keyed(secret: str, *words: str) -> str:
    """Hash these words so that nobody can work out the result without the secret."""
    return hmac.new(secret.encode(), "\n".join(words).encode(), "sha256").hexdigest()


def drawn(secret: str, homework: str, students: Collection[str], free: Collection[str]) -> dict[str, str]:
    """Give each student a different one of the `free` draws.

    A hash alone could give two students the same, so each ranks all the draws by a hash and takes the first left.
    """
    if len(students) > len(free):
        raise InputError(
            f"{len(students)} students need counts, and only {len(free)} sets are left. "
            "Widen days_after_peak in the homework's metadata, or split the class."
        )
    left, draws = set(free), {}
    for student in sorted(students):  # so that the order of the roster does not matter
        draws[student] = min(left, key=lambda draw: keyed(secret, homework, student, draw))
        left.remove(draws[student])
    return draws
