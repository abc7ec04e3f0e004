"""Connections and transactions."""

import sqlite3
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from copy import copy
from datetime import date
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from workstation.findings import Unusable
from workstation.store.opening import connect, explained, is_busy

if TYPE_CHECKING:
    import sqlite_utils

_BUSY_SECONDS, _KNOCK_MS, _MAKING_WAY_SECONDS = 20, 20, 1
_CACHE_KIB, _SORTING_KIB = 40 * 1024, 6 * 1024
_PAGES_A_CHECKPOINT = 250
"""A checkpoint holds up the save that it falls on, so each is kept short."""
_ROWS_A_STATEMENT = 100
_BEAT = "UPDATE pulse SET beats = beats + 1, mark = random() RETURNING beats"
_STEPS_BETWEEN_LOOKS = 20_000

sqlite3.register_adapter(date, date.isoformat)
sqlite3.register_converter("DAY", lambda text: date.fromisoformat(text.decode()))


class Connection:
    """Gives each thread a connection of its own, so long work can run beside the window."""

    def __init__(self, path: Path, *, create: bool) -> None:
        self.path = path
        self.own_beats: deque[int] = deque(maxlen=1000)
        """Which of the file's latest transactions were made through this object."""
        self._local = threading.local()
        self._knock = path.with_name(f"{path.name}-waiting")
        self._guard: Callable[[], None] | None = None
        if path.exists():
            return
        if not create:
            raise Unusable("library_missing", path=str(path))
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Unusable("library_unreachable", path=str(path)) from error

    def guarded(self, guard: Callable[[], None]) -> "Connection":
        """The same connections, but `guard` is called before each use and can refuse it."""
        twin = copy(self)
        twin._guard = guard
        return twin

    @property
    def raw(self) -> sqlite3.Connection:
        if self._guard:
            self._guard()
        raw: sqlite3.Connection | None = getattr(self._local, "raw", None)
        if raw is None:
            with self.explained():
                raw = self._local.raw = connect(self.path, _BUSY_SECONDS)
                raw.execute("PRAGMA foreign_keys = ON")
                raw.execute("PRAGMA synchronous = FULL")
                raw.execute("PRAGMA fullfsync = ON")
                raw.execute("PRAGMA secure_delete = FAST")
                raw.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
                raw.execute(f"PRAGMA wal_autocheckpoint = {_PAGES_A_CHECKPOINT}")
        return raw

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
        if raw := self._local.__dict__.get("raw"):
            raw.close()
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
            self._begin(_BUSY_SECONDS * wait)
            try:
                before = raw.total_changes
                yield
                self._commit(noticed=noticed and raw.total_changes > before)
            finally:
                raw.rollback()

    def _begin(self, patience: float) -> None:
        """While it waits, a file beside the library tells a long writer so."""
        raw, deadline, has_knocked = self.raw, time.monotonic() + patience, False
        raw.execute(f"PRAGMA busy_timeout = {_KNOCK_MS}")
        try:
            while not raw.in_transaction:
                try:
                    raw.execute("BEGIN IMMEDIATE")
                except sqlite3.OperationalError as error:
                    if not is_busy(error) or time.monotonic() > deadline:
                        raise
                    has_knocked = True
                    with suppress(OSError):
                        self._knock.touch()
        finally:
            raw.execute(f"PRAGMA busy_timeout = {_BUSY_SECONDS * 1000}")
            if has_knocked:
                self._stop_knocking()

    def _stop_knocking(self) -> None:
        with suppress(OSError):
            self._knock.unlink()

    def _commit(self, *, noticed: bool) -> None:
        beats = self.column(_BEAT) if noticed else []
        self.own_beats += beats
        try:
            self.raw.commit()
        except sqlite3.Error:
            for beat in beats:
                self.own_beats.remove(beat)
            raise

    @property
    def is_wanted(self) -> bool:
        """Whether another window or program is waiting to write."""
        return self._knock.exists()

    def make_way(self, committed: Callable[[], None]) -> None:
        """Commits what there is, lets those who wait have their turn, and begins again."""
        with self.explained():
            self._commit(noticed=True)
            committed()
            deadline = time.monotonic() + _MAKING_WAY_SECONDS
            while self.is_wanted and time.monotonic() < deadline:
                time.sleep(0.005)
            self._stop_knocking()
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
