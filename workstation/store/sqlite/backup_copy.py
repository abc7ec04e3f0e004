"""Makes a whole, verified copy of a library, even while others write to it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from workstation.base.atomic_write import replacing
from workstation.base.live_libraries import LOG_ENDINGS
from workstation.base.progress import Progress, unwatched
from workstation.errors import InputError
from workstation.store.sqlite.connect import OpenMode, connect, explained, page_faults, version_of

_PAGES_A_STEP = 500
_FAULTS_LOOKED_FOR = 10


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """A library as it stands at this moment."""
    if not path.is_file():
        raise InputError("library_missing", path=str(path))
    with explained(path), closing(connect(path)) as raw:
        raw.execute("BEGIN")
        if not version_of(raw, path):
            raise InputError("not_a_library", path=str(path))
        yield raw


def mark_of(path: Path) -> int:
    with reading(path) as raw:
        return int(raw.execute("SELECT mark FROM pulse").fetchone()[0])


def holds_work(path: Path) -> bool:
    with reading(path) as raw:
        tables = ("records", "members", "concepts")
        return any(raw.execute(f"SELECT 1 FROM {table} LIMIT 1").fetchone() for table in tables)


def verify(path: Path) -> None:
    with reading(path) as raw:
        if page_faults(raw, _FAULTS_LOOKED_FOR):
            raise InputError("library_damaged", path=str(path))


def copy_database(source: Path, target: Path, progress: Progress = unwatched) -> None:
    """Replaces the content of `target` in one transaction, which its other users then see."""
    with reading(source) as raw:
        _copy_pages(raw, target, progress)


def _copy_pages(raw: sqlite3.Connection, target: Path, progress: Progress) -> None:
    def report(status: int, left: int, total: int) -> None:
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise InputError("library_busy", path=str(target))
        if left:
            progress(total - left, total)

    with explained(target), closing(connect(target, mode=OpenMode.CREATE)) as into:
        into.execute("PRAGMA synchronous = FULL")
        raw.backup(into, pages=_PAGES_A_STEP, progress=report)


def _copy_pages_with_flushes(raw: sqlite3.Connection, scratch: Path, progress: Progress) -> None:
    """Flushes every step, since a loan would wait behind one flush of the whole copy.

    Not for a file in use: closing a second descriptor drops the process's locks on it.
    """
    with scratch.open("r+b") as stream:

        def flush(done: int, total: int) -> None:
            os.fsync(stream.fileno())
            progress(done, total)

        _copy_pages(raw, scratch, flush)


def copy_library(source: Path, target: Path, progress: Progress = unwatched) -> None:
    """The copy gets its name only when it is on the disk and has been read back without fault."""
    if target.exists() and source.exists() and target.samefile(source):
        raise InputError("file_is_library", path=str(target))
    with reading(source) as raw:
        copy_from(raw, source, target, progress)


def copy_from(
    raw: sqlite3.Connection, source: Path, target: Path, progress: Progress = unwatched
) -> None:
    """Writes a verified copy of what a connection reads. `source` is only named in errors."""
    with replacing(target) as scratch:
        try:
            _copy_pages_with_flushes(raw, scratch, progress)
            with explained(scratch), closing(connect(scratch)) as copy:
                # One file, which can also be read from a write-protected stick.
                copy.execute("PRAGMA journal_mode = DELETE")
            verify(scratch)
        except InputError as error:
            if error.finding.details.get("path") != str(scratch):
                raise
            code = error.finding.code
            raise InputError(
                code, path=str(source if code == "library_damaged" else target)
            ) from error
        finally:
            for ending in ("-journal", *LOG_ENDINGS):
                Path(f"{scratch}{ending}").unlink(missing_ok=True)
        # A log that a deleted library left under this name would be taken for the copy's own.
        for ending in LOG_ENDINGS:
            Path(f"{target}{ending}").unlink(missing_ok=True)
