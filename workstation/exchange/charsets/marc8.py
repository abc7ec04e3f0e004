"""MARC-8, the 8-bit character code of older MARC 21 files.

pymarc has the tables, but its decoder drops the half-space and it has no encoder.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import cache

_ASCII, _ANSEL, _ARABIC, _EXTENDED_ARABIC, _EAST_ASIAN = 0x42, 0x45, 0x33, 0x34, 0x31
_WRITTEN_SETS = (_ASCII, _ANSEL, _ARABIC, _EXTENDED_ARABIC, 0x4E, 0x51, 0x32, 0x53, _EAST_ASIAN)
_CONTROLS = {0x88: "\x98", 0x89: "\x9c", 0x8D: "\u200d", 0x8E: "\u200c"}
_CONTROL_BYTES = {character: byte for byte, character in _CONTROLS.items()}
_SHORT_ESCAPES = {b"s": _ASCII, b"g": 0x67, b"b": 0x62, b"p": 0x70}
_UNKNOWN = ("\ufffd", False)

ESCAPE = re.compile(rb"\x1b(?:(\$?[(,)\-]|\$)!?([1-4BENQS])|([sgbp]))")
_NEW_ELEMENT = re.compile(rb"([\x1e\n]|\x1f.?)", re.DOTALL)


@cache
def _sets() -> Mapping[int, Mapping[int, tuple[str, bool]]]:
    """Each set by its seven-bit codes, so that it serves as either G0 or G1."""
    from workstation.exchange.pymarc_adapter import marc8_tables

    return {
        name: {
            code & 0x7F7F7F: (chr(point), bool(combining))
            for code, (point, combining) in table.items()
            if code & 0x7F7F7F > 0x20
        }
        for name, table in marc8_tables().items()
    }


@cache
def _codes() -> Mapping[str, tuple[int, int, bool]]:
    return {
        character: (name, code, combining)
        for name in reversed(_WRITTEN_SETS)
        for code, (character, combining) in _sets()[name].items()
    }


def decode(data: bytes) -> str:
    """Each field and subfield starts again in ASCII and ANSEL."""
    return "".join(
        piece.decode("ascii") if piece.isascii() and b"\x1b" not in piece else _decode(piece)
        for piece in _NEW_ELEMENT.split(data)
    )


def _decode(data: bytes) -> str:
    sets, active = _sets(), [_ASCII, _ANSEL]
    text, marks, at = [], "", 0
    while at < len(data):
        byte, width = data[at], 1
        if byte == 0x1B and (escape := ESCAPE.match(data, at)):
            kind, name, short = escape.groups(b"")
            active[kind[-1:] in (b")", b"-")] = _SHORT_ESCAPES[short] if short else name[0]
            at = escape.end()
            continue
        if byte <= 0x20 or byte in _CONTROLS:
            character, combining = _CONTROLS.get(byte, chr(byte)), False
        else:
            width = 3 if active[byte >> 7] == _EAST_ASIAN else 1
            code = int.from_bytes(data[at : at + width]) & 0x7F7F7F
            character, combining = sets[active[byte >> 7]].get(code, _UNKNOWN)
        at += width
        # MARC-8 puts a diacritic before its letter, Unicode after.
        if combining:
            marks += character
        else:
            text.append(character + marks)
            marks = ""
    return "".join(text) + marks


def encode(text: str, substitute: Callable[[str], str]) -> bytes:
    """`substitute` spells, in characters that MARC-8 has, each one that it lacks."""
    units: list[tuple[int, int]] = []
    letter = 0
    for character in "".join(_spelled(character, substitute) for character in text):
        if character <= " " or character in _CONTROL_BYTES:
            name, code, combining = _ASCII, _CONTROL_BYTES.get(character, ord(character)), False
        else:
            name, code, combining = _codes()[character]
        if combining and units and units[-1][1] >= 0x20:
            units.insert(letter, (name, code))
            letter += 1
        else:
            letter = len(units)
            units.append((name, code))
    return _with_escapes(units)


def _spelled(character: str, substitute: Callable[[str], str]) -> str:
    if (character <= " " and character != "\x1b") or character in _CONTROL_BYTES:
        return character
    for form in (character, unicodedata.normalize("NFD", character)):
        if all(part in _codes() for part in form):
            return form
    return substitute(character)


def _with_escapes(units: list[tuple[int, int]]) -> bytes:
    data, active = bytearray(), _ASCII
    for name, code in units:
        if name == _ANSEL:
            data.append(code | 0x80)
            continue
        in_every_set = name == _ASCII and (code == 0x20 or code in _CONTROLS)
        if name != active and not (in_every_set and active != _EAST_ASIAN):
            data += (b"\x1b$" if name == _EAST_ASIAN else b"\x1b(") + bytes([name])
            active = name
        data += code.to_bytes(3 if name == _EAST_ASIAN else 1)
    return bytes(data + (b"" if active == _ASCII else b"\x1b(B"))
