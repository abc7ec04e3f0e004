"""A list in columns whose cells can be ticked, by a click or with Space."""

from collections.abc import Mapping, Sequence
from html import escape

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from workstation.i18n import directed
from workstation.widgets import theme


def _state(is_ticked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked


class CheckList(QTreeWidget):
    ticked = Signal(int, int, bool)
    """The row, the column, and whether it is now ticked."""

    def __init__(self, name: str, columns: Sequence[tuple[str, int]]) -> None:
        super().__init__()
        self._shares = [share for _, share in columns]
        self.setAccessibleName(name)
        self.setHeaderLabels([text for text, _ in columns])
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setSelectionBehavior(QTreeWidget.SelectionBehavior.SelectItems)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemChanged.connect(self._announce)

    def add(self, texts: Sequence[str], ticks: Mapping[int, bool], *, muted: bool = False) -> None:
        item = QTreeWidgetItem(list(map(directed, texts)))
        for column, text in enumerate(texts):
            item.setToolTip(column, f"<qt>{escape(text[:1000])}</qt>" if len(text) > 30 else "")
            item.setForeground(column, theme.colour("muted" if muted else "text"))
        for column, is_ticked in ticks.items():
            item.setCheckState(column, _state(is_ticked))
        self.addTopLevelItem(item)

    def tick(self, row: int, column: int, is_ticked: bool) -> None:
        with QSignalBlocker(self):
            if item := self.topLevelItem(row):
                item.setCheckState(column, _state(is_ticked))

    def ticked_rows(self, column: int = 0) -> list[int]:
        items = map(self.topLevelItem, range(self.topLevelItemCount()))
        return [
            i for i, item in enumerate(items) if item and item.checkState(column) == _state(True)
        ]

    def _announce(self, item: QTreeWidgetItem, column: int) -> None:
        is_ticked = item.checkState(column) == _state(True)
        self.ticked.emit(self.indexOfTopLevelItem(item), column, is_ticked)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        for column, share in enumerate(self._shares):
            self.setColumnWidth(column, self.viewport().width() * share // sum(self._shares))
