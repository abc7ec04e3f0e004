"""The hierarchy, read a branch at a time; or the terms that match what was typed."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QMimeData, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from workstation.forms.completion import offer_text
from workstation.forms.subjects import CONCEPT_MIME
from workstation.i18n import in_ui_direction, tr
from workstation.store.concepts import ConceptTable, TreeNode
from workstation.subjects.concepts import ACCEPTED, CANDIDATE, TermMatch
from workstation.text.direction import embedded
from workstation.widgets import theme
from workstation.widgets.builders import reading_edge

_PAGE = 300
_Fetch = Callable[[int, int], list[TreeNode]]


class _Item(QTreeWidgetItem):
    def __init__(self, text: str, id: int = 0, status: str = ACCEPTED) -> None:
        super().__init__([in_ui_direction(text)])
        self.id = id
        self.more: Callable[[], object] | None = None
        self.setTextAlignment(0, reading_edge())
        if status != ACCEPTED or not id:
            self.setForeground(0, theme.colour("warning" if status == CANDIDATE else "muted"))


class TermTree(QTreeWidget):
    chosen = Signal(int)
    assigned = Signal(int)

    def __init__(self, concepts: ConceptTable) -> None:
        super().__init__()
        self._concepts = concepts
        self.setAccessibleName(tr("thesaurus.list"))
        self.setHeaderHidden(True)
        self.setUniformRowHeights(True)
        self.setIndentation(16)
        self.setDragEnabled(True)
        self.setExpandsOnDoubleClick(False)
        self.itemExpanded.connect(self._expand)
        self.currentItemChanged.connect(self._follow_choice)
        self.itemDoubleClicked.connect(self.take_current)
        self.itemClicked.connect(lambda item: item.more and item.more())

    @property
    def current_id(self) -> int:
        item = self.currentItem()
        return item.id if isinstance(item, _Item) else 0

    def _children(self, parent: QTreeWidgetItem) -> list[_Item]:
        items = map(parent.child, range(parent.childCount()))
        return [item for item in items if isinstance(item, _Item)]

    def _open_paths(self, parent: QTreeWidgetItem, path: tuple[int, ...]) -> list[tuple[int, ...]]:
        opened = [(item, (*path, item.id)) for item in self._children(parent) if item.isExpanded()]
        return [each for item, own in opened for each in (own, *self._open_paths(item, own))]

    def show_tops(self, thesaurus_id: int, shelf: str) -> None:
        """Branches that were open stay open."""
        paths, position = (
            self._open_paths(self.invisibleRootItem(), ()),
            self.verticalScrollBar().value(),
        )
        self._start(decorated=True)
        self._fill(self.invisibleRootItem(), partial(self._concepts.top_nodes, thesaurus_id, shelf))
        for path in paths:
            if item := self._descend(path):
                item.setExpanded(True)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(position)

    def show_matches(
        self, matches: Sequence[TermMatch], otherwise: tuple[str, Callable[[], object]] | None
    ) -> None:
        self._start(decorated=False)
        self.addTopLevelItems(
            [_Item(offer_text(m), m.concept.id, m.concept.status) for m in matches]
        )
        if otherwise:
            self.addTopLevelItem(offer := _Item(otherwise[0]))
            offer.more = otherwise[1]
        self.setCurrentIndex(self.model().index(0, 0))

    def _start(self, *, decorated: bool) -> None:
        with QSignalBlocker(self):
            self.clear()
        self.setRootIsDecorated(decorated)

    def _fill(self, parent: QTreeWidgetItem, fetch: _Fetch, start: int = 0) -> None:
        if start:
            self._children(parent)[-1].setHidden(True)
        branches = fetch(start, _PAGE)
        for id, descriptor, status, has_children in branches:
            parent.addChild(item := _Item(embedded(descriptor), id, status))
            if has_children:
                item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        if len(branches) == _PAGE:
            parent.addChild(more := _Item(tr("thesaurus.more")))
            more.more = partial(self._fill, parent, fetch, start + _PAGE)

    def _expand(self, item: QTreeWidgetItem) -> None:
        if isinstance(item, _Item) and not item.childCount():
            self._fill(item, partial(self._concepts.children, item.id))

    def _descend(self, path: Sequence[int]) -> QTreeWidgetItem | None:
        item = self.invisibleRootItem()
        for id in path:
            self._expand(item)
            if (
                found := next((each for each in self._children(item) if each.id == id), None)
            ) is None:
                return None
            item = found
        return item

    def reveal(self, id: int) -> None:
        """Opens the way down to a concept, as far as it has been read, and says nothing of it."""
        if id == self.current_id:
            return
        path, concept = [id], self._concepts.get(id)
        while (
            concept and concept.parents and not concept.in_loop and concept.parents[0] not in path
        ):
            path.insert(0, concept.parents[0])
            concept = self._concepts.get(path[0])
        item = self._descend(path)
        with QSignalBlocker(self):
            self.setCurrentIndex(self.indexFromItem(item) if item else self.rootIndex())
        QTimer.singleShot(
            0, self, lambda: self.scrollTo(self.currentIndex(), self.ScrollHint.PositionAtCenter)
        )

    def _follow_choice(self) -> None:
        if self.current_id:
            self.chosen.emit(self.current_id)

    def take_current(self) -> None:
        item = self.currentItem()
        if isinstance(item, _Item) and item.more:
            item.more()
        elif self.current_id:
            self.assigned.emit(self.current_id)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.take_current()
        else:
            super().keyPressEvent(event)

    def mimeData(self, items: Sequence[QTreeWidgetItem]) -> QMimeData:
        data = QMimeData()
        data.setData(CONCEPT_MIME, str(self.current_id).encode())
        return data
