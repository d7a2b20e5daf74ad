"""Stage 7: are the counts running totals (cumulative) or new cases in each period (incident)?

There are two sources of evidence, the values and the name. `_weigh_evidence` is the one place where
they meet, and where another source would join them.
"""

from dataclasses import dataclass

import numpy as np

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.series import without_rounding_steps
from verhulst._outbreak.counts.ambiguity import AmbiguousError
from verhulst._outbreak.counts.records import Records, has_several_series
from verhulst._outbreak.counts.request import CUMULATIVE, INCIDENT, Request
from verhulst._outbreak.counts.vocabulary import meanings

# All of these are rules of thumb, chosen by trial on publishers' files. A "fall share" is the share of
# the changes that are falls, and a "final level" is the last value as a share of the highest.

# Final zeros are a total that is no longer reported, if the counts before them are this many and this high.
_DISCONTINUED_MIN_COUNTS = 5
_DISCONTINUED_MIN_FINAL_LEVEL = 0.9

# Totals are sometimes revised downwards: rarely, or once in a long series, or by little.
_RARE_FALL_SHARE = 0.06
_SINGLE_FALL_MIN_STEPS = 8
_SMALL_FALL_SHARE = 0.2
_SMALL_FALL_SIZE = 0.1  # the median fall, as a share of the value before it
_CUMULATIVE_MIN_FINAL_LEVEL = 0.7

# New cases fall often, or less often but to well below their peak.
_INCIDENT_MIN_FALLS = 2
_FREQUENT_FALL_SHARE = 0.25
_PAST_PEAK_FALL_SHARE = 0.1
_PAST_PEAK_FINAL_LEVEL = 0.5


@dataclass(frozen=True, eq=False)
class ClassifiedRecords:
    """Records whose kind of count is known."""

    records: Records
    kind: str  # CUMULATIVE or INCIDENT
    reason: str  # such as "they never fall"


@dataclass(frozen=True)
class _Verdict:
    kind: str | None  # None if the evidence does not tell
    reason: str


def _largest_series(records: Records) -> Array:
    """The values of the largest single series among the records, in time order."""
    frame = records.complete
    if records.label_titles and has_several_series(frame):
        series_number = frame.groupby(list(records.label_titles), sort=False).ngroup()
        sizes = frame["value"].abs().groupby(series_number).sum()
        frame = frame[series_number == sizes.idxmax()]
    return frame.groupby("time")["value"].max().to_numpy()


def _without_discontinued_end(values: Array) -> Array:
    reported = np.trim_zeros(values, "b")
    if np.count_nonzero(reported) < _DISCONTINUED_MIN_COUNTS:
        return values
    stops_near_peak = reported[-1] >= _DISCONTINUED_MIN_FINAL_LEVEL * reported.max()
    return reported if stops_near_peak else values


def _evidence_of_values(values: Array) -> _Verdict:
    if (values < 0).any():
        return _Verdict(INCIDENT, "some are negative")

    values = _without_discontinued_end(values)
    steps = np.diff(without_rounding_steps(values))
    is_fall = steps < 0
    n_falls = np.count_nonzero(is_fall)
    if n_falls == 0:
        return _Verdict(CUMULATIVE, "they never fall")

    fall_sizes = -steps[is_fall] / values[:-1][is_fall]
    fall_share = n_falls / np.count_nonzero(steps)
    final_level = values[-1] / values.max()

    rare_falls = fall_share <= _RARE_FALL_SHARE
    single_fall = n_falls == 1 and len(steps) >= _SINGLE_FALL_MIN_STEPS
    small_falls = fall_share <= _SMALL_FALL_SHARE and np.median(fall_sizes) <= _SMALL_FALL_SIZE
    like_revisions = rare_falls or single_fall or small_falls
    ends_in_decline = len(steps) > 2 and is_fall[-2:].all()
    if like_revisions and final_level >= _CUMULATIVE_MIN_FINAL_LEVEL and not ends_in_decline:
        return _Verdict(CUMULATIVE, "they rarely fall")

    frequent_falls = fall_share >= _FREQUENT_FALL_SHARE
    past_peak = fall_share > _PAST_PEAK_FALL_SHARE and final_level < _PAST_PEAK_FINAL_LEVEL
    if n_falls >= _INCIDENT_MIN_FALLS and (frequent_falls or past_peak):
        return _Verdict(INCIDENT, "they rise and fall")
    return _Verdict(None, "they fall too often for totals, and too seldom for new cases")


def _weigh_evidence(values: Array, name: str) -> _Verdict:
    """The name decides, unless the values belie it."""
    by_values = _evidence_of_values(values)
    meaning = meanings(name)

    if "running" in meaning:
        if by_values.kind == INCIDENT:
            return _Verdict(None, f"the name says totals, but {by_values.reason}")
        return _Verdict(CUMULATIVE, "by its name")

    # "Total" is weaker evidence, since it may mean a sum over places rather than over time.
    total_confirmed = "total" in meaning and by_values.kind == CUMULATIVE
    if "new" in meaning and not total_confirmed:
        return _Verdict(INCIDENT, "by its name")
    if "total" in meaning and by_values.kind is None:
        return _Verdict(CUMULATIVE, "by its name")
    return by_values


def _line_of_first_fall(records: Records, values: Array) -> int:
    first_fall = np.argmax(np.diff(values) < 0)
    value_after = values[first_fall + 1]
    frame = records.complete
    return frame["line"][frame["value"] == value_after].iloc[0]


def classify(records: Records, request: Request) -> ClassifiedRecords:
    """Take the kind of count from the request, or infer it, or refuse."""
    if request.kind:
        return ClassifiedRecords(records, request.kind, "as you said")

    values = _largest_series(records)
    verdict = _weigh_evidence(values, records.name)
    if verdict.kind is None:
        raise AmbiguousError(
            f"The counts in {records.name or 'the table'} could be running totals or new cases: "
            f"{verdict.reason} (see line {_line_of_first_fall(records, values)}). "
            "Say which with --cumulative or --incident.",
            argument="kind",
        )
    return ClassifiedRecords(records, verdict.kind, verdict.reason)
