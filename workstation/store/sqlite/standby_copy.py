"""Keeps a copy of a small library in memory, in case another file is copied over it.

A file that is deleted or renamed can still be read through an open connection. One that is
overwritten in place cannot, so only a copy made beforehand still has the librarian's work.
"""

import sqlite3
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from workstation.store.sqlite.connect import OpenMode, connect

MAX_BYTES = 64 << 20


class StandbyCopy:
    """The library as it stood at the window's last quiet moment."""

    def __init__(self, file: Path) -> None:
        self._file = file
        self._thread: threading.Thread | None = None
        self._copy: sqlite3.Connection | None = None

    def refresh(self, is_current: Callable[[sqlite3.Connection], bool]) -> None:
        """Starts a new copy on a thread of its own. It is kept only if `is_current` accepts it."""
        self._wait()
        self._thread = threading.Thread(target=self._take, args=(is_current,), name="standby")
        self._thread.start()

    def _take(self, is_current: Callable[[sqlite3.Connection], bool]) -> None:
        with suppress(OSError, sqlite3.Error, IndexError):
            if self._file.stat().st_size > MAX_BYTES:
                self._replace(None)
                return
            copy = sqlite3.connect(":memory:", check_same_thread=False)
            try:
                with closing(connect(self._file, mode=OpenMode.READ)) as raw:
                    raw.backup(copy)
                if is_current(copy):
                    self._replace(copy)
            finally:
                if copy is not self._copy:
                    copy.close()

    def _replace(self, copy: sqlite3.Connection | None) -> None:
        if self._copy:
            self._copy.close()
        self._copy = copy

    def _wait(self) -> None:
        if self._thread:
            self._thread.join()

    def connection(self) -> sqlite3.Connection | None:
        """Returns the latest copy, or None if there is none."""
        self._wait()
        return self._copy

    def discard(self) -> None:
        self._wait()
        self._replace(None)
