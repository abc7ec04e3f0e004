"""Finds any command by a few letters of its name."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QTreeWidgetItem,
    QWidget,
)

from workstation.i18n import tr
from workstation.text.folding import compact, fold
from workstation.text.keyboard import as_latin_keys, as_persian_keys
from workstation.ui.commands.actions import keys_of, text_of
from workstation.widgets.builders import column, pick_list
from workstation.widgets.textbox import TextBox


class CommandPalette(QDialog):
    def __init__(self, parent: QWidget, actions: Iterable[QAction]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("action.palette"))
        self._actions = [action for action in actions if action.isEnabled()]
        self._shown: list[QAction] = []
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
        """Letters typed under the other keyboard layout find it too."""
        for typed in (text, as_persian_keys(text), as_latin_keys(text)):
            words = fold(typed).split()
            self._shown = [a for a in self._actions if all(w in compact(a.text()) for w in words)]
            if self._shown:
                break
        self.list.clear()
        self.list.addTopLevelItems([QTreeWidgetItem([text_of(a), keys_of(a)]) for a in self._shown])
        self.list.setCurrentIndex(self.list.model().index(0, 0))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            step = 1 if event.key() == Qt.Key.Key_Down else -1
            place = (self.list.currentIndex().row() + step) % max(len(self._shown), 1)
            self.list.setCurrentIndex(self.list.model().index(place, 0))
        else:
            super().keyPressEvent(event)

    def ask(self) -> QAction | None:
        chosen = (
            self._shown[self.list.currentIndex().row()] if self.exec() and self._shown else None
        )
        self.deleteLater()
        return chosen
