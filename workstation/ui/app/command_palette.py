"""Finds any command by a few letters of its name."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QDialog, QTreeWidgetItem, QWidget

from workstation.i18n import tr
from workstation.text.folding import compact, fold
from workstation.text.keyboard import as_latin_keys, as_persian_keys
from workstation.ui.commands.actions import keys_of, text_of
from workstation.widgets.builders import column, pick_list
from workstation.widgets.textbox import TextBox


class CommandPalette(QDialog):
    """A search box above the list of the enabled commands."""

    def __init__(self, parent: QWidget, actions: Iterable[QAction]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("action.palette"))
        self._actions = [action for action in actions if action.isEnabled()]
        self._matches: list[QAction] = []
        self.box = TextBox(tr("action.palette"))
        self.box.setPlaceholderText(tr("palette.hint"))
        self.box.edited.connect(self._filter)
        self.box.entered.connect(self.accept)
        self.list = pick_list(tr("action.palette"), 130)
        self.list.itemClicked.connect(self.accept)
        self.setLayout(column(self.box, self.list, spacing=8, margin=12))
        self.resize(500, 440)
        self._filter("")

    def _filter(self, text: str) -> None:
        """Lists the commands that match, even if the text was typed under the other layout."""
        for spelling in (text, as_persian_keys(text), as_latin_keys(text)):
            words = fold(spelling).split()
            self._matches = [action for action in self._actions if _has_words(action, words)]
            if self._matches:
                break
        self.list.clear()
        self.list.addTopLevelItems(
            [QTreeWidgetItem([text_of(action), keys_of(action)]) for action in self._matches]
        )
        self.list.setCurrentIndex(self.list.model().index(0, 0))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            step = 1 if event.key() == Qt.Key.Key_Down else -1
            row = (self.list.currentIndex().row() + step) % max(len(self._matches), 1)
            self.list.setCurrentIndex(self.list.model().index(row, 0))
        else:
            super().keyPressEvent(event)

    def ask(self) -> QAction | None:
        """Shows the palette, and returns the action that was chosen, if any."""
        chosen = None
        if self.exec() and self._matches:
            chosen = self._matches[self.list.currentIndex().row()]
        self.deleteLater()
        return chosen


def _has_words(action: QAction, words: list[str]) -> bool:
    return all(word in compact(action.text()) for word in words)
