"""Keeps keys from getting lost while the keyboard passes to a dialog and back.

The window system moves the keyboard a moment after a dialog opens or closes. This module only sees
to it that the keys typed in that moment still arrive; `type_ahead` takes them to the right place.
"""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QWindow
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from workstation.widgets.builders import application

_LONGEST_OPENING_MS = 3_000
_CLOSING_MS = 400
_GRABBING = "has_keyboard_grab"


class KeyboardHandover(QObject):
    """Bridges the two moments in which neither a dialog nor its parent would receive keys."""

    dialog_opening = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._is_adjusting = False
        self._unblocked: list[QWindow] = []
        self._has_grabber_focus = False
        self._opening = QTimer(self, singleShot=True, interval=_LONGEST_OPENING_MS)
        self._opening.timeout.connect(self._block_again)
        self._closing = QTimer(self, singleShot=True, interval=_CLOSING_MS)
        self._closing.timeout.connect(self._release_keyboard)
        application().focusWindowChanged.connect(self._follow_focus)

    def watch(self, window: QWindow) -> None:
        """Follows a window's being blocked by a dialog, and its closing."""
        window.installEventFilter(self)
        window.visibleChanged.connect(self._follow_visibility)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_blocked = event.type() == QEvent.Type.WindowBlocked and not self._is_adjusting
        if not is_blocked or not isinstance(watched, QWindow) or not watched.isVisible():
            return False
        # A dialog of the system's own, such as Windows' for files, is not visible to Qt.
        if (dialog := QApplication.modalWindow()) and dialog.isVisible():
            self.dialog_opening.emit()
            self._unblock(watched)
            return True
        return False

    def _unblock(self, window: QWindow) -> None:
        """Lets keys reach the filters of a window until the dialog over it has the keyboard.

        Qt discards the keys of a blocked window before any filter sees them. It works out whether
        a window is blocked when its transient parent is set, so that is done at a moment when the
        dialogs block nothing. The window's widgets still refuse input, by a check of their own.
        """
        oldest_first = reversed(QApplication.topLevelWindows())
        dialogs = [other for other in oldest_first if other.isVisible() and other.isModal()]
        parents = [dialog.transientParent() for dialog in dialogs]
        modalities = [dialog.modality() for dialog in dialogs]
        self._is_adjusting = True
        for dialog in dialogs:
            dialog.setModality(Qt.WindowModality.WindowModal)
            _set_transient_parent(dialog, None)
        _set_transient_parent(window, window.transientParent())
        for dialog, parent in zip(dialogs, parents, strict=True):
            _set_transient_parent(dialog, parent)
        for dialog, modality in zip(dialogs, modalities, strict=True):
            dialog.setModality(modality)
        self._is_adjusting = False
        self._unblocked.append(window)
        self._opening.start()

    def _follow_focus(self, window: QWindow | None) -> None:
        if window is not None and window is QApplication.modalWindow():
            self._block_again()
        if window is None and self._has_grabber_focus:
            # The user has gone to another program, whose keys these now are.
            self._release_keyboard()
        self._has_grabber_focus = window is not None and bool(window.property(_GRABBING))

    def _block_again(self) -> None:
        self._opening.stop()
        self._is_adjusting = True
        for window in filter(isValid, self._unblocked):
            _set_transient_parent(window, window.transientParent())
        self._is_adjusting = False
        self._unblocked.clear()

    def _follow_visibility(self, is_visible: bool) -> None:
        """Has X send keys to a closing dialog's parent, until the window manager has caught up."""
        window = self.sender()
        if is_visible or QApplication.platformName() != "xcb" or not isinstance(window, QWindow):
            return
        if window.type() != Qt.WindowType.Dialog or QApplication.focusWindow() is not window:
            return
        parent = window.transientParent()
        if parent is not None and parent.isVisible() and parent.setKeyboardGrabEnabled(True):
            parent.setProperty(_GRABBING, True)
            self._closing.start()

    def _release_keyboard(self) -> None:
        """Ends the grab. Its window is looked up afresh: PySide voids a closed dialog's parent."""
        # An open menu has taken the grab over, and may hand it back when it closes.
        if QApplication.activePopupWidget():
            self._closing.start()
            return
        for window in QApplication.topLevelWindows():
            if window.property(_GRABBING):
                window.setProperty(_GRABBING, False)
                window.setKeyboardGrabEnabled(False)


def _set_transient_parent(window: QWindow, parent: QWindow | None) -> None:
    window.setTransientParent(parent)  # type: ignore[arg-type]
