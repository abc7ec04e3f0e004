"""A list of items that the user adds and removes, with a form for the selected one."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from PySide6.QtWidgets import QListWidget, QWidget

from workstation.i18n import in_ui_direction, tr
from workstation.widgets.builders import LayoutItem, button, column, frame, label, row

Item = TypeVar("Item")


class ListEditor(QWidget, Generic[Item]):
    """The list, its Add and Remove buttons, and the form.

    A subclass says how an item is named, created, shown in the form and read from it.
    """

    def __init__(
        self, name: str, items: Sequence[Item], *content: LayoutItem, hint: str = ""
    ) -> None:
        """`content` is the form. `hint` stands in its place while the list is empty."""
        super().__init__()
        self._items = list(items)
        self._current = -1
        self.list = QListWidget()
        self.list.setAccessibleName(name)
        self.list.setFixedWidth(220)
        self.list.addItems([in_ui_direction(self.name_of(item)) for item in items])
        self.add = button(tr("button.add"), self._add)
        self.remove = button(tr("button.remove"), self._remove)
        self._form = frame("", column(*content, spacing=10))
        self._hint = label(hint, "muted", wrap=True)
        sidebar = column((self.list, 1), row(self.add, self.remove))
        self.setLayout(row(sidebar, (self._form, 1), (self._hint, 1), spacing=16))
        self.list.currentRowChanged.connect(self._select)
        self.list.setCurrentRow(0)
        self._select(self.list.currentRow())

    def name_of(self, item: Item) -> str:
        """Returns the item's text in the list."""
        raise NotImplementedError

    def new_item(self) -> Item:
        """Returns the item that the Add button appends."""
        raise NotImplementedError

    def fill_form(self, item: Item) -> None:
        """Shows the item in the form."""
        raise NotImplementedError

    def read_form(self, item: Item) -> Item:
        """Returns the item as the form now describes it."""
        raise NotImplementedError

    def is_removable(self, item: Item) -> bool:
        return True

    @property
    def items(self) -> tuple[Item, ...]:
        """All the items, including what has just been typed into the form."""
        self.store_form()
        return tuple(self._items)

    def store_form(self) -> None:
        """Stores what the form holds in the selected item."""
        if self._current >= 0 and (list_item := self.list.item(self._current)):
            item = self.read_form(self._items[self._current])
            self._items[self._current] = item
            list_item.setText(in_ui_direction(self.name_of(item)))

    def replace_item(self, index: int, item: Item) -> None:
        """Replaces an item, whether or not it is the selected one."""
        self.store_form()
        self._items[index] = item
        self.fill_form(self._items[self._current])

    def refresh(self) -> None:
        """Stores the form and fills it again."""
        self._select(self._current)

    def _select(self, index: int) -> None:
        self.store_form()
        self._current = index
        self._form.setVisible(index >= 0)
        self._hint.setVisible(index < 0)
        self.remove.setEnabled(index >= 0 and self.is_removable(self._items[index]))
        if index >= 0:
            self.fill_form(self._items[index])

    def _add(self) -> None:
        item = self.new_item()
        self._items.append(item)
        self.list.addItem(in_ui_direction(self.name_of(item)))
        self.list.setCurrentRow(len(self._items) - 1)
        self._form.setFocus()
        self._form.focusNextChild()

    def _remove(self) -> None:
        index = self._current
        self._current = -1
        del self._items[index]
        self.list.blockSignals(True)
        self.list.takeItem(index)
        self.list.blockSignals(False)
        self._select(self.list.currentRow())
