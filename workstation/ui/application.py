"""Starts Qt, and replaces one window with the next when the library, language or theme changes."""

import gc
import sys
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QLibraryInfo, QLocale, Qt, QTranslator
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QWidget

from workstation import i18n, places
from workstation.assets import RESOURCES
from workstation.clock import Clock, system_clock
from workstation.findings import BargedanError, Unusable, block
from workstation.forms import theme
from workstation.i18n import say, tr
from workstation.library import Library
from workstation.ui import dialogs
from workstation.ui.preferences import Preferences
from workstation.ui.welcome import Welcome
from workstation.ui.window import MainWindow

_FIRST_SIZE = (1366, 740)
_LIBRARIES = {"library": places.LIBRARY_ENDING}


def run(path: Path | None, language: str | None) -> int:
    application = QApplication(["bargedan"])
    application.setStyle("Fusion")
    application.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
    shell = Shell(application, Preferences(places.preferences_file()), language)
    sys.excepthook = shell.report_failure
    shell.start(path)
    gc.freeze()
    gc.enable()
    return application.exec()


class Shell:
    def __init__(
        self,
        application: QApplication,
        preferences: Preferences,
        language: str | None,
        clock: Clock = system_clock,
    ) -> None:
        self._library = partial(Library.open, clock=clock)
        self._application = application
        self._preferences = preferences
        self._translator = QTranslator()
        self.welcome: Welcome | None = None
        self.window: MainWindow | None = None
        system = (
            "dark" if application.styleHints().colorScheme() == Qt.ColorScheme.Dark else "light"
        )
        self._dark = preferences.text("theme", system) == "dark"
        self._handlers: dict[str, Callable[[], object]] = {
            "new_library": self._new,
            "open_library": self._open,
            "sample_library": self._sample,
            "language": self._switch_language,
            "dark": self._switch_theme,
        }
        self._dress(language or ("en" if preferences.text("language") == "en" else "fa"))

    def _dress(self, language: str) -> None:
        i18n.use(language)
        application = self._application
        application.removeTranslator(self._translator)
        folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
        if self._translator.load(f"qtbase_{language}", folder):
            application.installTranslator(self._translator)
        QLocale.setDefault(QLocale("en_GB"))
        direction = (
            Qt.LayoutDirection.RightToLeft if i18n.is_persian() else Qt.LayoutDirection.LeftToRight
        )
        application.setLayoutDirection(direction)
        theme.apply(application, dark=self._dark)

    def start(self, path: Path | None) -> None:
        """Opens the library that was named, or else the last one. Failing both, welcomes."""
        last = Path(self._preferences.text("library") or places.default_library())
        if path or last.is_file():
            self._trying(lambda: self._show(self._library(path or last)))
        if self.window is None:
            self._welcome()

    @property
    def _front(self) -> QWidget | None:
        return self.window or self.welcome

    def _trying(self, handler: Callable[[], object]) -> None:
        try:
            handler()
        except BargedanError as error:
            dialogs.choose(self._front, tr("app.name"), say(error.finding), [])

    def _welcome(self) -> None:
        old, self.welcome = self.welcome, Welcome()
        handlers = {**self._handlers, "import": self._import}
        self.welcome.chosen.connect(lambda name: self._trying(handlers[name]))
        self.welcome.show()
        if old:
            old.hide()
            old.deleteLater()

    def _show(self, library: Library) -> MainWindow:
        old = self.window
        if old:
            self._remember_layout()
            old.release()
        window = MainWindow(library, self._handlers, self._preferences)
        if not window.restoreGeometry(self._preferences.state("geometry")):
            window.resize(*_FIRST_SIZE)
        window.catalogue.restoreState(self._preferences.state("panes"))
        window.closed.connect(self.finish)
        window.show()
        window.catalogue.search.form.focus()
        if previous := self._front:
            previous.hide()
            previous.deleteLater()
        self.window, self.welcome = window, None
        if old and old.library is not library:
            old.library.close()
        self._preferences.put("library", str(library.path.resolve()))
        return window

    def _remember_layout(self) -> None:
        if self.window:
            self._preferences.put("geometry", self.window.saveGeometry())
            if not self.window.catalogue.shows_thesaurus:
                self._preferences.put("panes", self.window.catalogue.saveState())

    def finish(self) -> None:
        if self.window:
            self._remember_layout()
            self.window.release()
            self.window.library.close()
            self.window = None

    def _is_free(self) -> bool:
        return self.window is None or self.window.catalogue.records.may_leave()

    def _new(self) -> MainWindow | None:
        if not self._is_free() or self._front is None:
            return None
        suggested = str(Path.home() / places.default_library().name)
        path = dialogs.path_to_save(self._front, tr("welcome.new_library"), suggested, _LIBRARIES)
        if path and path.exists():
            raise Unusable("library_exists", path=str(path))
        return self._show(self._library(path)) if path else None

    def _open(self) -> None:
        if self._is_free() and self._front:
            for path in dialogs.paths_to_open(self._front, tr("welcome.open_library"), _LIBRARIES)[
                :1
            ]:
                self._show(self._library(path, create=False))

    def _sample(self) -> None:
        from workstation.exchange.sample import load_sample

        if self._is_free():
            with self._library(places.sample_library()) as library:
                if not library.catalogue.count() and not library.circulation.members.count():
                    load_sample(
                        library.catalogue, library.importer, library.circulation, library.thesauri
                    )
            self._show(self._library(library.path)).catalogue.search.open_first()

    def _import(self) -> None:
        from workstation.ui.exchange import files_to_import

        if self._front and (paths := files_to_import(self._front)):
            self._show(self._library(places.default_library())).import_files(paths)

    def _switch_language(self) -> None:
        self._redress("en" if i18n.is_persian() else "fa", dark=self._dark)

    def _switch_theme(self) -> None:
        self._redress(i18n.language(), dark=not self._dark)

    def _redress(self, language: str, *, dark: bool) -> None:
        """The new window takes over the search and the draft, unsaved work included."""
        old = self.window
        if old and (problem := old.catalogue.editor.tagged.problem):
            old.toast.warn(problem)
            return
        self._dark = dark
        self._preferences.put("language", language)
        self._preferences.put("theme", "dark" if dark else "light")
        self._dress(language)
        if old is None:
            self._welcome()
            return
        new = self._show(old.library)
        new.catalogue.editor.load(old.catalogue.editor.draft)
        new.catalogue.search.run_request(old.catalogue.search.shown)
        if old.catalogue.shows_thesaurus:
            new.catalogue.thesaurus.open()
        new.tabs.turn_to(old.tabs.page)

    def report_failure(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        """The last resort. The window stays open, with whatever was typed into it."""
        if isinstance(error, BargedanError):
            finding = error.finding
        else:
            traceback.print_exception(error)
            finding = block("unexpected", problem=repr(error))
        if self.window:
            self.window.toast.warn(finding)
