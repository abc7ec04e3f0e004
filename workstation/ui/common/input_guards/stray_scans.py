"""Keeps the Enter that ends a scan from pressing a button of an open dialog."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from workstation.errors import block
from workstation.ui.common.dialogs import Dialog
from workstation.ui.common.input_guards.held_keys import types_text

_MAX_GAP_MS = 150
"""A scanner sends its keys closer together than this."""
_MIN_CHARACTERS = 2


class StrayScanGuard(QObject):
    """Drops an Enter that closely follows characters which no box of a dialog could take."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._character_count = 0
        self._last_time = 0

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        dialog = QApplication.activeModalWidget()
        if dialog is None or _is_typing_in_a_box():
            self._character_count = 0
            return False
        # A key that was held back for the dialog has lost its time, and follows at once.
        if event.timestamp() - self._last_time > _MAX_GAP_MS and event.timestamp():
            self._character_count = 0
        self._last_time = event.timestamp()
        if types_text(event) and event.key() != Qt.Key.Key_Space:
            self._character_count += 1
            return False
        if event.key() == Qt.Key.Key_Shift:
            return False
        is_scan = self._character_count >= _MIN_CHARACTERS
        self._character_count = 0
        if not is_scan or event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            return False
        QApplication.beep()
        if isinstance(dialog, Dialog):
            dialog.show_problem(block("scan_in_dialog"))
        return True


def _is_typing_in_a_box() -> bool:
    if QApplication.activePopupWidget():
        return True
    focused = QApplication.focusWidget()
    return focused is not None and focused.testAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
