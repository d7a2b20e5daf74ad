"""Which of several names, of columns or of rows, is the best guess at the cases."""

from enum import Enum, auto

from verhulst_outbreak.reading.vocabulary import meanings, tokenize

# Any of these in a name suggests that it describes a count, rather than whom the count is of.
COUNT_MEANINGS = frozenset(
    {"cases", "positives", "deaths", "other", "running", "total", "new", "filler", "derived"}
)


class _Measure(Enum):
    CASES = auto()  # confirmed
    POSITIVES = auto()  # total_reported
    QUALIFIED_CASES = auto()  # suspected cases, imported cases
    UNKNOWN = auto()
    OTHER = auto()  # recovered
    DEATHS = auto()
    DERIVED = auto()  # cases per million


def _classify(name: str) -> _Measure:
    meaning = meanings(name)
    words = tokenize(name)

    # Cases per day are counts, though cases per anything else are a rate.
    per_period = meaning & {"day", "week"} and "per" in words and "unknown" not in meaning
    if "derived" in meaning and not per_period:
        return _Measure.DERIVED
    if "deaths" in meaning:
        return _Measure.DEATHS
    if "other" in meaning:
        tested_positive = "positives" in meaning and "tested" in words
        return _Measure.QUALIFIED_CASES if tested_positive else _Measure.OTHER
    if "doubtful" in meaning:
        return _Measure.QUALIFIED_CASES
    if meaning & {"cases", "positives"} and "unknown" in meaning:
        return _Measure.QUALIFIED_CASES
    if "cases" in meaning:
        return _Measure.CASES
    if "positives" in meaning:
        return _Measure.POSITIVES
    return _Measure.UNKNOWN


def means_cases(name: str) -> bool:
    """Whether a name says cases of some sort, and no other measure."""
    return _classify(name) in (_Measure.CASES, _Measure.POSITIVES, _Measure.QUALIFIED_CASES)


def best_matches_for_cases(names: list[str]) -> list[int]:
    """The positions of the names that tie for meaning cases. Deaths count only if there is nothing else."""
    measures = [_classify(name) for name in names]
    last_resort = _Measure.UNKNOWN if _Measure.UNKNOWN in measures else _Measure.DEATHS
    preferences = [
        {_Measure.CASES},
        {_Measure.POSITIVES},
        {_Measure.QUALIFIED_CASES},
        {_Measure.OTHER, last_resort},
        {_Measure.DERIVED},
    ]
    for preferred in preferences:
        positions = [position for position, measure in enumerate(measures) if measure in preferred]
        if positions:
            return positions
    return []
