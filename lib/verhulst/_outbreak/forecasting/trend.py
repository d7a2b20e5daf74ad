"""The forecaster: recent growth, trusted as far as it has been steady, with errors like those of the past.

For each horizon, log(count + 5) is forecast as last week's, plus a weighted sum of `signals`, plus an error
whose size is a weighted sum of `doubts`. `calibrate` learns the weights and the errors' quantiles.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import nnls

from verhulst._mathematics.arrays import Array
from verhulst._outbreak.forecasting.weeks import QUANTILES, mended, weekly

MOST_WEEKS = 8
CALIBRATION = Path(__file__).with_name("calibration.json")


class State(NamedTuple):
    level: float
    signals: list[float]
    doubts: list[float]


Examples = list[tuple[State, Array]]


def states(totals: Array) -> dict[str, State]:
    """What the last weeks show: from "weekly" sums, and also from the days if reports are "daily"."""
    new = mended(totals[-99:])
    counts = weekly(np.cumsum([0, *new]))
    growth = np.diff(np.log(counts + 5))
    last, before = np.clip([growth[-1], growth[-2:][0]], -1, 1)
    changes = np.abs(np.diff(growth))[::-1][:8]
    weights = 0.7 ** np.arange(len(changes))
    rough = min((changes @ weights + 0.15) / (weights.sum() + 0.5), 3)  # a short series starts from 0.3
    young = np.sqrt(min((counts[-1] + 1) / (totals[-1] + 1), 1))
    level, doubts = np.log(counts[-1] + 5), [1, rough, young, abs(last), (counts[-1] + 5) ** -0.5]
    found = {"weekly": State(level, [last / (1 + (rough / 0.3) ** 2), before], doubts)}

    this, previous = new[-7:], new[-14:-7]
    if np.count_nonzero(new[-14:]) >= 8 and min(this.sum(), previous.sum()) > 0:
        erratic = (
            np.abs(this / this.sum() - previous / previous.sum()).sum() / 2
        )  # has the weekly rhythm held?
        late = np.log((this[4:].sum() + 2) / (previous[4:].sum() + 2))
        early = np.log((this[:4].sum() + 3) / (previous[:4].sum() + 3))
        trust = 1 / (1 + (np.hypot(rough, 2 * erratic) / 0.42) ** 2)
        signals = [trust * last, before, trust * np.clip(late - early, -1, 1)]
        found["daily"] = State(level, signals, [*doubts, erratic])
    return found


@cache
def _shipped() -> dict[str, dict[str, Array]]:
    parts = json.loads(CALIBRATION.read_text())
    return {kind: {name: np.array(rows) for name, rows in part.items()} for kind, part in parts.items()}


def calibrated_trend(totals: Array, weeks: int) -> Array:
    """Quantiles as (horizon, quantile)."""
    kind, state = states(totals).popitem()
    known = _shipped()[kind]
    centre = state.level + known["signals"][:weeks] @ state.signals
    size = known["doubts"][:weeks] @ state.doubts
    return np.maximum(np.exp(centre[:, None] + size[:, None] * known["errors"][:weeks]) - 5, 0)


def _arrays(examples: Examples, week: int) -> tuple[Array, Array, Array]:
    """The change in the log count by that week, the signals and the doubts, where the week was observed."""
    seen = [
        (np.log(later[week] + 5) - s.level, s.signals, s.doubts) for s, later in examples if later[week] >= 0
    ]
    change, signals, doubts = map(np.array, zip(*seen, strict=True))
    return change, signals, doubts


def calibrate(examples: Examples, held_out: Examples) -> dict[str, Any]:
    """Weights and quantiles for each horizon, from past states and the weekly counts that followed them.

    A model errs more on places that it has not seen. So a constant is then added to the size of its errors,
    such that its 50 % intervals hold half of `held_out`.
    """
    from statsmodels.regression.quantile_regression import QuantReg

    learnt: dict[str, Any] = {"signals": [], "doubts": [], "errors": []}
    for week in range(MOST_WEEKS):
        change, X, D = _arrays(examples, week)
        size = np.ones(len(change))
        for _ in range(3):  # the median and the size of its error, each weighted by the other
            slopes = QuantReg(change / size, X / size[:, None]).fit(q=0.5, p_tol=1e-8, max_iter=5000).params
            errors = change - X @ slopes
            for _ in range(4):
                weights = nnls(D / size[:, None], np.abs(errors) / size)[0]
                size = np.maximum(D @ weights, 0.01)
        # Either sign: whether outbreaks tended up or down in the past is nothing to carry forward.
        quantiles = np.quantile([errors / size, -errors / size], QUANTILES)
        change, X, D = _arrays(held_out, week)
        weights[0] += max(
            np.median(np.abs(change - X @ slopes) / quantiles[QUANTILES == 0.75] - D @ weights), 0
        )
        for name, values in zip(learnt, (slopes, weights, quantiles), strict=True):
            learnt[name].append((values.round(3) + 0).tolist())
    return learnt
