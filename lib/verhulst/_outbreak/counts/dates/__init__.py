"""Dates in any usual spelling. A whole column is read one way, or refused.

`formats` splits one cell into fields, `order` tells days from months, `month_names` knows the languages,
`periods` dates a week or a month, `parsing` reads a column of text, and `serial` a column of numbers.
"""

from verhulst._outbreak.counts.dates.formats import is_date
from verhulst._outbreak.counts.dates.parsing import parse_dates
from verhulst._outbreak.counts.dates.serial import parse_serial_dates

__all__ = ["is_date", "parse_dates", "parse_serial_dates"]
