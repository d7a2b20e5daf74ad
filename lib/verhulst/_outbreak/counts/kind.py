"""Running totals or counts per period?"""

import numpy as np

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.series import without_rounding_steps
from verhulst._outbreak.counts.vocabulary import meanings


def _by_shape(values: Array) -> tuple[str | None, str]:
    if (values < 0).any():
        return "incident", "some are negative"
    ended = np.trim_zeros(values, "b")
    if np.count_nonzero(ended) >= 5 and ended[-1] >= 0.9 * ended.max():
        values = ended  # a total that is no longer reported
    steps = np.diff(without_rounding_steps(values))
    falls = -steps[steps < 0] / values[:-1][steps < 0]  # each as a share of the level
    if not len(falls):
        return "cumulative", "they never fall"
    share, last = len(falls) / np.count_nonzero(steps), values[-1] / values.max()
    declining = len(steps) > 2 and (steps[-2:] < 0).all()
    rare = share <= 0.06 or (len(falls) == 1 and len(steps) > 7) or (share <= 0.2 and np.median(falls) <= 0.1)
    if rare and last >= 0.7 and not declining:
        return "cumulative", "they rarely fall"
    if len(falls) >= 2 and (share >= 0.25 or (share > 0.1 and last < 0.5)):
        return "incident", "they rise and fall"
    return None, "they fall too often for totals, and too seldom for new cases"


def infer_kind(values: Array, name: str) -> tuple[str | None, str]:
    """The kind, or None if it cannot be told, and the evidence. A name counts unless the values belie it."""
    says, (kind, why) = meanings(name), _by_shape(values)
    if "running" in says:
        return (
            (None, f"the name says totals, but {why}")
            if kind == "incident"
            else ("cumulative", "by its name")
        )
    if "new" in says and not ("total" in says and kind == "cumulative"):
        return "incident", "by its name"
    if kind is None and "total" in says:
        return "cumulative", "by its name"
    return kind, why
