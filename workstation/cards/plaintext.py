"""Cards as plain text, for printers and programs that take nothing else."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from workstation.base.atomic_write import replace_atomically
from workstation.base.progress import Progress, ignore_progress
from workstation.cards.card import Card, CardParagraph, CardStyle
from workstation.cards.corner import corner_lines
from workstation.cards.pagination import CardFace, Paginator
from workstation.text.direction import (
    END_ISOLATE,
    ISOLATES,
    LEFT_TO_RIGHT,
    RIGHT_TO_LEFT,
    strip_controls,
)

COLUMNS = 60
ROWS = 16
"""A card's 125 by 75 mm at twelve characters and six lines to the inch, above the rod hole."""

_LEFT_TO_RIGHT_MARK = "\u200e"
_RIGHT_TO_LEFT_MARK = "\u200f"
_LEFT_TO_RIGHT_EMBEDDING = "\u202a"
_RIGHT_TO_LEFT_EMBEDDING = "\u202b"
_END_OF_EMBEDDING = "\u202c"

_FIRST_INDENTION = 11
_SECOND_INDENTION = 14
# For each style, the column of a paragraph's first line and of its later lines.
_INDENTS = {
    CardStyle.CALL_NUMBER: (0, 0),
    CardStyle.HEADING: (_SECOND_INDENTION, _SECOND_INDENTION + 2),
    CardStyle.SUBJECT: (_SECOND_INDENTION, _SECOND_INDENTION + 2),
    CardStyle.MAIN_ENTRY: (_FIRST_INDENTION, _SECOND_INDENTION + 2),
    CardStyle.HANGING: (_FIRST_INDENTION, _SECOND_INDENTION),
    CardStyle.PARAGRAPH: (_SECOND_INDENTION, _FIRST_INDENTION),
}


class _IndentedLine(NamedTuple):
    """A line of text and the column at which it starts."""

    column: int
    text: str
    rtl: bool
    """The direction of the line's paragraph, which need not be the card's."""


def write_text(
    path: Path, cards: Sequence[Card], *, visual: bool = False, progress: Progress = ignore_progress
) -> int:
    """Writes the cards in UTF-8 and returns how many faces they took."""
    count = 0
    with replace_atomically(path) as scratch, scratch.open("w", encoding="utf-8") as stream:
        for done, card in enumerate(cards):
            progress(done, len(cards))
            for text in as_text(card, visual=visual):
                stream.write(text)
                count += 1
    return count


def as_text(card: Card, *, visual: bool = False) -> list[str]:
    """Returns each face as the same number of lines, so that continuous stock stays in step."""
    return [_face_text(face, visual) for face in _paginator(visual).faces(card)]


@cache
def _paginator(visual: bool) -> Paginator[_IndentedLine]:
    return Paginator(partial(_wrap, visual=visual), ROWS)


def _face_text(face: CardFace[_IndentedLine], visual: bool) -> str:
    rows: list[list[_IndentedLine]] = [[] for _ in range(ROWS)]
    for row, line in face.lines:
        rows[row].append(line)
    rows.append([_IndentedLine(COLUMNS - _width(face.footer), face.footer, face.card.rtl)])
    lines = [_row_text(sorted(pieces), face.card.rtl, visual).rstrip() for pieces in rows]
    return "\n".join([*lines, "_" * COLUMNS, ""])


def _row_text(pieces: list[_IndentedLine], rtl: bool, visual: bool, columns: int = COLUMNS) -> str:
    """Joins the pieces that share a row, each at its column."""
    cells: list[str] = []
    used = 0
    for column, text, is_rtl_line in pieces:
        shown = in_visual_order(text, rtl=is_rtl_line) if visual else strip_controls(text)
        cells += [" " * (column - used), shown.replace("\u00a0", " ")]
        used = max(column, used) + _width(shown)
    if visual and rtl:
        cells = [" " * (columns - used), *reversed(cells)]
    return "".join(cells)


