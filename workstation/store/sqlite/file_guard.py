"""Notices that an open library's file or log has been deleted, moved, replaced or overwritten.

SQLite goes on writing to files that have lost their names, and reports success. So the names are
looked at around every commit.
"""

import sqlite3
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from workstation.base.clock import Clock
from workstation.base.live_libraries import with_logs
from workstation.errors import InputError
from workstation.store.sqlite.connect import OpenMode, connect
from workstation.store.sqlite.standby_copy import StandbyCopy

Rescue = Callable[[sqlite3.Connection], Path]
"""Copies all that a connection still reads to a safe place, and says where."""


def rescue_into_backups(library: Path, clock: Clock, held: sqlite3.Connection) -> Path:
    """Copies what `held` still reads into the folder of backups, and returns the copy's path."""
    from workstation.store.sqlite.backups import Backups

    return Backups(library, clock).rescue(held)


class _FileIdentity(NamedTuple):
    """What tells a file from another that has taken its name."""

    device: int
    inode: int


class _ChangeStamp(NamedTuple):
    """Tells one state of a library from another."""

    change_count: int
    mark: int
    """With the count, the one row of the table `pulse`, which every transaction changes."""
    schema_version: int
    """SQLite raises it when a backup is restored, and when an index is made or dropped."""


def _identity(path: Path) -> _FileIdentity | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return _FileIdentity(status.st_dev, status.st_ino)


def _read_stamp(raw: sqlite3.Connection) -> _ChangeStamp:
    sql = "SELECT beats, mark, schema_version FROM pulse, pragma_schema_version"
    return _ChangeStamp(*raw.execute(sql).fetchall()[0])


class FileGuard:
    """Watches the files of one library for as long as any thread has a connection to it.

    It holds a read-only connection of its own. That one still reads what the files held after
    they are gone; and when it is closed last, SQLite does not write a stale log into the file.
    """

    def __init__(self, path: Path, file: Path) -> None:
        """`path` is the library as the user named it, and `file` is where that leads."""
        self._path = path
        self._file = file
        self._lock = threading.RLock()
        self._connection_count = 0
        self._own_connection: sqlite3.Connection | None = None
        self._identities: dict[Path, _FileIdentity | None] = {}
        self._last_modification: tuple[int, int] | None = None
        self._stamp_in_file: _ChangeStamp | None = None
        self._schema_version = 0
        self._fault_code = ""
        self._standby = StandbyCopy(file)
        self.rescue: Rescue | None = None
        self.rescued: Path | None = None
        """Where the copy is that was made when the fault was found."""

    def join(self) -> None:
        """Counts a connection that has been opened."""
        with self._lock:
            self._connection_count += 1

    def leave(self, raw: sqlite3.Connection) -> None:
        """Closes a connection, and with the last one the guard's own."""
        with self._lock:
            self._connection_count -= 1
            if self._connection_count == 0 and self._own_connection:
                self._detect_fault(is_writer=False)
                self._standby.discard()
                if self._fault_code:
                    raw.close()
                self._own_connection.close()
                self._own_connection = None
            raw.close()

    def start(self) -> None:
        """Remembers which files the library is in. It has its tables and its log by now."""
        with self._lock:
            if self._own_connection or self._fault_code:
                return
            self._own_connection = connect(self._file, mode=OpenMode.READ)
            self._own_connection.execute("PRAGMA user_version").fetchall()
            self._identities = {file: _identity(file) for file in with_logs(self._file)}
            self._last_modification = None
            self._stamp_in_file = None
            self._schema_version = 0

    def require_attached(self, *, is_writer: bool = False) -> None:
        """Raises unless the open files are still those on the disk.

        Only a caller that holds the write lock can tell that the file was overwritten in place.
        """
        with self._lock:
            self._detect_fault(is_writer=is_writer)
            if self._fault_code:
                raise InputError(self._fault_code, path=str(self._path))

    @property
    def is_file_written(self) -> bool:
        """Whether anything has written to the file since a writer last looked at it."""
        return (
            self._own_connection is not None
            and self._last_modification != self._read_modification()
        )

    def note_commit(self) -> None:
        """Reads the latest transaction, so that it is known even if the file is overwritten."""
        with self._lock, suppress(sqlite3.Error, IndexError):
            if self._own_connection:
                schema_version = _read_stamp(self._own_connection).schema_version
                if schema_version != self._schema_version:
                    # A backup may have been restored, and then the file's count will fall.
                    self._stamp_in_file = None
                self._schema_version = schema_version

    def refresh_standby(self) -> None:
        """Has the library copied into memory as it stands, if it is small enough."""
        with self._lock, suppress(sqlite3.Error, IndexError):
            if self._own_connection and not self._fault_code:
                stamp = _read_stamp(self._own_connection)
                self._standby.refresh(lambda copy: _read_stamp(copy).mark == stamp.mark)

    @property
    def holds_library(self) -> bool:
        """Whether what was saved can still be read, whatever has become of the files."""
        with self._lock:
            return self._held() is not None

    def _held(self) -> sqlite3.Connection | None:
        if self._fault_code == "library_overwritten":
            return self._standby.connection()
        return self._own_connection

    def copy_held(self, copy: Callable[[sqlite3.Connection], object]) -> None:
        """Calls `copy` with a connection that still reads what was saved."""
        with self._lock:
            held = self._held()
            if held is None:
                raise InputError("library_missing", path=str(self._path))
            copy(held)

    def _detect_fault(self, *, is_writer: bool) -> None:
        """Detaches the library if its files on the disk are no longer those that are open."""
        if self._fault_code or self._own_connection is None:
            return
        lost = [file for file, known in self._identities.items() if _identity(file) != known]
        if self._file in lost:
            self._detach("library_replaced" if self._file.exists() else "library_deleted")
        elif lost:
            self._detach("library_log_lost")
        elif is_writer and self.is_file_written and self._is_overwritten(self._own_connection):
            self._detach("library_overwritten")

    def _read_modification(self) -> tuple[int, int] | None:
        """Returns the file's time of modification and its size, or None if it is gone."""
        try:
            status = self._file.stat()
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size

    def _is_overwritten(self, own_connection: sqlite3.Connection) -> bool:
        """Whether something other than SQLite has written to the file.

        A checkpoint brings the file nearer to the latest transaction. Nothing else does.
        """
        self._last_modification = self._read_modification()
        self.note_commit()
        before = self._stamp_in_file
        try:
            latest = _read_stamp(own_connection)
            with closing(connect(self._file, mode=OpenMode.WITHOUT_LOG)) as raw:
                if not raw.execute("PRAGMA page_count").fetchone()[0]:
                    return True
                in_file = _read_stamp(raw)
        except (sqlite3.Error, IndexError) as error:
            # Until a checkpoint has been completed, the file alone need not be readable.
            return getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_NOTADB
        if in_file.schema_version == latest.schema_version:
            self._stamp_in_file = in_file
        if before is None or in_file in (before, latest):
            return False
        return not before.change_count < in_file.change_count < latest.change_count

    def _detach(self, fault: str) -> None:
        """Keeps what the open files hold, and takes their log away from whatever is there now."""
        self._fault_code = fault
        held = self._held()
        if self.rescue and held:
            with suppress(InputError):
                self.rescued = self.rescue(held)
        _, *logs = with_logs(self._file)
        for log in logs:
            if _identity(log) == self._identities[log]:
                with suppress(OSError):
                    log.unlink()
