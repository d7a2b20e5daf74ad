"""Parts that count the same people: a total, a subtotal, one part under two names, or groups that overlap.

Throughout, `values` has a row for each time, and a column for each label in the file's column named `title`.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.reading.guessing.vocabulary import hints, is_same_name, meanings, normalize
from verhulst.reading.names import look_alike, quoted_list
from verhulst.reading.record import Request
from verhulst.series import label

# How far the other parts may be from adding up to a total, as a share of it.
_CLOSELY, _NEARLY, _ROUGHLY = 0.02, 0.1, 0.15
_RANGE = re.compile(r"\D{0,3}(\d{1,3}) ?(?:[-_–] ?\D?(\d{1,3})|\+)")  # 20-24, A05-A14, 80+


@dataclass
class Notes:
    actions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    has_guess: bool = False

    def guessed(self, warning: str) -> None:
        self.warnings.append(warning)
        self.has_guess = True


def _handovers(old: pd.Series, new: pd.Series) -> tuple[bool, bool]:
    """Check the points at which one series takes over from the other.

    Return whether the total always goes on with no fall or leap, and whether it always does so with no pause.
    """
    joined = old.fillna(new).to_numpy()
    reported = np.flatnonzero(~np.isnan(joined))
    hands_over = np.diff(old.isna().to_numpy()[reported])
    before, after = reported[:-1][hands_over], reported[1:][hands_over]
    goes_on = (joined[after] >= 0.9 * joined[before]) & (joined[after] <= 2 * joined[before] + 10)
    return goes_on.all(), (after - before == 1).all()


def respellings(
    values: pd.DataFrame, title: str, is_cumulative: bool, notes: Notes
) -> Iterator[tuple[str, str]]:
    """Yield the pairs of names, old and new, that belong to one part.

    Similar names suggest a pair, and the dates and totals confirm it. The caller joins each pair, and a name may
    then come up again in the next.
    """
    own, is_there = dict(values.items()), values.notna()
    for old in values.columns[(is_there.cummax() & ~is_there).any()]:  # those that stop, or pause
        last_and_next = values.index[values.index >= own[old].last_valid_index()][:2]
        for new in values.columns[is_there[is_there[old]].sum() <= 1]:
            if new == old or new not in own:
                continue
            is_same = is_same_name(old, new)
            is_alike = is_same or look_alike(old, new)
            begins = own[new].first_valid_index()
            takes_over = len(last_and_next) == 2 and begins in last_and_next
            if not (is_alike or takes_over):
                continue
            goes_on, is_unbroken = _handovers(own[old], own[new])
            share_a_date = (own[old].notna() & own[new].notna()).any()
            if is_alike and not share_a_date and (is_same or is_unbroken) and (goes_on or not is_cumulative):
                notes.warnings.append(
                    f"{old!r} and {new!r} in {title} are taken for one part: they share no date."
                )
                own[new] = own[new].fillna(own.pop(old))
                yield old, new
                break
            if takes_over and (is_alike or (goes_on and is_cumulative)):
                notes.warnings.append(
                    f"{old!r} in {title} stops just as {new!r} begins, on {label(begins)}. Both are added. "
                    "If they are one, give them one name in the file."
                )


def _ages(name: str) -> tuple[int, int] | None:
    match = _RANGE.fullmatch(name)
    return (int(match[1]), int(match[2] or 999)) if match else None


def _mismatch(own: pd.Series, others: pd.Series) -> float:
    return float((own - others).abs().sum() / max(own.abs().sum(), 1e-300))


def _named_total(values: pd.DataFrame, title: str, is_cumulative: bool, notes: Notes) -> str | None:
    """Find the part that is named as the total, if there is one.

    A total is no smaller than any part. It is proved if the others add up to it, at one level or several.
    """
    for name in values:
        meaning = meanings(name) - {"place", "code", "filler"}  # as in "all regions"
        if not (meaning and meaning <= {"total", "all"}) and normalize(name) not in (
            "allages",
            "bothsexes",
            "allgenders",
        ):
            continue
        rows = (values.ffill() if is_cumulative else values)[values[name].notna()]
        own, others = rows[name], rows.drop(columns=name).sum(axis=1)
        share = others.sum() / max(own.sum(), 1e-300)
        if _mismatch(own, others) < _CLOSELY:
            return name
        if "also a place" in hints(name):
            continue
        if own.sum() < (1 - _ROUGHLY) * rows.sum().max():
            notes.warnings.append(
                f"{name!r} in {title} is no total, since {rows.sum().idxmax()!r} is larger."
            )
            continue
        if _mismatch(max(round(share), 1) * own, others) >= _NEARLY:
            notes.guessed(
                f"{name!r} in {title} is taken for the total by its name, though the other rows add up to "
                f"{share:.0%} of it. If it is a part, pass --duplicates all."
            )
        return name
    return None


def _unnamed_total(
    values: pd.DataFrame, title: str, request: Request, is_cumulative: bool, notes: Notes
) -> str | None:
    """Return the largest part as the total if the others add up to it, at the times when both were reported."""
    totals = values.ffill().fillna(0) if is_cumulative else values.fillna(0).cumsum()
    largest, n_parts = totals.sum().idxmax(), values.shape[1]
    totals = totals[values[largest].notna() & values.drop(columns=largest).notna().any(axis=1)]
    own, others = totals[largest], totals.drop(columns=largest).sum(axis=1)
    low, high = _ages(largest) or (0, 999)
    if own.sum() <= 0 or low > 0 or high < 99:  # a group of some ages is a part, however large
        return None
    mismatch, share = _mismatch(own, others), others.sum() / own.sum()
    is_the_region = not largest or normalize(largest) == normalize(request.region or "")
    if is_the_region and mismatch < _ROUGHLY:
        return largest

    is_always_larger = (own >= others).all() and n_parts >= 3  # two may be equal by chance
    in_levels = (
        n_parts >= 6
        and round(share) in (2, 3)
        and _mismatch(round(share) * own, others) < 0.002 / round(share)
    )
    lists_most_parts = request.duplicates == "sum" and is_always_larger and mismatch < _NEARLY
    if in_levels or lists_most_parts or (mismatch < _CLOSELY and n_parts >= 3):
        notes.warnings.append(
            f"{largest!r} in {title} is taken for the total, since the other rows add up to it. "
            "Only if it is a part too, pass --duplicates all."
        )
        return largest
    # A mainland's territories come to under a quarter of it.
    is_doubtful = (is_the_region and 0.25 < share < 1) or (mismatch < _NEARLY and n_parts >= 5)
    if request.duplicates == "sum" and (is_doubtful or is_always_larger):
        notes.warnings.append(
            f"{largest!r} in {title} is added, but may be a total: the others add up to {share:.0%} of it. "
            f'If so, take it alone with --where "{title}={largest}".'
        )
    elif is_doubtful:
        raise InputError(
            f"The rows with {largest!r} in {title!r} may be a total or a part: the others add up to "
            f'{share:.0%} of them. If a total, take them alone with --where "{title}={largest}". '
            "If a part, add all with --duplicates all."
        )
    return None


def _subtotals(values: pd.DataFrame, title: str, notes: Notes) -> list[str]:
    """Find the subtotals, such as "Total South". One is proved if the rows just above or below add up to it."""
    named = [name for name in values if "subtotal" in hints(name) or "total" in meanings(name)]
    sizes, found = values.sum(), []
    if len(named) >= len(sizes) / 2:  # there are no others for them to be made of
        return []
    for name in named:
        runs = [sizes[:name][-2::-1].cumsum(), sizes[name:][1:].cumsum()]
        is_proved = any(np.isclose(run[1:], sizes[name], rtol=_CLOSELY / 10).any() for run in runs)
        is_only_a_total = meanings(name) <= {"total", "all"}  # which has been tried as one already
        if not is_proved and (is_only_a_total or "also a place" in hints(name)):
            continue
        if not is_proved:
            notes.guessed(
                f"{name!r} in {title} is taken for a subtotal by its name. If it is a part, pass --duplicates all."
            )
        found.append(name)
    return found


def disjoint(
    values: pd.DataFrame, title: str, request: Request, is_cumulative: bool, notes: Notes
) -> list[str]:
    """Select the parts that together count everyone once."""
    total = _named_total(values, title, is_cumulative, notes)
    if total is None:
        total = _unnamed_total(values, title, request, is_cumulative, notes)
    if total is not None:
        notes.actions.append(f"the rows with {total!r} in {title} are the total, so the others are not added")
        if len(lacking := values.index[values[total].isna()]):
            notes.warnings.append(
                f"The total, {total!r} in {title}, lacks dates that its parts have: {len(lacking)}, "
                f"from {label(lacking[0])}. Those rows are left out."
            )
        return [total]
    ranges = sorted((ages, name) for name in values if (ages := _ages(name)))
    for (lower, one), (upper, other) in pairwise(ranges):
        if upper[0] < lower[1]:
            raise InputError(
                f'The groups {quoted_list([one, other])} in {title!r} overlap. Choose one with --where "{title}=...".'
            )
    if subtotals := _subtotals(values, title, notes):
        notes.actions.append(f"the subtotals {quoted_list(subtotals, 3)} are not added")
    return [name for name in values if name not in subtotals]


def require_one_breakdown(
    groups: dict[str, pd.DataFrame], values: pd.DataFrame, finer: list[int], title: str
) -> None:
    """Refuse groups that count the same people twice, such as by sex and again by age.

    The sign is that each group has parts of its own, and all come to about the same sum.
    """
    sizes = values.sum()
    for column in (
        finer if "place" not in meanings(title) and sizes.min() >= (1 - _ROUGHLY) * sizes.max() else []
    ):
        labels = [set(group[column]) for group in groups.values()]
        if (fewest := min(map(len, labels))) > 1 and len(set.intersection(*labels)) < fewest / 2:
            fix = f'Choose one with --where "{title}={sizes.idxmax()}".'
            raise InputError(
                f"{quoted_list(groups)} in {title!r} seem to be breakdowns of the same cases. {fix}"
            )
