"""Forecast from dates in the past, and score against what followed."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.arrays import Array
from verhulst.curves import MODELS
from verhulst.forecasting.baselines import damped_trend, flat
from verhulst.forecasting.growth_curves import curve_forecasts
from verhulst.forecasting.scores import scores
from verhulst.forecasting.trend import calibrated_trend
from verhulst.forecasting.weeks import LEAST_DAYS, by_the_week, is_reported_daily
from verhulst.observed import daily_totals, reported_between
from verhulst.series import DAY, case_size, matching, warn_unless_counts

_BASELINES = {"flat": flat, "damped trend": damped_trend}
_OURS = "calibrated trend"
# Each growth curve's model, and its number of waves.
_CURVES = {name: (name, 1) for name in MODELS} | {f"{n} logistics": ("logistic", n) for n in (2, 3)}
_FORECASTERS = [*_BASELINES, _OURS, *_CURVES]
_WEEKS = 4  # as the forecast hubs score


def backtest(cases: pd.Series, origins: Any, models: Iterable[str] | None = None) -> pd.DataFrame:
    """Score forecasts one to four weeks ahead from each origin, using only the counts up to that origin.

    Parameters
    ----------
    cases : Series
        Dated running totals, daily or weekly.
    origins : sequence of dates
        Each moves back to the last report on or before it. One is dropped unless it has two weeks of counts
        before it, and one after.
    models : sequence of str, optional
        By default all of: ``flat``, ``damped trend``, ``calibrated trend`` (which is `forecast`), each growth
        model, ``2 logistics`` and ``3 logistics``.

    Returns
    -------
    DataFrame
        A row for each ``model``, ``reference_date`` and ``horizon`` whose week was ``observed``. It has the
        ``median``, the 95 % interval ``low`` to ``high``, a curve's ``final_size``, and the scores: ``wis``,
        ``log_wis`` (on log(count + 1)), ``covered_50``, ``covered_95`` and ``bias`` (from -1, too low, to 1).

    Examples
    --------
    The daily cases double just after the origin, which a flat forecast cannot know.

    >>> import pandas as pd
    >>> from verhulst.forecasting import backtest
    >>> cases = pd.Series([10] * 21 + [20] * 7, pd.date_range("2021-01-01", periods=28)).cumsum()
    >>> backtest(cases, ["2021-01-21"], ["flat"])[["horizon", "median", "observed", "wis"]].round()
       horizon  median  observed   wis
    0        1    70.0     140.0  70.0
    """
    cases = by_the_week(cases, "a backtest")
    pasts = _known_at(cases, origins)
    warn_unless_counts(cases.to_numpy(), stacklevel=2)
    case_sizes = np.array([case_size(past.to_numpy()) for past in pasts])
    histories = [daily_totals(past) / one_case for past, one_case in zip(pasts, case_sizes, strict=True)]
    observed = _later_weeks(cases, pasts)
    keys = {
        "reference_date": pd.DatetimeIndex([past.index[-1] for past in pasts]).repeat(_WEEKS),
        "horizon": np.tile(np.arange(1, _WEEKS + 1), len(pasts)),
    }
    if isinstance(models, str):
        models = [models]
    tables = []
    for model in models or _FORECASTERS:
        quantiles, final_sizes = _forecasts(model, histories, pasts)
        quantiles = np.reshape(case_sizes[:, None, None] * quantiles, (len(observed), -1))
        final_sizes = np.repeat(case_sizes * final_sizes, _WEEKS)
        scored = scores(quantiles, observed, case_size(cases.to_numpy()))
        tables.append(pd.DataFrame({"model": model, **keys, "final_size": final_sizes, **scored}))
    return pd.concat(tables).dropna(subset="observed").reset_index(drop=True)


def _known_at(cases: pd.Series, origins: Any) -> list[pd.Series]:
    """Cut the series at each origin that can be forecast from and scored."""
    lengths = np.unique(cases.index.searchsorted(matching(origins, cases.index), side="right"))
    earliest = cases.index[0] + LEAST_DAYS * DAY
    latest = cases.index[-1] - 7 * DAY
    pasts = [cases.iloc[:n] for n in lengths if n > 0 and earliest <= cases.index[n - 1] <= latest]
    if not pasts:
        raise InputError(f"No origin has {LEAST_DAYS} days of counts before it and a week after it.")
    return pasts


def _later_weeks(cases: pd.Series, pasts: list[pd.Series]) -> Array:
    """Count the new cases in the weeks after each past, in one row. A week that was not wholly reported is NaN."""
    origins = np.array([(past.index[-1] - cases.index[-1]) / DAY for past in pasts])
    week_ends = origins[:, None] + 7 * np.arange(_WEEKS + 1)
    return np.maximum(reported_between(cases, week_ends), 0).ravel()


def _forecasts(model: str, histories: list[Array], pasts: list[pd.Series]) -> tuple[Array, Array]:
    """Run one forecaster. Return quantiles as (history, horizon, quantile), and final sizes (NaN unless a curve)."""
    if model in _CURVES:
        curve, waves = _CURVES[model]
        return curve_forecasts(histories, curve, waves, _WEEKS)
    if model in _BASELINES:
        quantiles = [_BASELINES[model](totals, _WEEKS) for totals in histories]
    elif model == _OURS:
        quantiles = [
            calibrated_trend(totals, _WEEKS, is_reported_daily(past))
            for totals, past in zip(histories, pasts, strict=True)
        ]
    else:
        raise InputError(f"There is no forecaster {model!r}. Choose from {', '.join(_FORECASTERS)}.")
    return np.array(quantiles), np.full(len(histories), np.nan)
