"""Dates in any usual spelling. A whole column is read one way, or refused.

`formats` splits one cell into fields, `order` tells days from months, `month_names` knows the languages,
`weeks` the two calendars, and `periods` where a period ends. `parsing` reads a column of text, and `serial`
a column of numbers.
"""

from verhulst_outbreak.reading.dates.formats import is_date, names_period
from verhulst_outbreak.reading.dates.parsing import parse_dates, side_dates
from verhulst_outbreak.reading.dates.periods import MONTHS_IN_YEAR, MOST_WEEKS, are_period_codes, period_ends
from verhulst_outbreak.reading.dates.serial import parse_serial_dates

__all__ = [
    "MONTHS_IN_YEAR",
    "MOST_WEEKS",
    "are_period_codes",
    "is_date",
    "names_period",
    "parse_dates",
    "parse_serial_dates",
    "period_ends",
    "side_dates",
]
