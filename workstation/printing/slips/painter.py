"""Paints a slip as wide as a receipt roll and as long as it needs."""

from PySide6.QtCore import QLineF
from PySide6.QtGui import QColor, QPagedPaintDevice, QPageLayout, QPainter, QPen

from workstation.i18n import is_persian
from workstation.printing.slips.content import Slip, SlipStyle
from workstation.typesetting import fonts
from workstation.typesetting.lines import MM, TypesetLine, set_lines
from workstation.typesetting.page_device import next_page, page_of, painting

WIDTH, _MARGIN = 80 * MM, 6 * MM
_TYPE = {
    SlipStyle.LARGE: (56, fonts.BOLD),
    SlipStyle.STRONG: (33, fonts.BOLD),
    SlipStyle.PLAIN: (31, 400),
    SlipStyle.RULE: (24, 400),
}
_LEADING = 1.7


class SlipPainter:
    def __init__(self, slip: Slip) -> None:
        span = [(_MARGIN, WIDTH - 2 * _MARGIN)]
        self._rows: list[tuple[TypesetLine | None, float]] = [
            (None if style is SlipStyle.RULE else line, _LEADING * _TYPE[style][0])
            for text, style in slip
            for line in set_lines(text, fonts.unhinted(*_TYPE[style]), span, rtl=is_persian())
        ]
        self.height = max(2 * _MARGIN + sum(height for _, height in self._rows), WIDTH)

    @property
    def page(self) -> QPageLayout:
        return page_of(WIDTH / MM, self.height / MM)

    def paint(self, painter: QPainter, device: QPagedPaintDevice | None = None) -> None:
        """A device whose paper is too short gets more pages."""
        bottom = device.heightMM() * MM - _MARGIN / 2 if device else self.height
        y = float(_MARGIN)
        painter.setPen(QPen(QColor("#000000"), 0.15 * MM))
        for line, height in self._rows:
            if device and y + height > bottom:
                next_page(device)
                y = _MARGIN
            if line:
                line.draw_in_row(painter, 0, y, height)
            else:
                painter.drawLine(QLineF(_MARGIN, y + height / 2, WIDTH - _MARGIN, y + height / 2))
            y += height

    def print(self, device: QPagedPaintDevice) -> None:
        with painting(device) as painter:
            self.paint(painter, device)
