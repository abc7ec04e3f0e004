"""The tree of the thesaurus pane: the hierarchy, or the terms that match what was typed."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QMimeData, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from workstation.forms.completion import offer_text
from workstation.forms.subjects import CONCEPT_MIME
from workstation.i18n import in_ui_direction, tr
from workstation.store.concepts import ConceptTable, TreeNode
from workstation.subjects.concepts import ACCEPTED, CANDIDATE, TermMatch
from workstation.text.direction import isolate_text
from workstation.widgets import theme
from workstation.widgets.builders import reading_edge

_PAGE_SIZE = 300

_FetchPage = Callable[[int, int], list[TreeNode]]
"""Reads the nodes of a branch, given an offset and a limit."""
_IdPath = tuple[int, ...]
"""The ids of the concepts from a top term down to one row."""


class ActionRow(NamedTuple):
    """A row that stands for no concept, and does something when it is clicked."""

    text: str
    action: Callable[[], object]


class _TreeItem(QTreeWidgetItem):
    """A row of the tree, which has either the id of a concept or an action."""

    def __init__(
        self,
        text: str,
        id: int = 0,
        status: str = ACCEPTED,
        action: Callable[[], object] | None = None,
    ) -> None:
        super().__init__([in_ui_direction(text)])
        self.id = id
        self.action = action
        self.setTextAlignment(0, reading_edge())
        if status == CANDIDATE:
            self.setForeground(0, theme.colour("warning"))
        elif status != ACCEPTED or action:
            self.setForeground(0, theme.colour("muted"))


def _child_items(parent: QTreeWidgetItem) -> list[_TreeItem]:
    items = map(parent.child, range(parent.childCount()))
    return [item for item in items if isinstance(item, _TreeItem)]


def _expanded_paths(parent: QTreeWidgetItem, parent_path: _IdPath = ()) -> Iterator[_IdPath]:
    for item in _child_items(parent):
        if item.isExpanded():
            path = (*parent_path, item.id)
            yield path
            yield from _expanded_paths(item, path)


class TermTree(QTreeWidget):
    """Shows concepts, and reads each branch a page at a time when it is opened."""

    chosen = Signal(int)
    """The concept with this id was selected."""
    assigned = Signal(int)
    """The concept with this id was double-clicked or entered."""

    def __init__(self, concepts: ConceptTable) -> None:
        super().__init__()
        self._concepts = concepts
        self.setAccessibleName(tr("thesaurus.list"))
        self.setHeaderHidden(True)
        self.setUniformRowHeights(True)
        self.setIndentation(16)
        self.setDragEnabled(True)
        self.setExpandsOnDoubleClick(False)
        self.itemExpanded.connect(self._load_children)
        self.currentItemChanged.connect(self._emit_chosen)
        self.itemDoubleClicked.connect(self.activate_current)
        self.itemClicked.connect(self._run_item_action)

    @property
    def current_id(self) -> int:
        """The id of the selected concept, or 0."""
        item = self.currentItem()
        return item.id if isinstance(item, _TreeItem) else 0

    def show_tops(self, thesaurus_id: int, shelf: str) -> None:
        """Shows the top terms of a shelf. Branches that were open stay open."""
        expanded_paths = list(_expanded_paths(self.invisibleRootItem()))
        scroll_position = self.verticalScrollBar().value()
        self._clear(as_hierarchy=True)
        self._add_page(
            self.invisibleRootItem(), partial(self._concepts.top_nodes, thesaurus_id, shelf)
        )
        for path in expanded_paths:
            if item := self._item_at(path):
                item.setExpanded(True)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scroll_position)

    def show_matches(self, matches: Sequence[TermMatch], last_row: ActionRow | None) -> None:
        """Shows a flat list of terms, and selects its first row."""
        self._clear(as_hierarchy=False)
        items = [
            _TreeItem(offer_text(match), match.concept.id, match.concept.status)
            for match in matches
        ]
        if last_row:
            items.append(_TreeItem(last_row.text, action=last_row.action))
        self.addTopLevelItems(items)
        self.setCurrentIndex(self.model().index(0, 0))

    def _clear(self, *, as_hierarchy: bool) -> None:
        with QSignalBlocker(self):
            self.clear()
        self.setRootIsDecorated(as_hierarchy)

    def _add_page(self, parent: QTreeWidgetItem, fetch: _FetchPage, offset: int = 0) -> None:
        """Adds a page of a branch, and after a full page a row that fetches the next."""
        if offset:
            _child_items(parent)[-1].setHidden(True)  # The row that asked for this page.
        nodes = fetch(offset, _PAGE_SIZE)
        for node in nodes:
            item = _TreeItem(isolate_text(node.descriptor), node.id, node.status)
            parent.addChild(item)
            if node.has_children:
                item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        if len(nodes) == _PAGE_SIZE:
            add_next_page = partial(self._add_page, parent, fetch, offset + _PAGE_SIZE)
            parent.addChild(_TreeItem(tr("thesaurus.more"), action=add_next_page))

    def _load_children(self, item: QTreeWidgetItem) -> None:
        if isinstance(item, _TreeItem) and not item.childCount():
            self._add_page(item, partial(self._concepts.children, item.id))

    def _item_at(self, path: Sequence[int]) -> QTreeWidgetItem | None:
        """Returns the row at the end of a path of ids, and loads the branches on the way."""
        item = self.invisibleRootItem()
        for id in path:
            self._load_children(item)
            child = next((child for child in _child_items(item) if child.id == id), None)
            if child is None:
                return None
            item = child
        return item

    def _path_to(self, id: int) -> list[int]:
        """Returns the ids from the top down to a concept, by the first broader term of each."""
        path = [id]
        concept = self._concepts.get(id)
        # A concept on a loop is itself listed among the top terms.
        while concept and concept.parents and not concept.in_loop:
            parent_id = concept.parents[0]
            if parent_id in path:
                break
            path.insert(0, parent_id)
            concept = self._concepts.get(parent_id)
        return path

    def reveal(self, id: int) -> None:
        """Selects a concept, if it is on a page that has been read, without emitting `chosen`."""
        if id == self.current_id:
            return
        item = self._item_at(self._path_to(id))
        with QSignalBlocker(self):
            self.setCurrentIndex(self.indexFromItem(item) if item else self.rootIndex())
        QTimer.singleShot(0, self, self._scroll_to_current)

    def _scroll_to_current(self) -> None:
        self.scrollTo(self.currentIndex(), self.ScrollHint.PositionAtCenter)

    def _emit_chosen(self) -> None:
        if self.current_id:
            self.chosen.emit(self.current_id)

    def _run_item_action(self, item: QTreeWidgetItem | None) -> None:
        if isinstance(item, _TreeItem) and item.action:
            item.action()

    def activate_current(self) -> None:
        """Assigns the selected concept, or runs the action of the selected row."""
        if self.current_id:
            self.assigned.emit(self.current_id)
        else:
            self._run_item_action(self.currentItem())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.activate_current()
        else:
            super().keyPressEvent(event)

    def mimeData(self, items: Sequence[QTreeWidgetItem]) -> QMimeData:
        """Returns what is dragged to the worksheet: the id of the selected concept."""
        data = QMimeData()
        data.setData(CONCEPT_MIME, str(self.current_id).encode())
        return data
