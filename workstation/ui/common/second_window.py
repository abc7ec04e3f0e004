"""Another window on the same library, in a process of its own."""

import sys
from pathlib import Path

from PySide6.QtCore import QProcess

from workstation.i18n import language


def open_second_window(library: Path) -> None:
    """Starts the program again, on the same library and in the same language."""
    is_bundled = hasattr(sys, "frozen")
    program = [] if is_bundled else ["-m", "workstation"]
    arguments = [*program, "--library", str(library.resolve()), "--lang", language()]
    QProcess.startDetached(sys.executable, arguments)
