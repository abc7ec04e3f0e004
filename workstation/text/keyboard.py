"""What the same keys type under the US layout and the standard Persian one (ISIRI 9147)."""

_LATIN_KEYS = "qwertyuiop[]asdfghjkl;'zxcvbnm,1234567890"
_PERSIAN_KEYS = "ضصثقفغعهخحجچشسیبلاتنمکگظطزرذدپو۱۲۳۴۵۶۷۸۹۰"

_AS_LATIN = str.maketrans(_PERSIAN_KEYS + "يكآژ", _LATIN_KEYS + "d;HC")
# The backslash is پ on the older Windows layout.
_AS_PERSIAN = str.maketrans(_LATIN_KEYS + "\\", _PERSIAN_KEYS + "پ")
_SHIFTED_AS_PERSIAN = str.maketrans("HC", "آژ")


def as_latin_keys(text: str) -> str:
    """What the keys that typed this text would have typed under the US layout."""
    return text.translate(_AS_LATIN)


def as_persian_keys(text: str) -> str:
    """What the keys that typed this text would have typed under the Persian layout."""
    return text.translate(_SHIFTED_AS_PERSIAN).lower().translate(_AS_PERSIAN)
