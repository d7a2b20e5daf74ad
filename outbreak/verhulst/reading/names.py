"""Compare the names of places and groups, and list them in a message."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import lru_cache

# Veldania^3, Bihar***, Spain[a]
_FOOTNOTE = re.compile(r"(\s*(\^\w{1,2}|[*†‡#¹²³⁰-⁹]|[\[(]\w{1,2}[\])]))+$")
_SIGN = re.compile(r"[<>=≤≥+]|-$|(?<=\d)[-–.](?=\d)")  # of <5, HIV- and 1-4
_NUMBER = re.compile(r"\d+|(?<= )(?:[ivx]+|[a-z])$")  # of Zone 2, Region II and Ward B
_SIMILAR = 0.85  # a rule of thumb: Telengana is like Telangana, and Niger is not like Nigeria


@lru_cache(maxsize=4096)
def _plain(name: str) -> str:
    """Strip a name of its footnote and accents, and fold its case."""
    letters = unicodedata.normalize("NFKD", _FOOTNOTE.sub("", name[:200]).casefold())
    return re.sub("[\u0300-\u036f]", "", letters)


def is_respelling(name: str, other: str) -> bool:
    """Tell whether two names differ only in case, accents, spaces, punctuation or a footnote.

    Signs count, so "<5" and "5+" are different names.
    """
    one, two = _plain(name), _plain(other)
    letters = [re.sub(r"[\W_]", "", text) for text in (one, two)]
    return bool(letters[0]) and letters[0] == letters[1] and _SIGN.findall(one) == _SIGN.findall(two)


def look_alike(name: str, other: str) -> bool:
    """Tell whether two names could refer to one place. "Zone 1" and "Zone 2" could not."""
    one, two = _plain(name), _plain(other)
    numbers = [_NUMBER.findall(text) for text in (one, two)]
    fewer, more = sorted((set(re.findall(r"[^\W\d_]+", text)) for text in (one, two)), key=len)
    if not fewer or _SIGN.findall(one) != _SIGN.findall(two) or (all(numbers) and numbers[0] != numbers[1]):
        return False
    matcher = SequenceMatcher(None, one, two)
    is_similar = matcher.real_quick_ratio() >= _SIMILAR and matcher.ratio() >= _SIMILAR
    return fewer <= more or is_similar or is_respelling(name, other)


def quoted_list(names: Iterable[str], limit: int = 8) -> str:
    """List names for a message, up to a limit, as in ``'Austria', 'Belgium' and 3 more``."""
    quoted = [repr(name[:60]) for name in names]
    more = f" and {len(quoted) - limit} more" if len(quoted) > limit else ""
    return ", ".join(quoted[:limit]) + more
