"""Filing keys: strings whose plain order is the order of the card drawer."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from enum import StrEnum
from functools import partial

from workstation.text.direction import strip_controls
from workstation.text.folding import CharacterTable, base_letters
from workstation.text.memo import Memo


class FilingOrder(StrEnum):
    LETTER = "letter"
    WORD = "word"
    CHARACTER = "character"


ALPHABET = "آاءبپتثجچحخدذرزژسشصضطظعغفقکگلمنوهی"
_FIRST_RANK = 0x40
_RANK = {
    letter: chr(_FIRST_RANK + place)
    for place, letter in enumerate(ALPHABET + "abcdefghijklmnopqrstuvwxyz")
}

# In a key these sort below every letter, in this order.
ELEMENT_END = "\x01"
_SPACE = " "
_BRACKET = "!"
_NUMBER = "#"

_NON_SORTING = re.compile("\x98.*?\x9c|\x88.*?\x89|<<.*?>>")
_NON_SORTING_MARKS = re.compile("[\x98\x9c\x88\x89]|<<(.*?)>>")
_DIGITS = re.compile("[0-9]+")


def _key_of(character: str, order: FilingOrder) -> str:
    if character == "آ":
        return _RANK[character]
    return "".join(
        _RANK.get(c) or (c if c.isalnum() else _mark(c, order)) for c in base_letters(character)
    )


def _mark(mark: str, order: FilingOrder) -> str:
    if order is FilingOrder.CHARACTER:
        return mark if mark < "0" else "/"
    return _BRACKET if order is FilingOrder.LETTER and mark in "([" else _SPACE


def _table(order: FilingOrder) -> CharacterTable:
    return CharacterTable(lambda character: _key_of(character, order))


_TABLES = {order: _table(order) for order in FilingOrder}


def by_value(digits: str) -> str:
    """A number in a form that sorts by its value: the shorter first."""
    digits = digits.lstrip("0")
    return f"{_NUMBER}{chr(0x30 + min(len(digits), 70))}{digits}"


def letter_key(letters: str) -> str:
    return letters.translate(_TABLES[FilingOrder.LETTER])


def _word_key(order: FilingOrder, word: str) -> str:
    key = unicodedata.normalize("NFKC", word).translate(_TABLES[order])
    if order is not FilingOrder.CHARACTER:
        key = _DIGITS.sub(lambda number: by_value(number[0]), key)
    return _JOINTS[order].join(key.split())


_JOINTS = {order: "" if order is FilingOrder.LETTER else _SPACE for order in FilingOrder}
_WORD_KEYS = {order: Memo(partial(_word_key, order)).__getitem__ for order in FilingOrder}

# Most Persian text is letters and marks that letter-by-letter filing skips. A codec from letters
# to their ranks makes its key ten times faster.
_LETTER = FilingOrder.LETTER
_PLAIN_PERSIAN = re.compile(f"[{ALPHABET} \u200c\u064b-\u0652،؛؟«».,:-]*")
_AS_RANKS = codecs.charmap_build(
    ("\x00".ljust(_FIRST_RANK, "\ufffe") + ALPHABET).ljust(256, "\ufffe")
)


def filing_key(text: str, order: FilingOrder = FilingOrder.LETTER) -> str:
    if order is _LETTER and _PLAIN_PERSIAN.fullmatch(text):
        return codecs.charmap_encode(text, "ignore", _AS_RANKS)[0].decode()
    if "<<" in text or not text.isprintable():
        text = _NON_SORTING.sub("", text)
    return _JOINTS[order].join(filter(None, map(_WORD_KEYS[order], text.split())))


def heading_key(elements: Iterable[str], order: FilingOrder = FilingOrder.LETTER) -> str:
    """Headings compare element by element, the shorter first."""
    return ELEMENT_END.join([filing_key(element, order) for element in elements])


def plain(text: str) -> str:
    """Text as lists and scripts get it: without non-sorting marks and direction controls."""
    if text.isprintable() and "<<" not in text:
        return text
    return strip_controls(_NON_SORTING_MARKS.sub(r"\1", text))
