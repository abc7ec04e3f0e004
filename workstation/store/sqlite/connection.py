"""Connections and transactions."""

import os
import sqlite3
import threading
import time
import weakref
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from copy import copy
from datetime import date
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from workstation.errors import InputError
from workstation.store.sqlite.connect import OpenMode, connect, explained, is_busy
from workstation.store.sqlite.file_guard import FileGuard

if TYPE_CHECKING:
    import sqlite_utils

_BUSY_SECONDS, _RETRY_MS, _YIELD_SECONDS = 20, 20, 1
_CACHE_KIB, _SORTING_KIB = 40 * 1024, 6 * 1024
_LOG_BYTES_A_CHECKPOINT = 2 << 20
"""A checkpoint holds up the save that it falls on, so each is kept short."""
_ROWS_A_STATEMENT = 100
_BEAT = "UPDATE pulse SET beats = beats + 1, mark = random() RETURNING beats"
_STEPS_BETWEEN_LOOKS = 20_000

sqlite3.register_adapter(date, date.isoformat)
sqlite3.register_converter("DAY", lambda text: date.fromisoformat(text.decode()))


class _ThreadConnection:
    """One thread's connection, which is closed when the thread asks for that or ends."""

    def __init__(self, raw: sqlite3.Connection, files: FileGuard) -> None:
        files.join()
        self.raw = raw
        self.close = weakref.finalize(self, files.leave, raw)


