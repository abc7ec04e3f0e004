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

Result = TypeVar("Result")

_DIALOG_DELAY_SECONDS = 0.12
_REFRESH_MS = 50
_BAR_STEPS = 1000


def run_job(
    parent: QWidget | None,
    library: Library | None,
    title: str,
    work: Callable[[Progress], Result],
    *beside: QWidget,
) -> Result:
    """Runs `work` on a thread, and shows its progress if it does not finish at once.

    Returns what the work returns and raises what it raises, `Cancelled` included.
    The widgets `beside` share the row of the Cancel button.
    """
    future: Future[Result] = Future()
    progress = _JobProgress()

    def run() -> None:
        try:
            future.set_result(work(progress.report))
        except BaseException as error:
            future.set_exception(error)
        finally:
            if library:
                # This closes only the connection that the job's thread opened.
                library.close()

    thread = threading.Thread(target=run, name=title)
    thread.start()
    thread.join(_DIALOG_DELAY_SECONDS)
    if thread.is_alive():
        JobDialog(parent, title, progress, thread, beside).ask()
    thread.join()
    return future.result()


class _JobProgress:
    """Passes progress from the job's thread to its dialog, and a cancellation back."""

    fraction_done = 0.0
    is_cancelled = False

    def report(self, done: int, total: int) -> None:
        if self.is_cancelled:
            raise Cancelled
        self.fraction_done = done / total if total else 0


class JobDialog(Dialog):
    """Shows a job's progress, and closes when its thread ends."""

    def __init__(
        self,
        parent: QWidget | None,
        title: str,
        progress: _JobProgress,
        thread: threading.Thread,
        beside: Sequence[QWidget],
    ) -> None:
        super().__init__(parent, title)
        self._progress = progress
        self._thread = thread
        self._title = label(title, "title")
        self._bar = QProgressBar()
        self._bar.setAccessibleName(title)
        self._bar.setRange(0, _BAR_STEPS)
        self._bar.setTextVisible(False)
        self.setMinimumWidth(420)
        self.lay_out(self._title, self._bar, beside=beside)
        timer = QTimer(self, interval=_REFRESH_MS)
        timer.timeout.connect(self._refresh)
        timer.start()

    def _refresh(self) -> None:
        self._bar.setValue(round(self._progress.fraction_done * _BAR_STEPS))
        if not self._thread.is_alive():
            self.accept()

    def reject(self) -> None:
        """Cancels the job. The dialog stays until the work has stopped and been rolled back."""
        self._progress.is_cancelled = True
        self._title.setText(tr("job.stopping"))
        self.buttons["cancel"].setEnabled(False)
