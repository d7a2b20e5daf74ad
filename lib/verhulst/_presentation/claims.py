"""The ledger: each number that a paper prints, beside ours, with a verdict."""

import re
from decimal import Decimal

__all__ = ["verdict"]

# Shares of the printed number. They are this project's own rule, not a statistical test.
_REPRODUCED_WITHIN = Decimal("0.001")
_CLOSE_WITHIN = Decimal("0.05")

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_WHOLE_NUMBER = re.compile(r"-?\d+")


def verdict(published: str, recomputed: str) -> str:
    """Judge a recomputed number against a printed one.

    It is ``reproduced`` if it rounds to the printed digits or is within 0.1 %, ``close`` if it is within
    5 %, and otherwise it ``differs``. The trailing zeros of a whole number are not digits. A printed range
    is held to its nearest point. A date has no per cent: it matches or it differs.

    Parameters
    ----------
    published : str
        A number as the paper prints it, a range written ``low to high``, or a date such as ``2020-03-31``.
        It is text, so that its digits can be counted.
    recomputed : str
        Our number or date, also as text. One that is blank or not finite differs from any printed one.

    Returns
    -------
    {"reproduced", "close", "differs"}
        The verdict.

    Examples
    --------
    >>> from verhulst.claims import verdict
    >>> [verdict("0.23", ours) for ours in ("0.2257", "0.2201", "0.2")]
    ['reproduced', 'close', 'differs']
    >>> verdict("83000", "82640")
    'reproduced'
    """
    if not recomputed or _ISO_DATE.fullmatch(published):
        return "reproduced" if published == recomputed else "differs"
    ours = Decimal(recomputed)
    if not ours.is_finite():
        return "differs"

    if " to " in published:
        low, high = map(Decimal, published.split(" to "))
        theirs = min(max(ours, low), high)
        rounding = Decimal(0)
    else:
        theirs = Decimal(published)
        rounding = _unit_of_last_digit(published) / 2

    gap = abs(ours - theirs)
    if gap <= max(rounding, _REPRODUCED_WITHIN * abs(theirs)):
        return "reproduced"
    if gap <= _CLOSE_WITHIN * abs(theirs):
        return "close"
    return "differs"


def _unit_of_last_digit(printed: str) -> Decimal:
    """0.01 for "0.20", and 1000 for "83000"."""
    value = Decimal(printed)
    if _WHOLE_NUMBER.fullmatch(printed):
        value = value.normalize()  # drops the trailing zeros
    return Decimal(10) ** int(value.as_tuple().exponent)
