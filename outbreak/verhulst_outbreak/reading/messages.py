"""Lists of names for error messages, kept short however large the file is."""

from collections.abc import Iterable
from difflib import get_close_matches

from verhulst_outbreak.reading.vocabulary import normalize

# These limits are a matter of taste: they keep a message to a few lines.
MAX_QUOTED_CELL = 40  # characters
_MAX_QUOTED_NAME = 60  # characters
_MAX_LISTED = 8
_MAX_SUGGESTIONS = 4
_MAX_SUBSTRING_SUGGESTIONS = 3  # which leaves room for one name that is only spelled alike
_MIN_SUBSTRING_LENGTH = 4  # a shorter name, such as US, is part of too many others
_MAX_COMPARED = 20_000  # names, since fuzzy matching is slow


def quoted_list(names: Iterable[str], limit: int = _MAX_LISTED) -> str:
    """Names as in ``'Austria', 'Belgium' and 3 more``."""
    quoted = [repr(name[:_MAX_QUOTED_NAME]) for name in names]
    text = ", ".join(quoted[:limit])
    if len(quoted) > limit:
        text += f" and {len(quoted) - limit} more"
    return text


def suggestions(name: str, known_names: Iterable[str]) -> str:
    """The known names most like `name`. Those that contain it, or that it contains, come first."""
    wanted = normalize(name)
    spelling_of = {normalize(known): known for known in known_names if known}
    keys = list(spelling_of)

    long_keys = [key for key in keys if len(key) >= _MIN_SUBSTRING_LENGTH]
    substrings = [key for key in long_keys if wanted in key or key in wanted]
    substrings.sort(key=len)
    similar = get_close_matches(wanted, keys[:_MAX_COMPARED], _MAX_SUGGESTIONS, cutoff=0)

    ranked = list(dict.fromkeys(substrings[:_MAX_SUBSTRING_SUGGESTIONS] + similar))
    return quoted_list(spelling_of[key] for key in ranked[:_MAX_SUGGESTIONS]) or "none"
