"""The two calendars of weeks, and which of them a column uses.

ISO weeks run from Monday to Sunday, and the CDC's MMWR weeks from Sunday to Saturday. In both, week 1 is
the first with four days in the year. So they differ in which years have a week 53.
"""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from epiweeks import Week

from verhulst_outbreak.reading.vocabulary import hints

YearAndWeek = tuple[int, int]

_EPIWEEKS_SYSTEMS = {"iso": "iso", "mmwr": "cdc"}
_DESCRIPTIONS = {"iso": "ISO weeks, dated by their Sunday", "mmwr": "MMWR weeks, dated by their Saturday"}


@dataclass(frozen=True)
class Calendar:
    name: str  # "iso" or "mmwr"
    reason: str

    @property
    def description(self) -> str:
        return f"{_DESCRIPTIONS[self.name]}: {self.reason}"

    def last_day(self, year: int, week: int) -> date:
        """`ValueError` if the year has no such week."""
        return Week(year, week, _EPIWEEKS_SYSTEMS[self.name]).enddate()


def _has_week(calendar: str, year: int, week: int) -> bool:
    try:
        Week(year, week, _EPIWEEKS_SYSTEMS[calendar])
    except ValueError:
        return False
    return True


def calendars_with(weeks: Collection[YearAndWeek]) -> list[str]:
    """Those that have all these weeks."""
    return [name for name in _EPIWEEKS_SYSTEMS if all(_has_week(name, *week) for week in weeks)]


def _calendars_without_gap(weeks: Collection[YearAndWeek]) -> list[str]:
    """Those in which week 1 does follow week 52, wherever the column says so."""
    years = [
        year for year, week in weeks if week == 52 and (year + 1, 1) in weeks and (year, 53) not in weeks
    ]
    return [name for name in _EPIWEEKS_SYSTEMS if not any(_has_week(name, year, 53) for year in years)]


def choose_calendar(
    weeks: Collection[YearAndWeek], name: str, asked: str | None, iso_spelling: bool
) -> Calendar:
    """The evidence, from the strongest to the weakest. `iso_spelling`: the cells are like 2020-W09."""
    if asked:
        return Calendar(asked, "as you said")
    named = [calendar for calendar in _EPIWEEKS_SYSTEMS if calendar in hints(name)]
    if len(named) == 1:
        return Calendar(named[0], "by their name")
    possible = calendars_with(weeks)
    if len(possible) == 1:
        return Calendar(possible[0], "only that calendar has their week 53")

    epidemiological = "epidemiological" in hints(name)
    if iso_spelling and not epidemiological:
        return Calendar("iso", "by their spelling")
    unbroken = _calendars_without_gap(weeks)
    if len(unbroken) == 1:
        return Calendar(unbroken[0], "the other calendar would have a gap at New Year")
    if epidemiological:
        return Calendar("mmwr", "by their name")
    return Calendar("iso", "assumed; --week-calendar mmwr takes the CDC's")
