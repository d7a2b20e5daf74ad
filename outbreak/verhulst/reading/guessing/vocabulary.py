"""What the names of columns and rows suggest.

A file in a language that the word lists lack can still be read, if the caller names its column.
"""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache, lru_cache
from itertools import zip_longest

from verhulst.reading.guessing.word_lists import WORDS_BY_HINT, WORDS_BY_MEANING
from verhulst.reading.names import is_respelling, quoted_list

TIME = frozenset({"date", "day", "week", "month", "year", "hour"})
# Any of these says what is counted, and not whom.
COUNT = frozenset({"cases", "positives", "deaths", "other", "running", "total", "new", "filler", "derived"})

_LONGEST = 200  # characters of a name that are worth the time to search
# Letters that Unicode does not decompose into a plain letter and an accent.
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "ı": "i", "đ": "d", "æ": "ae", "œ": "oe", "ð": "d", "þ": "th"})
# "Year to date" means a running total, and not a time.
_TO_DATE = re.compile(r"(?:year|season|(?<=cases)|(?<=total))[-_. ]?to[-_. ]?date", re.IGNORECASE)
_MONTHS = "january february march april may june july august september october november december"
_LOCALES = "de de_AT fr es it pt nl sv da nb fi pl cs sk sl hr hu ro tr el ru uk bg ca id lt lv et"


def _plain(text: str) -> str:
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    return unicodedata.normalize("NFC", unaccented).translate(_PLAIN)


@lru_cache(maxsize=4096)
def normalize(name: str) -> str:
    """Reduce a name to a key for comparison, without case, accents, spaces or punctuation."""
    if re.search("[ÃÂ][\x80-¿]", name):  # FÃ¤lle: UTF-8 that was once read as Latin-1
        name = name.encode("latin-1", "ignore").decode("utf-8", "ignore")
    return re.sub(r"[\W_]", "", _plain(name)) or name.strip()


def is_same_name(one: str, other: str) -> bool:
    """Tell whether two names are the same but for the spelling of their letters, punctuation or a footnote."""
    return is_respelling(one, other) or (normalize(one) == normalize(other) and not (one + other).isascii())


def tokenize(name: str) -> list[str]:
    """Split a name into plain words and numbers: ``AnzahlFälle7Tage`` gives anzahl, falle, 7, tage."""
    spaced = re.sub(r"(?<=[a-zà-ÿ])(?=[A-Z])", " ", name.replace("%", " percent "))
    return re.findall(r"100k|\d+|[^\W\d_]+", _plain(spaced))


def _pattern(meaning: str, words: str) -> re.Pattern[str]:
    # From U+2E80 on, scripts need no spaces between words.
    entries = [f"*{word}*" if word[0] > "\u2e80" else word for word in _plain(words).split()]
    pattern = "|".join(entries).replace("*", ".*")
    if meaning == "cases":  # totalcases and Coronafälle, but neither Todesfälle nor fallecidos
        pattern = rf"(?!fallec)(?:{pattern}|neuinf.*|.*cases|.*(?<!todes)fa?e?lle)"
    return re.compile(pattern)


_MEANINGS = {meaning: _pattern(meaning, words) for meaning, words in WORDS_BY_MEANING.items()}
_HINTS = {hint: _pattern(hint, words) for hint, words in WORDS_BY_HINT.items()}


@lru_cache(maxsize=4096)
def meanings(name: str) -> frozenset[str]:
    """Return the keys of `WORDS_BY_MEANING` that a name's words fall under, with "unknown" if a word has none."""
    words = tokenize(_TO_DATE.sub(" ytd ", name[:_LONGEST]))
    by_word = [
        {key for key, known in _MEANINGS.items() if known.fullmatch(word)} or {"unknown"} for word in words
    ]
    found: set[str] = set()
    for word, own, following in zip_longest(words, by_word, by_word[1:]):
        if not (word in ("new", "neu") and following == {"unknown"}):  # New York
            found |= own
    if "tot" in words and "cases" in found:  # short for total, not German for dead
        found = found - {"deaths"} | {"total"}
    return frozenset(found)


