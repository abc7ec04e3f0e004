"""Connections, transactions, and SQLite's errors put in the library's terms."""

import sqlite3
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from workstation.findings import Unusable

if TYPE_CHECKING:
    import sqlite_utils

_BUSY_SECONDS = 10
_CACHE_KIB, _SORTING_KIB = 40 * 1024, 6 * 1024
_ROWS_A_STATEMENT = 100
_CAUSES = {
    sqlite3.SQLITE_BUSY: "library_busy",
    sqlite3.SQLITE_CANTOPEN: "library_unreachable",
    sqlite3.SQLITE_CORRUPT: "library_damaged",
    sqlite3.SQLITE_FULL: "disk_full",
    sqlite3.SQLITE_IOERR: "library_unreachable",
    sqlite3.SQLITE_NOTADB: "not_a_library",
    sqlite3.SQLITE_READONLY: "library_read_only",
}

sqlite3.register_adapter(date, date.isoformat)
sqlite3.register_converter("DAY", lambda text: date.fromisoformat(text.decode()))


class Connection:
    """Gives each thread a connection of its own, so long work can run beside the window."""

    def __init__(self, path: Path, *, create: bool) -> None:
        self.path = path
        self._local = threading.local()
        if path.exists():
            return
        if not create:
            raise Unusable("library_missing", path=str(path))
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Unusable("library_unreachable", path=str(path)) from error

    @property
    def raw(self) -> sqlite3.Connection:
        raw: sqlite3.Connection | None = getattr(self._local, "raw", None)
        if raw is None:
            with self.explained():
                raw = sqlite3.connect(
                    self.path,
                    timeout=_BUSY_SECONDS,
                    isolation_level=None,
                    detect_types=sqlite3.PARSE_DECLTYPES,
                )
                self._local.raw = raw
                raw.execute("PRAGMA foreign_keys = ON")
                raw.execute("PRAGMA synchronous = FULL")
                raw.execute("PRAGMA secure_delete = FAST")
                raw.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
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

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            cause = _CAUSES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
            if cause is None:
                raise
            raise Unusable(cause, path=str(self.path)) from error

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing. Takes the write lock first, so that what is read inside stays true."""
        raw = self.raw
        with self.explained():
            if raw.in_transaction:
                with self.db.atomic():
                    yield
                return
            raw.execute("BEGIN IMMEDIATE")
            try:
                yield
                raw.commit()
            finally:
                raw.rollback()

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
