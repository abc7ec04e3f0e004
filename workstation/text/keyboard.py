"""Converts text between the US keyboard layout and the standard Persian one (ISIRI 9147)."""

_LATIN_KEYS = "qwertyuiop[]asdfghjkl;'zxcvbnm,1234567890"
_PERSIAN_KEYS = "ضصثقفغعهخحجچشسیبلاتنمکگظطزرذدپو۱۲۳۴۵۶۷۸۹۰"

_AS_LATIN = str.maketrans(_PERSIAN_KEYS + "يكآژ", _LATIN_KEYS + "d;HC")
# The backslash is پ on the older Windows layout.
_AS_PERSIAN = str.maketrans(_LATIN_KEYS + "\\", _PERSIAN_KEYS + "پ")
_SHIFTED_AS_PERSIAN = str.maketrans("HC", "آژ")
_CAPITALS = str.maketrans(
    "\u0652\u064c\u064d\u064b\u064f\u0650\u064e\u0651][ؤئيإأآة»«ك\u0653ژ\u0670\u200c\u0654ءـ",
    "QWERTYUIOPASDFGHJKLZXCVBNM_",
)


def as_scanned(text: str) -> str:
    """Returns what a scanner meant. It presses Shift for capitals, so B arrives as a half-space."""
    return text if text.isascii() else as_latin_keys(text.translate(_CAPITALS))


def as_latin_capital(character: str) -> str:
    """Returns the Latin key that types this character with Shift under the Persian layout."""
    return as_latin_keys(character.translate(_CAPITALS))


def has_unshifted_letters(text: str) -> bool:
    """Returns whether the text has a Persian letter that is typed without Shift."""
    return any(letter.isalpha() and letter in _PERSIAN_KEYS for letter in text)


def as_latin_keys(text: str) -> str:
    """Returns what the keys that typed this text would have typed under the US layout."""
    return text.translate(_AS_LATIN)


def as_persian_keys(text: str) -> str:
    """Returns what the keys that typed this text would have typed under the Persian layout."""
    return text.translate(_SHIFTED_AS_PERSIAN).lower().translate(_AS_PERSIAN)
