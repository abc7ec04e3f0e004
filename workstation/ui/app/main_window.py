"""The main window: lays the panes out and connects the commands to them."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QKeyEvent, QPaintEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QToolBar

from workstation.base.command_rights import WINDOW_COMMANDS, require_command, right_for
from workstation.base.permissions import RIGHTS, Right
from workstation.base.progress import Cancelled
from workstation.base.user_paths import sample_library
from workstation.catalogue.changes import ELSEWHERE, Change
from workstation.errors import BargedanError, Finding, RuleError, notice
from workstation.i18n import directed, format_finding, in_a_row, options, tr, use_calendar
from workstation.library import Library
from workstation.store.sqlite.file_guard import DETACHED_CODES
from workstation.text.direction import embedded
from workstation.ui.app.tabs import Tabs
from workstation.ui.catalogue.tab import CatalogueTab
from workstation.ui.common.commands import COMMANDS, PAGES, Actions, Handlers, as_latin_press
from workstation.ui.common.dialogs import choose
from workstation.ui.common.jobs import run_job
from workstation.ui.common.preferences import Preferences
from workstation.ui.common.toast import Toast
from workstation.widgets import theme
from workstation.widgets.builders import label
from workstation.widgets.choices import Segments

if TYPE_CHECKING:
    from workstation.ui.app.background_tasks import BackgroundTasks

_ADMINISTRATION = ("backups", "check", "staff", "log", "own_password")
_NEEDS = [(command.name, right_for(WINDOW_COMMANDS, command.name)) for command in COMMANDS]


class MainWindow(QMainWindow):
    _changed = Signal(object)
    """Carries the library's notices over to the UI thread."""
    closed = Signal()
    appeared = Signal()
    restore_asked = Signal(object)

    def __init__(self, library: Library, outer: Handlers, preferences: Preferences) -> None:
        """`outer` handles the commands that replace this window with another."""
        super().__init__()
        self.library = library
        self._has_appeared = self._is_released = False
        self.is_locked = False
        """While the sign-in screen stands in its place, no command runs."""
        self.background_tasks: BackgroundTasks | None = None
        use_calendar(library.catalogue.settings.calendar)
        self.toast = Toast(self)
        self.catalogue = CatalogueTab(library, self.toast, preferences, self.run)
        self.tabs = Tabs(self.catalogue, library, self.toast, preferences)
        self.tabs.setContentsMargins(8, 0, 8, 0)
        self.setCentralWidget(self.tabs)
        own: Handlers = {
            "quit": self.close,
            "settings": self._settings,
            "help": self._help,
            "guide": self._guide,
            "palette": self._palette,
            "second_window": self._second_window,
            **{name: partial(self._administer, name) for name in _ADMINISTRATION},
        }
        handlers = {**outer, **own, **self.tabs.handlers()}
        self.handlers = {name: partial(self._perform, name, h) for name, h in handlers.items()}
        self.commands = Actions(self, self.handlers)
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
        self._apply_role()
        self._describe()
        self._follow_tab()
        self.setStyleSheet(theme.style_sheet())

    def run(self, name: str) -> None:
        """Runs a command as its menu item does, and says so if the role may not use it."""
        self._perform(name, self.commands[name].trigger)

    def _perform(self, name: str, handler: Callable[[], object]) -> None:
        """Every route to a command ends here, whatever its menu item looks like."""

        def checked() -> None:
            if self.is_locked:
                raise RuleError("sign_in_first")
            require_command(self.library.permissions, WINDOW_COMMANDS, name)
            handler()

        self.toast.guard(checked)

    def import_files(self, paths: list[Path]) -> None:
        self._perform("import", partial(self.catalogue.transfers.import_files, paths))

    def _follow(self, change: Change) -> None:
        if self._is_released:
            return
        is_general = change.name in ("settings", "staff", "repair", ELSEWHERE)
        if is_general:
            use_calendar(self.library.catalogue.settings.calendar)
            self._apply_role()
        self.tabs.follow(change)
        if change.record_ids or is_general:
            self._describe()
        self._enable()

    def _apply_role(self) -> None:
        self._rights = RIGHTS[self.library.permissions.role]
        self.catalogue.editor.set_editable(Right.CATALOGUE in self._rights)
        self._switch.buttons["circulation"].setEnabled(Right.LEND in self._rights)
        if self.tabs.page in PAGES and Right.LEND not in self._rights:
            self.tabs.turn_to("catalogue")

    def _follow_tab(self) -> None:
        tab = "circulation" if self.tabs.page in PAGES else "catalogue"
        self._switch.set_value(tab)
        if tab not in self._toolbars:
            self._toolbars[tab] = self.commands.toolbar(tab)
            self.addToolBar(self._toolbars[tab])
            self.toast.raise_()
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
        self._status.setText(directed(in_a_row(embedded(name), count, self._signed_in())))
        self._status.setToolTip(f"<qt>{escape(embedded(str(self.library.path)))}</qt>")

    def _signed_in(self) -> str:
        access = self.library.permissions
        role = tr(f"role.{access.role}") if self.library.has_staff else ""
        return f"{embedded(access.name)} ({role})" if access.name and role else role

    def _enable(self) -> None:
        enabled, access = self.tabs.enabled(), self.library.permissions
        is_open_to_all = not access.staff_id and Right.ADMINISTER in self._rights
        enabled |= {"lock": not is_open_to_all, "own_password": bool(access.staff_id)}
        for command, right in _NEEDS:
            is_allowed = right is None or right in self._rights
            self.commands[command].setEnabled(is_allowed and enabled.get(command, True))
        for command, target in self.tabs.undo_targets().items():
            self.commands.name_target(command, target)

    def _second_window(self) -> None:
        from workstation.ui.common.second_window import open_second_window

        open_second_window(self.library.path)

    def _administer(self, name: str) -> None:
        from workstation.ui.administration.commands import Administration

        getattr(Administration(self, self.library, self.restore_asked.emit), name)()

    def _settings(self) -> None:
        from workstation.ui.administration.settings_dialog import SettingsDialog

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
        from workstation.ui.app.help_dialog import HelpDialog

        dialog = HelpDialog(self, self.commands)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.example_chosen.connect(lambda: self.run("catalogue"))
        dialog.example_chosen.connect(self.catalogue.search.search_for)
        dialog.show()

    def _guide(self) -> None:
        from workstation.ui.app.guide_dialog import GuideDialog

        dialog = GuideDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.show()

    def _palette(self) -> None:
        from workstation.ui.app.command_palette import CommandPalette

        if action := CommandPalette(self, self.commands).ask():
            action.trigger()

    def paintEvent(self, event: QPaintEvent) -> None:
        """The window appears first, and is filled straight after."""
        super().paintEvent(event)
        if not self._has_appeared:
            self._has_appeared = True
            QTimer.singleShot(0, self, self._fill)

    def _fill(self) -> None:
        from workstation.ui.app.background_tasks import BackgroundTasks

        if not self._is_released:
            self.catalogue.fill()
            self.background_tasks = BackgroundTasks(self.catalogue.editor, self.library, self.toast)
            self.background_tasks.drafts.recover()
            self.appeared.emit()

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
        if self.catalogue.records.may_leave() and self._back_up_on_leaving():
            self.closed.emit()
        else:
            event.ignore()

    def _back_up_on_leaving(self) -> bool:
        """False if the window is to stay, because it holds work that is nowhere else."""
        work = partial(self.library.safety.back_up_if_due, timedelta(0))
        try:
            run_job(self, self.library, tr("backups.title"), work)
        except Cancelled:
            pass
        except BargedanError as error:
            if error.finding.code in DETACHED_CODES:
                return self._may_leave_detached(error.finding)
            choose(
                self,
                tr("backups.title"),
                format_finding(notice("backup_failed", problem=error.finding)),
                [],
            )
        return True

    def _may_leave_detached(self, finding: Finding) -> bool:
        if self.library.safety.rescued or finding.code == "library_overwritten":
            return True
        answers = ["save_held", "discard"]
        answer = choose(self, tr("detached.title"), tr("detached.leaving"), answers)
        if answer == "save_held":
            self.toast.warn(finding)
        return answer == "discard"

    def release(self) -> None:
        """Lets go of the library, which stays open."""
        if self._is_released:
            return
        self._is_released = True
        if self.background_tasks:
            self.background_tasks.stop()
        self.library.changes.unsubscribe(self._listener)
        self.catalogue.search.stop()
