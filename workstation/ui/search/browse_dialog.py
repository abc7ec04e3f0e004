"""Leafs through an index as through a card drawer, and picks its terms into the search."""

from collections.abc import Iterator
from itertools import islice

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QTreeWidgetItem,
    QWidget,
)

from workstation.i18n import format_number, in_ui_direction, options, tr
from workstation.search.browse import BrowseEntry, BrowseIndex, Browser
from workstation.search.request import Operator
from workstation.text.direction import isolate_code, isolate_text
from workstation.ui.common.dialogs import Dialog
from workstation.widgets.builders import pick_list, row
from workstation.widgets.choices import Choice
from workstation.widgets.textbox import TextBox

_PAGE_SIZE = 60
_SCROLL_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class BrowseDialog(Dialog):
    """Shows an index around a starting point, and loads more as the user scrolls."""

    searched = Signal(object)
    added = Signal(object, object)
    record_chosen = Signal(int)

    def __init__(self, parent: QWidget, browser: Browser) -> None:
        super().__init__(parent, tr("action.browse"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._browser = browser
        self.entries: list[BrowseEntry] = []
        self._onwards: Iterator[BrowseEntry] = iter(())
        self._backwards: Iterator[BrowseEntry] = iter(())
        self.start = TextBox(tr("drawer_dialog.start"))
        self.start.setPlaceholderText(tr("drawer_dialog.start"))
        self.drawer = Choice(tr("drawer_dialog.drawer"), options("drawer"))
        self.list = pick_list(tr("action.browse"), 70)
        self.list.verticalScrollBar().valueChanged.connect(self._load_at_ends)
        self.list.itemDoubleClicked.connect(lambda: self.answer("show"))
        self.start.edited.connect(self._open_index)
        self.drawer.edited.connect(self._open_index)
        self.lay_out(
            row((self.start, 1), self.drawer),
            (self.list, 1),
            answers=["show", "and", "or", "not"],
            close="close",
        )
        self.resize(560, 600)
        self._open_index()

    def _open_index(self) -> None:
        """Lists a page of entries on either side of the typed starting point."""
        browse_index = BrowseIndex(self.drawer.value())
        start = self.start.value()
        self._onwards = self._backwards = iter(())
        self.list.clear()
        onwards = self._browser.entries(browse_index, start)
        backwards = self._browser.entries(browse_index, start, backwards=True)
        before = list(islice(backwards, _PAGE_SIZE))[::-1]
        self.entries = [*before, *islice(onwards, _PAGE_SIZE)]
        self.list.addTopLevelItems(list(map(_list_item, self.entries)))
        is_terms = browse_index not in (BrowseIndex.TITLES, BrowseIndex.SHELF)
        self.list.setColumnWidth(1, 70 if is_terms else 170)
        for operator in Operator:
            self.buttons[operator].setEnabled(is_terms)
        index = self.list.model().index
        self.list.setCurrentIndex(index(min(len(before), len(self.entries) - 1), 0))
        top = index(max(len(before) - 2, 0), 0)
        self.list.scrollTo(top, QAbstractItemView.ScrollHint.PositionAtTop)
        self._onwards = onwards
        self._backwards = backwards

    def _load_at_ends(self, position: int) -> None:
        bar = self.list.verticalScrollBar()
        if position == bar.maximum() and (later := list(islice(self._onwards, _PAGE_SIZE))):
            self.entries += later
            self.list.addTopLevelItems(list(map(_list_item, later)))
        elif position == 0 and (earlier := list(islice(self._backwards, _PAGE_SIZE))[::-1]):
            self.entries[:0] = earlier
            self.list.insertTopLevelItems(0, list(map(_list_item, earlier)))
            self.list.doItemsLayout()
            bar.setValue(len(earlier))

    def answer(self, key: str) -> None:
        """Shows the selected entry's records, or joins its term to the search by an operator.

        The drawer stays open, so that term after term can be picked.
        """
        if not self.entries:
            return
        entry = self.entries[self.list.currentIndex().row()]
        if entry.row is None:
            self.record_chosen.emit(entry.record_id)
        elif key == "show":
            self.searched.emit(entry.row)
        else:
            self.added.emit(entry.row, Operator(key))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _SCROLL_KEYS:
            self.list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)


def _list_item(entry: BrowseEntry) -> QTreeWidgetItem:
    detail = format_number(entry.records) if entry.row else isolate_code(entry.call_number)
    return QTreeWidgetItem([in_ui_direction(isolate_text(entry.text)), in_ui_direction(detail)])
