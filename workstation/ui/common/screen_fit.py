"""Keeps a window, with its frame, inside the part of the screen that the task bar leaves."""

from PySide6.QtCore import QMargins, QSize
from PySide6.QtWidgets import QWidget

# A window's frame is not known until it is shown, so this is a generous one of Windows.
_FRAME = QMargins(8, 32, 8, 8)


def room_for(window: QWidget) -> QSize:
    """Returns the largest size that the inside of a window can have on its screen."""
    parent = window.parentWidget()
    screen = parent.screen() if parent else window.screen()
    return screen.availableSize().shrunkBy(_FRAME)
