"""The thesaurus pane: find a term or walk the tree, read its entry, and assign it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QFrame, QMenu, QSplitter, QStackedWidget, QWidget

from workstation.i18n import is_persian, options, tr
from workstation.subjects.concepts import Concept, Thesaurus, term_key
from workstation.ui.thesaurus.commands import ThesaurusCommands
from workstation.ui.thesaurus.entry import EntryView
from workstation.ui.thesaurus.tree import TermTree
from workstation.widgets.builders import STRETCH, button, column, frame, icon_button, label, row
from workstation.widgets.choices import Choice, Segments
from workstation.widgets.textbox import TextBox

_FIRST_STEPS = ("load_starter", "adopt_headings", "import_thesaurus", "new_thesaurus")


class ThesaurusPane(QFrame):
    assigned = Signal(object)
    counted = Signal(object)
    """Carries the search that lists a concept's records."""

    def __init__(self, upkeep: ThesaurusCommands, run: Callable[[str], None]) -> None:
        super().__init__()
        self._upkeep, self._thesauri = upkeep, upkeep.thesauri
        self._known: dict[str, Thesaurus] = {}
        self._trail: list[int] = []
        self._place = -1
        self.tree, self.entry = (
            TermTree(self._thesauri.concepts),
            EntryView(self._thesauri, upkeep.do),
        )
        self.steps = {
            name: button(tr(f"action.{name}"), partial(run, name)) for name in _FIRST_STEPS
        }
        self._pages = QStackedWidget()
        self._pages.addWidget(self._first_steps())
        self._pages.addWidget(self._browser())
        self.setLayout(column(self._pages))
        self.tree.chosen.connect(self.show_concept)
        self.tree.assigned.connect(self._assign)
        self.entry.followed.connect(self.open)
        self.entry.assigned.connect(lambda: self._assign(self._trail[self._place]))
        self.entry.counted.connect(self._list_records)
        menu = QMenu(self)
        self.concept_actions = {
            name: menu.addAction(text, partial(self._on_concept, name))
            for name, text in options("concept_action").items()
        }
        self.entry.menu.setMenu(menu)
        self.tree.addActions(menu.actions())
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.refresh()

    def _first_steps(self) -> QWidget:
        texts = (
            label(tr("thesaurus.empty"), wrap=True),
            label(tr("thesaurus.starter_explained"), "muted", wrap=True),
        )
        first, *others = self.steps.values()
        first.setProperty("role", "primary")
        return frame(
            "", column(STRETCH, texts[0], first, texts[1], *others, STRETCH, spacing=10, margin=12)
        )

    def _browser(self) -> QWidget:
        self.box = TextBox(tr("thesaurus.search"))
        self.box.setPlaceholderText(tr("thesaurus.search"))
        self.box.edited.connect(self._list)
        self.box.entered.connect(self.tree.take_current)
        arrows = ("right", "left") if is_persian() else ("left", "right")
        self.back, self.forward = (
            icon_button(f"arrow-{arrow}", tr(f"thesaurus.{name}"), partial(self._walk, step))
            for arrow, name, step in zip(arrows, ("back", "forward"), (-1, 1), strict=True)
        )
        for arrow, step in zip(arrows, (-1, 1), strict=True):
            walk = QShortcut(QKeySequence(f"Alt+{arrow}"), self, partial(self._walk, step))
            walk.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.which = Choice(tr("thesaurus.which"), {})
        self.which.setSizeAdjustPolicy(
            Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.which.edited.connect(self._list)
        self.shelf = Segments(tr("thesaurus.list"), options("shelf"))
        self.shelf.edited.connect(self._list)
        halves = QSplitter(Qt.Orientation.Vertical)
        halves.setChildrenCollapsible(False)
        halves.setHandleWidth(8)
        halves.addWidget(self.tree)
        halves.addWidget(self.entry)
        halves.setSizes([230, 310])
        top = row((self.box, 1), self.back, self.forward, spacing=2)
        return frame("", column(top, self.which, self.shelf, (halves, 1)))

    @property
    def thesaurus(self) -> Thesaurus | None:
        return self._known.get(self.which.value())

    def focus(self) -> None:
        (self.box if self._known else self.steps[_FIRST_STEPS[0]]).setFocus()
        self.box.selectAll()

    def refresh(self) -> None:
        """A thesaurus that has just arrived is the one shown."""
        before, chosen = self._known, self.which.value()
        self._known = {str(each.id): each for each in self._thesauri.all()}
        self.which.clear()
        for key, each in self._known.items():
            self.which.addItem(each.name, key)
        new = [key for key in self._known if key not in before] if before else []
        self.which.setCurrentIndex(max(self.which.findData(new[-1] if new else chosen), 0))
        self.which.setVisible(len(self._known) > 1)
        self._pages.setCurrentIndex(bool(self._known))
        shown = self._trail[self._place] if self._trail and not new else 0
        self._list()
        if self._thesauri.concepts.get(shown):
            self.show_concept(shown)
            if not self.box.value():
                self.tree.reveal(shown)
        else:
            self.entry.setVisible(bool(self.tree.current_id))
        self._enable()

    def _list(self) -> None:
        typed, thesaurus = self.box.value().strip(), self.thesaurus
        self.shelf.setVisible(not typed)
        if thesaurus and not typed:
            self.tree.show_tops(thesaurus.id, self.shelf.value())
        elif thesaurus:
            matches = self._thesauri.authority.complete(typed, within=thesaurus.id)
            is_known = any(term_key(match.label.text) == term_key(typed) for match in matches)
            add = tr("thesaurus.add_typed", term=typed[:40]), partial(self.add, thesaurus, typed)
            self.tree.show_matches(matches, None if is_known else add)

    def show_concept(self, id: int) -> None:
        if (concept := self._thesauri.concepts.get(id)) is None:
            return
        if self._trail[self._place : self._place + 1] != [id]:
            self._trail[self._place + 1 :] = [id]
            self._place = len(self._trail) - 1
        self.entry.show_concept(concept)
        self.entry.show()
        self._enable()

    def open(self, id: int) -> None:
        """Shows a concept and its place in the tree."""
        if concept := self._thesauri.concepts.get(id):
            wanted = "", str(concept.thesaurus_id), concept.shelf
            if wanted != (self.box.value(), self.which.value(), self.shelf.value()):
                self.box.set_value("")
                self.which.set_value(wanted[1])
                self.shelf.set_value(concept.shelf)
                self._list()
            self.tree.reveal(id)
            self.show_concept(id)

    def _walk(self, step: int) -> None:
        if 0 <= self._place + step < len(self._trail):
            self._place += step
            self.open(self._trail[self._place])
            self._enable()

    def _enable(self) -> None:
        self.back.setEnabled(self._place > 0)
        self.forward.setEnabled(self._place < len(self._trail) - 1)

    @property
    def concept(self) -> Concept | None:
        return self.entry.concept if self.entry.isVisibleTo(self) else None

    def add(self, thesaurus: Thesaurus, term: str = "") -> None:
        self._open_made(self._upkeep.add(thesaurus, term, shelf=self.shelf.value()))

    def _open_made(self, id: int | None) -> None:
        if id:
            self.refresh()
            self.open(id)

    def _on_concept(self, name: str) -> None:
        if concept := self.concept:
            self._open_made(self._upkeep.on_concept(name, concept))

    def _assign(self, id: int) -> None:
        if concept := self._thesauri.concepts.get(id):
            self.assigned.emit(concept)
            self.box.selectAll()

    def _list_records(self) -> None:
        if self.concept:
            self.counted.emit(self._thesauri.usage.request(self.concept))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.box.hasFocus() and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            QApplication.sendEvent(self.tree, event)
            event.accept()
        else:
            super().keyPressEvent(event)
