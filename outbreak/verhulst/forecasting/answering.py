"""The answer that `verhulst fit` and the report lead with: now, the next four weeks, and the rest of the wave."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from verhulst import InputError
from verhulst.anomalies import LEAST_BEFORE_MISSED_WEEK, without_final_zeros
from verhulst.fitting.summary import doubling_in_words
from verhulst.forecasting.next_weeks import forecast
from verhulst.forecasting.remainder import WEEKS_AHEAD
from verhulst.forecasting.wave_end import Outlook, outlook, roughly
from verhulst.observed import daily_totals, reported_between
from verhulst.recent_trend import Trend, trend_of
from verhulst.series import are_counts, case_size, checked, label
from verhulst.subject import Subject, subject_of

_NOTABLE_ANOMALY = 0.05  # of a week's count


def answer(cases: pd.Series) -> str:
    """Say what can be said of a series without choosing a curve, the surest part first.

    Parameters
    ----------
    cases : Series
        Running totals. Give the whole history.

    Returns
    -------
    str
        Up to three paragraphs: the last two weeks, the `forecast`, and the `outlook`. Of a size or a share,
        it gives only the last value.

    Examples
    --------
    >>> import pandas as pd
    >>> from verhulst.forecasting import answer
    >>> cases = pd.Series([10, 110, 310, 710], pd.date_range("2021-01-02", periods=4, freq="7D"))
    >>> print(*answer(cases).splitlines()[:2], sep="\\n")
    Now: 400 new cases in the week to 2021-01-23, and 200 in the week before.
    That is rising, and doubling every 7 days.
    """
    return str(Answer.of(cases))


@dataclass
class Answer:
    """The trend, the forecast and the outlook of a series. Each is None if the series cannot give it."""

    cases: pd.Series
    subject: Subject
    trend: Trend | None = None
    next_weeks: pd.DataFrame | None = None  # the median and the 95 % interval, by the day that ends each
    outlook: Outlook | None = None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, cases: pd.Series) -> "Answer":
        cases, _ = without_final_zeros(checked(cases))
        found = cls(cases, subject_of(cases))
        if found.subject.is_measured:
            return found
        found.trend = trend_of(cases)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            found._look_ahead()
        assumptions = {str(warning.message) for warning in caught if warning.category is UserWarning}
        found.notes += [f"Warning: {assumption}" for assumption in sorted(assumptions)]
        return found

    def _look_ahead(self) -> None:
        try:
            if self.trend is not None:
                rows = forecast(self.cases, WEEKS_AHEAD)
                quantiles = rows.pivot(index="target_end_date", columns="output_type_id", values="value")
                self.next_weeks = quantiles[[0.5, 0.025, 0.975]]
            self.outlook = outlook(self.cases)
        except InputError as error:
            if self.subject.is_epidemic:  # nobody looks for one otherwise
                missing = "forecast, and no outlook" if self.next_weeks is None else "outlook"
                self.notes.append(f"There is no {missing}. {error}")

    def _reported(self, trend: Trend) -> tuple[float, float]:
        """Return the reported counts of the period before last, and of the last."""
        totals = daily_totals(self.cases)[[-1 - 2 * trend.days, -1 - trend.days, -1]]
        before, last = np.diff(totals).round(0 if are_counts(self.cases.to_numpy()) else 12)
        return float(before), float(last)

    def __str__(self) -> str:
        paragraphs = [
            self._now(),
            self._next_weeks(),
            self.outlook.summary().splitlines() if self.outlook else [],
        ]
        paragraphs[-1] += self.notes
        return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)

    def _now(self) -> list[str]:
        subject, trend, last_time = self.subject, self.trend, self.cases.index[-1]
        if trend is None:
            is_dated = isinstance(last_time, pd.Timestamp)
            when = f"on {label(last_time)}" if is_dated else f"at {subject.time_name} = {label(last_time)}"
            total = f"{self.cases.iloc[-1]:,.10g}"
            what = f"{total} {subject.name} in all" if subject.is_people else f"{subject.name} is {total}"
            return [f"Now: {what} {when}."]

        before, last = (f"{count:,.10g}" for count in self._reported(trend))
        period = {1: "day", 7: "week"}.get(trend.days, f"{trend.days} days")
        what = f"{last} new {subject.name}" if subject.is_people else f"{subject.name} added {last}"
        verdict = "level, or too close to call" if trend.direction == "level" else trend.direction
        if days := trend.doubling_time:
            verdict += f", and {doubling_in_words(days)}"
        return [
            f"Now: {what} in the {period} to {label(last_time)}, and {before} in the {period} before.",
            " ".join([f"That is {verdict}.", *self._caveats(trend)]),
        ]

    def _caveats(self, trend: Trend) -> list[str]:
        before, last = self._reported(trend)
        usual = case_size(self.cases.to_numpy()) * trend.usual[-2:]
        if np.isnan(reported_between(self.cases, trend.days * np.array([-2.0, -1, 0]))).any():
            return ["Those counts include an estimate for a gap in the reports."]
        if not np.allclose(
            [before, last], usual, rtol=_NOTABLE_ANOMALY, atol=case_size(self.cases.to_numpy())
        ):
            return ["A backlog or a correction is set aside for that, and for what follows."]
        if trend.direction == "rising" and self.outlook and self.outlook.is_over:
            return ["It is one week's rise, from a low level."]
        if last == 0 and trend.usual[-2] >= LEAST_BEFORE_MISSED_WEEK:
            return ["A count of none may be a missed report. What follows takes it for one."]
        return []

    def _next_weeks(self) -> list[str]:
        if self.next_weeks is None:
            return []
        is_whole = are_counts(self.cases.to_numpy())
        lines = [f"Next four weeks: {self.subject.new} in the week to each date, with 95 % intervals."]
        for week_end, *quantiles in self.next_weeks.itertuples():
            about, low, high = (f"{roughly(count, is_whole):,.10g}" for count in quantiles)
            lines.append(f"  {label(week_end)}: {about} ({low} to {high})")
        return lines

    def as_json(self) -> dict[str, Any]:
        now = next_weeks = None
        if self.trend is not None:
            before, last = self._reported(self.trend)
            now = {"days": self.trend.days, "last": last, "before": before, "trend": self.trend.direction}
        if self.next_weeks is not None:
            next_weeks = [
                {"week_ending": label(week_end), "median": median, "interval": [low, high]}
                for week_end, median, low, high in self.next_weeks.itertuples()
            ]
        return {"now": now, "next_weeks": next_weeks}
