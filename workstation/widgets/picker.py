"""Finds one entry of a list by a few letters, typed under either keyboard layout."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QTreeWidgetItem, QWidget

from workstation.text.folding import compact, fold
from workstation.text.keyboard import as_latin_keys, as_persian_keys
from workstation.widgets.builders import column, pick_list
from workstation.widgets.textbox import TextBox


class PickerEntry(NamedTuple):
    """One line of the list."""

    text: str
    detail: str
    code: str = ""
    """Something besides its text by which the entry is found."""

    def has_words(self, words: Sequence[str]) -> bool:
        return all(word in compact(self.text) or word in compact(self.code) for word in words)


class Picker(QDialog):
    """A search box above the entries that match it."""

    def __init__(
        self, parent: QWidget, title: str, hint: str, entries: Sequence[PickerEntry]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._entries = entries
        self._matches: list[int] = []
        self.box = TextBox(title)
        self.box.setPlaceholderText(hint)
        self.box.edited.connect(self._filter)
        self.box.entered.connect(self.accept)
        self.list = pick_list(title, 130)
        self.list.itemClicked.connect(self.accept)
        self.setLayout(column(self.box, self.list, spacing=8, margin=12))
        self.resize(500, 440)
        self._filter("")

    def _filter(self, text: str) -> None:
        """Lists the entries that match. One whose whole text has been typed comes first."""
        entries = self._entries
        for spelling in (text, as_persian_keys(text), as_latin_keys(text)):
            words = fold(spelling).split()
            self._matches = [i for i, entry in enumerate(entries) if entry.has_words(words)]
            if self._matches:
                break
        self._matches.sort(key=lambda i: compact(entries[i].text) != compact(spelling))
        self.list.clear()
        self.list.addTopLevelItems(
            [QTreeWidgetItem([entries[i].text, entries[i].detail]) for i in self._matches]
        )
        self.list.setCurrentIndex(self.list.model().index(0, 0))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            step = 1 if event.key() == Qt.Key.Key_Down else -1
            row = (self.list.currentIndex().row() + step) % max(len(self._matches), 1)
            self.list.setCurrentIndex(self.list.model().index(row, 0))
        else:
            super().keyPressEvent(event)

    def pick(self) -> int | None:
        """Shows the dialog, and returns the index of the entry that was chosen, if any."""
        chosen = None
        if self.exec() and self._matches:
            chosen = self._matches[self.list.currentIndex().row()]
        self.deleteLater()
        return chosen
