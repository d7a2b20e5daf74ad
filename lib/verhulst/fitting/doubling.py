"""How fast the new cases are changing now. It takes no model, so it also suits a series of many waves."""

import numpy as np
import pandas as pd

from verhulst._oddities import impute_oddities, is_level
from verhulst._reports import daily_totals, reporting_step
from verhulst.series import case_size

_STANDARD_ERRORS = 2


def doubling_time(reports: pd.Series) -> float | None:
    """In days, from the last week's cases over those of the week before. Negative for a halving time."""
    if not isinstance(reports.index, pd.DatetimeIndex) or is_level(reports.to_numpy()):
        return None
    totals = daily_totals(reports) / case_size(reports.to_numpy())
    new = impute_oddities(totals, missed_week=False)

    # Whole weeks cancel the rhythm of the weekdays. A short series has none to spare, and a monthly one needs more.
    span = min(max(7, round(reporting_step(reports))), len(new) // 2)
    if span == 0:
        return None
    later, earlier = new[-span:].sum(), new[-2 * span : -span].sum()
    by_chance = _STANDARD_ERRORS * np.sqrt(later + earlier)  # Poisson's
    if min(later, earlier) <= 0 or abs(later - earlier) <= by_chance:
        return None
    return float(span * np.log(2) / np.log(later / earlier))
