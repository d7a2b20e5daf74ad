"""The ledger: each number that a paper prints, beside ours, with a verdict."""

import re
from decimal import Decimal

__all__ = ["verdict"]


def verdict(published: str, recomputed: str) -> str:
    """Judge a recomputed number against a printed one. Both are text, so that digits can be counted.

    ``reproduced`` if it rounds to the printed digits or is within 0.1 %, ``close`` if within 5 %,
    otherwise ``differs``. The trailing zeros of a whole number are not digits. A printed range,
    ``low to high``, is held to its nearest point. A date has no per cent: it matches or it differs.
    """
    if not recomputed or re.fullmatch(r"\d{4}-\d\d-\d\d", published):
        return "reproduced" if published == recomputed else "differs"
    ours = Decimal(recomputed)
    if not ours.is_finite():
        return "differs"
    if " to " in published:
        low, high = map(Decimal, published.split(" to "))
        theirs, last_place = min(max(ours, low), high), Decimal(0)
    else:
        theirs = Decimal(published)
        digits = theirs.normalize() if re.fullmatch(r"-?\d+", published) else theirs
        last_place = Decimal(10) ** int(digits.as_tuple().exponent)
    gap = abs(ours - theirs)
    if gap <= max(last_place / 2, abs(theirs) / 1000):
        return "reproduced"
    return "close" if gap <= abs(theirs) / 20 else "differs"
