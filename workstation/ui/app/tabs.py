"""What every tab of the main window provides, and the stack that shows one of them at a time.

To add a tab, give it a `TabName`, write a class that fits `Tab`, and put it in the list that
`MainWindow` hands to `TabStack.add_tabs`.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Protocol

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from workstation.base.permissions import Permissions, Right
from workstation.catalogue.changes import Change
from workstation.ui.commands.ids import CommandId, Handler, Handlers, TabName
from workstation.ui.commands.table import Toolbar


class Tab(Protocol):
    """One area of work in the main window, with its own pages, toolbar and history to undo.

    Every tab is constructed at startup, so one that is not shown first builds its pages, and
    imports their modules, only in `show_page`.
    """

    name: TabName
    right: Right | None
    """What a user needs in order to see the tab at all."""
    pages: Sequence[CommandId]
    """The commands that show its pages. The tab opens at the first."""
    toolbar: Toolbar

    def as_widget(self) -> QWidget:
        """Returns what fills the window while this is the current tab."""

    def show_page(self, page: CommandId) -> None:
        """Brings one of its pages to the front and up to date."""

    def handlers(self) -> Mapping[CommandId, Handlers]:
        """Returns its commands' handlers, under the page that is shown before they run."""

    def enabled_commands(self, current_page: CommandId) -> Mapping[CommandId, bool]:
        """Returns which commands can run now. The current page may be another tab's."""

    def follow(self, change: Change, current_page: CommandId) -> None:
        """Takes note of a change to the library. The current page may be another tab's."""

    def undo(self) -> None:
        """Undoes the last finished action of this tab. It never undoes another tab's."""

    def undo_targets(self) -> Mapping[CommandId, str]:
        """Describes the finished actions that `UNDO_ACTION` and `REDO_ACTION` would act on."""


class TabStack(QStackedWidget):
    """Shows one page of one tab, and passes commands and changes on to the tabs."""

    page_changed = Signal()

    page: CommandId
    """The page on screen."""

    def __init__(self, permissions: Permissions) -> None:
        super().__init__()
        self._permissions = permissions
        self.all: list[Tab] = []

    def add_tabs(self, tabs: Sequence[Tab]) -> None:
        """Adds the window's tabs. The first is shown at the start, and must need no right."""
        for tab in tabs:
            self.all.append(tab)
            self.addWidget(tab.as_widget())
        self.page = self.home_page

    @property
    def home_page(self) -> CommandId:
        """The page that the window opens at, and that anyone may see."""
        return self.all[0].pages[0]

    @property
    def current(self) -> Tab:
        return self._tab_of(self.page)

    def _tab_of(self, page: CommandId) -> Tab:
        return next(tab for tab in self.all if page in tab.pages)

    def turn_to(self, page: CommandId) -> None:
        """Shows a page, or refuses if the user lacks the right to its tab."""
        tab = self._tab_of(page)
        if tab.right:
            self._permissions.require(tab.right)
        self.page = page
        self.setCurrentWidget(tab.as_widget())
        tab.show_page(page)
        self.page_changed.emit()

    def handlers(self) -> Handlers:
        """Returns the handlers of all the tabs' commands, and of those that show a page."""
        handlers: dict[CommandId, Handler] = {CommandId.UNDO_ACTION: self._undo}
        for tab in self.all:
            for page in tab.pages:
                handlers[page] = partial(self.turn_to, page)
            for page, page_handlers in tab.handlers().items():
                for name, handler in page_handlers.items():
                    handlers[name] = partial(self._run_on_page, page, handler)
        return handlers

    def _run_on_page(self, page: CommandId, handler: Handler) -> None:
        if page != self.page:
            self.turn_to(page)
        handler()

    def _undo(self) -> None:
        self.current.undo()

    def enabled_commands(self) -> dict[CommandId, bool]:
        """Returns which commands can run now. Where tabs disagree, the current one decides."""
        current = self.current
        enabled: dict[CommandId, bool] = {}
        for tab in self.all:
            if tab is not current:
                enabled.update(tab.enabled_commands(self.page))
        enabled.update(current.enabled_commands(self.page))
        return enabled

    def follow(self, change: Change) -> None:
        """Passes a change to the library on to every tab."""
        for tab in self.all:
            tab.follow(change, self.page)
