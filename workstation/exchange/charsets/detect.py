"""Finds a record's encoding from its bytes, since leaders and declarations are often wrong."""

import codecs
import math
import re
import unicodedata
from collections import Counter
from functools import cache
from typing import NamedTuple

from workstation.errors import InputError
from workstation.exchange.charsets import iransystem, isiri3342, iso5426, marc8
from workstation.text.digits import ARABIC, LATIN, PERSIAN

UTF8, MARC8, WINDOWS_1256, WINDOWS_1252, ISO5426 = "utf-8", "marc-8", "cp1256", "cp1252", "iso5426"
ISIRI3342, IRAN_SYSTEM, DOS_ARABIC, DOS_LATIN = "isiri3342", "iransystem", "cp720", "cp850"
LABELS = {
    UTF8: "UTF-8",
    MARC8: "MARC-8",
    WINDOWS_1256: "Windows-1256",
    IRAN_SYSTEM: "Iran System",
    ISIRI3342: "ISIRI 3342",
    DOS_ARABIC: "DOS 720",
    WINDOWS_1252: "Windows-1252",
    DOS_LATIN: "DOS 850",
    "cp437": "DOS 437",
    ISO5426: "ISO 5426",
}
READ = tuple(LABELS)
ONLY_FOR_ISO = (IRAN_SYSTEM, ISIRI3342)
WRITTEN = (UTF8, MARC8, WINDOWS_1256, *ONLY_FOR_ISO)

_ASCII = "ascii"
_OWN_DECODERS = {MARC8: marc8.decode, ISO5426: iso5426.decode}
_PERSIAN_CODES = {IRAN_SYSTEM: iransystem, ISIRI3342: isiri3342}
_PERSIAN_ENCODINGS = (WINDOWS_1256, IRAN_SYSTEM, ISIRI3342, DOS_ARABIC)
_BY_FREQUENCY = "ایردنهمتوبسلکشزفقعخگحجپصآطچضغظذثژ"
_SURE_LEAD = 25.0
"""By how much, in natural logarithms, an encoding must be likelier than the one expected."""
_DOS_ACCENT = re.compile(rb"[A-Za-z][\x81-\x84\x87-\x8c\xa1-\xa4][a-z]")
_WINDOWS_ACCENT = re.compile(rb"[A-Za-z][\xc0-\xff][a-z]")
_REFERENCE = re.compile("&#x([0-9A-Fa-f]{4,6});")
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_MARK_ON_VOWEL = re.compile(rb"[\xc1\xc2\xe1\xe2\xe8][aeiouAEIOU]|\xb9\d")
_DIRECTION_MARK = re.compile(rb"[\xfd\xfe][\x1e\x1f$@]")
_MARKED = re.compile("(.?)([\u0300-\u036f\ufe20-\ufe23]+)", re.DOTALL)
_SYMBOL_IN_WORD = re.compile(r"[a-zA-Z][℗©®♭♯¿¡€°±£][a-z]|[a-z][ŁØĐÞÆŒƠƯĲ]")
_LOOK_ALIKES = {
    ISIRI3342: dict(zip("ۀى" + ARABIC, "هی" + PERSIAN, strict=True)),
    IRAN_SYSTEM: dict(zip("يىكأإؤةۀ؛٬٫«»" + ARABIC, 'ییکااوهه;,/""' + PERSIAN, strict=True)),
    MARC8: dict(zip("ی" + PERSIAN, "ي" + ARABIC, strict=True)),
    WINDOWS_1256: dict(zip("ی" + PERSIAN + ARABIC, "ي" + LATIN * 2, strict=True)),
}


class Decoded(NamedTuple):
    text: str
    encoding: str
    damaged: bool = False
    """Some bytes mean nothing in that encoding, and U+FFFD stands in their place."""


def encoding_named(name: str) -> str:
    """The one name for an encoding, however the user spelled it."""
    squeezed = re.sub("[^a-z0-9]", "", name.lower())
    names = {re.sub("[ -]", "", label.lower()): own for own, label in LABELS.items()}
    if own := {**names, "ansel": MARC8, "utf8sig": UTF8}.get(squeezed):
        return own
    try:
        codec = codecs.lookup(
            re.sub("^win(dows)?(?=[0-9])", "cp", squeezed) if "win" in squeezed else name
        )
        b"a".decode(codec.name, "replace")
    except (LookupError, ValueError) as error:
        raise InputError("unknown_encoding", name=name) from error
    return codec.name


def usual_encoding(head: bytes) -> str | None:
    """What the start of a file is in, or None if it is plain ASCII.

    One record is often too little to go by: "Périodique" in Windows bytes is also good MARC-8.
    """
    if marc8.ESCAPE.search(head):
        return MARC8
    return None if head.isascii() else _guess(head, tolerance=0.1)


def decode(
    data: bytes,
    encoding: str | None = None,
    *,
    declared: str | None = None,
    usual: str | None = UTF8,
) -> Decoded:
    """Decodes one record. `encoding` is obeyed; `declared` only if the bytes are not UTF-8."""
    if encoding is None and not (b"\x1b" in data and marc8.ESCAPE.search(data)):
        if data.isascii():
            return Decoded(data.decode(), usual or _ASCII)
        try:
            return Decoded(data.decode(), UTF8)
        except UnicodeDecodeError:
            encoding = declared if declared and declared != UTF8 else _guess_in(data, usual)
    encoding = encoding or MARC8
    if encoding in _OWN_DECODERS:
        text = unicodedata.normalize("NFC", _OWN_DECODERS[encoding](data))
    elif encoding in _PERSIAN_CODES:
        text = _PERSIAN_CODES[encoding].decode(data)
    else:
        text = data.decode(encoding, "replace")
    return Decoded(text, encoding, "\ufffd" in text)


