"""Opens a window in a process of its own, and leaves as soon as it has been painted.

python -m benchmarks.window            a bare PySide6 window with one label
python -m benchmarks.window FILE       `bargedan` on that library
python -m benchmarks.window FILE 0     the same, and waits for the first page of records to show
python -m benchmarks.window FILE N     the same, then scrolls N screens and prints each one's time
"""

import os
import sys
import time

from PySide6.QtWidgets import QApplication, QLabel, QMainWindow


def until_painted(window: QMainWindow) -> None:
    """Qt paints a window as part of exposing it."""
    while not window.windowHandle().isExposed():
        QApplication.processEvents()


def bare() -> None:
    _application, window = QApplication([]), QMainWindow()
    window.setCentralWidget(QLabel("Hello"))
    window.resize(1366, 740)
    window.show()
    until_painted(window)
    os._exit(0)


def watch(_application: QApplication) -> None:
    """Stands in for the event loop."""
    window = next(each for each in QApplication.topLevelWidgets() if isinstance(each, QMainWindow))
    until_painted(window)
    if len(sys.argv) == 2:
        os._exit(0)
    search = window.catalogue.search
    while not search.results.hits:
        time.sleep(0.001)
        QApplication.processEvents()
    QApplication.processEvents()
    for _ in range(int(sys.argv[2])):
        bar, start = search.list.verticalScrollBar(), time.perf_counter()
        bar.setValue(bar.value() + bar.pageStep())
        QApplication.processEvents()
        print(time.perf_counter() - start, flush=True)
    os._exit(0)


def ours() -> None:
    from pathlib import Path

    library = Path(sys.argv[1])
    os.environ["XDG_CONFIG_HOME"] = str(library.parent)
    QApplication.exec = watch
    from workstation.cli import open_window

    open_window(library, None)


if __name__ == "__main__":
    ours() if len(sys.argv) > 1 else bare()
