"""Shows the lines of a thesaurus display or of one entry, with every term a link."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from workstation.printing.thesaurus.lines import DisplayLine
from workstation.printing.thesaurus.painter import (
    ON_PAPER,
    DisplayColours,
    DisplayTypesetter,
    TypesetBlock,
)
from workstation.widgets import theme
from workstation.widgets.grid import CellIndex

_PADDING = 8
# In a view wider than so many pixels, a line shorter than so many characters never wraps.
_WIDE_VIEW = 800
_SHORT_LINE = 60
_ROOT = QModelIndex()


def screen_colours() -> DisplayColours:
    """Returns the theme's colour for each one that a printed display uses."""
    return {name: theme.colour(name) for name in ON_PAPER}


class _LinesModel(QAbstractListModel):
    """Holds the lines, and gives their plain text to screen readers and keyboard search."""

    lines: Sequence[DisplayLine] = ()

    def rowCount(self, parent: CellIndex = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def data(self, index: CellIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        line = self.lines[index.row()]
        return f"{line.lead} {line.text}".strip()


class _LineDelegate(QStyledItemDelegate):
    """Measures and paints each line with the typesetter that also prints it."""

    def __init__(self, view: QListView, model: _LinesModel, typesetter: DisplayTypesetter) -> None:
        super().__init__(view)
        self._view = view
        self._model = model
        self._typesetter = typesetter
        self._colours = screen_colours()
        self._cached_block = lru_cache(maxsize=512)(typesetter.block)

    def _block(self, index: CellIndex) -> TypesetBlock:
        width = self._view.viewport().width() - 2 * _PADDING
        return self._cached_block(self._model.lines[index.row()], width)

    def sizeHint(self, option: QStyleOptionViewItem, index: CellIndex) -> QSize:
        """Returns the height of a line. A wide view need not typeset a short line to know it."""
        line = self._model.lines[index.row()]
        if self._view.width() > _WIDE_VIEW and len(line.text + line.lead + line.tail) < _SHORT_LINE:
            rows = 1
        else:
            rows = self._block(index).rows
        height = self._typesetter.space_above(line) + rows * self._typesetter.leading
        return QSize(0, round(height) + 1)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: CellIndex) -> None:
        block = self._block(index)
        rect = option.rect
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect.adjusted(0, round(block.space), 0, 0), self._colours["soft"])
        for piece in block.pieces:
            top = rect.top() + block.space + piece.row * self._typesetter.leading
            self._typesetter.paint(painter, piece, rect.left() + _PADDING, top, self._colours)


class LinesView(QListView):
    """Lists typeset lines. A click or Enter follows a line to its concept."""

    followed = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._model = _LinesModel(self)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setLayoutMode(QListView.LayoutMode.Batched)
        self.setBatchSize(2000)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.clicked.connect(self._follow)

    @property
    def lines(self) -> Sequence[DisplayLine]:
        return self._model.lines

    def show_lines(self, lines: Sequence[DisplayLine], *, rtl: bool, lead_width: float) -> None:
        """Replaces the lines. `lead_width` is the room for the symbols that stand before terms."""
        old_delegate = self.itemDelegate()
        typesetter = DisplayTypesetter(
            theme.TYPE_SIZE, rtl=rtl, link_ink="accent", lead_width=lead_width
        )
        self._model.beginResetModel()
        self._model.lines = lines
        self.setItemDelegate(_LineDelegate(self, self._model, typesetter))
        self._model.endResetModel()
        old_delegate.deleteLater()

    def go_to(self, row: int) -> None:
        """Selects a line, and scrolls it to the top."""
        index = self._model.index(row)
        if not self.visualRect(index).isValid():  # The batched layout has not reached it yet.
            self.setLayoutMode(QListView.LayoutMode.SinglePass)
            self.doItemsLayout()
            self.setLayoutMode(QListView.LayoutMode.Batched)
        self.setCurrentIndex(index)
        self.scrollTo(self.currentIndex(), QListView.ScrollHint.PositionAtTop)

    def _follow(self, index: QModelIndex) -> None:
        if index.isValid() and (id := self.lines[index.row()].concept):
            self.followed.emit(id)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Lets only the left button follow a line, since the right one opens its menu."""
        if event.button() == Qt.MouseButton.LeftButton:
            super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._follow(self.currentIndex())
        else:
            super().keyPressEvent(event)
