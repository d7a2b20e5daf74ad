"""What column names and labels mean.

Names only break ties that the data leave open. A file in another language still reads, given its column.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import zip_longest

from verhulst_outbreak.reading.word_lists import WORDS_BY_HINT, WORDS_BY_MEANING

TIME_MEANINGS = frozenset({"date", "day", "week", "month", "year", "hour"})
CUMULATIVE_MEANINGS = frozenset({"running", "total"})

_MAX_NAME_LENGTH = 200  # characters; the rest of a longer text is not worth the time to search
_CJK_START = 0x2E80  # Unicode's blocks for Chinese, Japanese and Korean begin here

# Letters that Unicode does not decompose into a plain letter and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "ı": "i", "đ": "d", "æ": "ae", "œ": "oe", "ð": "d", "þ": "th"}
)

_COMBINING_ACCENT = re.compile("[\u0300-\u036f]")  # the accent of é, once it is decomposed
_MOJIBAKE = re.compile("[ÃÂ][\x80-¿]")  # the Ã¤ of FÃ¤lle: UTF-8 that was once read as Latin-1
_NOT_ALPHANUMERIC = re.compile(r"[\W_]")  # the comma and the space of "Korea, South"
_CAMEL_CASE_BOUNDARY = re.compile(r"(?<=[a-zà-ÿ])(?=[A-Z])")  # between new and Cases in newCases
_WORD = re.compile(r"100k|\d+|[^\W\d_]+")  # cases, per and 100k in cases_per_100k
_TO_DATE = re.compile(r"(?:year|season|(?<=cases)|(?<=total))[-_. ]?to[-_. ]?date", re.IGNORECASE)  # no time

_CASES_COMPOUND = r"neuinf.*|.*cases|.*(?<!todes)fa?e?lle"  # totalcases or Coronafälle, but not Todesfälle
_NOT_SPANISH_DEATHS = r"(?!fallec)"  # fallecidos, which begins like the German Fälle


def _without_case_or_accents(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    unaccented = _COMBINING_ACCENT.sub("", decomposed)
    return unicodedata.normalize("NFC", unaccented).translate(_PLAIN_LETTERS)


def normalize(name: str) -> str:
    """A name without its case, accents, spaces or punctuation, for comparison with another."""
    if _MOJIBAKE.search(name):
        name = name.encode("latin-1", "ignore").decode("utf-8", "ignore")
    alphanumeric = _NOT_ALPHANUMERIC.sub("", _without_case_or_accents(name))
    return alphanumeric or name.strip()


def tokenize(name: str) -> list[str]:
    """The words of a name: ``AnzahlFälle7Tage`` gives anzahl, falle, 7, tage."""
    spelled_out = name.replace("%", " percent ")
    spaced = _CAMEL_CASE_BOUNDARY.sub(" ", spelled_out)
    return _WORD.findall(_without_case_or_accents(spaced))


def _compile_word_list(meaning: str, words: str) -> re.Pattern[str]:
    """A pattern that matches any whole word with this meaning."""
    alternatives = []
    for entry in _without_case_or_accents(words).split():
        if ord(entry[0]) > _CJK_START:  # these scripts need no spaces between words
            alternatives.append(f".*{entry}.*")
        else:
            alternatives.append(entry.replace("*", ".*"))
    pattern = "|".join(alternatives)
    if meaning == "cases":
        pattern = f"{_NOT_SPANISH_DEATHS}(?:{pattern}|{_CASES_COMPOUND})"
    return re.compile(pattern)


_PATTERNS = {meaning: _compile_word_list(meaning, words) for meaning, words in WORDS_BY_MEANING.items()}
_HINT_PATTERNS = {hint: _compile_word_list(hint, words) for hint, words in WORDS_BY_HINT.items()}


def _meanings_of_word(word: str) -> set[str]:
    found = {meaning for meaning, pattern in _PATTERNS.items() if pattern.fullmatch(word)}
    return found or {"unknown"}


@lru_cache(maxsize=4096)
def meanings(name: str) -> frozenset[str]:
    """The keys of `WORDS_BY_MEANING` that a name's words fall under, with "unknown" if one has none."""
    words = tokenize(_TO_DATE.sub(" ytd ", name[:_MAX_NAME_LENGTH]))
    by_word = [_meanings_of_word(word) for word in words]

    found: set[str] = set()
    for word, own, following in zip_longest(words, by_word, by_word[1:]):
        begins_place_name = word in ("new", "neu") and following == {"unknown"}  # New York
        if not begins_place_name:
            found |= own

    if "tot" in words and "cases" in found:  # short for total, not German for dead
        found.discard("deaths")
        found.add("total")
    return frozenset(found)


@lru_cache(maxsize=4096)
def hints(name: str) -> frozenset[str]:
    """The keys of `WORDS_BY_HINT` that a name's words fall under, alone or up to three in a row."""
    words = tokenize(name[:_MAX_NAME_LENGTH])
    phrases = {"".join(words[first : first + length]) for first in range(len(words)) for length in (1, 2, 3)}
    return frozenset(hint for hint, pattern in _HINT_PATTERNS.items() if any(map(pattern.fullmatch, phrases)))
