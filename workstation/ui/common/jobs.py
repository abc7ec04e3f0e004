"""Runs long work on a thread of its own, behind a dialog with its progress and Cancel."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from workstation.base.progress import Cancelled, Progress
from workstation.i18n import tr
from workstation.library import Library
from workstation.ui.common.dialogs import Dialog
from workstation.widgets.builders import label

Outcome = TypeVar("Outcome")

_UNNOTICED_SECONDS = 0.12
_REFRESH_MS = 50
_STEPS = 1000


def run_job(
    parent: QWidget | None,
    library: Library | None,
    title: str,
    work: Callable[[Progress], Outcome],
    *beside: QWidget,
) -> Outcome:
    """Returns what the work returns and raises what it raises, `Cancelled` included."""
    future: Future[Outcome] = Future()
    watch = _JobProgress()

    def run() -> None:
        try:
            future.set_result(work(watch.report))
        except BaseException as error:
            future.set_exception(error)
        finally:
            if library:
                library.close()

    thread = threading.Thread(target=run, name=title)
    thread.start()
    thread.join(_UNNOTICED_SECONDS)
    if thread.is_alive():
        JobDialog(parent, title, watch, thread, beside).ask()
    thread.join()
    return future.result()


class _JobProgress:
    share = 0.0
    cancelled = False

    def report(self, done: int, total: int) -> None:
        if self.cancelled:
            raise Cancelled
        self.share = done / total if total else 0


class JobDialog(Dialog):
    def __init__(
        self,
        parent: QWidget | None,
        title: str,
        watch: _JobProgress,
        thread: threading.Thread,
        beside: Sequence[QWidget],
    ) -> None:
        super().__init__(parent, title)
        self._watch, self._thread = watch, thread
        self._title = label(title, "title")
        self._bar = QProgressBar()
        self._bar.setAccessibleName(title)
        self._bar.setRange(0, _STEPS)
        self._bar.setTextVisible(False)
        self.setMinimumWidth(420)
        self.lay_out(self._title, self._bar, beside=beside)
        timer = QTimer(self, interval=_REFRESH_MS)
        timer.timeout.connect(self._refresh)
        timer.start()

    def _refresh(self) -> None:
        self._bar.setValue(round(self._watch.share * _STEPS))
        if not self._thread.is_alive():
            self.accept()

    def reject(self) -> None:
        """The dialog stays until the work has stopped and been rolled back."""
        self._watch.cancelled = True
        self._title.setText(tr("job.stopping"))
        self.buttons["cancel"].setEnabled(False)
