"""The main window: lays the panes out and connects the commands to them."""

from functools import partial
from html import escape
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QKeyEvent, QPaintEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QToolBar

from workstation.catalogue.changes import Change
from workstation.forms import theme
from workstation.forms.widgets import Segments, label
from workstation.i18n import directed, in_a_row, options, tr, use_calendar
from workstation.library import Library
from workstation.places import sample_library
from workstation.text.direction import embedded
from workstation.ui.actions import PAGES, Actions, Handlers, as_latin_press
from workstation.ui.catalogue_tab import CatalogueTab
from workstation.ui.jobs import run_job
from workstation.ui.preferences import Preferences
from workstation.ui.tabs import Tabs
from workstation.ui.toast import Toast


class MainWindow(QMainWindow):
    _changed = Signal(object)
    """Carries the library's notices over to the UI thread."""
    closed = Signal()

    def __init__(self, library: Library, outer: Handlers, preferences: Preferences) -> None:
        """`outer` handles the commands that replace this window with another."""
        super().__init__()
        self.library = library
        self._has_appeared = False
        use_calendar(library.catalogue.settings.calendar)
        self.toast = Toast(self)
        self.catalogue = CatalogueTab(library, self.toast, self.run)
        self.tabs = Tabs(self.catalogue, library, self.toast, preferences)
        self.tabs.setContentsMargins(8, 0, 8, 0)
        self.setCentralWidget(self.tabs)
        own = {
            "quit": self.close,
            "settings": self._settings,
            "help": self._help,
            "palette": self._palette,
        }
        handlers = {**outer, **own, **self.tabs.handlers()}
        self.commands = Actions(
            self, {name: partial(self.toast.guard, h) for name, h in handlers.items()}
        )
        self._switch = Segments(tr("menu.view"), options("tab"))
        self._switch.setProperty("role", "tabs")
        self._switch.edited.connect(lambda tab: self.run(PAGES[0] if tab != "catalogue" else tab))
        lead = self.addToolBar(tr("menu.view"))
        lead.setMovable(False)
        lead.addWidget(self._switch)
        self._toolbars: dict[str, QToolBar] = {}
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._status = label(role="caption")
        self.statusBar().addWidget(self._status, 1)
        self.statusBar().addPermanentWidget(label(tr("app.hint"), "caption"))
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().setContentsMargins(12, 0, 12, 2)
        self.catalogue.state_changed.connect(self._enable)
        self.tabs.turned.connect(self._follow_tab)
        self._changed.connect(self._follow, Qt.ConnectionType.QueuedConnection)
        self._listener = self._changed.emit
        library.changes.subscribe(self._listener)
        self._describe()
        self._follow_tab()
        self.setStyleSheet(theme.style_sheet())

    def run(self, name: str) -> None:
        self.commands[name].trigger()

    def import_files(self, paths: list[Path]) -> None:
        self.toast.guard(partial(self.catalogue.transfers.import_files, paths))

    def _follow(self, change: Change) -> None:
        if change.name == "settings":
            use_calendar(self.library.catalogue.settings.calendar)
        self.tabs.follow(change)
        if change.record_ids or change.name == "settings":
            self._describe()
        self._enable()

    def _follow_tab(self) -> None:
        tab = "circulation" if self.tabs.page in PAGES else "catalogue"
        self._switch.set_value(tab)
        if tab not in self._toolbars:
            self._toolbars[tab] = self.commands.toolbar(tab)
            self.addToolBar(self._toolbars[tab])
        for name, bar in self._toolbars.items():
            bar.setVisible(name == tab)
        for name in PAGES:
            self.commands[name].setChecked(name == self.tabs.page)
        self._enable()

    def _describe(self) -> None:
        path = self.library.path
        name = self.library.catalogue.settings.library_name or (
            tr("app.sample") if path == sample_library() else path.name
        )
        count = tr("search.found", count=self.library.catalogue.count())
        self.setWindowTitle(f"{name} — {tr('app.name')}")
        self._status.setText(directed(in_a_row(embedded(name), count)))
        self._status.setToolTip(f"<qt>{escape(embedded(str(self.library.path)))}</qt>")

    def _enable(self) -> None:
        for name, enabled in self.tabs.enabled().items():
            self.commands[name].setEnabled(enabled)

    def _settings(self) -> None:
        from workstation.ui.settings import SettingsDialog

        catalogue = self.library.catalogue
        dialog = SettingsDialog(self, catalogue.settings, self.catalogue.editor.draft.record)
        if dialog.ask():
            run_job(
                self,
                self.library,
                tr("settings.title"),
                partial(catalogue.configure, dialog.settings),
            )

    def _help(self) -> None:
        from workstation.ui.help import HelpDialog

        dialog = HelpDialog(self, self.commands)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.example_chosen.connect(lambda: self.run("catalogue"))
        dialog.example_chosen.connect(self.catalogue.search.search_for)
        dialog.show()

    def _palette(self) -> None:
        from workstation.ui.palette import Palette

        if action := Palette(self, self.commands).ask():
            action.trigger()

    def paintEvent(self, event: QPaintEvent) -> None:
        """The window appears first, and is filled straight after."""
        super().paintEvent(event)
        if not self._has_appeared:
            self._has_appeared = True
            QTimer.singleShot(0, self, self.catalogue.fill)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        latin = as_latin_press(event)
        if latin is None:
            super().keyPressEvent(event)
        elif (action := self.commands.for_keys(latin)) and not self._is_claimed(latin):
            action.trigger()
        elif focused := self.focusWidget():
            QApplication.sendEvent(focused, latin)

    def _is_claimed(self, press: QKeyEvent) -> bool:
        """Asks the focused box whether the keys are its own, as Qt does before any shortcut."""
        question = QKeyEvent(QEvent.Type.ShortcutOverride, press.key(), press.modifiers())
        question.ignore()
        if focused := self.focusWidget():
            focused.event(question)
        return question.isAccepted()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.catalogue.records.may_leave():
            self.closed.emit()
        else:
            event.ignore()

    def release(self) -> None:
        """Lets go of the library, which stays open."""
        self.library.changes.unsubscribe(self._listener)
        self.catalogue.search.stop()
