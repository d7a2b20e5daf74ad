"""Parts of a region that must not be added up: a total among its parts, and groups that overlap."""

import re
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

from verhulst_outbreak.reading.ambiguity import AmbiguousError
from verhulst_outbreak.reading.messages import quoted_list
from verhulst_outbreak.reading.request import Request
from verhulst_outbreak.reading.vocabulary import hints, meanings, normalize

_TOTAL_MEANINGS = frozenset({"total", "all"})
_MEANINGS_BESIDE_TOTAL = frozenset({"place", "code", "filler"})  # as in "all regions"
_OTHER_NAMES_OF_TOTALS = ("allages", "bothsexes", "allgenders")

# Rules of thumb, chosen by trial on publishers' files. The "mismatch" is how far the other parts are from
# adding up to the largest, as a share of it. A part is "unnamed" if it has no name but the region's own.
_UNNAMED_TOTAL_MISMATCH = 0.15  # below this, an unnamed part is the total
_NAMED_TOTAL_MISMATCH = 0.02  # below this, so is a named one,
_NAMED_TOTAL_MIN_PARTS = 3  # unless there are only two, which may be equal by chance
_DOUBTFUL_MISMATCH = 0.1  # below this, a named part may be the total,
_DOUBTFUL_MIN_PARTS = 5  # if there are this many
_LEVELS_MISMATCH, _LEVELS_MIN_PARTS = (
    0.002,
    6,
)  # for the others to be its parts twice over: regions and states
_TERRITORIES_SHARE = 0.25  # an unnamed part is a mainland if the others come to no more than this share

_RANGE = re.compile(r"\D{0,3}(?P<low>\d{1,3}) ?(?:[-_–] ?\D?(?P<high>\d{1,3})|\+)")  # 20-24, A05-A14, 80+
_OPEN_END = 999  # the top of a range like 80+
_OLDEST = 99


@dataclass(frozen=True)
class TotalPart:
    """The part that is the total of the others."""

    name: str | None  # None if there is only a suspicion, and all are added
    warning: str | None = None  # if only its values show it


@dataclass(frozen=True, order=True)
class _Range:
    low: int
    high: int
    name: str


def _is_named_as_total(name: str) -> bool:
    meaning = meanings(name) - _MEANINGS_BESIDE_TOTAL
    if meaning and meaning <= _TOTAL_MEANINGS:
        return True
    return normalize(name) in _OTHER_NAMES_OF_TOTALS


def _is_some_ages(name: str) -> bool:
    """Like 20-59 or 80+, and unlike 00+ or 0-99."""
    match = _RANGE.fullmatch(name)
    return bool(match and (int(match["low"]) > 0 or int(match["high"] or _OPEN_END) < _OLDEST))


def _find_total_by_values(
    values: pd.DataFrame, title: str, request: Request, cumulative: bool
) -> TotalPart | None:
    totals = values.ffill().fillna(0) if cumulative else values.fillna(0).cumsum()
    largest = totals.sum().idxmax()

    # Compare the largest with the sum of the rest, at the times when both were reported.
    comparable = values[largest].notna() & values.drop(columns=largest).notna().any(axis=1)
    own = totals[largest][comparable]
    others = totals.drop(columns=largest).sum(axis=1)[comparable]
    if own.sum() <= 0 or _is_some_ages(largest):  # such a group is a part, however large
        return None
    mismatch = (own - others).abs().sum() / own.sum()
    share = others.sum() / own.sum()

    n_parts = len(values.columns)
    unnamed = not largest or normalize(largest) == normalize(request.region or "")
    if unnamed and mismatch < _UNNAMED_TOTAL_MISMATCH:
        return TotalPart(largest)
    levels_mismatch = (round(share) * own - others).abs().sum() / own.sum()
    in_levels = round(share) in (2, 3) and levels_mismatch < _LEVELS_MISMATCH and n_parts >= _LEVELS_MIN_PARTS
    # A file may list a total and only some of its parts.
    always_larger = (own >= others).all() and n_parts >= _NAMED_TOTAL_MIN_PARTS
    nearly_all = request.duplicates == "sum" and always_larger and mismatch < _DOUBTFUL_MISMATCH
    if in_levels or nearly_all or (mismatch < _NAMED_TOTAL_MISMATCH and n_parts >= _NAMED_TOTAL_MIN_PARTS):
        return TotalPart(
            largest,
            warning=f"{largest!r} in {title} is taken for the total, since the other rows add up to it. "
            "Only if it is a part too, pass --duplicates all.",
        )

    neither_total_nor_mainland = unnamed and _TERRITORIES_SHARE < share < 1
    nearly_adds_up = mismatch < _DOUBTFUL_MISMATCH and n_parts >= _DOUBTFUL_MIN_PARTS
    is_doubtful = neither_total_nor_mainland or nearly_adds_up
    if request.duplicates == "sum":
        if is_doubtful or always_larger:
            warning = (
                f"{largest!r} in {title} is added, but may be a total: the others add up to {share:.0%} of it. "
                f'If so, take it alone with --where "{title}={largest}".'
            )
            return TotalPart(None, warning)
    elif is_doubtful:
        raise AmbiguousError(
            f"The rows with {largest!r} in {title!r} may be a total or a part: the others add up to "
            f'{share:.0%} of them. If a total, take them alone with --where "{title}={largest}". If a part, '
            "add all with --duplicates all.",
            argument="where",
        )
    return None


def find_total(values: pd.DataFrame, title: str, request: Request, cumulative: bool) -> TotalPart | None:
    """The part that is the total, if one is. `values` has a column for each label under `title`."""
    for name in values.columns:
        if _is_named_as_total(name):
            return TotalPart(name)
    return _find_total_by_values(values, title, request, cumulative)


def find_subtotals(names: list[str]) -> list[str]:
    """Parts like "Subtotal North" or "Total South", if there are others for them to be made of."""
    subtotals = [name for name in names if "subtotal" in hints(name) or "total" in meanings(name)]
    return subtotals if len(subtotals) < len(names) / 2 else []


def require_one_breakdown(
    groups: dict[str, pd.DataFrame], values: pd.DataFrame, finer: list[int], title: str
) -> None:
    """The same people by sex and again by age: each group has parts of its own, and all come to the same."""
    sizes = values.sum()
    if "place" in meanings(title) or sizes.min() < (1 - _UNNAMED_TOTAL_MISMATCH) * sizes.max():
        return
    for column in finer:
        labels = [set(group[column]) for group in groups.values()]
        if min(map(len, labels)) > 1 and len(set.intersection(*labels)) < min(map(len, labels)) / 2:
            raise AmbiguousError(
                f"{quoted_list(groups)} in {title!r} seem to be breakdowns of the same cases. "
                f'Choose one with --where "{title}={sizes.idxmax()}".',
                argument="where",
            )


def require_disjoint_ranges(names: list[str], title: str) -> None:
    """Two ranges, such as the ages 0-59 and 20-24, would count some people twice."""
    ranges = []
    for name in names:
        match = _RANGE.fullmatch(name)
        if match:
            ranges.append(_Range(int(match["low"]), int(match["high"] or _OPEN_END), name))

    for lower, upper in pairwise(sorted(ranges)):
        if upper.low < lower.high:
            raise AmbiguousError(
                f"The groups {quoted_list([lower.name, upper.name])} in {title!r} overlap. "
                f'Choose one with --where "{title}=...".',
                argument="where",
            )
