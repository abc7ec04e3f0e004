"""Opens a window in a process of its own, and leaves as soon as it has been painted.

python -m benchmarks.window            a bare PySide6 window
python -m benchmarks.window FILE       Bargedan, with the first page of records showing
python -m benchmarks.window FILE N     the same, then scrolls N screens and prints each one's time
"""

import os
import sys
import time


def main() -> None:
    from PySide6.QtWidgets import QApplication, QMainWindow

    application = QApplication(["benchmark"])
    if len(sys.argv) == 1:
        window = QMainWindow()
        window.resize(1366, 740)
        window.show()
    else:
        from pathlib import Path

        import workstation.cli  # noqa: F401 - the command imports it before the window
        from workstation.ui.application import Shell
        from workstation.ui.preferences import Preferences

        application.setStyle("Fusion")
        path = Path(sys.argv[1])
        shell = Shell(application, Preferences(path.with_name("preferences.ini")), "fa")
        shell.start(path)
        window = shell.window
        while not window.catalogue.search.results.hits:
            application.processEvents()
    while not window.windowHandle().isExposed():
        application.processEvents()
    application.processEvents()
    for _ in range(int(sys.argv[2]) if len(sys.argv) > 2 else 0):
        bar, start = window.catalogue.search.list.verticalScrollBar(), time.perf_counter()
        bar.setValue(bar.value() + bar.pageStep())
        application.processEvents()
        print(time.perf_counter() - start, flush=True)
    os._exit(0)


if __name__ == "__main__":
    main()
