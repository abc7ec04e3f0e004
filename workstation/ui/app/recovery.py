"""When things go wrong: restores a backup, offers one for a damaged file, reports an error."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from workstation.base.progress import Cancelled, Progress
from workstation.errors import BargedanError, Finding
from workstation.i18n import format_finding, tr
from workstation.store.types import DETACHED_CODES
from workstation.ui.app.main_window import MainWindow
from workstation.ui.app.screens import ScreenManager
from workstation.ui.common import dialogs
from workstation.ui.common.jobs import run_job

_ASK_AGAIN_MS = 300


class Recovery:
    def __init__(self, stage: ScreenManager) -> None:
        self._stage = stage
        self._is_asking = False
        self._reported: set[str] = set()
        stage.shown.connect(self._watch)

    def _watch(self, window: MainWindow) -> None:
        window.toast.warned.connect(self._offer_backup)
        # Queued, since the answer replaces the window whose command has just failed.
        window.toast.warned.connect(
            lambda finding: QTimer.singleShot(
                0, window, partial(self._offer_to_save, window, finding)
            )
        )
        window.restore_asked.connect(
            lambda source: self.trying(partial(self._restore_open, window, source))
        )

    def trying(self, handler: Callable[[], object]) -> None:
        """For what is done without a window to say why it failed."""
        try:
            handler()
        except Cancelled:
            pass
        except BargedanError as error:
            if not self._offer_backup(error.finding):
                dialogs.choose(self._stage.front, tr("app.name"), format_finding(error.finding), [])

    def _offer_backup(self, finding: Finding) -> bool:
        if finding.code != "library_damaged" or self._is_asking:
            return False
        from workstation.ui.app.error_dialogs import backup_for_damaged

        def offer() -> None:
            if source := backup_for_damaged(self._stage.front, finding, self._stage.clock):
                self._restore(Path(str(finding.details["path"])), source)

        self._is_asking = True
        try:
            self.trying(offer)
        finally:
            self._is_asking = False
        return True

    def _offer_to_save(self, window: MainWindow, finding: Finding) -> None:
        if (
            finding.code not in DETACHED_CODES
            or self._is_asking
            or window is not self._stage.window
        ):
            return
        if self._stage.sign_in or QApplication.activeModalWidget():
            QTimer.singleShot(_ASK_AGAIN_MS, window, partial(self._offer_to_save, window, finding))
            return
        from workstation.ui.app.detached_library import offer_to_save

        self._is_asking = True
        try:
            self.trying(partial(offer_to_save, self._stage, window, finding))
        finally:
            self._is_asking = False

    def _restore_open(self, window: MainWindow, source: Path) -> None:
        if window.catalogue.records.may_leave():
            self._restore(window.library.path, source)

    def _restore(self, path: Path, source: Path) -> None:
        """The library is closed meanwhile, and opened again whether or not it worked."""
        from workstation.safety.restoring import restore

        stage = self._stage
        old = stage.window if stage.window and stage.window.library.path == path else None
        staff_id = old.library.permissions.staff_id if old else 0

        def work(progress: Progress) -> None:
            def while_open() -> Path | None:
                with stage.open(path, create=False) as library:
                    library.permissions.staff_id = staff_id
                    return library.safety.restore(source, progress)

            restore(path, source, stage.clock, while_open, progress)

        if old:
            stage.greet()
        try:
            run_job(stage.front, None, tr("backups.title"), work)
        except (BargedanError, Cancelled):
            if old:
                stage.enter(stage.open(path, create=False))
            raise
        if window := stage.enter(stage.open(path, create=False)):
            window.toast.tell(
                f"{tr('backups.restored')} {tr('backups.kept_in_list')}", lasting=True
            )

    def report(self, error: BaseException) -> None:
        """The last resort. The window stays open, with whatever was typed into it."""
        window = self._stage.window
        if isinstance(error, BargedanError) and window:
            window.toast.warn(error.finding)
            return
        from workstation.base.error_log import log_failure
        from workstation.ui.app.error_dialogs import FailureDialog

        details = log_failure(error)
        if window and window.background_tasks:
            window.background_tasks.drafts.keep()
        # An error in painting would come back each time its dialog was closed.
        if details not in self._reported:
            self._reported.add(details)
            dialog = FailureDialog(self._stage.front, details)
            dialog.finished.connect(dialog.deleteLater)
            dialog.open()
