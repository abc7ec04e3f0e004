"""ISIRI 3342, Iran's 8-bit standard of 1993. Its text is in logical order."""

import codecs
from collections.abc import Callable

_FROM_A0 = (
    " \u200c\u200d!﷼٪.٬)(×+،-٫/۰۱۲۳۴۵۶۷۸۹:؛<=>؟"
    "آاءبپتثجچحخدذرزژسشصضطظعغفقکگلمنوهی"
    "][}{»«*ـ|\\\ufffd\ufffd\ufffd\ufffd"
    "\u064e\u0650\u064f\u064b\u064d\u064c\u0651\u0652أؤإئةكي\x7f"
)
# The standard repeats the control characters at 0x80, where they would only pass for separators.
CHARACTERS = "".join(map(chr, range(0x80))) + "\ufffd" * 0x20 + _FROM_A0
_BYTES = {
    character: bytes([CHARACTERS.index(character)])
    for character in CHARACTERS
    if character != "\ufffd"
}


def decode(data: bytes) -> str:
    return codecs.charmap_decode(data, "strict", CHARACTERS)[0]


def encode(text: str, substitute: Callable[[str], str]) -> bytes:
    """Encodes text. `substitute` spells each character that the code lacks in those it has."""
    return b"".join(
        _BYTES.get(character) or b"".join(_BYTES[part] for part in substitute(character))
        for character in text
    )
