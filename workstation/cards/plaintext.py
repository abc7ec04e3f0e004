"""Cards as plain text, for printers and programs that take nothing else."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from workstation.base.atomic_write import replacing
from workstation.base.progress import Progress, unwatched
from workstation.cards.content import Card, CardParagraph, CardStyle
from workstation.cards.pagination import CardFace, paginate
from workstation.text.direction import END, ISOLATES, LEFT_TO_RIGHT, RIGHT_TO_LEFT, strip_controls

COLUMNS, ROWS = 60, 16
"""A card's 125 by 75 mm at twelve characters and six lines to the inch, above the rod hole."""

_FIRST, _SECOND = 11, 14
_INDENTS = {
    CardStyle.CALL_NUMBER: (0, 0),
    CardStyle.HEADING: (_SECOND, _SECOND + 2),
    CardStyle.SUBJECT: (_SECOND, _SECOND + 2),
    CardStyle.MAIN_ENTRY: (_FIRST, _SECOND + 2),
    CardStyle.HANGING: (_FIRST, _SECOND),
    CardStyle.PARAGRAPH: (_SECOND, _FIRST),
}


class _IndentedLine(NamedTuple):
    column: int
    text: str


def write_text(
    path: Path, cards: Sequence[Card], *, visual: bool = False, progress: Progress = unwatched
) -> int:
    """Writes the cards in UTF-8 and returns how many faces they took."""
    count = 0
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8") as stream:
        for done, card in enumerate(cards):
            progress(done, len(cards))
            for text in as_text(card, visual=visual):
                stream.write(text)
                count += 1
    return count


def as_text(card: Card, *, visual: bool = False) -> list[str]:
    """Each face, always the same number of lines, so that continuous stock stays in step."""
    return [_face(face, visual) for face in paginate(card, _wrap, ROWS)]


def _face(face: CardFace[_IndentedLine], visual: bool) -> str:
    rows: list[list[_IndentedLine]] = [[] for _ in range(ROWS)]
    for row, line in face.lines:
        rows[row].append(line)
    rows.append([_IndentedLine(COLUMNS - _width(face.footer), face.footer)])
    lines = [_row(sorted(pieces), face.card.rtl, visual).rstrip() for pieces in rows]
    return "\n".join([*lines, "_" * COLUMNS, ""])


def _row(pieces: list[_IndentedLine], rtl: bool, visual: bool, columns: int = COLUMNS) -> str:
    cells: list[str] = []
    used = 0
    for column, text in pieces:
        shown = in_visual_order(text, rtl=rtl) if visual else strip_controls(text)
        cells += [" " * (column - used), shown.replace("\u00a0", " ")]
        used = max(column, used) + _width(shown)
    if visual and rtl:
        cells = [" " * (columns - used), *reversed(cells)]
    return "".join(cells)


def in_visual_order(line: str, *, rtl: bool) -> str:
    """One line as a printer that cannot shape text must get it: joined, and from left to right."""
    from arabic_reshaper import reshape
    from bidi.algorithm import get_display

    # python-bidi mirrors brackets only in its older algorithm, which knows no isolates. An
    # embedding between two marks of the surrounding direction does the same work.
    marks = ["\u200f" if rtl else "\u200e"]
    text = ""
    for character in reshape(line):
        if character in (LEFT_TO_RIGHT, RIGHT_TO_LEFT):
            inward = character == RIGHT_TO_LEFT
            text += marks[-1] + ("\u202b" if inward else "\u202a")
            marks.append("\u200f" if inward else "\u200e")
        elif character == END and len(marks) > 1:
            marks.pop()
            text += "\u202c" + marks[-1]
        elif character != END:
            text += character
    shown = get_display(text, base_dir="R" if rtl else "L")
    return "".join(c for c in str(shown) if unicodedata.category(c) != "Cf")


def _width(text: str) -> int:
    return sum(unicodedata.category(character) not in ("Mn", "Cf") for character in text)


@lru_cache(maxsize=256)
def _wrap(paragraph: CardParagraph, rtl: bool) -> Sequence[_IndentedLine]:
    """The lines of a paragraph. They are remembered, since the cards of a set share paragraphs."""
    column, later = _INDENTS[paragraph.style]
    end = _FIRST - 1 if paragraph.style is CardStyle.CALL_NUMBER else COLUMNS
    first, *rest = _lines(paragraph.text, end - column, end - later)
    return [_IndentedLine(column, first), *(_IndentedLine(later, text) for text in rest)]


def as_plain_lines(text: str, columns: int, *, rtl: bool, visual: bool) -> list[str]:
    """A paragraph for a printer of so many columns."""
    lines = _lines(text, columns, columns)
    return [_row([_IndentedLine(0, line)], rtl, visual, columns).rstrip() for line in lines]


def _lines(paragraph: str, first_width: int, later_width: int) -> list[str]:
    lines: list[str] = []
    text, used = "", 0
    for word in _words(paragraph, min(first_width, later_width)):
        if used and used + _width(word.rstrip()) > (later_width if lines else first_width):
            lines.append(text.rstrip())
            text, used = _still_open(text), 0
        text += word
        used += _width(word)
    return [*lines, text]


def _words(text: str, longest: int) -> Iterator[str]:
    """Each word with the spaces after it. One that is wider than a line comes in pieces."""
    for word in re.findall("[^ ]+ *", text):
        if _width(word.rstrip()) <= longest:
            yield word
        else:
            yield from (word[at : at + longest] for at in range(0, len(word), longest))


def _still_open(text: str) -> str:
    """The isolates that a line leaves open, which the next one must open again."""
    opened = ""
    for character in text:
        if character in ISOLATES:
            opened = opened[:-1] if character == END else opened + character
    return opened
