"""Keeps a Ctrl+Alt shortcut under the Persian layout from being typed as a letter."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from workstation.text.keyboard import has_unshifted_letters
from workstation.ui.common.input_guards.held_keys import front_window

_CTRL_ALT = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier


class PersianShortcutGuard(QObject):
    """Hands Ctrl+Alt with a plain Persian letter to the window, past the box that has the focus.

    A box would take the two for AltGr and type the letter, but AltGr never gives a plain letter.
    """

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if event.modifiers() & _CTRL_ALT != _CTRL_ALT or not has_unshifted_letters(event.text()):
            return False
        window = front_window()
        if window is not None and not event.isAutoRepeat():
            QApplication.sendEvent(window, QKeyEvent(event.type(), event.key(), event.modifiers()))
        return True
