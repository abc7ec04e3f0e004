"""Shows the lines of a thesaurus, and its maps, with every term a link."""

from collections.abc import Sequence
from functools import lru_cache
from html import escape
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from workstation.i18n import tr
from workstation.printing.thesaurus.lines import DisplayLine
from workstation.printing.thesaurus.maps import ConceptMap, MapBox
from workstation.printing.thesaurus.painter import (
    ON_PAPER,
    DisplayColours,
    DisplayTypesetter,
    TypesetBlock,
    box_rect,
    paint_map,
)
from workstation.widgets import theme
from workstation.widgets.grid import CellIndex

_PADDING, _SHORT, _LARGEST_SCALE = 8, 60, 1.3
_ROOT = QModelIndex()


def _inks() -> DisplayColours:
    return {name: theme.colour(name) for name in ON_PAPER}


class _LinesModel(QAbstractListModel):
    lines: Sequence[DisplayLine] = ()

    def rowCount(self, parent: CellIndex = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def data(self, index: CellIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        line = self.lines[index.row()]
        return f"{line.lead} {line.text}".strip() if role == Qt.ItemDataRole.DisplayRole else None


class _Painter(QStyledItemDelegate):
    def __init__(self, view: QListView, model: _LinesModel, setter: DisplayTypesetter) -> None:
        super().__init__(view)
        self._view, self._model, self._setter, self._inks = view, model, setter, _inks()
        self._set = lru_cache(maxsize=512)(setter.block)

    def _block(self, index: CellIndex) -> TypesetBlock:
        return self._set(
            self._model.lines[index.row()], self._view.viewport().width() - 2 * _PADDING
        )

    def sizeHint(self, option: QStyleOptionViewItem, index: CellIndex) -> QSize:
        """A wide view need not set a short line to know its height."""
        line, setter = self._model.lines[index.row()], self._setter
        is_short = self._view.width() > 800 and len(line.text + line.lead + line.tail) < _SHORT
        rows = 1 if is_short else self._block(index).rows
        return QSize(0, round(setter.space_above(line) + rows * setter.leading) + 1)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: CellIndex) -> None:
        block, box = self._block(index), option.rect
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box.adjusted(0, round(block.space), 0, 0), self._inks["soft"])
        for piece in block.pieces:
            top = box.top() + block.space + piece.row * self._setter.leading
            self._setter.paint(painter, piece, box.left() + _PADDING, top, self._inks)


class LinesView(QListView):
    """A click or Enter follows a line to its concept."""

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
        old = self.itemDelegate()
        setter = DisplayTypesetter(
            theme.TYPE_SIZE, rtl=rtl, link_ink="accent", lead_width=lead_width
        )
        self._model.beginResetModel()
        self._model.lines = lines
        self.setItemDelegate(_Painter(self, self._model, setter))
        self._model.endResetModel()
        old.deleteLater()

    def go_to(self, row: int) -> None:
        if not self.visualRect(self._model.index(row)).isValid():
            self.setLayoutMode(QListView.LayoutMode.SinglePass)
            self.doItemsLayout()
            self.setLayoutMode(QListView.LayoutMode.Batched)
        self.setCurrentIndex(self._model.index(row))
        self.scrollTo(self.currentIndex(), QListView.ScrollHint.PositionAtTop)

    def _follow(self, index: QModelIndex) -> None:
        if index.isValid() and (id := self.lines[index.row()].concept):
            self.followed.emit(id)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._follow(self.currentIndex())
        else:
            super().keyPressEvent(event)


class MapView(QWidget):
    """Scales a map to fit. The pointer or the arrow keys light a term up with its arrows."""

    followed = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.drawn, self._rtl = ConceptMap("", (), (), 1, 1), False
        self._lit: MapBox | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(tr("display_name.graph"))

    def show_map(self, drawn: ConceptMap, *, rtl: bool) -> None:
        self.drawn, self._rtl = drawn, rtl
        self._light(None)

    @property
    def placing(self) -> QTransform:
        drawn = self.drawn
        scale = min(self.width() / drawn.width, self.height() / drawn.height, _LARGEST_SCALE)
        left, top = self.width() - scale * drawn.width, self.height() - scale * drawn.height
        return QTransform().translate(left / 2, top / 2).scale(scale, scale)

    def _light(self, box: MapBox | None) -> None:
        self._lit, words = box, f"{box.descriptor} {box.references}" if box else ""
        self.setCursor(Qt.CursorShape.PointingHandCursor if box else Qt.CursorShape.ArrowCursor)
        self.setToolTip(words and f"<qt>{escape(words)}</qt>")
        self.setAccessibleDescription(words)
        self.update()

    def _at(self, point: QPointF) -> MapBox | None:
        place = self.placing.inverted()[0].map(point)
        return next((box for box in self.drawn.boxes if box_rect(box).contains(place)), None)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.setTransform(self.placing)
        paint_map(painter, self.drawn, _inks(), rtl=self._rtl, lit=self._lit.id if self._lit else 0)
        painter.end()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (box := self._at(event.position())) != self._lit:
            self._light(box)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if box := self._at(event.position()):
            self.followed.emit(box.id)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key
        steps = {key.Key_Down: 1, key.Key_Left: 1, key.Key_Up: -1, key.Key_Right: -1}
        boxes = sorted(self.drawn.boxes, key=lambda box: (box.y, -box.x))
        if (step := steps.get(key(event.key()))) and boxes:
            self._light(boxes[(boxes.index(self._lit) + step) % len(boxes) if self._lit else 0])
        elif event.key() in (key.Key_Return, key.Key_Enter) and self._lit:
            self.followed.emit(self._lit.id)
        else:
            super().keyPressEvent(event)
