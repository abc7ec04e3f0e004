"""Iran System, the code of Persian DOS: a byte for each shape of a letter, in visual order."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache

_ISOLATED, _INITIAL, _MEDIAL, _FINAL = range(4)
_SHAPES = {
    "*": (_ISOLATED, _INITIAL, _MEDIAL, _FINAL),
    "e": (_ISOLATED, _FINAL),
    "b": (_INITIAL, _MEDIAL),
    "s": (_ISOLATED,),
    "f": (_FINAL,),
    "m": (_MEDIAL,),
    "i": (_INITIAL,),
}
# From each of these bytes on, a letter and then one mark of `_SHAPES` for each byte that it takes.
_LETTERS = {
    0x8D: "آ* ئb ء* اsf بeb پeb تeb ثeb جeb چeb حeb خeb د* ذ* ر* ز* ژ* سeb شeb صeb ضeb ط*",
    0xE0: "ظ* عsfmi غsfmi فeb قeb کeb گeb لe",
    0xF3: "لb مeb نeb و* هemi یfsb",
}
_OTHERS = {
    **dict(enumerate("۰۱۲۳۴۵۶۷۸۹،ـ؟", 0x80)),
    **dict(enumerate(bytes(range(0xB0, 0xE0)).decode("cp437"), 0xB0)),
    0xFF: "\u00a0",
}
_LAM_ALEF, _LAM_ALEF_BYTE, _ALEF_THEN_LAM = "\ufefb", 0xF2, b"\x91\xf3"
_NEVER_JOINS_ON = "آءادذرزژو"
_HALF_SPACE = "\u200c"
_STRUCTURE = re.compile(r"(\x1f.|\^[0-9A-Za-z]|[\x00-\x1e])")
_PIECE = re.compile(r".{1,5000}", re.DOTALL)
"""Reordering takes more than linear time, and no line of a DOS screen was as long."""


def _letters() -> Iterator[tuple[int, str, tuple[int, ...]]]:
    for first, run in _LETTERS.items():
        marked = [(each[0], mark) for each in run.split() for mark in each[1:]]
        yield from ((byte, c, _SHAPES[mark]) for byte, (c, mark) in enumerate(marked, first))


CHARACTERS = "".join(
    {**_OTHERS, _LAM_ALEF_BYTE: "ل", **{byte: c for byte, c, _ in _letters()}}.get(byte, chr(byte))
    for byte in range(0x100)
)
"""The letter that each byte stands for, whatever its shape."""


@cache
def _bytes() -> Mapping[str, int]:
    """By presentation form."""
    from arabic_reshaper.letters import LETTERS_ARABIC

    forms = {LETTERS_ARABIC[c][shape]: byte for byte, c, shapes in _letters() for shape in shapes}
    yeh, hamza_on_yeh = LETTERS_ARABIC["ی"], LETTERS_ARABIC["ئ"]
    forms |= {hamza_on_yeh[shape]: forms[yeh[shape]] for shape in _SHAPES["e"]}
    others = {c: byte for byte, c in _OTHERS.items()}
    return {_LAM_ALEF: _LAM_ALEF_BYTE, **forms, **others, **{chr(b): b for b in range(0x80)}}


@cache
def _forms() -> tuple[Mapping[int, str], re.Pattern[str], Mapping[int, str]]:
    """A form for each byte, where a half-space belongs, and each form's letter."""
    forms = {byte: form for form, byte in reversed(list(_bytes().items())) if form}
    ends = "".join(
        forms[byte]
        for byte, letter, shapes in _letters()
        if _INITIAL not in shapes and _MEDIAL not in shapes and letter not in _NEVER_JOINS_ON
    )
    joinable = "".join(forms[byte] for byte, letter, _ in _letters() if letter != "ء")
    letters = {ord(form): CHARACTERS[byte] for byte, form in forms.items()}
    half_space = re.compile(f"(?<=[{ends}])(?=[{joinable}{_LAM_ALEF}])")
    return forms, half_space, {**letters, ord(_LAM_ALEF): "لا"}


def _reordered(text: str) -> str:
    """From logical to visual order or back, each subfield by itself."""
    from bidi.algorithm import get_display

    def turned(part: str) -> str:
        return "".join(get_display(each, base_dir="R") for each in _PIECE.findall(part))

    parts = _STRUCTURE.split(text)
    return "".join(turned(part) if max(part, default="") > "\ufb00" else part for part in parts)


def decode(data: bytes) -> str:
    forms, half_space, letters = _forms()
    logical = _reordered(data.decode("latin-1").translate(forms))
    return half_space.sub(_HALF_SPACE, logical).translate(letters)


def encode(text: str, substitute: Callable[[str], str]) -> bytes:
    plain = "".join(c if c in CHARACTERS or c == _HALF_SPACE else substitute(c) for c in text)
    shaped = _reshaper()(plain).replace(_HALF_SPACE, "")
    return bytes(map(_bytes().__getitem__, _reordered(shaped))).replace(
        _ALEF_THEN_LAM, bytes([_LAM_ALEF_BYTE])
    )


@cache
def _reshaper() -> Callable[[str], str]:
    from arabic_reshaper import ArabicReshaper

    reshape: Callable[[str], str] = ArabicReshaper({"support_ligatures": False}).reshape
    return reshape
