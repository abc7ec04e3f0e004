"""Shows a map of concepts and their relations, with every term a link."""

from html import escape

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QWidget

from workstation.i18n import tr
from workstation.printing.thesaurus.maps import ConceptMap, MapBox
from workstation.printing.thesaurus.painter import box_rect, paint_map
from workstation.ui.thesaurus.lines_view import screen_colours

_MAX_SCALE = 1.3
_STEP_BY_KEY = {Qt.Key.Key_Down: 1, Qt.Key.Key_Left: 1, Qt.Key.Key_Up: -1, Qt.Key.Key_Right: -1}


class MapView(QWidget):
    """Scales a map to fit. The pointer or the arrow keys highlight a term with its arrows."""

    followed = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.concept_map = ConceptMap("", (), (), 1, 1)
        self._rtl = False
        self._highlighted: MapBox | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(tr("display_name.graph"))

    def show_map(self, concept_map: ConceptMap, *, rtl: bool) -> None:
        self.concept_map = concept_map
        self._rtl = rtl
        self._highlight(None)

    @property
    def transform(self) -> QTransform:
        """The transform from the map's coordinates to the widget's, which centres and fits it."""
        width = self.concept_map.width
        height = self.concept_map.height
        scale = min(self.width() / width, self.height() / height, _MAX_SCALE)
        left = (self.width() - scale * width) / 2
        top = (self.height() - scale * height) / 2
        return QTransform().translate(left, top).scale(scale, scale)

    def _highlight(self, box: MapBox | None) -> None:
        self._highlighted = box
        if box:
            description = f"{box.descriptor} {box.references}"
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            self.setToolTip(f"<qt>{escape(description)}</qt>")
            self.setAccessibleDescription(description)
        else:
            self.setCursor(Qt.CursorShape.ArrowCursor)
            self.setToolTip("")
            self.setAccessibleDescription("")
        self.update()

    def _highlight_next(self, step: int) -> None:
        """Moves the highlight through the boxes, from the top down and from right to left."""
        boxes = sorted(self.concept_map.boxes, key=lambda box: (box.y, -box.x))
        index = boxes.index(self._highlighted) + step if self._highlighted else 0
        self._highlight(boxes[index % len(boxes)])

    def _box_at(self, position: QPointF) -> MapBox | None:
        widget_to_map, _ = self.transform.inverted()
        point = widget_to_map.map(position)
        return next((box for box in self.concept_map.boxes if box_rect(box).contains(point)), None)

    def paintEvent(self, event: QPaintEvent) -> None:
        highlighted_id = self._highlighted.id if self._highlighted else 0
        painter = QPainter(self)
        painter.setTransform(self.transform)
        paint_map(painter, self.concept_map, screen_colours(), rtl=self._rtl, lit=highlighted_id)
        painter.end()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        box = self._box_at(event.position())
        if box != self._highlighted:
            self._highlight(box)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if box := self._box_at(event.position()):
            self.followed.emit(box.id)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _STEP_BY_KEY and self.concept_map.boxes:
            self._highlight_next(_STEP_BY_KEY[key])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._highlighted:
            self.followed.emit(self._highlighted.id)
        else:
            super().keyPressEvent(event)
