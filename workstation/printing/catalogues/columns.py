"""Flows set lines down the two columns of A4 pages, under running heads."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPagedPaintDevice, QPainter, QPen

from workstation.text.digits import numeral
from workstation.typesetting import fonts
from workstation.typesetting.lines import MM, TypesetLine, draw_elided
from workstation.typesetting.page_device import next_page

WIDTH, HEIGHT, MARGIN, GUTTER = 210 * MM, 297 * MM, 16 * MM, 9 * MM
COLUMN = (WIDTH - 2 * MARGIN - GUTTER) / 2
LEADING = 4.7 * MM
BLACK, GREY = QColor("#000000"), QColor("#555555")
_TOP, _BOTTOM = 24 * MM, HEIGHT - 20 * MM
_KEPT_TOGETHER = 12

Row = Sequence[tuple[TypesetLine, QColor]]


class ColumnFlow:
    def __init__(self, device: QPagedPaintDevice, painter: QPainter, *, rtl: bool) -> None:
        self._device, self._painter, self._rtl = device, painter, rtl
        self._page, self._column = 0, 0
        self._top = self._y = float(_TOP)
        self._part = self._first = self._last = ""

    def begin_part(self, title: str, subtitle: str = "") -> None:
        """On a new page, under a title across both columns."""
        self._turn_page()
        self._part = title
        for text, size, height in ((title, 64, 13 * MM), (subtitle, 30, 7 * MM * bool(subtitle))):
            box = QRectF(MARGIN, self._y, WIDTH - 2 * MARGIN, height)
            self._write(box, text, size, fonts.BOLD if text is title else 400, at_start=True)
            self._y += height
        self._top = self._y = self._y + LEADING

    def is_full(self, rows: int, space: float = 0) -> bool:
        """Whether these rows would have to start the next column. A long block is split."""
        return self._y + space + min(rows, _KEPT_TOGETHER) * LEADING > _BOTTOM

    def next_column(self) -> None:
        if self._column:
            self._turn_page()
        else:
            self._column, self._y = 1, self._top

    def add(self, rows: Sequence[Row], under: str, space: float = 0) -> None:
        """`under` is what the running head should say of these rows."""
        if self.is_full(len(rows), space):
            self.next_column()
        self._y += space * (self._y > self._top)
        for row in rows:
            if self.is_full(1):
                self.next_column()
            self._first, self._last = self._first or under, under
            left = MARGIN + (COLUMN + GUTTER) * (self._column != self._rtl)
            for line, ink in row:
                self._painter.setPen(ink)
                line.draw_in_row(self._painter, left, self._y, LEADING)
            self._y += LEADING

    def _turn_page(self) -> None:
        if self._page:
            self.finish_page()
            next_page(self._device)
        self._page, self._column, self._first, self._last = self._page + 1, 0, "", ""
        self._top = self._y = _TOP

    def finish_page(self) -> None:
        """The head names the first and last heading of the page, as a dictionary's does."""
        for text, at_start in ((self._first, True), (self._last, False)):
            left = MARGIN + (COLUMN + GUTTER) * (at_start == self._rtl)
            self._write(
                QRectF(left, _TOP - 10 * MM, COLUMN, 6 * MM), text, 27, fonts.BOLD, at_start
            )
        foot = QRectF(MARGIN, _BOTTOM + 4 * MM, WIDTH - 2 * MARGIN, 6 * MM)
        self._write(foot, self._part, 25, 400, at_start=True)
        self._write(foot, numeral(self._page, persian=self._rtl), 30, fonts.BOLD, at_start=False)
        self._painter.setPen(QPen(BLACK, 0.15 * MM))
        self._painter.drawLine(QLineF(MARGIN, _TOP - 3 * MM, WIDTH - MARGIN, _TOP - 3 * MM))

    def _write(self, box: QRectF, text: str, size: int, weight: int, at_start: bool) -> None:
        self._painter.setPen(BLACK)
        font = fonts.unhinted(size, weight)
        draw_elided(
            self._painter, box, text, font, rtl=self._rtl, flush_right=self._rtl == at_start
        )
