"""Takes SQLite's single write lock, and lets a long writer know that others are waiting for it."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from workstation.store.sqlite.connect import is_busy

BUSY_SECONDS = 20
"""How long a connection waits for a lock before it reports that the library is busy."""
_RETRY_MS = 20
_YIELD_SECONDS = 1
_POLL_SECONDS = 0.005


def _set_busy_timeout(raw: sqlite3.Connection, milliseconds: int) -> None:
    raw.execute(f"PRAGMA busy_timeout = {milliseconds}")


@contextmanager
def write_lock_if_free(raw: sqlite3.Connection) -> Iterator[bool]:
    """Holds the write lock if it can be had without waiting, and yields whether it could."""
    _set_busy_timeout(raw, 0)
    with suppress(sqlite3.Error):
        raw.execute("BEGIN IMMEDIATE")
    _set_busy_timeout(raw, BUSY_SECONDS * 1000)
    try:
        yield raw.in_transaction
    finally:
        raw.rollback()


class WriteLock:
    """The write lock of one library. Whoever waits for it puts a file beside the library."""

    def __init__(self, library_file: Path) -> None:
        self._waiting_file = Path(f"{library_file}-waiting")

    def acquire(self, raw: sqlite3.Connection, timeout_seconds: float) -> None:
        """Begins a write transaction, trying again and again until the time is up."""
        deadline = time.monotonic() + timeout_seconds
        has_waited = False
        _set_busy_timeout(raw, _RETRY_MS)
        try:
            while not raw.in_transaction:
                try:
                    raw.execute("BEGIN IMMEDIATE")
                except sqlite3.OperationalError as error:
                    if not is_busy(error) or time.monotonic() > deadline:
                        raise
                    has_waited = True
                    with suppress(OSError):
                        self._waiting_file.touch()
        finally:
            _set_busy_timeout(raw, BUSY_SECONDS * 1000)
            if has_waited:
                self._remove_waiting_file()

    @property
    def has_waiting_writer(self) -> bool:
        return self._waiting_file.exists()

    def let_waiting_writer_in(self) -> None:
        """Pauses until whoever waits has taken the lock, or for a second at most."""
        deadline = time.monotonic() + _YIELD_SECONDS
        while self.has_waiting_writer and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
        self._remove_waiting_file()

    def _remove_waiting_file(self) -> None:
        with suppress(OSError):
            self._waiting_file.unlink()
