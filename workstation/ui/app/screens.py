"""What is on screen: the welcome, the sign-in screen, or the window of one library."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from workstation.base.clock import Clock
from workstation.base.network_paths import is_on_network
from workstation.base.permissions import Role
from workstation.errors import notice
from workstation.i18n import format_finding, tr
from workstation.library import Library
from workstation.ui.app.main_window import MainWindow
from workstation.ui.app.welcome import Welcome
from workstation.ui.commands.ids import CommandId, Handler
from workstation.ui.common import dialogs
from workstation.ui.common.preferences import Preferences

if TYPE_CHECKING:
    from workstation.ui.administration.web_catalogue import WebCatalogue
    from workstation.ui.app.sign_in import SignInScreen

_FIRST_SIZE = (1366, 740)


def _dismiss(widget: QWidget | None) -> None:
    if widget:
        widget.hide()
        widget.deleteLater()


class ScreenManager(QObject):
    chosen = Signal(str)
    """A command was chosen on a screen that has no menus."""
    shown = Signal(object)

    def __init__(self, preferences: Preferences, clock: Clock) -> None:
        super().__init__()
        self.preferences, self.clock = preferences, clock
        self.open = partial(Library.open, clock=clock)
        self.handlers: dict[CommandId, Handler] = {
            CommandId.LOCK: self._lock,
            CommandId.TERMINALS: self._offer_terminals,
        }
        self.welcome: Welcome | None = None
        self.sign_in: SignInScreen | None = None
        self.window: MainWindow | None = None
        self._terminals: WebCatalogue | None = None
        self._floating: list[QWidget] = []
        """What the locked window had on screen beside itself."""

    @property
    def front(self) -> QWidget | None:
        return self.sign_in or self.window or self.welcome

    def greet(self) -> None:
        """Puts the welcome in the place of whatever is shown."""
        old = (self.welcome, self.sign_in, self.window)
        self.finish()
        self.welcome = Welcome()
        self.welcome.chosen.connect(self.chosen)
        self.welcome.show()
        for each in old:
            _dismiss(each)

    def enter(self, library: Library) -> MainWindow | None:
        """Shows a library that has just been opened, or first asks who is there."""
        if not library.has_staff:
            return self.show(library)
        from workstation.ui.app.sign_in import SignInScreen

        screen = SignInScreen(library, self.preferences.text("staff"))
        screen.entered.connect(partial(self._admit, library))
        screen.other_wanted.connect(partial(self.chosen.emit, CommandId.OPEN_LIBRARY))
        screen.closed.connect(self._leave)
        screen.show()
        self._close_sign_in()
        _dismiss(self.welcome)
        self.sign_in, self.welcome = screen, None
        if self.window and not self.window.is_locked:
            self._hide_behind_lock(self.window)
        self._resume_serving(library.path)
        return None

    def _hide_behind_lock(self, window: MainWindow) -> None:
        """Hides the window with its dialogs and floating panes, and stops its commands."""
        window.is_locked = True
        others = [each for each in window.findChildren(QWidget) if each.isWindow()]
        self._floating = [
            each for each in others if each.isVisible() and not isinstance(each, QMenu)
        ]
        for each in (window, *others):
            each.hide()

    def _unlock(self, window: MainWindow) -> None:
        window.is_locked = False
        window.show()
        for each in window.findChildren(QWidget):
            if each in self._floating:
                each.show()

    def _lock(self) -> None:
        if self.window:
            self.enter(self.open(self.window.library.path, create=False))

    def _admit(self, library: Library) -> None:
        """Whoever locked the window finds it as it was. Anybody else gets a new one."""
        window, who = self.window, (library.path, library.permissions.staff_id)
        self.preferences.put("staff", library.permissions.name or self.preferences.text("staff"))
        if window and (window.library.path, window.library.permissions.staff_id) == who:
            self._unlock(window)
            self._close_sign_in()
            return
        window = self.show(library)
        if library.permissions.role is Role.DESK:
            window.run(CommandId.DESK)

    def _close_sign_in(self, but: Library | None = None) -> None:
        screen, self.sign_in = self.sign_in, None
        _dismiss(screen)
        if screen and screen.library is not but:
            screen.library.close()

    def _leave(self) -> None:
        self.finish()
        QApplication.quit()

    def show(self, library: Library) -> MainWindow:
        old = self.window
        if old:
            self._remember_layout()
            old.release()
        window = MainWindow(library, self.handlers, self.preferences)
        if not window.restoreGeometry(self.preferences.state("geometry")):
            window.resize(*_FIRST_SIZE)
        window.catalogue.restoreState(self.preferences.state("panes"))
        window.closed.connect(self.finish)
        window.appeared.connect(partial(self._resume_serving, library.path))
        if not (old and old.library.path == library.path):
            window.appeared.connect(partial(self._warn_of_network, window))
        window.show()
        window.catalogue.search.form.focus()
        self._close_sign_in(but=library)
        _dismiss(old)
        _dismiss(self.welcome)
        self.window, self.welcome = window, None
        if old and old.library is not library:
            old.library.close()
        self.preferences.put("library", str(library.path.resolve()))
        self.shown.emit(window)
        return window

    @staticmethod
    def _warn_of_network(window: MainWindow) -> None:
        if is_on_network(path := window.library.path):
            dialogs.choose(
                window,
                tr("mishap.network"),
                format_finding(notice("on_network", path=str(path))),
                [],
            )

    def _remember_layout(self) -> None:
        if self.window:
            self.preferences.put("geometry", self.window.saveGeometry())
            if not self.window.catalogue.shows_thesaurus:
                self.preferences.put("panes", self.window.catalogue.saveState())

    def _terminals_of(self, path: Path) -> "WebCatalogue":
        from workstation.ui.administration.web_catalogue import WebCatalogue

        self._terminals = self._terminals or WebCatalogue(path, self.preferences)
        return self._terminals

    def _resume_serving(self, path: Path) -> None:
        """Readers are served for as long as the library is open, whoever is signed in."""
        if self._terminals and self._terminals.library != path.resolve():
            self._stop_serving()
        if not self._terminals and self.preferences.text("serving") == str(path.resolve()):
            self._terminals_of(path).resume()

    def _offer_terminals(self) -> None:
        from workstation.ui.administration.web_catalogue import WebCatalogueDialog

        if window := self.window:
            WebCatalogueDialog(
                window, window.library, self._terminals_of(window.library.path)
            ).ask()

    def _stop_serving(self) -> None:
        if self._terminals:
            self._terminals.stop()
        self._terminals = None

    def finish(self) -> None:
        """Lets go of the library altogether."""
        self._stop_serving()
        if self.sign_in:
            self.sign_in.library.close()
        if self.window:
            self._remember_layout()
            self.window.release()
            self.window.library.close()
        self.window = self.sign_in = None
