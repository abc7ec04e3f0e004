"""Sets a card in type and paints it. The preview, the PDF and the printer all use this."""

from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFont, QPainter

from workstation.cards import fonts
from workstation.cards.content import Card, Paragraph, Style
from workstation.cards.pagination import Face, paginate
from workstation.cards.typesetting import MM, Line, set_lines
from workstation.catalogue.settings import Settings

WIDTH, HEIGHT = 125 * MM, 75 * MM
ROD_HOLE = QRectF(WIDTH / 2 - 3 * MM, HEIGHT - 9 * MM, 6 * MM, 6 * MM)
ROWS = 13

_MARGIN = 5 * MM
_FIRST_BASELINE, _LEADING = 7.6 * MM, 4.6 * MM
_FOOTER_BASELINE = HEIGHT - 5.5 * MM
_TYPE_SIZE, _FOOTER_SIZE = 31, 25
_INK, _RED = QColor("#000000"), QColor("#c4161c")
_BOLD = (Style.CALL_NUMBER, Style.HEADING, Style.SUBJECT, Style.MAIN_ENTRY)


class SetLine(NamedTuple):
    line: Line
    style: Style


class CardPainter:
    def __init__(self, settings: Settings) -> None:
        self._red = settings.red_headings
        first, second = settings.first_indention * MM, settings.second_indention * MM
        third = 2 * second - first
        self._indents = {
            Style.CALL_NUMBER: (_MARGIN, _MARGIN),
            Style.HEADING: (second, third),
            Style.SUBJECT: (second, third),
            Style.MAIN_ENTRY: (first, third),
            Style.HANGING: (first, second),
            Style.PARAGRAPH: (second, first),
        }
        self._corner_end = first - 1.5 * MM
        self._regular = fonts.unhinted(_TYPE_SIZE)
        self._bold = fonts.unhinted(_TYPE_SIZE, fonts.BOLD)
        self._small = fonts.unhinted(_FOOTER_SIZE)
        # The cards of a set share their paragraphs, and a keystroke changes only one of them.
        self._wrap = lru_cache(maxsize=4096)(self._set)
        self._footer = lru_cache(maxsize=4)(self._set_footer)

    def faces(self, card: Card) -> list[Face[SetLine]]:
        return paginate(card, self._wrap, ROWS)

    def paint(self, painter: QPainter, face: Face[SetLine]) -> None:
        """Paints at the origin, `WIDTH` by `HEIGHT` units large."""
        for baseline, (line, style) in self.placed(face):
            painter.setPen(_RED if self._red and style is Style.SUBJECT else _INK)
            line.draw(painter, 0, baseline)

    def placed(self, face: Face[SetLine]) -> list[tuple[float, SetLine]]:
        """Every line of a face with its baseline."""
        lines = [(_FIRST_BASELINE + row * _LEADING, line) for row, line in face.lines]
        if face.footer:
            lines.append((_FOOTER_BASELINE, self._footer(face.footer, face.card.rtl)))
        return lines

    def _set(self, paragraph: Paragraph, rtl: bool) -> list[SetLine]:
        style = paragraph.style
        end = self._corner_end if style is Style.CALL_NUMBER else WIDTH - _MARGIN
        font = self._bold if style in _BOLD else self._regular
        return _lines(paragraph, font, rtl, self._indents[style], end)

    def _set_footer(self, text: str, rtl: bool) -> SetLine:
        start = ROD_HOLE.right() + 18 * MM
        return _lines(Paragraph(text), self._small, rtl, (start, start), WIDTH - _MARGIN)[0]


def _lines(
    paragraph: Paragraph, font: QFont, rtl: bool, indents: tuple[float, float], end: float
) -> list[SetLine]:
    """Indents and `end` are measured from the edge at which reading starts."""
    spans = [(WIDTH - end if rtl else start, end - start) for start in indents]
    lines = set_lines(paragraph.text, font, spans, rtl=rtl)
    return [SetLine(line, paragraph.style) for line in lines]
