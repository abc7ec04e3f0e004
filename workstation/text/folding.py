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
    """A character without case, diacritics or positional form. Invisible ones give nothing."""
    result = ""
    for part in unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", character).casefold()):
        if part.isdecimal():
            result += str(unicodedata.decimal(part))
        elif part.isspace():
            result += " "
        elif unicodedata.category(part) not in ("Mn", "Me", "Cf", "Cc"):
            result += _SAME_LETTER.get(part, part)
    return result


def _searchable(character: str) -> str:
    letters = base_letters(character).replace("ء", "")
    return "".join(c if c.isalnum() or c in "+#'" else " " for c in letters.replace("’", "'"))


_SEARCHABLE = CharacterTable(_searchable)

# The seat of a hamza varies by writer: مسئله and مسأله, مسئول and مسؤول.
_HAMZA_ON_ALEF = re.compile("(?<![او])ئ(?=[لت])")
_HAMZA_ON_WAW = re.compile("(?<=[سشر])ئ(?=و)")
_EZAFE = re.compile(f"(?<=ه){HALF_SPACE}[یيى](?!\\w)")
# An apostrophe parts a French article from its word; anywhere else it is inside the word.
_ELISION = re.compile(r"\b(l|d|qu|dell|all|nell)'")
# + and # belong to a word only at the end of a Latin one: C++, C#.
_STRAY_SIGNS = re.compile(r"(?<![a-z+#])[+#]+|[+#]+(?=\w)")
_DIGIT_EDGE = re.compile(r"(?<=[ا-ی])(?=\d)|(?<=\d)(?=[ا-ی])")

_DETACHED_SUFFIX = re.compile(
    r"(?<=[ء-ی]) (?=(?:ها(?:یی?|یم|یت|یش|یمان|یتان|یشان)?|تر(?:ین|ی)?)(?: |$))"
    r"|(?<=ه) (?=ا(?:ی|م|ت|ش|ند|یم|ید)(?: |$))"
    r"|(?<=ه) ی(?= |$)"
)
_DETACHED_PREFIX = re.compile(r"(?<![^ ])(ن?می) (?=[ء-ی]+[مدیت](?: |$))")


_AFFIX = re.compile(r"(?:^| )(?:ها\w{0,4}|تر\w{0,2}|ا(?:ی|م|ت|ش|ند|یم|ید)|ی|ن?می)(?: |$)")
_NEEDS_NEIGHBOURS = "\x00"
# Text in which every character folds by itself.
_SIMPLE = re.compile(r"[آا-غف-يپچژکگی.,:،؛/()]*|[0-9۰-۹A-Za-z.,:;/()=\[\]-]*")
# A word that folding leaves as it is, and that does not begin as an affix does.
_FOLDED = re.compile(r"(?!ها|تر|ا[یمتشن]|ی$|ن?می$)[ابت-غفقل-وپچژکگی]+")


def _fold_chunk(chunk: str) -> str:
    if _SIMPLE.fullmatch(chunk):
        return " ".join(chunk.translate(_SEARCHABLE).split())
    chunk = _EZAFE.sub("", unicodedata.normalize("NFKC", chunk))
    chunk = _HAMZA_ON_WAW.sub("و", _HAMZA_ON_ALEF.sub("ا", chunk))
    chunk = _ELISION.sub(r"\1 ", chunk.translate(_SEARCHABLE)).replace("'", "")
    return " ".join(_DIGIT_EDGE.sub(" ", _STRAY_SIGNS.sub(" ", chunk)).split())


def _flagged(chunk: str) -> str:
    if chunk[0] == VERBATIM:
        return chunk[1:]
    if _FOLDED.fullmatch(chunk):
        return chunk
    folded = _fold_chunk(chunk)
    if not folded or _AFFIX.search(folded):
        return folded + _NEEDS_NEIGHBOURS
    # One string serves as both key and value where it can, which halves the memo.
    return chunk if folded == chunk else folded


_folded = Memo(_flagged, 60_000).__getitem__


def fold(text: str) -> str:
    """The search words of a text, parted by single spaces."""
    folded = " ".join(map(_folded, text.split()))
    if _NEEDS_NEIGHBOURS not in folded:
        return folded
    folded = " ".join(folded.replace(_NEEDS_NEIGHBOURS, "").split())
    return _DETACHED_PREFIX.sub(r"\1", _DETACHED_SUFFIX.sub("", folded))


def compact(text: str) -> str:
    """Folded and without spaces, for comparing whole names however they were spaced."""
    words = text.translate(_SEARCHABLE) if _SIMPLE.fullmatch(text) else fold(text)
    return words.replace(" ", "")
