"""Numbers and dates as they read in a sentence."""

import math

import pandas as pd

__all__ = ["about", "dated"]


def about(value: float, digits: int = 3) -> str:
    """Round a computed number to significant digits, and say that it is rounded.

    Examples
    --------
    >>> from verhulst.words import about
    >>> [about(80771.6), about(0.22567, digits=2), about(float("inf"))]
    ['about 80,800', 'about 0.23', 'unbounded']
    """
    if value == math.inf:
        return "unbounded"
    rounded = float(f"{value:.{digits}g}") + 0  # adding zero turns -0.0 into 0.0
    return f"about {rounded:,.15g}"


def dated(day: pd.Timestamp) -> str:
    """Spell a date out.

    Examples
    --------
    >>> import pandas as pd
    >>> from verhulst.words import dated
    >>> dated(pd.Timestamp("2020-03-02"))
    '2 March 2020'
    """
    return f"{day.day} {day.month_name()} {day.year}"
