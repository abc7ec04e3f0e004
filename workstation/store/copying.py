"""Makes a whole, verified copy of a library, even while others write to it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from workstation.disk import replacing
from workstation.findings import Unusable
from workstation.progress import Progress, unwatched
from workstation.store.opening import connect, explained, version_of

_PAGES_A_STEP = 500


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """A library as it stands at this moment."""
    if not path.is_file():
        raise Unusable("library_missing", path=str(path))
    with explained(path), closing(connect(path)) as raw:
        raw.execute("BEGIN")
        if not version_of(raw, path):
            raise Unusable("not_a_library", path=str(path))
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
        if raw.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
            raise Unusable("library_damaged", path=str(path))


def pour(source: Path, target: Path, progress: Progress = unwatched) -> None:
    """Replaces the content of `target` in one transaction, which its other users then see."""
    with reading(source) as raw, explained(target), closing(connect(target)) as into:
        into.execute("PRAGMA synchronous = FULL")
        raw.backup(
            into,
            pages=_PAGES_A_STEP,
            progress=lambda s, left, n: _told(progress, s, left, n, target),
        )


def _told(progress: Progress, status: int, left: int, total: int, target: Path) -> None:
    if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        raise Unusable("library_busy", path=str(target))
    if left:
        progress(total - left, total)


def _pour_gently(source: Path, scratch: Path, progress: Progress) -> None:
    """Flushes every step, since a loan would wait behind one flush of the whole copy.

    Not for a file in use: closing a second descriptor drops the process's locks on it.
    """
    with scratch.open("r+b") as stream:

        def flush(done: int, total: int) -> None:
            os.fsync(stream.fileno())
            progress(done, total)

        pour(source, scratch, flush)


def copy_library(source: Path, target: Path, progress: Progress = unwatched) -> None:
    """The copy gets its name only when it is on the disk and has been read back without fault."""
    if target.exists() and source.exists() and target.samefile(source):
        raise Unusable("file_is_library", path=str(target))
    with replacing(target) as scratch:
        try:
            _pour_gently(source, scratch, progress)
            with explained(scratch), closing(connect(scratch)) as raw:
                # One file, which can also be read from a write-protected stick.
                raw.execute("PRAGMA journal_mode = DELETE")
            verify(scratch)
        except Unusable as error:
            if error.finding.details.get("path") != str(scratch):
                raise
            code = error.finding.code
            raise Unusable(
                code, path=str(source if code == "library_damaged" else target)
            ) from error
    _flush(target.parent)


def _flush(folder: Path) -> None:
    """So that the new name outlasts a power cut. Windows cannot open a folder, and need not."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
