"""From bytes to text, in an encoding that the file may not declare."""

import codecs
import re

from verhulst import InputError
from verhulst_outbreak.reading.vocabulary import meanings, normalize

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

# In order of preference.
_WESTERN_CODE_PAGE = "cp1252"
_OTHER_WINDOWS_CODE_PAGES = ["cp1250", "cp1251", "cp1254", "cp1253", "cp1257"]
_EAST_ASIAN_CODE_PAGES = ["cp932", "gb18030", "cp949", "big5"]
_RARER_CODE_PAGES = [
    "iso8859-2",
    "koi8-r",
    "mac-roman",
    "cp850",
    "cp866",
    "cp1255",
    "cp1256",
    "cp874",
    "euc-jp",
]
_CODE_PAGES = [_WESTERN_CODE_PAGE, *_OTHER_WINDOWS_CODE_PAGES, *_EAST_ASIAN_CODE_PAGES, *_RARER_CODE_PAGES]

# Rules of thumb, chosen by trial on publishers' files.
_SAMPLED_BYTES = 2000  # from the start, to look for UTF-16
_UTF16_ZERO_SHARE = 0.2  # more zero bytes than this mean UTF-16, where digits and commas each have one
_CODE_PAGE_INVALID_SHARE = 0.5  # of non-ASCII characters; with fewer invalid, it is damaged UTF-8
_SAMPLED_FIELDS = 5000  # distinct ones, to guess the code page from
_HEADER_FIELDS = 30  # the first of these, in which to look for known words
_LATIN_LETTERS_PER_RUN = 20  # with this many ASCII letters to each non-ASCII run, the script is Latin

_NON_ASCII_FIELD = re.compile(rb"[^,;\t\r\n]*[\x80-\xff][^,;\t\r\n]*")  # Fälle, between its separators
_NON_ASCII_RUN = re.compile(rb"[\x80-\xff]{3}")  # three letters of Москва; accents seldom come in threes
_ASCII_LETTER = re.compile(rb"[A-Za-z]")

_REPLACEMENT_CHARACTER = "\ufffd"
_BYTE_ORDER_CHARACTER = "\ufeff"  # files that were joined have it in the middle
_END_PADDING = "\x1a\x00"  # the end-of-file mark of DOS, and zeros


def _unicode_encoding(raw: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 betray."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return encoding

    start = raw[:_SAMPLED_BYTES]
    if start.count(0) <= _UTF16_ZERO_SHARE * len(start):
        return None
    zeros_come_second = start[1::2].count(0) > start[0::2].count(0)
    return "utf-16-le" if zeros_come_second else "utf-16-be"


def _is_utf8(decoded: str) -> bool:
    """Whether text that was decoded as UTF-8 really is so, but for a little damage."""
    n_invalid = decoded.count(_REPLACEMENT_CHARACTER)
    if n_invalid == 0:
        return True
    n_non_ascii = len(decoded) - len(decoded.encode("ascii", "ignore"))
    return n_invalid < _CODE_PAGE_INVALID_SHARE * n_non_ascii


def _guess_code_page(raw: bytes, expected_names: list[str]) -> str:
    """The bytes do not say. Prefer a page in which the expected names appear, or the header makes sense."""
    from charset_normalizer import from_bytes  # slow to load, and most files never need it

    distinct_fields = list(dict.fromkeys(_NON_ASCII_FIELD.findall(raw)))
    sample = b"\n".join(distinct_fields[:_SAMPLED_FIELDS])
    n_runs = len(_NON_ASCII_RUN.findall(sample))
    n_letters = len(_ASCII_LETTER.findall(sample))
    latin_script = n_letters >= _LATIN_LETTERS_PER_RUN * n_runs

    def score(code_page: str) -> tuple[int, int]:
        try:
            text = sample.decode(code_page)
        except UnicodeDecodeError:
            return -1, 0
        n_names_found = sum(normalize(name) in normalize(text) for name in expected_names)
        if latin_script:  # its words are known in almost any page, so they are no evidence
            return n_names_found, 0
        header = text.split("\n")[:_HEADER_FIELDS]
        n_known_words = sum(len(meanings(field) - {"unknown"}) for field in header)
        return n_names_found, n_known_words

    # Of pages with the same score, the first wins.
    candidates = [_WESTERN_CODE_PAGE] if latin_script else []
    candidates += [match.encoding for match in from_bytes(sample, cp_isolation=_CODE_PAGES)]
    candidates += _CODE_PAGES
    return max(candidates, key=score)


def decode(raw: bytes, expected_names: list[str]) -> tuple[str, str]:
    """The text, with Unix line ends, and the name of its encoding."""
    declared = _unicode_encoding(raw)
    encoding = declared or "utf-8"
    text = raw.decode(encoding, "replace")
    if declared is None and not _is_utf8(text):
        encoding = _guess_code_page(raw, expected_names)
        text = raw.decode(encoding, "replace")

    text = text.rstrip(_END_PADDING).replace(_BYTE_ORDER_CHARACTER, "")
    if "\x00" in text:
        raise InputError("This is neither text nor an Excel workbook. Unpack it, or save it as CSV.")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text, encoding.removesuffix("-sig")
