"""The letters and classes by which a catalogue or a drawer is divided."""

from workstation.i18n import options
from workstation.text.callnumbers import shelf_key
from workstation.text.filing import ALPHABET, filing_key

_LETTERS = {filing_key(letter): letter for letter in ALPHABET + "ABCDEFGHIJKLMNOPQRSTUVWXYZ"}


def letter_of(text: str) -> str:
    """The letter that it files under, or nothing for a number or another script."""
    return _LETTERS.get(filing_key(text)[:1], "")


def class_of(call_number: str) -> str:
    """Dewey's main class by name, LC's by letter, and nothing for any other shelf mark."""
    key = shelf_key(call_number)
    scheme, first = key[:1], key[1:2]
    return options("dewey")[first] if scheme == "1" else first if scheme == "2" else ""
