"""What a window does unasked: follows other windows, keeps the draft, and takes backups."""

import threading
from datetime import timedelta

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from workstation.base.progress import Cancelled
from workstation.errors import BargedanError, Finding, notice
from workstation.forms.editor import RecordEditor
from workstation.library import Library
from workstation.store.types import DETACHED_CODES
from workstation.ui.catalogue.autosave import DraftAutosave, EditLock
from workstation.ui.common.toast import Toast

LOOK_MS, BACKUP_LOOK_MS = 300, 60_000
BACKUP_EVERY = timedelta(hours=1)


class BackgroundTasks(QObject):
    _backup_failed = Signal(object)

    def __init__(self, editor: RecordEditor, library: Library, toast: Toast) -> None:
        super().__init__(editor)
        self._library, self._toast = library, toast
        self.drafts, self._claim = DraftAutosave(editor, library, toast), EditLock(editor, library)
        self._backing_up: threading.Thread | None = None
        self._is_stopped = False
        self._told: set[str] = set()
        self._backup_failed.connect(self._tell_once, Qt.ConnectionType.QueuedConnection)
        self._timers = [QTimer(self, interval=time) for time in (LOOK_MS, BACKUP_LOOK_MS)]
        for timer, duty in zip(self._timers, (self._look, self.back_up), strict=True):
            timer.timeout.connect(duty)
            timer.start()

    def _look(self) -> None:
        try:
            self._library.change_poller.poll()
        except BargedanError as error:
            self._tell_once(error.finding)
        self._claim.renew()

    def _tell_once(self, finding: Finding) -> None:
        if repr(finding) not in self._told and not self._is_stopped:
            self._told.add(repr(finding))
            self._toast.warn(finding)

    def back_up(self) -> None:
        if not (self._backing_up and self._backing_up.is_alive()):
            self._backing_up = threading.Thread(target=self._back_up, name="backup")
            self._backing_up.start()

    def _back_up(self) -> None:
        try:
            self._library.safety.back_up_if_due(BACKUP_EVERY, self._go_on)
        except Cancelled:
            pass
        except BargedanError as error:
            if error.finding.code in ("library_damaged", *DETACHED_CODES):
                self._backup_failed.emit(error.finding)
            else:
                self._backup_failed.emit(notice("backup_failed", problem=error.finding))
        finally:
            self._library.close()

    def _go_on(self, done: int, total: int) -> None:
        if self._is_stopped:
            raise Cancelled

    def stop(self) -> None:
        self._is_stopped = True
        for timer in self._timers:
            timer.stop()
        if self._backing_up:
            self._backing_up.join()
        self.drafts.release()
        self._claim.release()
