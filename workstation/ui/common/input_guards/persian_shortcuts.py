"""Makes a key that is pressed with Ctrl under the Persian layout act as its Latin key does."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from workstation.ui.commands.persian_keys import as_latin_press


class PersianShortcutGuard(QObject):
    """Replaces such a press before a box or a list can take it as text."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            return False
        latin = as_latin_press(event)
        if latin is None:
            return False
        QApplication.sendEvent(watched, latin)
        return True
