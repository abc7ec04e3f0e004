"""Sets and paints the lines and maps of a thesaurus, for the screen and the page alike."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPolygonF

from workstation.printing.thesaurus.lines import DisplayLine, DisplayStyle
from workstation.printing.thesaurus.maps import HEIGHT, WIDTH, ConceptMap, MapArrow, MapBox
from workstation.text.direction import embedded, is_rtl
from workstation.typesetting import fonts, lines
from workstation.typesetting.lines import elided_line, set_lines, set_lines_within

DisplayColours = Mapping[str, QColor]
"""text, muted, accent, warning, panel, tint and soft, as the window's theme names them."""

ON_PAPER: DisplayColours = {
    name: QColor(value)
    for name, value in {
        "text": "#000000",
        "muted": "#555555",
        "accent": "#0d7268",
        "warning": "#9a5b00",
        "panel": "#ffffff",
        "tint": "#f4faf8",
        "soft": "#dcefeb",
    }.items()
}
_HEAD = 8.0
_SPACES = {
    DisplayStyle.TITLE: 1.0,
    DisplayStyle.PARAGRAPH: 0.3,
    DisplayStyle.DESCRIPTOR: 0.35,
    DisplayStyle.REFERENCE: 0.35,
}


class InkedLine(NamedTuple):
    line: lines.TypesetLine
    ink: str
    row: int


class TypesetBlock(NamedTuple):
    pieces: list[InkedLine]
    rows: int
    space: float
    """Above it."""


class DisplayTypesetter:
    def __init__(
        self, size: int, *, rtl: bool, link_ink: str = "text", lead_width: float = 8.2
    ) -> None:
        """`lead_width` is that of the column of symbols, in type sizes."""
        self._rtl, self._size, self._link_ink = rtl, size, link_ink
        self._lead = lead_width * size
        self.leading = 1.72 * size
        self._regular, self._bold = fonts.unhinted(size), fonts.unhinted(size, fonts.BOLD)
        self._small, self._large = (
            fonts.unhinted(round(size * 0.86)),
            fonts.unhinted(round(size * 1.3), fonts.BOLD),
        )

    def _set(
        self,
        text: str,
        font: QFont,
        start: float,
        end: float,
        width: float,
        *,
        flush_end: bool = False,
    ) -> list[lines.TypesetLine]:
        """`start` and `end` are measured from the edge at which reading begins."""
        span = [(width - end if self._rtl else start, max(end - start, self._size))]
        text = embedded(text, default_rtl=self._rtl) if is_rtl(text) else text
        own_rtl = is_rtl(text, default=self._rtl)
        return set_lines(text, font, span, rtl=own_rtl, flush_right=self._rtl != flush_end)

    def block(self, line: DisplayLine, width: float) -> TypesetBlock:
        style, size, start, pieces = line.style, self._size, 0.0, []
        if style is DisplayStyle.ROTATED:
            start = 0.36 * width
            lead = self._set(line.lead, self._regular, 0, start - 0.7 * size, width, flush_end=True)
        elif style is DisplayStyle.STATEMENT:
            lead = self._set(line.lead, self._small, size, width, width)
            start = max(self._lead, lead[-1].line.naturalTextWidth() + 1.6 * size)
        else:
            lead = self._set(line.lead, self._regular, 0, width, width) if line.lead else []
            start = lead[-1].line.naturalTextWidth() + size / 2 if lead else 0
        own_ink = "text" if line.is_descriptor else "muted"
        pieces += [
            InkedLine(n, own_ink if style is DisplayStyle.ROTATED else "muted", i)
            for i, n in enumerate(lead)
        ]
        is_bold = style is DisplayStyle.DESCRIPTOR or (
            style is DisplayStyle.ROTATED and line.is_descriptor
        )
        font = (
            self._large if style is DisplayStyle.TITLE else self._bold if is_bold else self._regular
        )
        is_link = style is DisplayStyle.STATEMENT and line.concept
        ink = "accent" if style is DisplayStyle.TITLE else self._link_ink if is_link else own_ink
        text = self._set(line.text, font, start, width, width)
        first = max(len(lead) - 1, 0)
        indent = self._lead if style is DisplayStyle.STATEMENT else 0
        if start > max(width / 2, indent) and (len(text) > 1 or start > width - size):
            # A long lead leaves too little room beside it, so the text goes below.
            start, first = width / 2, len(lead)
            text = self._set(line.text, font, start, width, width)
        pieces += [InkedLine(each, ink, first + row) for row, each in enumerate(text)]
        if line.tail:
            pieces += self._tail(line.tail, pieces[-1], start, width)
        return TypesetBlock(pieces, 1 + max(piece.row for piece in pieces), self.space_above(line))

    def space_above(self, line: DisplayLine) -> float:
        return _SPACES.get(line.style, 0) * self.leading

    def _tail(self, text: str, last: InkedLine, start: float, width: float) -> list[InkedLine]:
        after = start + last.line.line.naturalTextWidth() + self._size
        beside = (
            self._set(text, self._small, after, width, width) if after < width - self._size else []
        )
        if len(beside) == 1:
            return [InkedLine(beside[0], "muted", last.row)]
        below = self._set(text, self._small, start + self._size, width, width)
        return [InkedLine(each, "muted", row) for row, each in enumerate(below, last.row + 1)]

    def paint(
        self, painter: QPainter, piece: InkedLine, x: float, top: float, inks: DisplayColours
    ) -> None:
        painter.setPen(inks[piece.ink])
        piece.line.draw_in_row(painter, x, top, self.leading)


