"""Month names, with a table for each language, since languages disagree: listopad is October or November."""

from collections.abc import Collection
from functools import cache

from verhulst_outbreak.reading.vocabulary import normalize

MonthNumbers = dict[str, int]  # by normalized name

_ENGLISH_NAMES = "january february march april may june july august september october november december"
_OTHER_LOCALES = "de de_AT fr es it pt nl sv da nb fi pl cs sk sl hr hu ro tr el ru uk bg ca id lt lv et"
_ABBREVIATION_LENGTH = 3


@cache
def _english() -> MonthNumbers:
    numbers = {}
    for number, name in enumerate(_ENGLISH_NAMES.split(), start=1):
        for spelling in (name[:3], name[:4], name):  # Sep, Sept, September
            numbers[spelling] = number
    return numbers


def _in_locale(locale: str) -> MonthNumbers:
    from babel.dates import get_month_names  # slow to load, and most files never need it

    numbers = {}
    for width in ("wide", "abbreviated"):
        for context in ("format", "stand-alone"):
            for number, name in get_month_names(width, context, locale).items():
                last_word = name.split()[-1]  # Catalan has "de març"
                numbers[normalize(last_word)] = number

    # People also cut a name to its first letters, where these fit only one month.
    for name, number in list(numbers.items()):
        prefix = name[:_ABBREVIATION_LENGTH]
        months = {numbers[other] for other in numbers if other[:_ABBREVIATION_LENGTH] == prefix}
        if months == {number}:
            numbers[prefix] = number

    if locale.startswith("de"):
        numbers["mrz"] = 3  # a common abbreviation of März that Babel lacks
    return numbers


@cache
def _other_languages() -> list[MonthNumbers]:
    return [_in_locale(locale) for locale in _OTHER_LOCALES.split()]


def is_month_name(name: str) -> bool:
    """Whether a normalized name is a month in any language."""
    return name in _english() or any(name in language for language in _other_languages())


def month_numbers(names: Collection[str]) -> MonthNumbers | None:
    """Each name's month, or None if no language has all the names, or those that do disagree."""
    if all(name in _english() for name in names):
        return _english()

    readings = []
    for language in _other_languages():
        if all(name in language for name in names):
            readings.append({name: language[name] for name in names})
    if readings and all(reading == readings[0] for reading in readings):
        return readings[0]
    return None
