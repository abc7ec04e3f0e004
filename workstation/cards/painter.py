"""Sets a card in type and paints it. The preview, the PDF and the printer all use this."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from workstation.cards.card import Card, CardParagraph, CardStyle
from workstation.cards.corner import corner_lines
from workstation.cards.pagination import CardFace, Paginator
from workstation.catalogue.settings import Settings
from workstation.typesetting import fonts
from workstation.typesetting.lines import MM, TypesetLine, set_lines

WIDTH = 125 * MM
HEIGHT = 75 * MM
ROD_HOLE = QRectF(WIDTH / 2 - 3 * MM, HEIGHT - 9 * MM, 6 * MM, 6 * MM)
ROWS = 13

_MARGIN = 5 * MM
_FIRST_BASELINE = 7.6 * MM
_LEADING = 4.6 * MM
_FOOTER_BASELINE = HEIGHT - 5.5 * MM
_TYPE_SIZE = 31
_SMALLEST_CALL_NUMBER_SIZE = 22
_FOOTER_SIZE = 25
_INK = QColor("#000000")
_RED = QColor("#c4161c")
_BOLD_STYLES = (CardStyle.HEADING, CardStyle.SUBJECT, CardStyle.MAIN_ENTRY)


class StyledLine(NamedTuple):
    """A line that is set in type, with the style of its paragraph."""

    line: TypesetLine
    style: CardStyle


class CardPainter:
    """Breaks cards into faces and paints them, with the library's indentions and inks."""

    def __init__(self, settings: Settings) -> None:
        self._has_red_headings = settings.red_headings
        first = settings.first_indention * MM
        second = settings.second_indention * MM
        third = 2 * second - first
        # For each style, the indent of a paragraph's first line and of its later lines.
        self._indents = {
            CardStyle.HEADING: (second, third),
            CardStyle.SUBJECT: (second, third),
            CardStyle.MAIN_ENTRY: (first, third),
            CardStyle.HANGING: (first, second),
            CardStyle.PARAGRAPH: (second, first),
        }
        self._call_number_end = first - 2.5 * MM
        self._regular = fonts.unhinted(_TYPE_SIZE)
        self._bold = fonts.unhinted(_TYPE_SIZE, fonts.BOLD)
        self._small = fonts.unhinted(_FOOTER_SIZE)
        # The cards of a set share their paragraphs, and a keystroke changes only one of them.
        self._paginator = Paginator(lru_cache(maxsize=4096)(self._set_paragraph), ROWS)
        self._footer = lru_cache(maxsize=4)(self._set_footer)

    def faces(self, card: Card) -> list[CardFace[StyledLine]]:
        """Returns the pieces of card stock that a card takes."""
        return self._paginator.faces(card)

    def paint(self, painter: QPainter, face: CardFace[StyledLine]) -> None:
        """Paints at the origin, `WIDTH` by `HEIGHT` units large."""
        for baseline, (line, style) in self.lines_with_baselines(face):
            painter.setPen(_RED if self._has_red_headings and style is CardStyle.SUBJECT else _INK)
            line.draw(painter, 0, baseline)

    def lines_with_baselines(self, face: CardFace[StyledLine]) -> list[tuple[float, StyledLine]]:
        """Returns every line of a face with its baseline."""
        lines = [(_FIRST_BASELINE + row * _LEADING, line) for row, line in face.lines]
        if face.footer:
            lines.append((_FOOTER_BASELINE, self._footer(face.footer, face.card.rtl)))
        return lines

    def _set_paragraph(self, paragraph: CardParagraph, rtl: bool) -> list[StyledLine]:
        style = paragraph.style
        if style is CardStyle.CALL_NUMBER:
            return self._set_call_number(paragraph.text, rtl)
        font = self._bold if style in _BOLD_STYLES else self._regular
        spans = _spans(self._indents[style], WIDTH - _MARGIN, rtl=rtl)
        text, own_rtl, flush_right = paragraph.in_own_script(rtl)
        if flush_right != rtl:
            # The paragraph is indented from its own edge, and keeps clear of the call number.
            left = min(left for left, _ in spans)
            right = max(left + width for left, width in spans)
            spans = [(left if flush_right else right - width, width) for _, width in spans]
        lines = set_lines(text, font, spans, rtl=own_rtl, flush_right=flush_right)
        return [StyledLine(line, style) for line in lines]

    def _set_call_number(self, text: str, rtl: bool) -> list[StyledLine]:
        """Sets a line of the call number whole, in smaller type if need be, or else breaks it."""
        spans = _spans([_MARGIN], self._call_number_end, rtl=rtl)
        for size in range(_TYPE_SIZE, _SMALLEST_CALL_NUMBER_SIZE - 1, -1):
            lines = set_lines(text, fonts.unhinted(size, fonts.BOLD), spans, rtl=rtl)
            if len(lines) == 1:
                return [StyledLine(lines[0], CardStyle.CALL_NUMBER)]

        def set_piece(piece: str) -> list[TypesetLine]:
            return set_lines(piece, self._bold, spans, rtl=rtl)

        pieces = corner_lines(text, lambda piece: len(set_piece(piece)) == 1)
        return [
            StyledLine(line, CardStyle.CALL_NUMBER) for piece in pieces for line in set_piece(piece)
        ]

    def _set_footer(self, text: str, rtl: bool) -> StyledLine:
        start = ROD_HOLE.right() + 18 * MM
        spans = _spans([start], WIDTH - _MARGIN, rtl=rtl)
        return StyledLine(set_lines(text, self._small, spans, rtl=rtl)[0], CardStyle.PARAGRAPH)


def _spans(indents: Sequence[float], end: float, *, rtl: bool) -> list[tuple[float, float]]:
    """Returns the left edge and width of lines.

    `indents` and `end` are measured from the edge at which the reading of the card starts.
    """
    return [(WIDTH - end if rtl else start, end - start) for start in indents]
