"""Offers terms of the catalogue and the thesauri, under the box that is being typed in."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QModelIndex, QObject, QStringListModel, Signal
from PySide6.QtWidgets import QCompleter
from shiboken6 import isValid

from workstation.forms.textbox import TextBox
from workstation.forms.widgets import application
from workstation.i18n import directed, number, tr
from workstation.store.index import Term
from workstation.subjects.concepts import Match, term_key
from workstation.subjects.headings import SEPARATOR
from workstation.text.direction import embedded

_SHORTEST = 2
_NARROWEST = 300

Offer = Term | Match | str


def term_text(offer: Offer) -> str:
    """A term of the catalogue with its count, or one of a thesaurus with where it leads."""
    if isinstance(offer, str):
        return embedded(offer)
    if isinstance(offer, Term):
        return f"{embedded(offer.text)}  ({number(offer.records)})"
    if offer.is_descriptor:
        return embedded(offer.label.text)
    return tr("subjects.leads_to", term=offer.label.text, descriptor=offer.concept.descriptor)


def together(terms: Sequence[Term], matches: Sequence[Match]) -> list[Offer]:
    """What the catalogue uses, then what only a thesaurus has."""
    known = {term_key(term.text.rpartition(SEPARATOR)[2]) for term in terms}
    return [*terms, *(match for match in matches if term_key(match.label.text) not in known)]


class Completion(QObject):
    chosen = Signal(object)

    def __init__(self, box: TextBox, terms_for: Callable[[str], Sequence[Offer]]) -> None:
        super().__init__(box)
        self._box = box
        self._terms_for = terms_for
        self._completer: QCompleter | None = None
        self.terms: Sequence[Offer] = []
        box.edited.connect(self._offer)
        box.takes_enter = self._leaves_enter

    def _offer(self, text: str) -> None:
        wanted = len(text.strip()) >= _SHORTEST and self._box.hasFocus()
        self.terms = self._terms_for(text) if wanted else []
        if not self.terms:
            self.close()
            return
        completer = self._completer = self._completer or self._make_completer()
        self._model.setStringList([directed(term_text(term)) for term in self.terms])
        place = self._box.rect()
        place.setWidth(max(place.width(), _NARROWEST))
        place.moveLeft(self._box.width() - place.width() if self._box.isRightToLeft() else 0)
        completer.complete(self._box.rect() if self._box.width() >= _NARROWEST else place)

    def _make_completer(self) -> QCompleter:
        self._model = QStringListModel(self)
        completer = QCompleter(self._model, self)
        completer.setWidget(self._box)
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        completer.activated[QModelIndex].connect(self._choose)  # type: ignore[index]
        if popup := completer.popup():
            popup.setObjectName("popup")
            popup.setStyleSheet(self._box.window().styleSheet())
            popup.setAccessibleName(self._box.accessibleName())
        application().focusChanged.connect(self._follow_focus)
        return completer

    def _follow_focus(self) -> None:
        """An open list would go on taking the keys after a shortcut has moved the focus."""
        if isValid(self._box) and not self._box.hasFocus():
            self.close()

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(self.terms[index.row()])

    def _leaves_enter(self) -> bool:
        """Enter belongs to the list only once a term in it has been picked out."""
        popup = self._completer.popup() if self._completer else None
        if popup and popup.isVisible() and popup.currentIndex().isValid():
            return False
        self.close()
        return True

    def close(self) -> None:
        if self._completer and (popup := self._completer.popup()):
            popup.hide()
