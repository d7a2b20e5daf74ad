"""A forecast as a submission to FluSight, or to a hub that shares its format."""

import calendar
import re
import warnings
from collections.abc import Iterator
from typing import Any

import pandas as pd

from verhulst import InputError
from verhulst.forecasting.next_weeks import check_weeks, forecast
from verhulst.forecasting.trend import MOST_WEEKS
from verhulst.forecasting.weeks import dated, weekly_counts
from verhulst.observed import daily_totals
from verhulst.series import DAY, ROUNDING, are_counts, label, matching

_WEEK = 7 * DAY
_PROPORTION = re.compile(r"(?<![a-z])prop(ortion)?(?![a-z])", re.IGNORECASE)  # in a target's name
_FORMULA_MARKS = ("=", "+", "-", "@")  # a spreadsheet runs a cell that begins with one
# What FluSight accepts as quantiles by the week, from its hub-config/tasks.json.
_ADMISSIONS = "wk inc flu hosp"
_TARGETS = (_ADMISSIONS, "wk inc flu prop ed visits")
_LAST_HORIZON = 3
_UNUSED_FIPS = (3, 7, 14, 43, 52)
_LOCATIONS = {"US", "72", *(f"{fips:02}" for fips in range(1, 57) if fips not in _UNUSED_FIPS)}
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
    """Build a hub's table for horizons 0 to `weeks` - 1, where 0 is the week that ends on the reference date."""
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
    is_whole = are_counts(known.to_numpy())
    if _PROPORTION.search(names["target"]):
        _check_proportions(known)
        rows["value"] = rows["value"].clip(upper=1)
    elif is_whole:  # FluSight wants whole admissions
        rows["value"] = rows["value"].round().astype(int)
    for fault in _rejected_by_flusight(weeks - 1, is_whole, **names):
        warnings.warn(f"FluSight would reject this file: {fault}", stacklevel=2)
    return rows.loc[rows["horizon"] >= 0, _COLUMNS]


def _check_proportions(cases: pd.Series) -> None:
    highest = weekly_counts(daily_totals(cases)).max()
    if highest > 1 + ROUNDING * cases.max():
        raise InputError(
            f"The target is a proportion, from 0 to 1, but one week here has {highest:,.4g}. "
            "If these are percentages, divide them by 100."
        )


def _rejected_by_flusight(last_horizon: int, is_whole: bool, location: str, target: str) -> Iterator[str]:
    """Yield the reasons why FluSight would reject the file. They are only warnings: another hub may take it."""
    if last_horizon > _LAST_HORIZON:
        yield f"its last horizon is {_LAST_HORIZON}, and this is {last_horizon}. Give --weeks {_LAST_HORIZON + 1}."
    if location not in _LOCATIONS:
        padded = location.upper().zfill(2)
        example = f"Write {padded}." if padded in _LOCATIONS else "California's is 06."
        yield f"the location {location!r} is neither US nor a state's two-digit FIPS code. {example}"
    if target not in _TARGETS:
        yield f"the target {target!r} takes no weekly quantiles there. These do: {', '.join(map(repr, _TARGETS))}."
    if target == _ADMISSIONS and not is_whole:
        yield "admissions must be whole numbers, and these counts are not."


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
    """Cut the counts at the last Saturday that has a report and is before the reference date."""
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
