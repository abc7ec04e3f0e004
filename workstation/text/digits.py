"""Converts between Latin, Persian and Arabic digits."""

LATIN = "0123456789"
PERSIAN = "۰۱۲۳۴۵۶۷۸۹"
ARABIC = "٠١٢٣٤٥٦٧٨٩"

_TO_LATIN = str.maketrans(PERSIAN + ARABIC, LATIN * 2)
_TO_PERSIAN = str.maketrans(LATIN + ARABIC, PERSIAN * 2)


def latin_digits(text: str) -> str:
    return text if text.isascii() else text.translate(_TO_LATIN)


def persian_digits(text: str) -> str:
    return text.translate(_TO_PERSIAN)


def numeral(number: int, *, persian: bool) -> str:
    """Writes a number in Persian or in Latin digits."""
    return persian_digits(str(number)) if persian else str(number)
