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
    """Without a footnote, capitals or accents."""
    letters = unicodedata.normalize("NFKD", _FOOTNOTE.sub("", name[:200]).casefold())
    return re.sub("[\u0300-\u036f]", "", letters)


def is_respelling(name: str, other: str) -> bool:
    """Whether they differ only in accents, punctuation or a footnote. <5 and 5+ differ in more."""
    one, two = _plain(name), _plain(other)
    letters = [re.sub(r"[\W_]", "", text) for text in (one, two)]
    return bool(letters[0]) and letters[0] == letters[1] and _SIGN.findall(one) == _SIGN.findall(two)


def look_alike(name: str, other: str) -> bool:
    """Whether two names could be one place's. Zone 1 and Zone 2 could not."""
    one, two = _plain(name), _plain(other)
    numbers = [_NUMBER.findall(text) for text in (one, two)]
    fewer, more = sorted((set(re.findall(r"[^\W\d_]+", text)) for text in (one, two)), key=len)
    if not fewer or _SIGN.findall(one) != _SIGN.findall(two) or (all(numbers) and numbers[0] != numbers[1]):
        return False
    matcher = SequenceMatcher(None, one, two)
    is_similar = matcher.real_quick_ratio() >= _SIMILAR and matcher.ratio() >= _SIMILAR
    return fewer <= more or is_similar or is_respelling(name, other)


def quoted_list(names: Iterable[str], limit: int = 8) -> str:
    """As in ``'Austria', 'Belgium' and 3 more``: short, however large the file is."""
    quoted = [repr(name[:60]) for name in names]
    more = f" and {len(quoted) - limit} more" if len(quoted) > limit else ""
    return ", ".join(quoted[:limit]) + more
