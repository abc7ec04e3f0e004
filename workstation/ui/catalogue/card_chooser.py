"""The live cards of the open record, in which each card can be left out or put back."""

from PySide6.QtCore import QRect, QRectF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QScrollArea

from workstation.base.permissions import Right
from workstation.cards.pagination import CardFace
from workstation.cards.painter import StyledLine
from workstation.i18n import tr
from workstation.library import Library
from workstation.ui.common.card_preview import CardPreview
from workstation.ui.common.toast import Toast
from workstation.widgets import theme
from workstation.widgets.builders import scrolled
from workstation.worksheets.draft import Draft

_BOX_SIZE = 16
_VEIL_ALPHA = 190


class CardChooser(CardPreview):
    """A preview with a tick box over each card. A card without its tick is not printed.

    The choice is stored at once. For a new record it waits here until the record is saved.
    """

    choice_changed = Signal()
    escaped = Signal()
    caption_indent = _BOX_SIZE + 6

    def __init__(self, library: Library, toast: Toast) -> None:
        super().__init__(library.catalogue.settings)
        self._library = library
        self._toast = toast
        self._draft: Draft | None = None
        self._current = 0
        """The index of the face that the keyboard is on."""
        self.area: QScrollArea = scrolled(self)
        self.setToolTip(tr("preview.choose"))
        self.setAccessibleDescription(tr("preview.choose"))

    @property
    def _record_id(self) -> int | None:
        return self._draft.opened.id if self._draft and self._draft.opened else None

    def show_draft(self, draft: Draft) -> None:
        """Shows a draft's cards, and if it is another draft, the choice that is stored for it."""
        self.show_record(draft.record)
        if draft is not self._draft:
            self._draft = draft
            self._set_omitted(set())
            self.read_choice()

    def reset_view(self) -> None:
        """Goes back to the first card, for another record."""
        self._current = 0
        self.area.verticalScrollBar().setValue(0)

    def read_choice(self) -> None:
        """Reads the choice afresh, as another window may have changed it."""
        if record_id := self._record_id:
            stored = self._library.omitted_cards.by_record([record_id])
            self._set_omitted(stored.get(record_id, set()))
        self.choice_changed.emit()

    def _set_omitted(self, names: set[str]) -> None:
        """Takes a new choice, which changes the tracings on every card."""
        if names != self._omitted:
            self._omitted = names
            self._make_faces()

    def store_choice(self, record_id: int) -> None:
        """Stores what was left out of a new record, which has just been saved under this id."""
        if self._omitted and self._record_id is None:
            self._toast.guard(
                lambda: self._library.omitted_cards.leave_out(record_id, self._omitted)
            )

    def summary(self) -> str:
        """Says how many cards will print, and how many are left out."""
        printed = sum(face.card.name not in self._omitted for face in self.faces)
        omitted = len(self._omitted & {face.card.name for face in self.faces})
        count = tr("preview.count", count=printed)
        return count + tr("preview.omitted_count", count=omitted) if omitted else count

    def _toggle(self, index: int) -> None:
        """Leaves out the card that a face belongs to, or puts it back."""
        self._library.permissions.require(Right.CATALOGUE)
        name = self.faces[index].card.name
        if record_id := self._record_id:
            if name in self._omitted:
                self._library.omitted_cards.put_back(record_id, name)
            else:
                self._library.omitted_cards.leave_out(record_id, [name])
        face_count = len(self.faces)
        self._set_omitted(self._omitted ^ {name})
        if len(self.faces) != face_count:
            # A continuation card came or went with the tracing, which moved this card.
            self._go_to([face.card.name for face in self.faces].index(name))
        self.choice_changed.emit()

    def _go_to(self, index: int) -> None:
        self._current = max(0, min(index, len(self.faces) - 1))
        half = self.pitch // 2
        self.area.ensureVisible(0, self._current * self.pitch + half, 0, half)
        self.update()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._go_to(self._current)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        targets: dict[int, int] = {
            Qt.Key.Key_Up: self._current - 1,
            Qt.Key.Key_Down: self._current + 1,
            Qt.Key.Key_Home: 0,
            Qt.Key.Key_End: len(self.faces),
        }
        if event.key() in targets:
            self._go_to(targets[event.key()])
        elif event.key() == Qt.Key.Key_Space and self.faces:
            self._go_to(self._current)
            self._toast.guard(lambda: self._toggle(self._current))
        elif event.key() == Qt.Key.Key_Escape:
            self.escaped.emit()
        else:
            super().keyPressEvent(event)

    def tick_box(self, index: int) -> QRect:
        """Returns where the tick box of a face is drawn."""
        left = self.width() - _BOX_SIZE - 7 if self.isRightToLeft() else 7
        return QRect(left, index * self.pitch + 2, _BOX_SIZE, _BOX_SIZE)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Toggles a card when its caption line is clicked."""
        index, offset = divmod(int(event.position().y()), self.pitch)
        is_on_caption = offset < self.caption_height and 0 <= index < len(self.faces)
        if event.button() == Qt.MouseButton.LeftButton and is_on_caption:
            self._current = index
            self._toast.guard(lambda: self._toggle(index))

    def caption_of(self, face: CardFace[StyledLine]) -> str:
        caption = super().caption_of(face)
        return tr("preview.omitted", kind=caption) if face.card.name in self._omitted else caption

    def paint_over(self, painter: QPainter, index: int, box: QRectF) -> None:
        """Paints the tick box, crosses out an omitted card, and frames the keyboard's."""
        is_omitted = self.faces[index].card.name in self._omitted
        if is_omitted:
            icon = theme.icon("checkbox-blank-outline", "muted")
        else:
            icon = theme.icon("checkbox-marked", "accent")
        icon.paint(painter, self.tick_box(index))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if is_omitted:
            veil = theme.colour("desk")
            veil.setAlpha(_VEIL_ALPHA)
            painter.fillRect(box, veil)
            painter.setPen(QPen(theme.colour("faint"), 1))
            painter.drawLine(box.topLeft(), box.bottomRight())
            painter.drawLine(box.bottomLeft(), box.topRight())
        if index == self._current and self.hasFocus():
            painter.setPen(QPen(theme.colour("accent"), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(box, 4, 4)
