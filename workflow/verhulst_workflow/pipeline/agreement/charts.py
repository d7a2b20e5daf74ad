"""Compare two Vega-Lite specifications of a moving figure. A drawn value may move by a step of its rounding."""

import json
import math
from typing import Any

from verhulst.conventions import MILLISECONDS_A_DAY
from verhulst_workflow.pipeline.agreement.numbers import sentence_difference

# Values are rounded to at most a thousandth of a linear axis, or of themselves on a logarithmic one.
# A tenth more lets one whole step through, whatever the error of the subtraction.
_STEP = 1.1e-3


def _values_agree(stored: list[Any], fresh: list[Any], scale: dict[str, Any]) -> bool:
    if len(stored) != len(fresh):
        return False
    low, high = scale["domain"]
    if scale["type"] == "utc":
        low, high = low / MILLISECONDS_A_DAY, high / MILLISECONDS_A_DAY  # dates are stored in days
    for old, new in zip(stored, fresh, strict=True):
        if old == new:
            continue
        if old is None or new is None:
            return False
        # A curve that has run far off its axis magnifies the last digits of its fit, and nobody sees it there.
        reach = max(low, high, old) - min(low, high, old)
        tolerance = {"rel_tol": _STEP} if scale["type"] == "log" else {"abs_tol": _STEP * reach}
        if not math.isclose(old, new, **tolerance):
            return False
    return True


def _difference(stored: Any, fresh: Any, key: str, encoding: dict[str, Any]) -> str | None:
    """Compare two parts of a specification, recursively. `encoding` is that of the layer in which they lie."""
    if stored == fresh:
        return None
    if key == "values" and isinstance(stored, str) and isinstance(fresh, str):
        stored, fresh = json.loads(stored), json.loads(fresh)
    if key == "note":
        return sentence_difference(stored, fresh)
    if key in ("x", "y") and isinstance(stored, list) and isinstance(fresh, list):
        agree = _values_agree(stored, fresh, encoding[key]["scale"])
        return None if agree else f"values of {key} have moved"
    if key == "domain" and all(isinstance(limit, int | float) for limit in (*stored, *fresh)):
        agree = _values_agree(stored, fresh, {"type": "linear", "domain": fresh})
        return None if agree else "an axis has moved"

    if isinstance(stored, dict) and isinstance(fresh, dict) and stored.keys() == fresh.keys():
        encoding = fresh.get("encoding", encoding)
        parts = [(stored[name], fresh[name], name) for name in fresh]
    elif isinstance(stored, list) and isinstance(fresh, list) and len(stored) == len(fresh):
        parts = [(old, new, key) for old, new in zip(stored, fresh, strict=True)]
    else:
        return f"its {key} differs"
    for old, new, name in parts:
        if difference := _difference(old, new, name, encoding):
            return difference
    return None


def chart_difference(stored: dict[str, Any], fresh: dict[str, Any]) -> str | None:
    return _difference(stored, fresh, "specification", {})
