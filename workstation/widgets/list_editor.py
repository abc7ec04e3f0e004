"""A list of things that the user adds and removes, with a form for the chosen one."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from PySide6.QtWidgets import QListWidget, QWidget

from workstation.i18n import directed, tr
from workstation.widgets.builders import LayoutItem, button, column, frame, label, row

Thing = TypeVar("Thing")


class ListEditor(QWidget, Generic[Thing]):
    """A subclass says how a thing is named, made, shown in the form and read from it."""

    def __init__(
        self, name: str, things: Sequence[Thing], *content: LayoutItem, hint: str = ""
    ) -> None:
        super().__init__()
        self._things, self._place = list(things), -1
        self.list = QListWidget()
        self.list.setAccessibleName(name)
        self.list.setFixedWidth(220)
        self.list.addItems([directed(self.name_of(thing)) for thing in things])
        self.add = button(tr("button.add"), self._add)
        self.remove = button(tr("button.remove"), self._remove)
        self._form = frame("", column(*content, spacing=10))
        self._empty = label(hint, "muted", wrap=True)
        side = column((self.list, 1), row(self.add, self.remove))
        self.setLayout(row(side, (self._form, 1), (self._empty, 1), spacing=16))
        self.list.currentRowChanged.connect(self._turn)
        self.list.setCurrentRow(0)
        self._turn(self.list.currentRow())

    def name_of(self, thing: Thing) -> str:
        raise NotImplementedError

    def made(self) -> Thing:
        raise NotImplementedError

    def fill(self, thing: Thing) -> None:
        raise NotImplementedError

    def read(self, thing: Thing) -> Thing:
        raise NotImplementedError

    def is_removable(self, thing: Thing) -> bool:
        return True

    @property
    def things(self) -> tuple[Thing, ...]:
        self.keep()
        return tuple(self._things)

    def keep(self) -> None:
        """Takes over what the form holds."""
        if self._place >= 0 and (item := self.list.item(self._place)):
            self._things[self._place] = thing = self.read(self._things[self._place])
            item.setText(directed(self.name_of(thing)))

    def put(self, place: int, thing: Thing) -> None:
        self.keep()
        self._things[place] = thing
        self.fill(self._things[self._place])

    def refresh(self) -> None:
        self._turn(self._place)

    def _turn(self, place: int) -> None:
        self.keep()
        self._place = place
        self._form.setVisible(place >= 0)
        self._empty.setVisible(place < 0)
        self.remove.setEnabled(place >= 0 and self.is_removable(self._things[place]))
        if place >= 0:
            self.fill(self._things[place])

    def _add(self) -> None:
        self._things.append(thing := self.made())
        self.list.addItem(directed(self.name_of(thing)))
        self.list.setCurrentRow(len(self._things) - 1)
        self._form.setFocus()
        self._form.focusNextChild()

    def _remove(self) -> None:
        place, self._place = self._place, -1
        del self._things[place]
        self.list.blockSignals(True)
        self.list.takeItem(place)
        self.list.blockSignals(False)
        self._turn(self.list.currentRow())
