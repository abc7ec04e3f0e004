"""The handle by which a subject heading is dragged to another rank."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QLabel

from workstation.i18n import is_persian, tr
from workstation.widgets import theme

_ICON_SIZE = 18
_TWIN_WIDTH = 34


class DragGrip(QLabel):
    """Emits the pointer's position on the screen for as long as it is dragged."""

    dragged = Signal(QPoint)

    def __init__(self) -> None:
        super().__init__()
        self._is_twin: bool | None = None
        self.show_twin(False)
        self.setCursor(Qt.CursorShape.SizeVerCursor)

    def show_twin(self, is_twin: bool) -> None:
        """Draws the handle, or for a twin an arrow that indents its row under its partner's."""
        if is_twin == self._is_twin:
            return
        self._is_twin = is_twin
        if is_twin:
            icon = theme.icon(f"subdirectory-arrow-{'left' if is_persian() else 'right'}", "accent")
        else:
            icon = theme.icon("drag-vertical", "faint")
        self.setPixmap(icon.pixmap(_ICON_SIZE, _ICON_SIZE))
        self.setFixedWidth(_TWIN_WIDTH if is_twin else _ICON_SIZE)
        self.setAlignment(Qt.AlignmentFlag.AlignTrailing | Qt.AlignmentFlag.AlignVCenter)
        self.setToolTip(tr("editor.twin_explained" if is_twin else "subjects.drag"))
        self.setAccessibleName(self.toolTip())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.dragged.emit(event.globalPosition().toPoint())
