"""The forecast that users ask for, in the forecast hubs' format."""

from numbers import Integral

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.forecasting.scores import QUANTILES
from verhulst.forecasting.trend import MOST_WEEKS, calibrated_trend
from verhulst.forecasting.weeks import by_the_week, is_reported_daily
from verhulst.observed import daily_totals
from verhulst.series import case_size, warn_unless_counts


def check_weeks(weeks: int) -> None:
    if not isinstance(weeks, Integral) or not 1 <= weeks <= MOST_WEEKS:
        raise InputError(f"weeks must be a whole number from 1 to {MOST_WEEKS}, not {weeks!r}.")


def forecast(cases: pd.Series, weeks: int = 4) -> pd.DataFrame:
    """Forecast quantiles of the new cases in each of the next weeks, as hubverse rows.

    The log of a week's count is forecast as last week's, plus as much of the recent growth as has been
    steady, plus a pull towards the past year's mean, plus a share of what logistic curves expect, plus an
    error like those of the past. The weights come from national COVID-19 counts.

    Parameters
    ----------
    cases : Series
        Dated running totals, daily or weekly, that span two weeks or more.
    weeks : int
        How many weeks ahead, up to 8. Horizon h is the seven days that end h weeks after the last date.

    Returns
    -------
    DataFrame
        A row for each ``horizon`` and each of the hubs' 23 levels, ``output_type_id``. The quantiles, under
        ``value``, are ordered, finite and never negative.

    Raises
    ------
    InputError
        If the series is undated, too short, or reported too seldom.

    Warns
    -----
    UserWarning
        If the totals are not whole numbers, so that the size of one case had to be inferred.

    Examples
    --------
    After ten weeks of 100 cases a day, the median stays near 700 a week.

    >>> import pandas as pd
    >>> import verhulst
    >>> cases = pd.Series(100, pd.date_range("2021-01-01", periods=70)).cumsum()
    >>> rows = verhulst.forecast(cases, weeks=2)
    >>> rows.query("output_type_id == 0.5")["value"].round(-2).tolist()
    [700.0, 700.0]
    """
    check_weeks(weeks)
    cases = by_the_week(cases)
    warn_unless_counts(cases.to_numpy(), stacklevel=2)
    one_case = case_size(cases.to_numpy())
    quantiles = one_case * calibrated_trend(daily_totals(cases) / one_case, weeks, is_reported_daily(cases))
    horizons = np.arange(1, weeks + 1).repeat(len(QUANTILES))
    return pd.DataFrame(
        {
            "reference_date": cases.index[-1],
            "horizon": horizons,
            "target_end_date": cases.index[-1] + pd.to_timedelta(7 * horizons, unit="D"),
            "output_type": "quantile",
            "output_type_id": np.tile(QUANTILES, weeks),
            "value": quantiles.ravel(),
        }
    )
