"""Finds the direction of text, and adds the isolates (UAX #9) that keep mixed text readable.

Isolates are for display only. They are added on the way to the screen or the page.
"""

import re
import unicodedata

LEFT_TO_RIGHT = "\u2066"
RIGHT_TO_LEFT = "\u2067"
END_ISOLATE = "\u2069"
ISOLATES = LEFT_TO_RIGHT + RIGHT_TO_LEFT + END_ISOLATE

_ARABIC = "\u0620-\u063f\u0641-\u064a\u066e-\u06d3\u0750-\u077f\ufb50-\ufdff\ufe70-\ufefc"
_LATIN = "A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f\u02b9-\u02bf\u1e00-\u1eff"
_ARABIC_LETTER = re.compile(f"[{_ARABIC}]")
_ARABIC_WORD = re.compile(f"[{_ARABIC}][{_ARABIC}\u200c\u200dـ]*")
_LATIN_LETTER = re.compile(f"[{_LATIN}]")
_CONTROLS = re.compile("[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")
_NO_ISOLATES = dict.fromkeys(map(ord, ISOLATES))

_LATIN_WORD = f"[{_LATIN}][{_LATIN}0-9\u0300-\u036f\ufe20-\ufe23]*[+#]*"
_WORD_OR_NUMBER = f"(?:{_LATIN_WORD}|[0-9]+)"
_GAP = "[ .,:;/&'’@_=?!%~-]"
_BRACKETED = rf"[ ]? \( {_WORD_OR_NUMBER} (?: {_GAP}+ {_WORD_OR_NUMBER} )* \.? \)"
# A run of digits is tried from its first digit only. Trying each would take the run's square.
_RUNS = re.compile(
    rf"""
    {LEFT_TO_RIGHT} [^{ISOLATES}]* {END_ISOLATE}    # a run that is isolated already
    | (?P<latin>                            # 3D Studio (version 2)
        (?: (?<![0-9]) [0-9]+ )? {_LATIN_WORD}
        (?: {_GAP}+ {_WORD_OR_NUMBER} | {_BRACKETED} )*
    )
    | (?P<grouped>                          # 964-445-123-X
        (?<!\d) \d+ (?:-\d+){{2,}} (?:-[Xx])?
    )
    """,
    re.VERBOSE,
)


def has_arabic(text: str) -> bool:
    """Returns whether the text has a letter of the Arabic script, as Persian text does."""
    return _ARABIC_LETTER.search(text) is not None


def is_rtl(text: str, *, default: bool = False) -> bool:
    """Returns whether text runs from right to left. `default` decides if it has no letters.

    Any Persian word makes a title Persian, even one that opens with `C++`.
    """
    return has_arabic(text) or (default and not _LATIN_LETTER.search(text))


def script_of(text: str) -> str:
    """Returns the Unicode name of the text's script, or nothing if it has no letters."""
    if _ARABIC_LETTER.search(text):
        return "ARABIC"
    for character in text:
        if character.isalpha() and unicodedata.category(character) != "Lm":
            return unicodedata.name(character, "").partition(" ")[0]
    return ""


def strip_controls(text: str) -> str:
    """Removes all direction marks, embeddings and isolates."""
    return _CONTROLS.sub("", text)


def strip_isolates(text: str) -> str:
    return text.translate(_NO_ISOLATES)


def isolate_runs(text: str) -> str:
    """Protects the Latin runs and hyphenated numbers that stand in right-to-left text."""
    return _RUNS.sub(
        lambda run: f"{LEFT_TO_RIGHT}{run[0]}{END_ISOLATE}" if run.lastgroup else run[0], text
    )


def isolate_if_mixed(text: str) -> str:
    """Returns text for a widget that takes its direction from the first letter outside isolates."""
    return isolate_runs(text) if has_arabic(text) else text


def isolate_text(text: str, *, default_rtl: bool = False) -> str:
    """Returns text that keeps its own direction whatever surrounds it."""
    if not text:
        return text
    if is_rtl(text, default=default_rtl):
        return f"{RIGHT_TO_LEFT}{isolate_runs(text)}{END_ISOLATE}"
    return f"{LEFT_TO_RIGHT}{text}{END_ISOLATE}"


def isolate_code(text: str) -> str:
    """Isolates a call number or ISBN so that its pieces, even Persian ones, run left to right."""
    pieces = _ARABIC_WORD.sub(lambda word: f"{RIGHT_TO_LEFT}{word[0]}{END_ISOLATE}", text)
    return f"{LEFT_TO_RIGHT}{pieces}{END_ISOLATE}" if text else text
