"""Checks that Qt can start, and opens the window."""

import gc
import os
import sys
from pathlib import Path

from workstation.base import qt_check
from workstation.errors import InputError


def require_qt(*, on_screen: bool) -> None:
    """Refuses to go on without a library or display that Qt needs, since Qt would abort."""
    if os.environ.get("QT_QPA_PLATFORM", "xcb").startswith(("offscreen", "minimal", "vnc")):
        on_screen = False
    if missing := qt_check.missing_libraries(on_screen=on_screen):
        command = qt_check.install_command(missing)
        raise InputError("qt_library_missing", name=", ".join(missing), command=command)
    has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if on_screen and sys.platform == "linux" and not has_display:
        raise InputError("no_display")


def open_window(library: Path | None, language: str | None) -> int:
    """Runs the application until its window closes, and returns the exit status."""
    require_qt(on_screen=True)
    # All that start-up makes is kept, so there is no garbage to look for until `run` says so.
    gc.disable()
    from workstation.ui.app.main import run

    return run(library, language)
