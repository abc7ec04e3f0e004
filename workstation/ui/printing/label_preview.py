"""A sheet of labels as it will print. A click picks the first free place."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QTransform
from PySide6.QtWidgets import QWidget

from workstation.printing.labels.content import LabelContent
from workstation.printing.labels.sheets import LabelRun
from workstation.printing.labels.stock import LabelStock
from workstation.typesetting.lines import MM


class LabelPreview(QWidget):
    """Shows the first sheet, and emits `picked` with the position, from 1, that is clicked."""

    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(440, 480)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.run: LabelRun | None = None
        self.labels: Sequence[LabelContent] = ()

    def _view(self, stock: LabelStock) -> QTransform:
        """Returns the transform that fits the sheet into the middle of the widget."""
        width = stock.page_width * MM
        height = stock.page_height * MM
        scale = min(self.width() / width, self.height() / height, 0.6)
        return QTransform(
            scale,
            0,
            0,
            scale,
            (self.width() - width * scale) / 2,
            (self.height() - height * scale) / 2,
        )

    def boxes(self) -> list[QRectF]:
        """Returns the rectangle of each label on the sheet, in the widget's coordinates."""
        if (run := self.run) is None:
            return []
        corners = (
            run.stock.corner(position, rtl=run.rtl) for position in range(run.stock.per_page)
        )
        size = (run.stock.width * MM, run.stock.height * MM)
        view = self._view(run.stock)
        return [view.mapRect(QRectF(x * MM, y * MM, *size)) for x, y in corners]

    def paintEvent(self, event: QPaintEvent) -> None:
        if (run := self.run) is None:
            return
        painter = QPainter(self)
        view = self._view(run.stock)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(
            view.mapRect(QRectF(0, 0, run.stock.page_width * MM, run.stock.page_height * MM)),
            QColor("#ffffff"),
        )
        painter.setPen(QPen(QColor("#d8d4ca"), 1))
        for position, box in enumerate(self.boxes(), 1):
            painter.setBrush(QColor("#ece9e2") if position < run.start else Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(box, 3, 3)
        painter.setTransform(view)
        label_painter = run.painter()
        printable = (label for label in self.labels if not label_painter.why_unprintable(label))
        for number, label in zip(
            range(run.stock.per_page - run.start + 1), printable, strict=False
        ):
            run.paint(painter, label_painter, label, number)
        painter.end()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for position, box in enumerate(self.boxes(), 1):
            if box.contains(QPointF(event.position())):
                self.picked.emit(position)
