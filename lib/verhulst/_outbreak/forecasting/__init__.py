"""Forecasts of the next weeks' cases, and the means to test them."""

from numbers import Integral

import numpy as np
import pandas as pd

from verhulst._mathematics.errors import InputError
from verhulst._mathematics.series import DAY
from verhulst._outbreak.forecasting.backtest import backtest
from verhulst._outbreak.forecasting.scores import weighted_interval_score
from verhulst._outbreak.forecasting.trend import MOST_WEEKS, calibrated_trend
from verhulst._outbreak.forecasting.weeks import LEAST_DAYS, QUANTILES, daily_totals, dated

__all__ = ["backtest", "forecast", "weighted_interval_score"]

_LONGEST_STEP = 21  # days


def forecast(cases: pd.Series, weeks: int = 4) -> pd.DataFrame:
    """Quantiles of the new cases in each of the next weeks, as hubverse rows.

    Horizon h is the seven days that end h weeks after the last date. The 23 quantiles are ordered, finite
    and never negative. Their calibration comes from national COVID-19 counts.

    :param cases: Dated running totals, daily or weekly, that span two weeks or more.
    :param weeks: How many weeks ahead, up to 8.
    :raises InputError: If the series is undated, too short, or reported too seldom.
    """
    if not isinstance(weeks, Integral) or not 1 <= weeks <= MOST_WEEKS:
        raise InputError(f"weeks must be a whole number from 1 to {MOST_WEEKS}, not {weeks!r}.")
    cases = dated(cases)
    totals, last = daily_totals(cases), cases.index[-1]
    if len(totals) <= LEAST_DAYS:
        raise InputError(
            f"The series is too short: it spans {len(totals) - 1} days, and a forecast needs {LEAST_DAYS}."
        )
    if (step := np.median(np.diff(cases.index[-9:]) / DAY)) > _LONGEST_STEP:
        raise InputError(
            f"A forecast by the week needs daily or weekly counts, and these are {step:g} days apart."
        )
    horizons = np.arange(1, weeks + 1).repeat(len(QUANTILES))
    return pd.DataFrame(
        {
            "reference_date": last,
            "horizon": horizons,
            "target_end_date": last + pd.to_timedelta(7 * horizons, unit="D"),
            "output_type": "quantile",
            "output_type_id": np.tile(QUANTILES, weeks),
            "value": calibrated_trend(totals, weeks).ravel(),
        }
    )
