"""The catalogue and the circulation tab, and which commands each of them answers."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget

from workstation.base.permissions import Right
from workstation.catalogue.changes import Change
from workstation.library import Library
from workstation.ui.catalogue.record_commands import describe_step
from workstation.ui.catalogue.tab import CatalogueTab
from workstation.ui.common.commands import COMMANDS, PAGES, Handlers
from workstation.ui.common.preferences import Preferences
from workstation.ui.common.toast import Toast

if TYPE_CHECKING:
    from workstation.ui.circulation.tab import CirculationTab

CATALOGUE = "catalogue"
_MODES = ("lend", "return", "renew", "reserve")
_ON_THE_RECORD = [
    command.name for command in COMMANDS if command.menu.startswith(("record.", "edit."))
]
"""These act on what the catalogue tab shows, so they rest while it is hidden."""


class Tabs(QStackedWidget):
    turned = Signal()

    def __init__(
        self, catalogue: CatalogueTab, library: Library, toast: Toast, preferences: Preferences
    ) -> None:
        super().__init__()
        self._catalogue, self._library = catalogue, library
        self._toast, self._preferences = toast, preferences
        self.page = CATALOGUE
        """Or one of the pages of the circulation tab."""
        self.addWidget(catalogue)

    @cached_property
    def circulation(self) -> "CirculationTab":
        """Loaded when first needed, so that the window opens sooner."""
        from workstation.ui.circulation.page import PageContext
        from workstation.ui.circulation.tab import CirculationTab

        tab = CirculationTab(PageContext(self._library, self._toast, self._preferences))
        tab.member_called.connect(partial(self.turn_to, "desk"))
        self.addWidget(tab)
        return tab

    def turn_to(self, page: str) -> None:
        if page != CATALOGUE:
            self._library.permissions.require(Right.LEND)
        self.page = page
        if page == CATALOGUE:
            self.setCurrentWidget(self._catalogue)
            self._catalogue.catch_up()
        else:
            self.setCurrentWidget(self.circulation)
            self.circulation.turn_to(page)
        self.turned.emit()

    def handlers(self) -> Handlers:
        def on(page: str, handler: Callable[[], object]) -> Callable[[], object]:
            def run() -> None:
                if page != self.page:
                    self.turn_to(page)
                handler()

            return run

        own = self._catalogue.handlers()
        return {
            **{name: on(CATALOGUE, handler) for name, handler in own.items()},
            **{page: partial(self.turn_to, page) for page in (CATALOGUE, *PAGES)},
            **{f"{mode}_mode": on("desk", partial(self._switch, mode)) for mode in _MODES},
            "slip": lambda: self.circulation.desk.offer_slip(),
            "accept_offer": lambda: self.circulation.desk.accept_offer(),
            "new_member": on("members", lambda: self.circulation.members.enrol()),
            "member_cards": on("members", lambda: self.circulation.members.print_cards()),
            "import_members": on("members", lambda: self.circulation.members.import_file()),
            "undo_action": lambda: (
                own["undo_action"] if self.page == CATALOGUE else self.circulation.shown.undo
            )(),
        }

    def _switch(self, mode: str) -> None:
        self.circulation.desk.switch(mode)

    def enabled(self) -> dict[str, bool]:
        """Each tab undoes its own actions only."""
        at_desk = dict.fromkeys(("slip", "accept_offer"), self.page == "desk")
        if self.page == CATALOGUE:
            return dict.fromkeys(_ON_THE_RECORD, True) | self._catalogue.enabled() | at_desk
        can_undo = self._library.circulation.transactions.undoable is not None
        return dict.fromkeys(_ON_THE_RECORD, False) | {"undo_action": can_undo} | at_desk

    def undo_targets(self) -> dict[str, str]:
        """Describes the finished actions that can be undone and redone here, by command name."""
        if self.page == CATALOGUE:
            changes = self._library.changes
            steps = {"undo_action": changes.undoable, "redo_action": changes.redoable}
            return {name: describe_step(step) if step else "" for name, step in steps.items()}
        return {"undo_action": self.circulation.shown.describe_undoable(), "redo_action": ""}

    def follow(self, change: Change) -> None:
        self._catalogue.follow(change)
        if self.page != CATALOGUE:
            self.circulation.shown.refresh()
