"""The drop-down list of the record editor, which is worked by typing."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QApplication

from workstation.errors import notice
from workstation.text.folding import compact
from workstation.widgets.choices import Choice

_PAUSE_MS = 2000
"""After so long a pause, the next letter begins a new word."""


class PickList(Choice):
    """Picks the choice that begins with what is typed, and says so if there is none."""

    noticed = Signal(object)
    """Emitted with a list of notices when the typed text matches no choice."""

    def __init__(self, name: str, options: Mapping[str, str], value: str | None = None) -> None:
        super().__init__(name, options, value)
        self._typed = ""
        self._index_before_typing = 0
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._pause.stop()
        super().focusOutEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Collects the typed letters. A space opens the list only outside a word."""
        text = event.text()
        is_typing = self._pause.isActive()
        is_character = bool(text) and (text.isprintable() or text == "\u200c")
        if is_typing and event.key() == Qt.Key.Key_Backspace:
            self._match(self._typed[:-1])
        elif is_typing and is_character:
            self._match(self._typed + text)
        elif is_character and text != " ":
            self._index_before_typing = self.currentIndex()
            self._match(text)
        else:
            # Shift is pressed in the middle of a word, for a capital or a half-space.
            if event.key() != Qt.Key.Key_Shift:
                self._pause.stop()
            super().keyPressEvent(event)

    def _match(self, typed: str) -> None:
        """Picks the choice that is or begins with the text, or else the one from before."""
        self._typed = typed
        self._pause.start()
        start = compact(typed)
        names = [compact(self.itemText(index)) for index in range(self.count())]
        matches = [name for name in names if start and name.startswith(start)]
        if start in matches:
            index = names.index(start)
        elif matches:
            index = names.index(matches[0])
        else:
            index = self._index_before_typing
        if index != self.currentIndex():
            self.setCurrentIndex(index)
            self.edited.emit(self.value())
        if typed and not matches:
            QApplication.beep()
            self.noticed.emit([notice("not_in_pick_list", text=typed, name=self.accessibleName())])