def box_rect(box: MapBox) -> QRectF:
    return QRectF(box.x - WIDTH / 2, box.y - HEIGHT / 2, WIDTH, HEIGHT)


def paint_map(
    painter: QPainter, drawn: ConceptMap, inks: DisplayColours, *, rtl: bool, lit: int = 0
) -> None:
    """With `lit`, the arrows of that concept stand out from the rest."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for arrow in drawn.arrows:
        ink = QColor(inks["warning" if arrow.both_ways else "accent"])
        ink.setAlphaF(0.85 if not lit or lit in (arrow.start.id, arrow.end.id) else 0.18)
        _paint_arrow(painter, arrow, ink)
    for box in drawn.boxes:
        _paint_box(painter, box, inks, rtl=rtl, is_lit=box.id == lit)


def _paint_arrow(painter: QPainter, arrow: MapArrow, ink: QColor) -> None:
    start, end = (QPointF(*point) for point in arrow.points)
    pen = QPen(ink, 1.3)
    if arrow.both_ways:
        pen.setDashPattern([4, 3])
    painter.setPen(pen)
    painter.drawLine(QLineF(start, end))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(ink)
    for tail, tip in ((start, end), (end, start))[: 1 + arrow.both_ways]:
        angle = math.atan2(tail.y() - tip.y(), tail.x() - tip.x())
        barbs = [
            tip + QPointF(math.cos(angle + by), math.sin(angle + by)) * _HEAD
            for by in (-0.42, 0.42)
        ]
        painter.drawPolygon(QPolygonF([tip, *barbs]))


def _paint_box(
    painter: QPainter, box: MapBox, inks: DisplayColours, *, rtl: bool, is_lit: bool
) -> None:
    rect, room = box_rect(box), WIDTH - 12
    painter.setPen(QPen(inks["accent"], 2 if is_lit else 0.8))
    painter.setBrush(inks["accent" if box.is_focus else "soft" if is_lit else "tint"])
    painter.drawRoundedRect(rect, 11, 11)
    text = embedded(box.descriptor, default_rtl=rtl)
    for size in (13, 12, 11, 10, 9):
        font = fonts.unhinted(size, fonts.BOLD if box.is_focus else fonts.MEDIUM)
        lines = set_lines_within(3, text, font, (0, room), rtl=rtl)
        if len(lines) <= 1 + (size < 13) + (size < 11 and not box.references):
            break
    rows = [(line, 1.4 * size, "panel" if box.is_focus else "text") for line in lines]
    if box.references and len(rows) < 3:
        small = elided_line(box.references, fonts.unhinted(10), room, rtl=rtl)
        rows.append((small, 15, "soft" if box.is_focus else "muted"))
    top = rect.center().y() - sum(height for _, height, _ in rows) / 2
    for line, height, ink in rows:
        painter.setPen(inks[ink])
        line.draw_in_row(
            painter, rect.center().x() - line.line.naturalTextRect().center().x(), top, height
        )
        top += height
