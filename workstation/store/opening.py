"""Opens an SQLite file, and puts what goes wrong with it in the library's terms."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from workstation.findings import Unusable

APPLICATION_ID = int.from_bytes(b"BRGD")
FORMAT_VERSION = 1

_NO_ROOM = 1 << 20
_CAUSES = {
    sqlite3.SQLITE_BUSY: "library_busy",
    sqlite3.SQLITE_CANTOPEN: "library_unreachable",
    sqlite3.SQLITE_CORRUPT: "library_damaged",
    sqlite3.SQLITE_FULL: "disk_full",
    sqlite3.SQLITE_INTERRUPT: "query_too_slow",
    sqlite3.SQLITE_IOERR: "disk_failed",
    sqlite3.SQLITE_NOTADB: "not_a_library",
    sqlite3.SQLITE_READONLY: "library_read_only",
}


def is_read_only(path: Path) -> bool:
    return path.exists() and not (os.access(path, os.W_OK) and os.access(path.parent, os.W_OK))


def connect(path: Path, patience: float = 20) -> sqlite3.Connection:
    """A read-only library is read without the log files that SQLite would make beside it."""
    is_frozen = is_read_only(path) and not path.with_name(f"{path.name}-wal").exists()
    return sqlite3.connect(
        f"{path.absolute().as_uri()}?immutable=1" if is_frozen else path.absolute(),
        uri=is_frozen,
        timeout=patience,
        isolation_level=None,
        detect_types=sqlite3.PARSE_DECLTYPES,
    )


def _code(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def is_busy(error: sqlite3.Error) -> bool:
    return _code(error) == sqlite3.SQLITE_BUSY


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        if (cause := _CAUSES.get(_code(error))) is None:
            raise
        if cause in ("library_unreachable", "disk_failed"):
            from shutil import disk_usage

            with suppress(OSError):
                cause = "disk_full" if disk_usage(path.parent).free < _NO_ROOM else cause
        raise Unusable(cause, path=str(path)) from error


def version_of(raw: sqlite3.Connection, path: Path) -> int:
    """0 for a file that is still empty. Any file that is no library of ours is refused."""
    with explained(path):
        if not raw.execute("SELECT count(*) FROM sqlite_schema").fetchone()[0]:
            return 0
        if raw.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
            raise Unusable("not_a_library", path=str(path))
        version: int = raw.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise Unusable("library_too_new", path=str(path))
    return version
