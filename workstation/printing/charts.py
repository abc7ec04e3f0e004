"""Paints a chart of columns, on screen or on a page."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from workstation.i18n import format_number, is_persian
from workstation.typesetting.lines import set_lines_within

_LABEL_LINES, _BAR_SHARE, _WIDEST_BAR = 3, 0.62, 5.5


class ChartColours(NamedTuple):
    bar: QColor
    text: QColor
    axis: QColor


PRINTED = ChartColours(QColor("#0d7268"), QColor("#000000"), QColor("#808080"))


def paint_chart(
    painter: QPainter, box: QRectF, bars: Sequence[tuple[str, int]], font: QFont, inks: ChartColours
) -> None:
    """Each column has its figure above it, so the chart needs no scale."""
    leading, slot = 1.5 * font.pixelSize(), box.width() / len(bars)
    floor = box.bottom() - (_LABEL_LINES + 0.3) * leading
    unit = (floor - box.top() - leading) / max(1, *(count for _, count in bars))
    width = min(slot * _BAR_SHARE, _WIDEST_BAR * font.pixelSize())

    def centred(text: str, middle: float, top: float) -> None:
        lines = set_lines_within(
            _LABEL_LINES, text, font, (0, slot - 4), rtl=is_persian(), flush_right=False
        )
        for place, line in enumerate(lines):
            left = middle - line.line.naturalTextRect().center().x()
            line.draw_in_row(painter, left, top + place * leading, leading)

    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for place, (name, count) in enumerate(bars):
        along = (place + 0.5) * slot
        middle = box.right() - along if is_persian() else box.left() + along
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(inks.bar)
        painter.drawRect(QRectF(middle - width / 2, floor - count * unit, width, count * unit))
        painter.setPen(inks.text)
        centred(format_number(count), middle, floor - count * unit - leading)
        centred(name, middle, floor + 0.3 * leading)
    painter.setPen(QPen(inks.axis, font.pixelSize() / 14))
    painter.drawLine(QLineF(box.left(), floor, box.right(), floor))
    painter.restore()
