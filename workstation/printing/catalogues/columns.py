"""Flows set lines down the two columns of A4 pages, under running heads."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPagedPaintDevice, QPainter, QPen

from workstation.text.digits import numeral
from workstation.typesetting import fonts
from workstation.typesetting.lines import MM, TypesetLine, draw_elided
from workstation.typesetting.page_device import next_page

WIDTH = 210 * MM
HEIGHT = 297 * MM
MARGIN = 16 * MM
GUTTER = 9 * MM
COLUMN_WIDTH = (WIDTH - 2 * MARGIN - GUTTER) / 2
LEADING = 4.7 * MM
BLACK = QColor("#000000")
GREY = QColor("#555555")
_TOP = 24 * MM
_BOTTOM = HEIGHT - 20 * MM
_KEPT_TOGETHER = 12
"""A block with more rows than this may be split between columns."""

Row = Sequence[tuple[TypesetLine, QColor]]


class ColumnFlow:
    """Keeps track of the page, column and height that the next row goes to."""

    def __init__(self, device: QPagedPaintDevice, painter: QPainter, *, rtl: bool) -> None:
        self._device = device
        self._painter = painter
        self._rtl = rtl
        self._page = 0
        self._column = 0
        self._top = self._y = float(_TOP)
        self._part_title = ""
        self._first_heading = ""
        self._last_heading = ""

    def begin_part(self, title: str, subtitle: str = "") -> None:
        """Starts a new page, under a title across both columns."""
        self._turn_page()
        self._part_title = title
        self._write_across(title, 64, fonts.BOLD, 13 * MM)
        if subtitle:
            self._write_across(subtitle, 30, fonts.REGULAR, 7 * MM)
        self._y += LEADING
        self._top = self._y

    def _write_across(self, text: str, size: int, weight: int, height: float) -> None:
        box = QRectF(MARGIN, self._y, WIDTH - 2 * MARGIN, height)
        self._write(box, text, size, weight, at_start=True)
        self._y += height

    def _left_of(self, column: int) -> float:
        """Returns the left edge of column 0 or 1, counted in the order of reading."""
        from_left = 1 - column if self._rtl else column
        return MARGIN + from_left * (COLUMN_WIDTH + GUTTER)

    def is_full(self, rows: int, space: float = 0) -> bool:
        """Whether these rows would have to start the next column. A long block is split."""
        return self._y + space + min(rows, _KEPT_TOGETHER) * LEADING > _BOTTOM

    def next_column(self) -> None:
        if self._column:
            self._turn_page()
        else:
            self._column = 1
            self._y = self._top

    def add(self, rows: Sequence[Row], under: str, space: float = 0) -> None:
        """Paints rows, with `space` above them. `under` is their heading, for the running head."""
        if self.is_full(len(rows), space):
            self.next_column()
        if self._y > self._top:
            self._y += space
        for row in rows:
            if self.is_full(1):
                self.next_column()
            self._first_heading = self._first_heading or under
            self._last_heading = under
            left = self._left_of(self._column)
            for line, ink in row:
                self._painter.setPen(ink)
                line.draw_in_row(self._painter, left, self._y, LEADING)
            self._y += LEADING

    def _turn_page(self) -> None:
        if self._page:
            self.finish_page()
            next_page(self._device)
        self._page = self._page + 1
        self._column = 0
        self._first_heading = ""
        self._last_heading = ""
        self._top = self._y = _TOP

    def finish_page(self) -> None:
        """Paints the foot, and a head that names the page's first and last heading."""
        for column, heading in enumerate([self._first_heading, self._last_heading]):
            box = QRectF(self._left_of(column), _TOP - 10 * MM, COLUMN_WIDTH, 6 * MM)
            self._write(box, heading, 27, fonts.BOLD, at_start=column == 0)
        foot = QRectF(MARGIN, _BOTTOM + 4 * MM, WIDTH - 2 * MARGIN, 6 * MM)
        self._write(foot, self._part_title, 25, fonts.REGULAR, at_start=True)
        self._write(foot, numeral(self._page, persian=self._rtl), 30, fonts.BOLD, at_start=False)
        self._painter.setPen(QPen(BLACK, 0.15 * MM))
        self._painter.drawLine(QLineF(MARGIN, _TOP - 3 * MM, WIDTH - MARGIN, _TOP - 3 * MM))

    def _write(self, box: QRectF, text: str, size: int, weight: int, at_start: bool) -> None:
        self._painter.setPen(BLACK)
        font = fonts.unhinted(size, weight)
        draw_elided(
            self._painter, box, text, font, rtl=self._rtl, flush_right=self._rtl == at_start
        )
