"""Finds any command by a few letters of its name."""

from collections.abc import Iterable

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from workstation.i18n import tr
from workstation.ui.commands.actions import keys_of, text_of
from workstation.widgets.picker import Picker, PickerEntry


class CommandPalette(Picker):
    """A search box above the list of the enabled commands."""

    def __init__(self, parent: QWidget, actions: Iterable[QAction]) -> None:
        enabled = [action for action in actions if action.isEnabled()]
        entries = [PickerEntry(text_of(action), keys_of(action)) for action in enabled]
        super().__init__(parent, tr("action.palette"), tr("palette.hint"), entries)
        self._actions = enabled

    def ask(self) -> QAction | None:
        """Shows the palette, and returns the action that was chosen, if any."""
        index = self.pick()
        return None if index is None else self._actions[index]
