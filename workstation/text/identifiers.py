"""Compares barcodes, accession numbers and member numbers, however they were written."""

import unicodedata

from workstation.text.digits import ARABIC, LATIN, PERSIAN, latin_digits, persian_digits

_PERSIAN_LETTERS = str.maketrans("يىك", "ییک")
_TO_ARABIC_DIGITS = str.maketrans(LATIN + PERSIAN, ARABIC * 2)


def identifier_key(text: str) -> str:
    """Returns what all spellings of one identifier have in common.

    The set of digits, the case, the Arabic forms of Persian letters, invisible marks and the
    spaces around it make no difference. Leading zeros and punctuation do: 0012 is not 12.
    Keys are stored, so a change to this function needs a migration step.
    """
    if text.isascii() and text.isalnum():
        return text.lower()
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    visible = "".join(filter(str.isprintable, text))
    return latin_digits(visible).translate(_PERSIAN_LETTERS).casefold().strip()


def usual_spellings(text: str) -> set[str]:
    """Returns an identifier in each set of digits and each case, for a column without keys."""
    key = identifier_key(text)
    spellings = {text}
    for cased in {latin_digits(text), key, key.upper()}:
        spellings |= {cased, persian_digits(cased), cased.translate(_TO_ARABIC_DIGITS)}
    return spellings
