"""Forecast from dates in the past, and score against what followed."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from verhulst._mathematics.curves import MODELS, Array
from verhulst._mathematics.errors import InputError
from verhulst._mathematics.series import DAY, matching
from verhulst._outbreak.forecasting.baselines import damped_trend, flat
from verhulst._outbreak.forecasting.curves import curve_forecasts
from verhulst._outbreak.forecasting.scores import scores
from verhulst._outbreak.forecasting.trend import calibrated_trend
from verhulst._outbreak.forecasting.weeks import LEAST_DAYS, QUANTILES, daily_totals, dated

_TRENDS = {"flat": flat, "damped trend": damped_trend, "calibrated trend": calibrated_trend}
_CURVES = {name: (name, 1) for name in MODELS} | {f"{n} logistics": ("logistic", n) for n in (2, 3)}
_WEEKS = 4


def _run(model: str, histories: list[Array]) -> tuple[Array, Array]:
    if model in _CURVES:
        curve, count = _CURVES[model]
        return curve_forecasts(histories, curve, count, _WEEKS)
    if model in _TRENDS:
        return np.array([_TRENDS[model](totals, _WEEKS) for totals in histories]), np.full(
            len(histories), np.nan
        )
    raise InputError(f"There is no forecaster {model!r}. Choose from {', '.join([*_TRENDS, *_CURVES])}.")


def backtest(cases: pd.Series, origins: Any, models: Iterable[str] | None = None) -> pd.DataFrame:
    """Forecasts one to four weeks ahead from each of `origins`, each made with only the counts up to it.

    `models` are by default all of: ``flat``, ``damped trend``, ``calibrated trend`` (which is `forecast`),
    each growth model, ``2 logistics`` and ``3 logistics``. There is a row for each model, origin and horizon
    whose week was observed, with the ``median``, the 95 % interval ``low`` to ``high``, a curve's
    ``final_size``, and the scores: ``wis``, ``log_wis`` (on log(count + 1)), ``covered_50``, ``covered_95``
    and ``bias`` (from -1, too low, to 1). An origin moves back to the last report on or before it.
    """
    cases = dated(cases)
    ends = np.unique(cases.index.searchsorted(matching(origins, cases.index), side="right"))
    known = [cases.iloc[:end] for end in ends if end]
    known = [past for past in known if past.index[-1] - past.index[0] >= LEAST_DAYS * DAY]
    known = [past for past in known if past.index[-1] + 7 * DAY <= cases.index[-1]]
    if not known:
        raise InputError(f"No origin has {LEAST_DAYS} days of counts before it and a week after it.")
    histories, everything = [daily_totals(past) for past in known], daily_totals(cases)
    week_ends = np.array([len(totals) - 1 for totals in histories])[:, None] + 7 * np.arange(_WEEKS + 1)
    observed = np.maximum(np.diff(np.append(everything, np.full(7 * _WEEKS, np.nan))[week_ends]), 0).ravel()
    keys = {
        "reference_date": pd.DatetimeIndex([past.index[-1] for past in known]).repeat(_WEEKS),
        "horizon": np.tile(np.arange(1, _WEEKS + 1), len(known)),
    }
    parts = []
    for model in [models] if isinstance(models, str) else models or [*_TRENDS, *_CURVES]:
        quantiles, sizes = _run(model, histories)
        scored = scores(quantiles.reshape(-1, len(QUANTILES)), observed)
        parts.append(pd.DataFrame({"model": model, **keys, "final_size": sizes.repeat(_WEEKS), **scored}))
    return pd.concat(parts).dropna(subset="observed").reset_index(drop=True)
