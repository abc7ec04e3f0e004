"""Drops the repeats of a held key, except those that type, erase or move."""

import sys
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QLineEdit,
    QPlainTextEdit,
    QTextEdit,
    QWidget,
)

from workstation.text.keyboard import as_latin_capital

Key = Qt.Key

_PRESSES = (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress)
_MOVING_KEYS = (
    *(Key.Key_Left, Key.Key_Right, Key.Key_Up, Key.Key_Down),
    *(Key.Key_PageUp, Key.Key_PageDown, Key.Key_Home, Key.Key_End, Key.Key_Tab, Key.Key_Backtab),
)
_ERASING_KEYS = (Key.Key_Backspace, Key.Key_Delete)
_ENTER_KEYS = (Key.Key_Return, Key.Key_Enter)
_MANY_LINES = (QPlainTextEdit, QTextEdit)
_TEXT_BOXES = (QLineEdit, QAbstractSpinBox, *_MANY_LINES)


@dataclass(frozen=True)
class _Press:
    """A key going down, with the window and the widget that had the keyboard at that moment."""

    key: int
    modifiers: Qt.KeyboardModifier
    window: QWidget | None
    widget: QWidget | None


class HeldKeyGuard(QObject):
    """Keeps a held key from acting twice, and from acting on what took the focus meanwhile."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._first: _Press | None = None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() not in _PRESSES:
            return False
        press = _Press(
            _physical_key(event), event.modifiers(), front_window(), QApplication.focusWidget()
        )
        if not event.isAutoRepeat():
            # A key that a box passes on to its parents may have moved the focus already.
            if watched is press.widget or not isinstance(watched, QWidget):
                self._first = press
            return False
        first = self._first if self._first and self._first.key == press.key else press
        if _may_repeat(event, first, press):
            return False
        # Accepting it also keeps it from being taken for a shortcut.
        event.accept()
        return True


def _physical_key(event: QKeyEvent) -> int:
    """Returns the same number for a key under either layout, since a shortcut comes in both."""
    if 0 < event.key() <= sys.maxunicode:
        latin = as_latin_capital(chr(event.key()))
        if latin.isascii():
            return ord(latin.upper())
    return event.key()


def front_window() -> QWidget | None:
    """Returns the menu, dialog or window for which keys are meant."""
    return (
        QApplication.activePopupWidget()
        or QApplication.activeModalWidget()
        or QApplication.activeWindow()
    )


def types_text(event: QKeyEvent) -> bool:
    """Says whether a key types a character. Windows reports AltGr as Ctrl and Alt together."""
    has_control = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
    has_alt = bool(event.modifiers() & Qt.KeyboardModifier.AltModifier)
    return has_control == has_alt and event.text() >= " " and event.text() != "\x7f"


def _may_repeat(event: QKeyEvent, first: _Press, now: _Press) -> bool:
    if now.window is not first.window:
        return False
    if now.key in _MOVING_KEYS:
        return True
    # Letting go of Ctrl a moment before Z must not type a row of z's.
    if now.modifiers != first.modifiers:
        return False
    if now.widget is not first.widget or not isinstance(now.widget, _TEXT_BOXES):
        return False
    if now.key in _ENTER_KEYS:
        return isinstance(now.widget, _MANY_LINES) and not now.widget.isReadOnly()
    return now.key in _ERASING_KEYS or types_text(event)
