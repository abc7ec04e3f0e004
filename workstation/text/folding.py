"""Folds away the differences that a reader does not mean. Stored text is never folded."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

HALF_SPACE = "\u200c"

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


@lru_cache(maxsize=1 << 17)
def _fold_chunk(chunk: str) -> str:
    chunk = _EZAFE.sub("", unicodedata.normalize("NFKC", chunk))
    chunk = _HAMZA_ON_WAW.sub("و", _HAMZA_ON_ALEF.sub("ا", chunk))
    chunk = _ELISION.sub(r"\1 ", chunk.translate(_SEARCHABLE)).replace("'", "")
    return " ".join(_DIGIT_EDGE.sub(" ", _STRAY_SIGNS.sub(" ", chunk)).split())


def fold(text: str) -> str:
    """The search words of a text, parted by single spaces."""
    folded = " ".join(filter(None, map(_fold_chunk, text.split())))
    if "ه " in folded or " ها" in folded or " تر" in folded:
        folded = _DETACHED_SUFFIX.sub("", folded)
    if "می " in folded:
        folded = _DETACHED_PREFIX.sub(r"\1", folded)
    return folded


def compact(text: str) -> str:
    """Folded and without spaces, for comparing whole names however they were spaced."""
    return fold(text).replace(" ", "")
