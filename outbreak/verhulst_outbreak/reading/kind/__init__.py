"""Stage 7: are the counts running totals (cumulative) or new cases in each period (incident)?

The evidence is the name, the values (`shape`), and what the rest of the table shows. `_weigh_evidence` is
the one place where they meet. A measured level, such as an optical density, is read like a running total.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from verhulst._arrays import Array
from verhulst.series import are_counts
from verhulst_outbreak.reading.ambiguity import AmbiguousError
from verhulst_outbreak.reading.kind.restarts import carried_over, find_restarts
from verhulst_outbreak.reading.kind.shape import NOISE_BELOW_ZERO, NOISY_LEVEL, Verdict, evidence_of_values
from verhulst_outbreak.reading.measures import means_cases
from verhulst_outbreak.reading.records import Records, has_several_series
from verhulst_outbreak.reading.request import CUMULATIVE, INCIDENT, Request
from verhulst_outbreak.reading.vocabulary import hints, meanings

__all__ = ["NOISE_BELOW_ZERO", "ClassifiedRecords", "carried_over", "classify"]

_MIN_VALUES_TO_BELIE_NAME = 20  # a rule of thumb


@dataclass(frozen=True, eq=False)
class ClassifiedRecords:
    """Records whose kind of count is known."""

    records: Records
    kind: str  # CUMULATIVE or INCIDENT
    reason: str  # such as "they never fall"
    restarts: list[Any] = field(default_factory=list)  # the times at which a total starts again from zero
    warnings: list[str] = field(default_factory=list)

    @property
    def are_levels(self) -> bool:
        """Whether they are named as a measurement, whose replicates must not be added up."""
        return _names_a_level(self.records.name)


def _names_a_level(name: str) -> bool:
    return "level" in hints(name) and not means_cases(name)


def _largest_series(records: Records) -> pd.Series:
    """The largest single series among the records, in time order."""
    frame = records.complete
    if records.label_titles and has_several_series(frame):
        series_number = frame.groupby(list(records.label_titles), sort=False).ngroup()
        sizes = frame["value"].abs().groupby(series_number).sum()
        frame = frame[series_number == sizes.idxmax()]
    return frame.groupby("time")["value"].max()


def _weigh_evidence(values: Array, without_restarts: Array, records: Records) -> Verdict:
    """The rest of the table decides if it can; then the name, unless the values belie it; then the values."""
    if records.known_kind:
        return Verdict(*records.known_kind)
    meaning, hint = meanings(records.name), hints(records.name)
    as_totals = evidence_of_values(without_restarts)
    clearly_totals = as_totals.kind == CUMULATIVE and not as_totals.is_thin

    if "running" in meaning:
        if as_totals.kind == INCIDENT:
            return Verdict(None, f"the name says totals, but {as_totals.reason}")
        return Verdict(CUMULATIVE, "by its name")

    # Without a name to say so, a fall at New Year is a restart only if the rest is clearly a total.
    by_values = as_totals if clearly_totals else evidence_of_values(values)
    # "Total" is weaker evidence, since it may mean a sum over places rather than over time.
    total_confirmed = "total" in meaning and by_values.kind == CUMULATIVE and by_values.reason != NOISY_LEVEL
    says_new = "new" in meaning or "current period" in hint
    says_period = "periodic" in hint
    describes_report = says_period and meaning & {"remark", "unknown"}  # as in "cases (weekly update)"
    if says_new and describes_report and clearly_totals:
        return Verdict(CUMULATIVE, as_totals.reason, is_thin=True)
    if says_new and not (total_confirmed and (says_period or clearly_totals)):
        belied = clearly_totals and len(values) >= _MIN_VALUES_TO_BELIE_NAME and len(set(values)) > 2
        return Verdict(INCIDENT, "by its name", is_thin=belied)
    if _names_a_level(records.name):
        return Verdict(CUMULATIVE, "a measured level, by its name")
    if "total" in meaning and by_values.kind is None:
        return Verdict(CUMULATIVE, "by its name")
    if total_confirmed and not says_new and not meaning & {"other", "unknown"}:
        return Verdict(CUMULATIVE, by_values.reason)  # two thin pieces of evidence agree

    if by_values.reason == NOISY_LEVEL and means_cases(records.name) and are_counts(values):
        return Verdict(None, "they rise and then only wobble")
    if by_values.kind == INCIDENT and not are_counts(values) and meaning <= {"unknown", "filler"}:
        return Verdict(INCIDENT, by_values.reason, is_thin=True)  # they may be a measurement
    return by_values


def _line_of_first_fall(records: Records, values: Array) -> int:
    first_fall = np.argmax(np.diff(values) < 0)
    value_after = values[first_fall + 1]
    frame = records.complete
    return frame["line"][frame["value"] == value_after].iloc[0]


def _thin_evidence_warning(name: str, verdict: Verdict) -> str:
    if verdict.kind == CUMULATIVE:
        taken, other = "running totals", "what each period adds, pass --incident"
    else:
        taken, other = (
            "what each period adds, and added up",
            "running totals or a measured level, pass --cumulative",
        )
    return f"The numbers in {name} are taken for {taken}, on thin evidence ({verdict.reason}). If they are {other}."


def classify(records: Records, request: Request) -> ClassifiedRecords:
    """Take the kind of count from the request, or infer it, or refuse."""
    largest = _largest_series(records)
    values = largest.to_numpy()
    restarts = find_restarts(largest, named_as_restarting="restarts" in hints(records.name))
    if request.kind and not records.provenance.is_line_list:
        verdict = Verdict(request.kind, "as you said")
    else:
        verdict = _weigh_evidence(values, carried_over(values, restarts), records)

    name = records.name or "the table"
    if verdict.kind is None:
        raise AmbiguousError(
            f"The counts in {name} could be running totals or new cases: "
            f"{verdict.reason} (see line {_line_of_first_fall(records, values)}). "
            "Say which with --cumulative or --incident.",
            argument="kind",
        )
    restart_times = list(largest.index[restarts]) if verdict.kind == CUMULATIVE else []
    warnings = [_thin_evidence_warning(name, verdict)] if verdict.is_thin else []
    return ClassifiedRecords(records, verdict.kind, verdict.reason, restart_times, warnings)
