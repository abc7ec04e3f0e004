"""Paints a slip as wide as a receipt roll and as long as it needs."""

from PySide6.QtCore import QLineF
from PySide6.QtGui import QColor, QPagedPaintDevice, QPageLayout, QPainter, QPen

from workstation.i18n import is_persian
from workstation.printing.slips.content import Slip, SlipStyle
from workstation.typesetting import fonts
from workstation.typesetting.lines import MM, TypesetLine, set_lines
from workstation.typesetting.page_device import next_page, open_painter, page_of

WIDTH = 80 * MM
_MARGIN = 6 * MM
_SIZE_AND_WEIGHT = {
    SlipStyle.LARGE: (56, fonts.BOLD),
    SlipStyle.STRONG: (33, fonts.BOLD),
    SlipStyle.PLAIN: (31, fonts.REGULAR),
    SlipStyle.RULE: (24, fonts.REGULAR),
}
_LEADING = 1.7


class SlipPainter:
    """Sets a slip in type once, for the preview and the printer."""

    def __init__(self, slip: Slip) -> None:
        span = [(_MARGIN, WIDTH - 2 * _MARGIN)]
        # Each row's line and height. A rule has no line.
        self._rows: list[tuple[TypesetLine | None, float]] = []
        for text, style in slip:
            size, weight = _SIZE_AND_WEIGHT[style]
            for line in set_lines(text, fonts.unhinted(size, weight), span, rtl=is_persian()):
                self._rows.append((None if style is SlipStyle.RULE else line, _LEADING * size))
        self.height = max(2 * _MARGIN + sum(height for _, height in self._rows), WIDTH)

    @property
    def page(self) -> QPageLayout:
        return page_of(WIDTH / MM, self.height / MM)

    def paint(self, painter: QPainter, device: QPagedPaintDevice | None = None) -> None:
        """Paints the slip. A device whose paper is too short gets more pages."""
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
        with open_painter(device) as painter:
            self.paint(painter, device)