class Connection:
    """Gives each thread a connection of its own, so long work can run beside the window."""

    def __init__(self, path: Path, *, create: bool, stand_in: Path | None = None) -> None:
        """`stand_in` is a copy that is read in the place of a library that cannot be written."""
        self.path = path
        self._file = Path(os.path.realpath(stand_in or path))
        self._mode = OpenMode.WITHOUT_LOG if stand_in else OpenMode.WRITE
        self.files = FileGuard(path, self._file)
        self._is_watched = False
        self.own_changes: deque[int] = deque(maxlen=1000)
        """Which of the file's latest transactions were made through this object."""
        self._local = threading.local()
        self._waiting_file = Path(f"{self._file}-waiting")
        self._guard: Callable[[], None] | None = None
        if path.exists():
            return
        if not create:
            raise InputError("library_missing", path=str(path))
        self._mode = OpenMode.CREATE
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError("library_unreachable", path=str(path)) from error

    def guarded(self, guard: Callable[[], None]) -> "Connection":
        """The same connections, but `guard` is called before each use and can refuse it."""
        twin = copy(self)
        twin._guard = guard
        return twin

    @property
    def raw(self) -> sqlite3.Connection:
        if self._guard:
            self._guard()
        own: _ThreadConnection | None = getattr(self._local, "own", None)
        if own is None:
            own = self._local.own = self._connect()
        return own.raw

    def _connect(self) -> _ThreadConnection:
        self.files.require_attached()
        with self.explained():
            own = _ThreadConnection(self._durable_connection(), self.files)
            try:
                self._configure(own.raw)
            except BaseException:
                own.close()
                raise
        return own

    def _configure(self, raw: sqlite3.Connection) -> None:
        raw.execute("PRAGMA foreign_keys = ON")
        raw.execute("PRAGMA secure_delete = FAST")
        raw.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
        # The log is cut back whenever it starts afresh, so its size tells when it is full.
        raw.execute(f"PRAGMA journal_size_limit = {_LOG_BYTES_A_CHECKPOINT}")
        if self._is_watched and raw.execute("PRAGMA journal_mode").fetchone()[0] == "wal":
            self.files.start()

    def _durable_connection(self) -> sqlite3.Connection:
        raw = connect(self._file, _BUSY_SECONDS, self._mode)
        try:
            raw.execute("PRAGMA synchronous = FULL")
            raw.execute("PRAGMA fullfsync = ON")
        except sqlite3.Error:
            raw.close()
            raise
        return raw

    def watch_files(self) -> None:
        """From now on nothing is written unless the open files are still those on the disk."""
        if self._mode is OpenMode.CREATE:
            self._mode = OpenMode.WRITE
        if self.value("PRAGMA journal_mode") == "wal":
            self._is_watched = True
            with self.explained():
                self.files.start()
            self.check_files()

    def check_files(self) -> None:
        """Raises if the library's file or log has been deleted, replaced or overwritten."""
        self.files.require_attached()
        self.files.note_commit()
        if self.files.is_file_written and not self.raw.in_transaction:
            with self._write_lock_if_free() as is_held:
                self.files.require_attached(is_writer=is_held)

    def checkpoint(self) -> bool:
        """Copies the log into the file, and says whether all of it is there now.

        In SQLite before 3.51.3, a checkpoint that begins while another connection starts the log
        afresh can later skip committed pages. So the write lock is held throughout, which takes a
        second connection. SQLite's own FULL mode would go on without the lock if it were taken.
        """
        with self._write_lock_if_free() as is_held:
            if not is_held:
                return False
            self.files.require_attached(is_writer=True)
            # What is in the log is safe there, so a checkpoint that fails can wait for the next.
            with suppress(sqlite3.Error), closing(self._durable_connection()) as second:
                was_busy, pages, copied = second.execute("PRAGMA wal_checkpoint").fetchone()
                self.files.require_attached(is_writer=True)
                return not was_busy and bool(pages == copied)
        return False

    def _checkpoint_if_log_is_full(self) -> None:
        with suppress(OSError, InputError):
            if Path(f"{self._file}-wal").stat().st_size > _LOG_BYTES_A_CHECKPOINT:
                self.checkpoint()

    @contextmanager
    def _write_lock_if_free(self) -> Iterator[bool]:
        raw = self.raw
        raw.execute("PRAGMA busy_timeout = 0")
        with suppress(sqlite3.Error):
            raw.execute("BEGIN IMMEDIATE")
        raw.execute(f"PRAGMA busy_timeout = {_BUSY_SECONDS * 1000}")
        try:
            yield raw.in_transaction
        finally:
            raw.rollback()

    @property
    def db(self) -> "sqlite_utils.Database":
        """Imported when first needed, since that takes as long as opening the window does."""
        import sqlite_utils

        if not hasattr(self._local, "db"):
            self._local.db = sqlite_utils.Database(self.raw, execute_plugins=False)
        db: sqlite_utils.Database = self._local.db
        return db

    def close(self) -> None:
        """Closes the calling thread's connection."""
        if own := self._local.__dict__.get("own"):
            own.close()
        self._local.__dict__.clear()

    def explained(self) -> AbstractContextManager[None]:
        return explained(self.path)

    @contextmanager
    def transaction(self, *, noticed: bool = True, wait: bool = True) -> Iterator[None]:
        """All or nothing. Takes the write lock first, so that what is read inside stays true."""
        raw = self.raw
        with self.explained():
            if raw.in_transaction:
                with self.db.atomic():
                    yield
                return
            try:
                self._begin(_BUSY_SECONDS if wait else 0)
                before = raw.total_changes
                yield
                has_written = raw.total_changes > before
                self._commit(noticed=noticed and has_written)
            finally:
                raw.rollback()
            if has_written:
                self._checkpoint_if_log_is_full()

    def _begin(self, patience: float) -> None:
        """While it waits, a file beside the library tells a long writer so."""
        raw, deadline, has_waited = self.raw, time.monotonic() + patience, False
        self.files.require_attached()
        raw.execute(f"PRAGMA busy_timeout = {_RETRY_MS}")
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
            raw.execute(f"PRAGMA busy_timeout = {_BUSY_SECONDS * 1000}")
            if has_waited:
                self._remove_waiting_file()
        self.files.require_attached(is_writer=True)

    def _remove_waiting_file(self) -> None:
        with suppress(OSError):
            self._waiting_file.unlink()

    def _commit(self, *, noticed: bool) -> None:
        """Returns only if the transaction is in the files that bear the library's name."""
        self.files.require_attached(is_writer=True)
        beats = self.column(_BEAT) if noticed else []
        self.own_changes += beats
        try:
            self.raw.commit()
        except sqlite3.Error:
            for beat in beats:
                self.own_changes.remove(beat)
            raise
        self.files.require_attached()
        self.files.note_commit()

    @property
    def has_waiting_writer(self) -> bool:
        """Whether another window or program is waiting to write."""
        return self._waiting_file.exists()

    def yield_write_lock(self, committed: Callable[[], None]) -> None:
        """Commits what there is, lets those who wait have their turn, and begins again."""
        with self.explained():
            self._commit(noticed=True)
            committed()
            self._checkpoint_if_log_is_full()
            deadline = time.monotonic() + _YIELD_SECONDS
            while self.has_waiting_writer and time.monotonic() < deadline:
                time.sleep(0.005)
            self._remove_waiting_file()
            self._begin(_BUSY_SECONDS)

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """All that is read inside is of one moment, and no writer is held up."""
        self.run("BEGIN")
        try:
            yield
        finally:
            self.raw.rollback()

    @contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        deadline = time.monotonic() + seconds
        self.raw.set_progress_handler(lambda: time.monotonic() > deadline, _STEPS_BETWEEN_LOOKS)
        try:
            yield
        finally:
            self.raw.set_progress_handler(None, 0)

    def rows(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        with self.explained():
            rows: list[Any] = self.raw.execute(sql, parameters).fetchall()
        return rows

    def column(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        with self.explained():
            return [row[0] for row in self.raw.execute(sql, parameters)]

    def value(self, sql: str, parameters: Sequence[object] = ()) -> Any:
        """The first column of the first row, or None."""
        return next(iter(self.column(sql, parameters)), None)

    def run(self, sql: str, parameters: Sequence[object] = ()) -> None:
        self.rows(sql, parameters)

    def run_sorting(self, sql: str, parameters: Sequence[object] = ()) -> None:
        """A sort takes as much memory again as the cache has, so the cache makes way for it."""
        self.run(f"PRAGMA cache_size = -{_SORTING_KIB}")
        try:
            self.run(sql, parameters)
        finally:
            self.run(f"PRAGMA cache_size = -{_CACHE_KIB}")

    def run_many(self, sql: str, rows: Iterable[Sequence[object]]) -> None:
        with self.explained():
            self.raw.executemany(sql, rows)

    def insert(self, into: str, rows: Sequence[Sequence[object]], conflict: str = "") -> None:
        """Writes many rows a statement, which takes two thirds of the time of one by one.

        OR FAIL spares SQLite a journal for each statement; a failure ends the transaction anyway.
        """
        whole = len(rows) - len(rows) % _ROWS_A_STATEMENT
        for size, part in ((_ROWS_A_STATEMENT, rows[:whole]), (1, rows[whole:])):
            if part:
                values = ", ".join([f"({placeholders(len(part[0]))})"] * size)
                self.run_many(
                    f"INSERT OR FAIL INTO {into} VALUES {values} {conflict}",
                    ([*chain(*part[at : at + size])] for at in range(0, len(part), size)),
                )


def placeholders(count: int) -> str:
    return ", ".join("?" * count)