def in_visual_order(line: str, *, rtl: bool) -> str:
    """Returns a line for a printer that cannot shape text: joined, and from left to right."""
    from arabic_reshaper import reshape
    from bidi.algorithm import get_display

    # python-bidi mirrors brackets only in its older algorithm, which knows no isolates. An
    # embedding between two marks of the surrounding direction does the same work.
    marks = [_RIGHT_TO_LEFT_MARK if rtl else _LEFT_TO_RIGHT_MARK]
    text = ""
    for character in reshape(line):
        if character == RIGHT_TO_LEFT:
            text += marks[-1] + _RIGHT_TO_LEFT_EMBEDDING
            marks.append(_RIGHT_TO_LEFT_MARK)
        elif character == LEFT_TO_RIGHT:
            text += marks[-1] + _LEFT_TO_RIGHT_EMBEDDING
            marks.append(_LEFT_TO_RIGHT_MARK)
        elif character == END_ISOLATE and len(marks) > 1:
            marks.pop()
            text += _END_OF_EMBEDDING + marks[-1]
        elif character != END_ISOLATE:
            text += character
    shown = get_display(text, base_dir="R" if rtl else "L")
    return "".join(character for character in str(shown) if unicodedata.category(character) != "Cf")


def _width(text: str) -> int:
    """Counts the columns that a text takes. Combining marks and controls take none."""
    return sum(unicodedata.category(character) not in ("Mn", "Cf") for character in text)


@lru_cache(maxsize=256)
def _wrap(paragraph: CardParagraph, rtl: bool, *, visual: bool) -> Sequence[_IndentedLine]:
    """Breaks a paragraph into lines. They are cached, since the cards of a set share paragraphs."""
    column, later_column = _INDENTS[paragraph.style]
    end = _FIRST_INDENTION - 1 if paragraph.style is CardStyle.CALL_NUMBER else COLUMNS
    text, own_rtl, flush_right = paragraph.in_own_script(rtl)
    if paragraph.style is CardStyle.CALL_NUMBER:
        texts = corner_lines(text, lambda piece: _width(piece) <= end)
    else:
        texts = _break_lines(text, end - column, end - later_column)
    lines = []
    for line in texts:
        start = column
        if visual and flush_right != rtl:
            # The line is indented from the far edge, where its own script starts.
            start = end - (column - _FIRST_INDENTION) - _width(in_visual_order(line, rtl=own_rtl))
        lines.append(_IndentedLine(start, line, own_rtl))
        column = later_column
    return lines


def as_plain_lines(text: str, columns: int, *, rtl: bool, visual: bool) -> list[str]:
    """Breaks a paragraph into lines for a printer of so many columns."""
    lines = _break_lines(text, columns, columns)
    return [
        _row_text([_IndentedLine(0, line, rtl)], rtl, visual, columns).rstrip() for line in lines
    ]


def _break_lines(paragraph: str, first_width: int, later_width: int) -> list[str]:
    lines: list[str] = []
    text = ""
    used = 0
    for word in _words(paragraph, min(first_width, later_width)):
        if used and used + _width(word.rstrip()) > (later_width if lines else first_width):
            lines.append(text.rstrip())
            text = _open_isolates(text)
            used = 0
        text += word
        used += _width(word)
    return [*lines, text]


def _words(text: str, longest: int) -> Iterator[str]:
    """Yields each word with the spaces after it. One that is wider than a line comes in pieces."""
    for word in re.findall("[^ ]+ *", text):
        if _width(word.rstrip()) <= longest:
            yield word
        else:
            yield from (word[start : start + longest] for start in range(0, len(word), longest))


def _open_isolates(text: str) -> str:
    """Returns the isolates that a line leaves open, which the next one must open again."""
    opened = ""
    for character in text:
        if character in ISOLATES:
            opened = opened[:-1] if character == END_ISOLATE else opened + character
    return opened
