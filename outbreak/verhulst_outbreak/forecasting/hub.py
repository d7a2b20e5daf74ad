"""A forecast as a submission to FluSight, or to a hub that shares its format."""

import calendar
import warnings
from typing import Any

import pandas as pd

from verhulst import InputError
from verhulst.series import DAY, are_counts, label, matching
from verhulst_outbreak.forecasting.next_weeks import check_weeks, forecast
from verhulst_outbreak.forecasting.trend import MOST_WEEKS
from verhulst_outbreak.forecasting.weeks import dated

_WEEK = 7 * DAY
_FORMULA_MARKS = ("=", "+", "-", "@")  # a spreadsheet runs a cell that begins with one
_COLUMNS = [
    "reference_date",
    "target",
    "horizon",
    "target_end_date",
    "location",
    "output_type",
    "output_type_id",
    "value",
]


def submission(
    cases: pd.Series, weeks: int, location: str | None, target: str | None, reference_date: str | None
) -> pd.DataFrame:
    """Horizons 0 to `weeks` - 1, where 0 is the week that ends on the reference date."""
    check_weeks(weeks)
    names = {"location": _name("--location", location), "target": _name("--target", target)}
    cases = dated(cases)
    if reference_date is None:
        reference = pd.offsets.Week(weekday=calendar.SATURDAY).rollback(cases.index[-1].normalize()) + _WEEK
    else:
        reference = _saturday(reference_date, cases.index)

    known = _whole_weeks_before(cases, reference)
    weeks_to_horizon_0 = (reference - known.index[-1].normalize()) // _WEEK
    steps = weeks_to_horizon_0 + weeks - 1
    if steps > MOST_WEEKS:
        raise InputError(
            f"The counts end on {label(known.index[-1])}, so the last horizon would be {steps} weeks ahead, and "
            f"{MOST_WEEKS} is the most. Give later counts, an earlier --reference-date or fewer --weeks."
        )

    rows = forecast(known, steps).assign(reference_date=reference, **names)
    rows["target_end_date"] = rows["target_end_date"].dt.normalize()
    rows["horizon"] -= weeks_to_horizon_0
    if are_counts(known.to_numpy()):  # FluSight wants whole admissions
        rows["value"] = rows["value"].round().astype(int)
    return rows.loc[rows["horizon"] >= 0, _COLUMNS]


def _name(option: str, text: str | None) -> str:
    if not text or not text.strip():
        raise InputError(
            f"A hub's file needs {option} too. FluSight's has, say, --location 06 --target 'wk inc flu hosp'."
        )
    if text.lstrip().startswith(_FORMULA_MARKS) or not text.isprintable():
        raise InputError(f"{option} must be one line, and may not begin with {' '.join(_FORMULA_MARKS)}.")
    return text


def _saturday(text: str, index: pd.Index) -> Any:
    day = matching(text, index)[0].normalize()
    if day.day_of_week != calendar.SATURDAY:
        following = pd.offsets.Week(weekday=calendar.SATURDAY).rollforward(day)
        raise InputError(
            f"The reference date is the Saturday after submission, and {label(day)} is a {day.day_name()}. "
            f"The next Saturday is {label(following)}."
        )
    return day


def _whole_weeks_before(cases: pd.Series, reference: pd.Timestamp) -> pd.Series:
    """The counts up to the last Saturday before the reference date that has one."""
    days = cases.index.normalize()
    earlier = days[days <= reference - _WEEK]
    if earlier.empty:
        raise InputError(f"The counts begin too late for the reference date {label(reference)}.")
    saturdays = earlier[earlier.day_of_week == calendar.SATURDAY]
    if saturdays.empty or earlier[-1] - saturdays[-1] >= _WEEK:
        raise InputError(
            f"A hub's weeks end on Saturday, and the last such count is missing: {label(earlier[-1])} is a "
            f"{earlier[-1].day_name()}. Date each week by its Saturday, or give daily counts."
        )
    if days[-1] > saturdays[-1]:
        message = (
            f"The counts after {label(saturdays[-1])} are not used: the forecast starts from that Saturday."
        )
        warnings.warn(message, stacklevel=3)
    return cases[days <= saturdays[-1]]