@lru_cache(maxsize=4096)
def hints(name: str) -> frozenset[str]:
    """Return the keys of `WORDS_BY_HINT` that a name's words fall under, alone or up to three in a row."""
    words = tokenize(name[:_LONGEST])
    phrases = {"".join(words[first : first + length]) for first in range(len(words)) for length in (1, 2, 3)}
    return frozenset(hint for hint, known in _HINTS.items() if any(map(known.fullmatch, phrases)))


def measure(name: str) -> str:
    """Classify what a name says is counted: cases, positives, some cases, deaths, other, derived or unknown."""
    meaning, words = meanings(name), tokenize(name)
    is_per_period = meaning & {"day", "week"} and "per" in words and "unknown" not in meaning
    if "derived" in meaning and not is_per_period:
        return "derived"  # cases per million
    if "deaths" in meaning:
        return "deaths"
    if "other" in meaning:
        return "some cases" if "positives" in meaning and "tested" in words else "other"
    if "doubtful" in meaning or (meaning & {"cases", "positives"} and "unknown" in meaning):
        return "some cases"  # suspected, or imported
    return next((key for key in ("cases", "positives") if key in meaning), "unknown")


def means_cases(name: str) -> bool:
    return measure(name) in ("cases", "positives", "some cases")


def likeliest_cases(names: list[str]) -> list[int]:
    """Return the positions of the names that tie as the likeliest to mean cases.

    Another measure never beats a name that might mean cases.
    """
    measures = list(map(measure, names))
    for preferred in (["cases"], ["positives"], ["some cases"], ["unknown", "other"]):
        if preferred[0] in measures:
            return [position for position, own in enumerate(measures) if own in preferred]

    def is_rival(name: str) -> bool:
        """Tell whether a name that looks derived may still mean cases.

        For example, only the word "long" makes cases_long_term_care look derived.
        """
        return bool(
            meanings(name) & {"cases", "positives", "unknown"} and not meanings(name) & {"deaths", "other"}
        )

    tied = [position for position, name in enumerate(names) if measure(name) != "derived" or is_rival(name)]
    return tied if set(measures) - {"derived"} else list(range(len(names)))


def nearest(name: str, known: Iterable[str]) -> str:
    """List the known names that are nearest to a name, for an error message.

    Those that contain it, or that it contains, come first, unless they are short: "US" is in too many names.
    """
    wanted, spelling_of = normalize(name), {normalize(other): other for other in known if other}
    parts = sorted((key for key in spelling_of if len(key) > 3 and (wanted in key or key in wanted)), key=len)
    similar = get_close_matches(wanted, list(spelling_of)[:20_000], 4, cutoff=0)
    return quoted_list([spelling_of[key] for key in dict.fromkeys(parts[:3] + similar)][:4]) or "none"


@cache
def _months_in(locale: str) -> dict[str, int]:
    if locale == "en":
        return {name[:length]: month for month, name in enumerate(_MONTHS.split(), 1) for length in (3, 4, 9)}
    from babel.dates import get_month_names  # slow to load

    months = {"mrz": 3} if locale.startswith("de") else {}
    for style in [
        (width, context) for width in ("wide", "abbreviated") for context in ("format", "stand-alone")
    ]:
        names = get_month_names(*style, locale)
        months |= {
            normalize(name.split()[-1]): month for month, name in names.items()
        }  # Catalan has "de març"
    for prefix in {name[:3] for name in months}:  # people also cut a name short, where that fits one month
        if len(fitting := {month for name, month in months.items() if name[:3] == prefix}) == 1:
            months[prefix] = fitting.pop()
    return months


def month_readings(names: Iterable[str]) -> set[tuple[tuple[str, int], ...]]:
    """Return each way to number these month names, from the languages that have them all.

    Languages disagree: listopad is October or November. If English has them all, no other is tried.
    """
    readings = set()
    for locale in ["en", *_LOCALES.split()]:
        if all(normalize(name) in _months_in(locale) for name in names):
            readings.add(tuple((name, _months_in(locale)[normalize(name)]) for name in names))
            if locale == "en":
                break
    return readings
