"""What `verhulst fit` prints, in words or as JSON, for one region or for several."""

import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from verhulst import InputError
from verhulst.cli.comparing import as_table
from verhulst.cli.inputs import account, in_window, read_file
from verhulst.cli.output import say
from verhulst.fitting import Fit
from verhulst.fitting.summary import in_words
from verhulst.forecasting.answering import Answer
from verhulst.reading import region_readers


def _finite_or_none(value: float) -> float | None:
    """Replace infinity and NaN, which JSON lacks, with None."""
    return value if math.isfinite(value) else None


def _json_answer(result: Fit, answer: Answer, reading_warnings: list[str]) -> dict[str, Any]:
    index = result.cases.index
    first_date = last_date = None
    if isinstance(index, pd.DatetimeIndex):
        first_date = f"{index[0]:%Y-%m-%d}"
        last_date = f"{index[-1]:%Y-%m-%d}"
    total = float(result.cases.iloc[-1])
    low, high = result.final_size_interval
    ahead = answer.outlook
    return {
        "model": result.model,
        "waves": result.waves,
        "method": result.method,
        "n": len(index),
        "first_date": first_date,
        "last_date": last_date,
        "last_cumulative": int(total) if total.is_integer() else total,
        "params": {name: _finite_or_none(value) for name, value in result.params.items()},
        "rss": result.rss,
        "final_size": result.final_size,
        "final_size_interval": [low, high if result.identified else None],
        "identified": result.identified,
        "warnings": reading_warnings + result.warnings,
        "outlook": ahead.median if ahead else None,
        "outlook_interval": ahead.interval if ahead else None,
        "growth_rate_interval": result.growth_rate_interval,
        "doubling_time": answer.trend.doubling_time if answer.trend else None,
        **answer.as_json(),
        "plateau_passed": result.is_passed,
    }


def fit_regions(
    fitted: Callable[[pd.Series], Fit],
    as_json: bool,
    file: Path,
    region: list[str] | None,
    start: str | None,
    end: str | None,
    new_wave: bool,
    **reading: Any,
) -> None:
    """Fit each region, and print a row for each. One that cannot be fitted gets its reason, and stops no other."""
    rows = []
    for name, read in region_readers(file.expanduser(), region or [], **reading).items():
        try:
            cases = in_window(read, start, end, new_wave)
            answer = _json_answer(fitted(cases), Answer.of(cases), cases.attrs["warnings"])
            rows.append({"region": name, "status": "ok", **answer, "reading": cases.attrs["reading"]})
        except InputError as error:
            rows.append({"region": name, "status": str(error)})
    if all(row["status"] != "ok" for row in rows):
        raise InputError(f"No region can be fitted. For {rows[0]['region']}: {rows[0]['status']}")
    say(as_table(rows), err=as_json)
    if as_json:
        say(json.dumps(rows, indent=2, allow_nan=False))
    if region and (failed := [row["region"] for row in rows if row["status"] != "ok"]):
        raise InputError(f"There is no answer for {'; '.join(failed)}. Its row says why.")


def fit_one(fitted: Callable[[pd.Series], Fit], as_json: bool, **reading: Any) -> None:
    cases = read_file(**reading)
    result = fitted(cases)
    answer = Answer.of(cases)
    if as_json:
        say(f"{answer}\n\n{account(cases)}", err=True)
        say(json.dumps(_json_answer(result, answer, cases.attrs["warnings"]), indent=2, allow_nan=False))
    else:
        curve = in_words(result, result.intervals, after_outlook=answer.outlook is not None)
        say(f"{answer}\n\n{curve}\n\n{account(cases)}")
