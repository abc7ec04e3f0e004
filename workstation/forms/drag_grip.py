"""The handle by which a subject heading is dragged to another rank."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QLabel

from workstation.i18n import tr
from workstation.widgets import theme


class DragGrip(QLabel):
    """Emits the pointer's position on the screen for as long as it is dragged."""

    dragged = Signal(QPoint)

    def __init__(self) -> None:
        super().__init__()
        self.setPixmap(theme.icon("drag-vertical", "faint").pixmap(18, 18))
        self.setFixedWidth(18)
        self.setToolTip(tr("subjects.drag"))
        self.setCursor(Qt.CursorShape.SizeVerCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.dragged.emit(event.globalPosition().toPoint())
