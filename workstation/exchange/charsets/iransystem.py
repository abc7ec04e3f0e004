"""Iran System, the code of Persian DOS: a byte for each shape of a letter, in visual order."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache

_ISOLATED, _INITIAL, _MEDIAL, _FINAL = range(4)
_ALL_SHAPES = (_ISOLATED, _INITIAL, _MEDIAL, _FINAL)
_ENDING = (_ISOLATED, _FINAL)
_JOINING = (_INITIAL, _MEDIAL)

# The shapes that a letter's consecutive bytes stand for.
_ONE_BYTE = [_ALL_SHAPES]
_TWO_BYTES = [_ENDING, _JOINING]
_FOUR_BYTES = [(_ISOLATED,), (_FINAL,), (_MEDIAL,), (_INITIAL,)]

# From each of these bytes on, runs of letters that take their bytes in the same way.
_LETTERS: dict[int, list[tuple[str, Sequence[tuple[int, ...]]]]] = {
    0x8D: [
        ("آ", _ONE_BYTE),
        ("ئ", [_JOINING]),
        ("ء", _ONE_BYTE),
        ("ا", [(_ISOLATED,), (_FINAL,)]),
        ("بپتثجچحخ", _TWO_BYTES),
        ("دذرزژ", _ONE_BYTE),
        ("سشصض", _TWO_BYTES),
        ("ط", _ONE_BYTE),
    ],
    0xE0: [
        ("ظ", _ONE_BYTE),
        ("عغ", _FOUR_BYTES),
        ("فقکگ", _TWO_BYTES),
        ("ل", [_ENDING]),
    ],
    0xF3: [
        ("ل", [_JOINING]),
        ("من", _TWO_BYTES),
        ("و", _ONE_BYTE),
        ("ه", [_ENDING, (_MEDIAL,), (_INITIAL,)]),
        ("ی", [(_FINAL,), (_ISOLATED,), _JOINING]),
    ],
}
_OTHERS = {
    **dict(enumerate("۰۱۲۳۴۵۶۷۸۹،ـ؟", 0x80)),
    **dict(enumerate(bytes(range(0xB0, 0xE0)).decode("cp437"), 0xB0)),
    0xFF: "\u00a0",
}
_LAM_ALEF = "\ufefb"
_LAM_ALEF_BYTE = 0xF2
_ALEF_THEN_LAM = b"\x91\xf3"
_NEVER_JOINS_ON = "آءادذرزژو"
_HALF_SPACE = "\u200c"
# A subfield code of MARC or CDS/ISIS, or a control character. Text is reordered between these.
_STRUCTURE = re.compile(r"(\x1f.|\^[0-9A-Za-z]|[\x00-\x1e])")
_PIECE = re.compile(r".{1,5000}", re.DOTALL)
"""Reordering takes more than linear time, and no line of a DOS screen was as long."""


def _letters() -> Iterator[tuple[int, str, tuple[int, ...]]]:
    """Yields each byte of a letter, with the letter and the shapes that the byte stands for."""
    for byte, runs in _LETTERS.items():
        for letters, shapes_by_byte in runs:
            for letter in letters:
                for shapes in shapes_by_byte:
                    yield byte, letter, shapes
                    byte += 1


_CHARACTERS_BY_BYTE = {
    **_OTHERS,
    _LAM_ALEF_BYTE: "ل",
    **{byte: letter for byte, letter, _ in _letters()},
}
CHARACTERS = "".join(_CHARACTERS_BY_BYTE.get(byte, chr(byte)) for byte in range(0x100))
"""The letter that each byte stands for, whatever its shape."""


@cache
def _bytes_by_form() -> Mapping[str, int]:
    """Returns the byte of each presentation form, and of each character that is no letter."""
    from arabic_reshaper.letters import LETTERS_ARABIC

    forms = {
        LETTERS_ARABIC[character][shape]: byte
        for byte, character, shapes in _letters()
        for shape in shapes
    }
    yeh = LETTERS_ARABIC["ی"]
    hamza_on_yeh = LETTERS_ARABIC["ئ"]
    forms |= {hamza_on_yeh[shape]: forms[yeh[shape]] for shape in _ENDING}
    others = {character: byte for byte, character in _OTHERS.items()}
    return {
        _LAM_ALEF: _LAM_ALEF_BYTE,
        **forms,
        **others,
        **{chr(byte): byte for byte in range(0x80)},
    }


@cache
def _decoding_tables() -> tuple[Mapping[int, str], re.Pattern[str], Mapping[int, str]]:
    """Returns the form of each byte, where a half-space belongs, and the letter of each form."""
    forms = {byte: form for form, byte in reversed(list(_bytes_by_form().items())) if form}
    ends = "".join(
        forms[byte]
        for byte, letter, shapes in _letters()
        if _INITIAL not in shapes and _MEDIAL not in shapes and letter not in _NEVER_JOINS_ON
    )
    joinable = "".join(forms[byte] for byte, letter, _ in _letters() if letter != "ء")
    letters = {ord(form): CHARACTERS[byte] for byte, form in forms.items()}
    half_space = re.compile(f"(?<=[{ends}])(?=[{joinable}{_LAM_ALEF}])")
    return forms, half_space, {**letters, ord(_LAM_ALEF): "لا"}


def _reorder(text: str) -> str:
    """Turns text from logical to visual order or back, each subfield by itself."""
    from bidi.algorithm import get_display

    def reorder_part(part: str) -> str:
        return "".join(get_display(piece, base_dir="R") for piece in _PIECE.findall(part))

    # Only a part that has presentation forms is Persian.
    parts = _STRUCTURE.split(text)
    return "".join(
        reorder_part(part) if max(part, default="") > "\ufb00" else part for part in parts
    )


def decode(data: bytes) -> str:
    """Returns the text in logical order, with a half-space after a letter that does not join."""
    forms, half_space, letters = _decoding_tables()
    logical = _reorder(data.decode("latin-1").translate(forms))
    return half_space.sub(_HALF_SPACE, logical).translate(letters)


def encode(text: str, substitute: Callable[[str], str]) -> bytes:
    """Returns the bytes in visual order. `substitute` replaces each character that has none."""
    plain = "".join(
        character if character in CHARACTERS or character == _HALF_SPACE else substitute(character)
        for character in text
    )
    shaped = _reshaper()(plain).replace(_HALF_SPACE, "")
    return bytes(map(_bytes_by_form().__getitem__, _reorder(shaped))).replace(
        _ALEF_THEN_LAM, bytes([_LAM_ALEF_BYTE])
    )


@cache
def _reshaper() -> Callable[[str], str]:
    from arabic_reshaper import ArabicReshaper

    reshape: Callable[[str], str] = ArabicReshaper({"support_ligatures": False}).reshape
    return reshape
