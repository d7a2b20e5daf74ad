"""Fonts for the letters that the house font lacks, such as Chinese ones."""

from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_ONLY_BOXES = "Last Resort"  # Matplotlib's own fallback, which claims every letter


def _has(file: str, letter: str) -> bool:
    try:
        return FT2Font(file).get_char_index(ord(letter)) > 0
    except (OSError, RuntimeError):  # Matplotlib's list of fonts may be out of date
        return False


def _preference(font: font_manager.FontEntry) -> tuple[bool, bool, str]:
    """Put TrueType first, since PDF readers warn of the way in which Matplotlib embeds OpenType. Then sans-serif."""
    return not font.fname.lower().endswith(".ttf"), "Sans" not in font.name, font.name


@cache
def _family_with(letter: str) -> str:
    """Name an installed family that has this letter. Blank if there is none."""
    fonts = sorted(font_manager.fontManager.ttflist, key=_preference)
    families = (font.name for font in fonts if _ONLY_BOXES not in font.name and _has(font.fname, letter))
    return next(families, "")


def add_fallbacks(fig: Figure) -> None:
    """Give each text in a figure further font families, for any letters that its own lacks."""
    for text in fig.findobj(Text):
        if text.get_text().isascii():
            continue
        own = font_manager.get_font(font_manager.findfont(text.get_fontproperties()))
        lacking = [
            letter for letter in text.get_text() if not (letter.isspace() or own.get_char_index(ord(letter)))
        ]
        families = [*text.get_fontfamily(), *filter(None, map(_family_with, lacking))]
        text.set_fontfamily(list(dict.fromkeys(families)))
