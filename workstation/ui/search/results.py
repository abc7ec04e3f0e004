"""The list of hits, in any display."""

from PySide6.QtCore import (
    QItemSelection,
    QItemSelectionModel,
    Qt,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QStyledItemDelegate, QTreeView

from workstation.i18n import tr
from workstation.library import Library
from workstation.search.request import Order
from workstation.ui.search.displays import DISPLAYS, BriefDelegate, FormattedDelegate
from workstation.ui.search.model import COLUMNS, ResultModel

_TABLE_WIDTHS = (200, 130, 56, 110, 200)
_WHOLE_ROW = (
    QItemSelectionModel.SelectionFlag.ClearAndSelect | QItemSelectionModel.SelectionFlag.Rows
)

OWN = "own:"
"""Opens the name of a display that is one of the library's formats."""


class ResultList(QTreeView):
    chosen = Signal(int)
    entered_record = Signal()
    order_asked = Signal(object)

    def __init__(self, model: ResultModel, library: Library) -> None:
        super().__init__()
        self._model, self._library = model, library
        self._quiet = False
        self.display = "brief"
        self.setObjectName("results")
        self.setAccessibleName(tr("search.results"))
        self.setModel(model)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.header().setStretchLastSection(False)
        self.header().setSectionsClickable(True)
        self.header().sectionClicked.connect(lambda place: self.order_asked.emit(COLUMNS[place]))
        self.doubleClicked.connect(self.entered_record)
        self.verticalScrollBar().valueChanged.connect(self._scrolled)
        self.set_display(self.display)

    def _scrolled(self, position: int) -> None:
        bar = self.verticalScrollBar()
        if position and position >= bar.maximum() - bar.pageStep():
            self._model.fetch_page()

    def set_display(self, name: str) -> None:
        """Also drops what the display had kept of the records."""
        own = (
            {f"{OWN}{each.name}": each for each in self._library.worksheets.formats}
            if name.startswith(OWN)
            else {}
        )
        name = "brief" if name.startswith(OWN) and name not in own else name
        self.display, is_table = name, name == "table"
        old = self.itemDelegate()
        if name in own:
            new: QStyledItemDelegate = FormattedDelegate(
                self, self._model, self._library, own[name]
            )
        else:
            new = (
                QStyledItemDelegate(self)
                if is_table
                else DISPLAYS[name](self, self._model, self._library)
            )
        if isinstance(new, BriefDelegate):
            new.with_headings = any(hit.heading for hit in self._model.hits[:1])
        self.setUniformRowHeights(name in ("table", "brief", "card"))
        self.setItemDelegate(new)
        old.deleteLater()
        if is_table == self.isHeaderHidden() or not is_table:
            self._arrange_columns(is_table)
        self.doItemsLayout()

    def _arrange_columns(self, is_table: bool) -> None:
        self.setHeaderHidden(not is_table)
        modes = QHeaderView.ResizeMode
        self.header().setSectionResizeMode(0, modes.Interactive if is_table else modes.Stretch)
        for place, width in enumerate(_TABLE_WIDTHS):
            self.setColumnHidden(place, place > 0 and not is_table)
            if is_table:
                self.setColumnWidth(place, width)

    def show_order(self, order: Order, *, descending: bool) -> None:
        direction = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        self.header().setSortIndicatorShown(True)
        self.header().setSortIndicator(COLUMNS.index(order) if order in COLUMNS else -1, direction)

    def selected_ids(self) -> list[int]:
        selection = self.selectionModel().selection()
        spans = map(selection.at, range(selection.count()))
        rows = {row for span in spans for row in range(span.top(), span.bottom() + 1)}
        return [self._model.hits[row].id for row in sorted(rows)]

    def mark(self, id: int | None) -> None:
        """Shows which record is open, without opening it."""
        row = next((i for i, hit in enumerate(self._model.hits) if hit.id == id), -1)
        self._quiet = True
        self.selectionModel().setCurrentIndex(self._model.index(row, 0), _WHOLE_ROW)
        self._quiet = False

    def step(self, by: int) -> None:
        row = self.currentIndex().row() + by if self.selectionModel().hasSelection() else 0
        if row == self._model.rowCount():
            self._model.fetch_page()
        if 0 <= row < self._model.rowCount():
            self.selectionModel().setCurrentIndex(self._model.index(row, 0), _WHOLE_ROW)

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        ids = [] if self._quiet else self.selected_ids()
        if len(ids) == 1:
            self.chosen.emit(ids[0])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.step(0)
            self.entered_record.emit()
        elif event.key() == Qt.Key.Key_Down and not self.selectionModel().hasSelection():
            self.step(0)
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.scheduleDelayedItemsLayout()
