"""Builds filing keys: strings whose plain order is the order of the card drawer."""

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
    """How text is alphabetised: letter by letter, word by word, or character by character."""

    LETTER = "letter"
    WORD = "word"
    CHARACTER = "character"


ALPHABET = "آاءبپتثجچحخدذرزژسشصضطظعغفقکگلمنوهی"
_FIRST_RANK = 0x40
_RANK = {
    letter: chr(_FIRST_RANK + index)
    for index, letter in enumerate(ALPHABET + "abcdefghijklmnopqrstuvwxyz")
}

# In a key these sort below every letter, in this order.
ELEMENT_END = "\x01"
_SPACE = " "
_BRACKET = "!"
_NUMBER = "#"

# An article is marked as non-sorting by either pair of control characters, or as "<<The >>Hobbit".
_NON_SORTING = re.compile("\x98.*?\x9c|\x88.*?\x89|<<.*?>>")
_NON_SORTING_MARKS = re.compile("[\x98\x9c\x88\x89]|<<(.*?)>>")
_DIGITS = re.compile("[0-9]+")


def _character_key(character: str, order: FilingOrder) -> str:
    if character == "آ":
        return _RANK[character]
    key = ""
    for part in base_letters(character):
        if part in _RANK:
            key += _RANK[part]
        elif part.isalnum():
            key += part
        else:
            key += _punctuation_key(part, order)
    return key


def _punctuation_key(mark: str, order: FilingOrder) -> str:
    if order is FilingOrder.CHARACTER:
        return mark if mark < "0" else "/"
    return _BRACKET if order is FilingOrder.LETTER and mark in "([" else _SPACE


def _table(order: FilingOrder) -> CharacterTable:
    return CharacterTable(lambda character: _character_key(character, order))


_TABLES = {order: _table(order) for order in FilingOrder}


def number_key(digits: str) -> str:
    """Returns a number in a form that sorts by its value: the shorter first."""
    digits = digits.lstrip("0")
    return f"{_NUMBER}{chr(0x30 + min(len(digits), 70))}{digits}"


def letter_key(letters: str) -> str:
    """Returns the filing key of letters alone, such as those of a Cutter number."""
    return letters.translate(_TABLES[FilingOrder.LETTER])


def _word_key(order: FilingOrder, word: str) -> str:
    key = unicodedata.normalize("NFKC", word).translate(_TABLES[order])
    if order is not FilingOrder.CHARACTER:
        key = _DIGITS.sub(lambda number: number_key(number[0]), key)
    return _WORD_SEPARATORS[order].join(key.split())


_WORD_SEPARATORS = {order: "" if order is FilingOrder.LETTER else _SPACE for order in FilingOrder}
_WORD_KEYS = {order: Memo(partial(_word_key, order)).__getitem__ for order in FilingOrder}

# Most Persian text is letters and marks that letter-by-letter filing skips. A codec from letters
# to their ranks makes its key ten times faster.
_LETTER = FilingOrder.LETTER
_PLAIN_PERSIAN = re.compile(f"[{ALPHABET} \u200c\u064b-\u0652،؛؟«».,:-]*")
_AS_RANKS = codecs.charmap_build(
    ("\x00".ljust(_FIRST_RANK, "\ufffe") + ALPHABET).ljust(256, "\ufffe")
)


def filing_key(text: str, order: FilingOrder = FilingOrder.LETTER) -> str:
    """Returns the key by which a text files. What is marked as non-sorting is left out."""
    if order is _LETTER and _PLAIN_PERSIAN.fullmatch(text):
        return codecs.charmap_encode(text, "ignore", _AS_RANKS)[0].decode()
    if "<<" in text or not text.isprintable():
        text = _NON_SORTING.sub("", text)
    return _WORD_SEPARATORS[order].join(filter(None, map(_WORD_KEYS[order], text.split())))


def heading_key(elements: Iterable[str], order: FilingOrder = FilingOrder.LETTER) -> str:
    """Returns the key of a heading. Headings compare element by element, the shorter first."""
    return ELEMENT_END.join([filing_key(element, order) for element in elements])


def plain_text(text: str) -> str:
    """Returns text without non-sorting marks and direction controls, for lists and scripts."""
    if text.isprintable() and "<<" not in text:
        return text
    return strip_controls(_NON_SORTING_MARKS.sub(r"\1", text))
