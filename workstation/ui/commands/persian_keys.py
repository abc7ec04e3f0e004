"""Makes shortcuts work while the Persian keyboard layout is on."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from workstation.text.keyboard import as_latin_keys

_ARABIC_BLOCK = range(0x600, 0x700)
_SHORTCUT_MODIFIERS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier


def as_latin_press(event: QKeyEvent) -> QKeyEvent | None:
    """Returns Ctrl+س as Ctrl+S, or None for a key press that needs no such change.

    Qt does this itself only where a Latin layout is installed as well.
    """
    if not event.modifiers() & _SHORTCUT_MODIFIERS or event.key() not in _ARABIC_BLOCK:
        return None
    key = ord(as_latin_keys(chr(event.key())).upper())
    if key == event.key():
        return None
    return QKeyEvent(event.type(), key, event.modifiers())