def resolve_references(decoded: Decoded, but: str = "") -> str:
    """Restores the characters that an 8-bit file had to spell as `&#x06CC;`."""
    if decoded.encoding == UTF8 or "&#x" not in decoded.text:
        return decoded.text
    text = _REFERENCE.sub(lambda each: but if each[0] == but else _referenced(each), decoded.text)
    return unicodedata.normalize("NFC", text) if decoded.encoding in _OWN_DECODERS else text


def _referenced(reference: re.Match[str]) -> str:
    point = int(reference[1], 16)
    usable = 0x20 <= point < 0xD800 or 0xE000 <= point <= 0x10FFFF or point == 0x1B
    return chr(point) if usable else reference[0]


def _guess_in(data: bytes, usual: str | None) -> str:
    """A file can mix encodings, so a record follows the rest only where it could be either."""
    own = _guess(data, tolerance=0.5, expected=usual)
    if own in (UTF8, *_PERSIAN_ENCODINGS):
        return own
    if own in (WINDOWS_1252, DOS_LATIN) and usual in _PERSIAN_ENCODINGS:
        return usual
    if usual in (*_PERSIAN_ENCODINGS, WINDOWS_1252, DOS_LATIN) and not _MARK_ON_VOWEL.search(data):
        return usual
    if usual in _OWN_DECODERS and "\ufffd" not in _OWN_DECODERS[usual](data):
        return usual
    return own


def _guess(data: bytes, tolerance: float, expected: str | None = None) -> str:
    as_utf8 = data.decode(UTF8, "replace")
    broken = as_utf8.count("\ufffd")
    if len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) > 3 * broken:
        return UTF8
    runs = [len(run) for run in _HIGH_RUN.findall(data)]
    # Persian words are unbroken runs of high bytes; Latin diacritics stand among plain letters.
    if max(runs) >= 4 or 2 * sum(run for run in runs if run >= 3) > sum(runs):
        return _likeliest_persian(
            data, expected if expected in _PERSIAN_ENCODINGS else WINDOWS_1256
        )
    for encoding, decoder in _OWN_DECODERS.items():
        if _is_plausible(decoder(data), tolerance):
            return encoding
    if len(_DOS_ACCENT.findall(data)) > len(_WINDOWS_ACCENT.findall(data)):
        return DOS_LATIN
    return WINDOWS_1256 if _DIRECTION_MARK.search(data) else WINDOWS_1252


def _likeliest_persian(data: bytes, expected: str) -> str:
    """The encoding in which the bytes are most nearly as common as the letters of Persian are."""
    counts = Counter(b"".join(_HIGH_RUN.findall(data))).items()

    def likelihood(encoding: str) -> float:
        weights = _weights(encoding)
        return sum(weights[byte] * n for byte, n in counts) + _SURE_LEAD * (encoding == expected)

    return max(_PERSIAN_ENCODINGS, key=likelihood)


@cache
def _weights(encoding: str) -> list[float]:
    code = _PERSIAN_CODES.get(encoding)
    characters = code.CHARACTERS if code else bytes(range(0x100)).decode(encoding, "replace")
    letters = characters.translate(str.maketrans("يك", "یک"))

    def weight(letter: str) -> float:
        if letter in _BY_FREQUENCY:
            return -2 - _BY_FREQUENCY.index(letter) / 7 - math.log(letters.count(letter))
        return -6.5 if "\u0600" <= letter <= "\u06ff" or letter in " \u200c\u200e\u200f«»" else -11

    return [weight(letter) for letter in letters]


def _is_plausible(text: str, tolerance: float) -> bool:
    """Whether the diacritics stand on letters that some language puts them on."""
    marked = _MARKED.findall(text)
    odd = sum(not _is_a_letter(*each) for each in marked)
    odd += 2 * (text.count("\ufffd") + len(_SYMBOL_IN_WORD.findall(text)))
    return odd < tolerance * len(marked) or not odd


def _is_a_letter(letter: str, marks: str) -> bool:
    romanised = marks[0] >= "\ufe20" or (marks[0] in "\u0332\u0324" and letter.lower() in "ghkstz")
    return romanised or len(unicodedata.normalize("NFC", letter + marks)) <= len(marks)


class Encoder:
    """Encodes text, and remembers the characters that it could not write as they are."""

    def __init__(self, encoding: str) -> None:
        if encoding not in WRITTEN:
            raise InputError("encoding_not_written", name=encoding)
        self.encoding = encoding
        self.replaced: set[str] = set()
        """Written as a look-alike, such as ي for ی."""
        self.referenced: set[str] = set()
        """Written as `&#xXXXX;`, MARC 21's lossless convention."""

    def __call__(self, text: str) -> bytes:
        if self.encoding == MARC8:
            return marc8.encode(text, self._substitute)
        if code := _PERSIAN_CODES.get(self.encoding):
            return bytes(code.encode(text, self._substitute))
        try:
            return text.encode(self.encoding)
        except UnicodeEncodeError:
            return b"".join(
                character.encode(self.encoding, "ignore")
                or self._substitute(character).encode(self.encoding)
                for character in text
            )

    def _substitute(self, character: str) -> str:
        if look_alike := _LOOK_ALIKES.get(self.encoding, {}).get(character):
            self.replaced.add(character)
            return look_alike
        if self.encoding == IRAN_SYSTEM:
            # In visual order a reference would not come back whole.
            self.replaced.add(character)
            return "" if unicodedata.category(character) in ("Mn", "Cf", "Cc") else "?"
        self.referenced.add(character)
        return f"&#x{ord(character):04X};"
