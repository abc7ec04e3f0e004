"""Copies the write-ahead log into the library's file, which SQLite calls a checkpoint.

In SQLite before 3.51.3, a checkpoint that begins while another connection starts the log afresh
can later skip committed pages. So automatic checkpoints are off, and ours hold the write lock
throughout, which takes a second connection. SQLite's own FULL mode would go on without the lock
if it were taken.
"""

import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from workstation.store.sqlite.file_guard import FileGuard
from workstation.store.sqlite.write_lock import write_lock_if_free

MAX_LOG_BYTES = 2 << 20
"""A checkpoint holds up the save that it falls on, so each is kept short."""


def is_log_full(library_file: Path) -> bool:
    """Whether a checkpoint is due. The log is cut back when it starts afresh, so its size tells."""
    return Path(f"{library_file}-wal").stat().st_size > MAX_LOG_BYTES


def checkpoint(
    raw: sqlite3.Connection, files: FileGuard, open_second: Callable[[], sqlite3.Connection]
) -> bool:
    """Runs a checkpoint unless somebody is writing. Returns whether all of the log was copied."""
    with write_lock_if_free(raw) as has_lock:
        if not has_lock:
            return False
        files.require_attached(is_writer=True)
        # What is in the log is safe there, so a checkpoint that fails can wait for the next.
        with suppress(sqlite3.Error), closing(open_second()) as second:
            was_busy, log_pages, copied_pages = second.execute("PRAGMA wal_checkpoint").fetchone()
            files.require_attached(is_writer=True)
            return not was_busy and bool(log_pages == copied_pages)
    return False
