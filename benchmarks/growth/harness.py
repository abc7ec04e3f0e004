"""Runs each job at a usual size and at ten times it, and reports the ratio."""

import gc
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from benchmarks.measuring import report
from workstation import Library
from workstation.ui.app.main import Application
from workstation.ui.app.main_window import MainWindow
from workstation.ui.common.preferences import Preferences

TIMES = 10
NOW = datetime(2025, 9, 23, 9)

_MOST_RUNS, _ENOUGH_SECONDS = 5, 0.4


class Job(NamedTuple):
    """Something to time. It must bear being done several times over."""

    name: str
    work: Callable[[], object]
    weighed: bool = False
    """Whether its memory is measured as well."""


class Workplace:
    """A new library in a folder of its own, with a window on it if a job asks for one."""

    def __init__(self, cleanup: ExitStack) -> None:
        self._cleanup = cleanup
        self.folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        library = Library.open(self.folder / "growth.bargedan", clock=lambda: NOW)
        self.library = cleanup.enter_context(library)

    @cached_property
    def window(self) -> MainWindow:
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        shell = Application(
            application, Preferences(self.folder / "preferences.ini"), "fa", lambda: NOW
        )
        shell.start(self.library.path)
        self._cleanup.callback(_close, shell)
        QTest.qWait(200)
        return shell.window


def _close(shell: Application) -> None:
    """Deletes the window too, since one that lingers slows those that are measured after it."""
    window = shell.window
    shell.finish()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


class Size(NamedTuple):
    """A size that users control, and the jobs that it bears on."""

    name: str
    usual: int
    jobs: Callable[[Workplace, int], Iterator[Job]]


class Cost(NamedTuple):
    seconds: float
    megabytes: float | None


def repaint() -> None:
    """Lets the window finish what an action began, the deleting of old widgets included."""
    for _ in range(3):
        QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def type_letter(box: QWidget) -> None:
    """From the key event until the window has repainted."""
    event = QKeyEvent(QEvent.Type.KeyPress, 0, Qt.KeyboardModifier.NoModifier, "ب")
    QApplication.sendEvent(box, event)
    repaint()


def cost_of(job: Job) -> Cost:
    """The least processor time of a few runs, and the peak of Python's own memory in one more."""
    gc.collect()
    times: list[float] = []
    while len(times) < _MOST_RUNS and sum(times) < _ENOUGH_SECONDS:
        start = time.process_time()
        job.work()
        times.append(time.process_time() - start)
    if not job.weighed:
        return Cost(min(times), None)
    tracemalloc.start()
    job.work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return Cost(min(times), peak / 1e6)


def costs_at(size: Size, count: int) -> dict[str, Cost]:
    with ExitStack() as cleanup:
        return {job.name: cost_of(job) for job in size.jobs(Workplace(cleanup), count)}


def compare(size: Size) -> None:
    """Prints each job's cost at ten times the usual size, against its cost at the usual size."""
    usual, large = costs_at(size, size.usual), costs_at(size, size.usual * TIMES)
    print(f"{size.name}: {size.usual:,} and {size.usual * TIMES:,}")
    for name, small in usual.items():
        big = large[name]
        figure = f"{big.seconds * 1000:,.1f} ms / {small.seconds * 1000:,.1f} ms"
        report(f"  {name}", f"{figure} = {big.seconds / small.seconds:.1f}")
        if small.megabytes and big.megabytes:
            figure = f"{big.megabytes:.2f} MB / {small.megabytes:.2f} MB"
            report(f"  {name}, memory", f"{figure} = {big.megabytes / small.megabytes:.1f}")
