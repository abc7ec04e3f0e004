"""The letters and classes by which a catalogue or a drawer is divided."""

from workstation.i18n import options
from workstation.text.callnumbers import shelf_key
from workstation.text.filing import ALPHABET, filing_key

_LETTERS = {filing_key(letter): letter for letter in ALPHABET + "ABCDEFGHIJKLMNOPQRSTUVWXYZ"}
# The first character of a shelf key names the classification.
_DEWEY = "1"
_LIBRARY_OF_CONGRESS = "2"


def letter_of(text: str) -> str:
    """Returns the letter that a text files under, or nothing for a number or another script."""
    return _LETTERS.get(filing_key(text)[:1], "")


def class_of(call_number: str) -> str:
    """Returns Dewey's main class by name, LC's by letter, and nothing for any other shelf mark."""
    key = shelf_key(call_number)
    scheme = key[:1]
    main_class = key[1:2]
    if scheme == _DEWEY:
        return options("dewey")[main_class]
    if scheme == _LIBRARY_OF_CONGRESS:
        return main_class
    return ""
