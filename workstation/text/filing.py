"""Filing keys: strings whose plain order is the order of the card drawer."""

import re
import unicodedata
from collections.abc import Iterable
from enum import StrEnum

from workstation.text.folding import CharacterTable, base_letters


class FilingOrder(StrEnum):
    LETTER = "letter"
    WORD = "word"
    CHARACTER = "character"


ALPHABET = "آاءبپتثجچحخدذرزژسشصضطظعغفقکگلمنوهی"
_RANK = {
    letter: chr(0x40 + place)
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


def filing_key(text: str, order: FilingOrder = FilingOrder.LETTER) -> str:
    text = unicodedata.normalize("NFKC", _NON_SORTING.sub("", text))
    key = text.translate(_TABLES[order])
    if order is not FilingOrder.CHARACTER:
        key = _DIGITS.sub(lambda number: by_value(number[0]), key)
    return ("" if order is FilingOrder.LETTER else _SPACE).join(key.split())


def heading_key(elements: Iterable[str], order: FilingOrder = FilingOrder.LETTER) -> str:
    """Headings compare element by element, the shorter first."""
    return ELEMENT_END.join([filing_key(element, order) for element in elements])


def without_sorting_marks(text: str) -> str:
    return _NON_SORTING_MARKS.sub(r"\1", text)
