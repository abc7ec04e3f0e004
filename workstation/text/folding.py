"""Folds away the differences that a reader does not mean. Stored text is never folded."""

import re
import unicodedata
from collections.abc import Callable

from workstation.text.memo import Memo

HALF_SPACE = "\u200c"
VERBATIM = "\ud800"
"""Put before a word, keeps it from being folded. UTF-8 cannot hold it, so no record does."""

_SAME_LETTER = {
    **dict.fromkeys("يىےۍێ", "ی"),
    **dict.fromkeys("كڪ", "ک"),
    **dict.fromkeys("ةەھہۃ", "ه"),
    "ٱ": "ا",
    "ـ": "",
    **dict(zip("øłđðıħ", "olddih", strict=True)),
    "æ": "ae",
    "œ": "oe",
    "þ": "th",
    # Romanisation writes ayn and hamza with these, and searchers leave them out.
    **dict.fromkeys("ʻʼʾʿʹʺ‘`", ""),
}


class CharacterTable(dict[int, str]):
    """A table for `str.translate` that works out each character the first time it is met."""

    def __init__(self, rule: Callable[[str], str]) -> None:
        super().__init__()
        self._rule = rule

    def __missing__(self, code: int) -> str:
        self[code] = self._rule(chr(code))
        return self[code]


def base_letters(character: str) -> str:
    """Returns a character without case, diacritics or positional form.

    Invisible ones give nothing.
    """
    result = ""
    for part in unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", character).casefold()):
        if part.isdecimal():
            result += str(unicodedata.decimal(part))
        elif part.isspace():
            result += " "
        elif unicodedata.category(part) not in ("Mn", "Me", "Cf", "Cc"):
            result += _SAME_LETTER.get(part, part)
    return result


def _searchable_form(character: str) -> str:
    """Returns a character as the index has it. Most punctuation becomes a space."""
    letters = base_letters(character).replace("ء", "")
    return "".join(c if c.isalnum() or c in "+#'" else " " for c in letters.replace("’", "'"))


_SEARCHABLE = CharacterTable(_searchable_form)

# The seat of a hamza varies by writer: مسئله and مسأله, مسئول and مسؤول.
_HAMZA_ON_ALEF = re.compile("(?<![او])ئ(?=[لت])")
_HAMZA_ON_WAW = re.compile("(?<=[سشر])ئ(?=و)")
_EZAFE = re.compile(f"(?<=ه){HALF_SPACE}[یيى](?!\\w)")
# An apostrophe parts a French article from its word; anywhere else it is inside the word.
_ELISION = re.compile(r"\b(l|d|qu|dell|all|nell)'")
# + and # belong to a word only at the end of a Latin one: C++, C#.
_STRAY_SIGNS = re.compile(r"(?<![a-z+#]) [+#]+ | [+#]+ (?=\w)", re.VERBOSE)
# Where a Persian letter touches a digit: جلد2.
_DIGIT_EDGE = re.compile(r"(?<=[ا-ی])(?=\d) | (?<=\d)(?=[ا-ی])", re.VERBOSE)

_DETACHED_SUFFIX = re.compile(
    r"""
    # The space before a plural or comparative ending: کتاب ها
    (?<=[ء-ی]) [ ] (?= (?:ها(?:یی?|یم|یت|یش|یمان|یتان|یشان)?|تر(?:ین|ی)?) (?:[ ]|$) )
    # The space before a personal or indefinite ending: خانه ای
    | (?<=ه) [ ] (?= ا(?:ی|م|ت|ش|ند|یم|ید) (?:[ ]|$) )
    # An ezafe that stands alone, with its space: خانه ی
    | (?<=ه) [ ] ی (?=[ ]|$)
    """,
    re.VERBOSE,
)
_DETACHED_PREFIX = re.compile(
    r"""
    # The continuous prefix, when a verb follows it: می رود
    (?<![^ ]) (ن?می) [ ]
    (?= [ء-ی]+[مدیت] (?:[ ]|$) )
    """,
    re.VERBOSE,
)


_AFFIX = re.compile(
    r"""
    # A word that may be a detached suffix or prefix: ها
    (?:^|[ ])
    (?:ها\w{0,4}|تر\w{0,2}|ا(?:ی|م|ت|ش|ند|یم|ید)|ی|ن?می)
    (?:[ ]|$)
    """,
    re.VERBOSE,
)
_NEEDS_NEIGHBOURS = "\x00"
"""Flags a chunk that is empty or may be an affix, so that `fold` takes a second pass."""
# Text in which every character folds by itself.
_SIMPLE = re.compile(
    r"""
    [آا-غف-يپچژکگی.,:،؛/()]*
    | [0-9۰-۹A-Za-z.,:;/()=\[\]-]*  # QA76.73
    """,
    re.VERBOSE,
)
# A word that folding leaves as it is, and that does not begin as an affix does.
_ALREADY_FOLDED = re.compile(
    r"""
    (?!ها|تر|ا[یمتشن]|ی$|ن?می$)
    [ابت-غفقل-وپچژکگی]+
    """,
    re.VERBOSE,
)


def _fold_chunk(chunk: str) -> str:
    """Folds a run of text without spaces, which may become several words or none."""
    if _SIMPLE.fullmatch(chunk):
        return " ".join(chunk.translate(_SEARCHABLE).split())
    chunk = _EZAFE.sub("", unicodedata.normalize("NFKC", chunk))
    chunk = _HAMZA_ON_ALEF.sub("ا", chunk)
    chunk = _HAMZA_ON_WAW.sub("و", chunk)
    chunk = chunk.translate(_SEARCHABLE)
    chunk = _ELISION.sub(r"\1 ", chunk).replace("'", "")
    chunk = _STRAY_SIGNS.sub(" ", chunk)
    chunk = _DIGIT_EDGE.sub(" ", chunk)
    return " ".join(chunk.split())


def _fold_and_flag(chunk: str) -> str:
    """Folds a chunk, and flags it if the result may depend on the words beside it."""
    if chunk[0] == VERBATIM:
        return chunk[1:]
    if _ALREADY_FOLDED.fullmatch(chunk):
        return chunk
    folded = _fold_chunk(chunk)
    if not folded or _AFFIX.search(folded):
        return folded + _NEEDS_NEIGHBOURS
    # One string serves as both key and value where it can, which halves the memo.
    return chunk if folded == chunk else folded


_fold_remembered = Memo(_fold_and_flag, 60_000).__getitem__


def fold(text: str) -> str:
    """Returns the search words of a text, parted by single spaces."""
    folded = " ".join(map(_fold_remembered, text.split()))
    if _NEEDS_NEIGHBOURS not in folded:
        return folded
    folded = " ".join(folded.replace(_NEEDS_NEIGHBOURS, "").split())
    return _DETACHED_PREFIX.sub(r"\1", _DETACHED_SUFFIX.sub("", folded))


def compact(text: str) -> str:
    """Returns text folded and without spaces, to compare names however they were spaced."""
    words = text.translate(_SEARCHABLE) if _SIMPLE.fullmatch(text) else fold(text)
    return words.replace(" ", "")
