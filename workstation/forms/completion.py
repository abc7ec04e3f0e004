"""Offers terms of the catalogue and the thesauri, under the box that is being typed in."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QModelIndex, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QListWidget, QWidget
from shiboken6 import isValid

from workstation.i18n import format_number, in_ui_direction, tr
from workstation.store.types import IndexTerm
from workstation.subjects.concepts import TermMatch, term_key
from workstation.subjects.headings import SEPARATOR
from workstation.text.direction import isolate_text
from workstation.widgets.textbox import TextBox

_MIN_CHARACTERS = 2
_MIN_WIDTH = 300
_MAX_ROWS_SHOWN = 7
_BOX_LEFT = (QEvent.Type.FocusOut, QEvent.Type.Hide)
_BOX_MOVED = (QEvent.Type.Move, QEvent.Type.Resize)
_NO_MODIFIER = (Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.KeypadModifier)

CompletionOffer = IndexTerm | TermMatch | str


def offer_text(offer: CompletionOffer) -> str:
    """Words an offer: a catalogue's term with its count, a thesaurus's with where it leads."""
    if isinstance(offer, str):
        return isolate_text(offer)
    if isinstance(offer, IndexTerm):
        return f"{isolate_text(offer.text)}  ({format_number(offer.records)})"
    if offer.is_descriptor:
        return isolate_text(offer.label.text)
    return tr("subjects.leads_to", term=offer.label.text, descriptor=offer.concept.descriptor)


def merge_offers(terms: Sequence[IndexTerm], matches: Sequence[TermMatch]) -> list[CompletionOffer]:
    """Returns the terms that the catalogue uses, then those that only a thesaurus has."""
    last_parts = (term.text.rpartition(SEPARATOR)[2] for term in terms)
    known = set(map(term_key, last_parts))
    return [*terms, *(match for match in matches if term_key(match.label.text) not in known)]


class OfferList(QListWidget):
    """The list of completions.

    It lies on the box's window and never has the focus. A popup window would take the keyboard
    away from the box, and keys typed while it opened or closed would go astray.
    """

    def __init__(self, box: TextBox) -> None:
        super().__init__(box.window())
        self._box = box
        self.setObjectName("popup")
        self.setAccessibleName(box.accessibleName())
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_texts(self, texts: Sequence[str]) -> None:
        """Shows the offers, with none of them picked out."""
        self.clear()
        self.addItems(texts)
        self.ensurePolished()
        self.follow_box()
        self.show()
        self.raise_()

    def follow_box(self) -> None:
        """Moves under the box, or above it if more of the list shows there."""
        box = self._box
        window = self._box.window()
        corner = box.mapTo(window, QPoint(0, 0))
        width = min(max(box.width(), _MIN_WIDTH), window.width())
        left = corner.x() + box.width() - width if box.isRightToLeft() else corner.x()
        left = max(0, min(left, window.width() - width))
        rows = min(self.count(), _MAX_ROWS_SHOWN)
        height = rows * self.sizeHintForRow(0) + 2 * self.frameWidth()
        bottom = corner.y() + box.height()
        room_above = corner.y()
        room_below = window.height() - bottom
        if height <= room_below or room_below >= room_above:
            self.setGeometry(left, bottom, width, min(height, room_below))
        else:
            height = min(height, room_above)
            self.setGeometry(left, corner.y() - height, width, height)

    def step(self, by: int) -> None:
        """Picks out the next or previous offer. Past either end, none is picked out."""
        row = (self.currentRow() + 1 + by) % (self.count() + 1) - 1
        self.setCurrentRow(row)

    def turn_page(self, by: int) -> None:
        """Picks out the offer that is a page further on or back."""
        row = self.currentRow() + by * _MAX_ROWS_SHOWN
        self.setCurrentRow(max(0, min(row, self.count() - 1)))


class Completion(QObject):
    """Shows offers while a box is typed in, and lets the arrow keys, Enter or a click take one."""

    chosen = Signal(object)

    def __init__(self, box: TextBox, terms_for: Callable[[str], Sequence[CompletionOffer]]) -> None:
        super().__init__(box)
        self._box = box
        self._terms_for = terms_for
        self._list: OfferList | None = None
        self._watched: list[QWidget] = []
        self.terms: Sequence[CompletionOffer] = []
        box.edited.connect(self._show_offers)

    def _show_offers(self, text: str) -> None:
        is_wanted = len(text.strip()) >= _MIN_CHARACTERS and self._box.hasFocus()
        self.terms = self._terms_for(text) if is_wanted else []
        if not self.terms:
            self.close()
            return
        self._list = self._list or self._open()
        self._list.show_texts([in_ui_direction(offer_text(term)) for term in self.terms])

    def _open(self) -> OfferList:
        offers = OfferList(self._box)
        offers.clicked.connect(self._choose)
        # The box moves with each widget that holds it, as when the worksheet scrolls.
        self._watched = [self._box]
        while not self._watched[-1].isWindow() and (holder := self._watched[-1].parentWidget()):
            self._watched.append(holder)
        for widget in self._watched:
            widget.installEventFilter(self)
        return offers

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if self._list is None:
            return False
        if event.type() in _BOX_MOVED:
            self._list.follow_box()
        elif watched is self._box and event.type() in _BOX_LEFT:
            self.close()
        elif watched is self._box and event.type() == QEvent.Type.KeyPress:
            return isinstance(event, QKeyEvent) and self._handle_key(self._list, event)
        return False

    def _handle_key(self, offers: OfferList, event: QKeyEvent) -> bool:
        """Acts on a key that steers the list, and says whether the key is used up."""
        if event.modifiers() not in _NO_MODIFIER:
            return False
        match event.key():
            case Qt.Key.Key_Down:
                offers.step(1)
            case Qt.Key.Key_Up:
                offers.step(-1)
            case Qt.Key.Key_PageDown:
                offers.turn_page(1)
            case Qt.Key.Key_PageUp:
                offers.turn_page(-1)
            case Qt.Key.Key_Escape:
                self.close()
            case Qt.Key.Key_Return | Qt.Key.Key_Enter if offers.currentRow() >= 0:
                self._choose(offers.currentIndex())
            case Qt.Key.Key_Return | Qt.Key.Key_Enter:
                self.close()
                return False
            case _:
                return False
        event.accept()
        return True

    def _choose(self, index: QModelIndex) -> None:
        term = self.terms[index.row()]
        self.close()
        self.chosen.emit(term)

    def close(self) -> None:
        """Takes the list away, if it is shown."""
        offers = self._list
        self._list = None
        for widget in filter(isValid, self._watched):
            widget.removeEventFilter(self)
        self._watched = []
        if offers is not None and isValid(offers):
            offers.hide()
            offers.deleteLater()
