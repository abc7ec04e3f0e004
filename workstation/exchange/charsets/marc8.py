"""MARC-8, the 8-bit character code of older MARC 21 files.

pymarc has the tables, but its decoder drops the half-space and it has no encoder.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import cache

# A character set is known by the last byte of the escape sequence that selects it.
_ASCII = 0x42
_ANSEL = 0x45
_ARABIC = 0x33
_EXTENDED_ARABIC = 0x34
_CYRILLIC = 0x4E
_EXTENDED_CYRILLIC = 0x51
_HEBREW = 0x32
_GREEK = 0x53
_EAST_ASIAN = 0x31
_WRITTEN_SETS = (
    _ASCII,
    _ANSEL,
    _ARABIC,
    _EXTENDED_ARABIC,
    _CYRILLIC,
    _EXTENDED_CYRILLIC,
    _HEBREW,
    _GREEK,
    _EAST_ASIAN,
)
_CONTROLS = {0x88: "\x98", 0x89: "\x9c", 0x8D: "\u200d", 0x8E: "\u200c"}
_CONTROL_BYTES = {character: byte for byte, character in _CONTROLS.items()}
_SHORT_ESCAPES = {b"s": _ASCII, b"g": 0x67, b"b": 0x62, b"p": 0x70}
_UNKNOWN = ("\ufffd", False)

# ESC ( 3 selects Arabic, and ESC s goes back to ASCII.
ESCAPE = re.compile(
    rb"""
    \x1b
    (?:
        ( \$? [(,)\-] | \$ )    # for the low bytes (G0), or with ) or - for the high ones (G1)
        !? ([1-4BENQS])         # the set
      | ([sgbp])                # or a short escape, for G0
    )
    """,
    re.VERBOSE,
)
_FIELD_OR_SUBFIELD_START = re.compile(rb"([\x1e\n]|\x1f.?)", re.DOTALL)


@cache
def _character_sets() -> Mapping[int, Mapping[int, tuple[str, bool]]]:
    """Returns each set by its seven-bit codes, so that it serves as either G0 or G1."""
    from workstation.exchange.pymarc_adapter import marc8_tables

    return {
        set_id: {
            code & 0x7F7F7F: (chr(code_point), bool(combining))
            for code, (code_point, combining) in table.items()
            if code & 0x7F7F7F > 0x20
        }
        for set_id, table in marc8_tables().items()
    }


@cache
def _codes_by_character() -> Mapping[str, tuple[int, int, bool]]:
    """Returns the set and the code of each character, and whether it is a combining mark."""
    return {
        character: (set_id, code, combining)
        for set_id in reversed(_WRITTEN_SETS)
        for code, (character, combining) in _character_sets()[set_id].items()
    }


def decode(data: bytes) -> str:
    """Decodes bytes. Each field and subfield starts again in ASCII and ANSEL."""
    return "".join(
        piece.decode("ascii") if piece.isascii() and b"\x1b" not in piece else _decode(piece)
        for piece in _FIELD_OR_SUBFIELD_START.split(data)
    )


def _decode(data: bytes) -> str:
    """Decodes one field or subfield, following its escape sequences."""
    sets = _character_sets()
    low_set = _ASCII
    high_set = _ANSEL
    text = []
    marks = ""
    offset = 0
    while offset < len(data):
        byte = data[offset]
        if byte == 0x1B and (escape := ESCAPE.match(data, offset)):
            target, set_name, short_name = escape.groups(b"")
            if short_name:
                low_set = _SHORT_ESCAPES[short_name]
            elif target.endswith((b")", b"-")):
                high_set = ord(set_name)
            else:
                low_set = ord(set_name)
            offset = escape.end()
            continue
        if byte <= 0x20 or byte in _CONTROLS:
            width = 1
            character = _CONTROLS.get(byte, chr(byte))
            combining = False
        else:
            set_id = high_set if byte >= 0x80 else low_set
            width = 3 if set_id == _EAST_ASIAN else 1
            code = int.from_bytes(data[offset : offset + width]) & 0x7F7F7F
            character, combining = sets[set_id].get(code, _UNKNOWN)
        offset += width
        # MARC-8 puts a diacritic before its letter, Unicode after.
        if combining:
            marks += character
        else:
            text.append(character + marks)
            marks = ""
    return "".join(text) + marks


def encode(text: str, substitute: Callable[[str], str]) -> bytes:
    """Encodes text. `substitute` spells each character that MARC-8 lacks in those it has."""
    units: list[tuple[int, int]] = []
    letter_index = 0
    for character in "".join(_spell(character, substitute) for character in text):
        if character <= " " or character in _CONTROL_BYTES:
            set_id = _ASCII
            code = _CONTROL_BYTES.get(character, ord(character))
            combining = False
        else:
            set_id, code, combining = _codes_by_character()[character]
        if combining and units and units[-1][1] >= 0x20:
            units.insert(letter_index, (set_id, code))
            letter_index += 1
        else:
            letter_index = len(units)
            units.append((set_id, code))
    return _with_escapes(units)


def _spell(character: str, substitute: Callable[[str], str]) -> str:
    """Returns a character as it is, decomposed or substituted, whichever MARC-8 can write."""
    if (character <= " " and character != "\x1b") or character in _CONTROL_BYTES:
        return character
    for form in (character, unicodedata.normalize("NFD", character)):
        if all(part in _codes_by_character() for part in form):
            return form
    return substitute(character)


def _with_escapes(units: list[tuple[int, int]]) -> bytes:
    """Returns the bytes of (set, code) pairs, with an escape wherever the set changes."""
    data = bytearray()
    active = _ASCII
    for set_id, code in units:
        if set_id == _ANSEL:
            data.append(code | 0x80)
            continue
        in_every_set = set_id == _ASCII and (code == 0x20 or code in _CONTROLS)
        if set_id != active and not (in_every_set and active != _EAST_ASIAN):
            data += (b"\x1b$" if set_id == _EAST_ASIAN else b"\x1b(") + bytes([set_id])
            active = set_id
        data += code.to_bytes(3 if set_id == _EAST_ASIAN else 1)
    if active != _ASCII:
        data += b"\x1b(B"
    return bytes(data)
