"""The backups of one library. They are found without it, since it may be too damaged to open."""

import re
import sqlite3
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from workstation.base.atomic_write import explained, replacing
from workstation.base.clock import Clock
from workstation.base.progress import Progress, unwatched
from workstation.base.user_paths import LIBRARY_ENDING, backup_folder
from workstation.errors import InputError
from workstation.store.sqlite import backup_retention
from workstation.store.sqlite.backup_copy import (
    copy_database,
    copy_from,
    copy_library,
    holds_work,
    mark_of,
    verify,
)

_STAMP = "%Y-%m-%d-%H%M%S"
_NAME = re.compile(rf"(\d{{4}}-\d\d-\d\d-\d{{6}})-(\d+)-([a-z]+){re.escape(LIBRARY_ENDING)}")
_SECOND_FOLDER = "second-folder.txt"
_ABANDONED_SECONDS = 24 * 3600


class BackupReason(StrEnum):
    AUTOMATIC = "automatic"
    MANUAL = "manual"
    IMPORT = "import"
    BATCH = "batch"
    MIGRATION = "migration"
    REPAIR = "repair"
    REPLACED = "replaced"
    DAMAGED = "damaged"
    RESCUED = "rescued"


_UNVERIFIED = (BackupReason.REPAIR, BackupReason.DAMAGED)
_NEVER_THINNED = (BackupReason.MIGRATION, BackupReason.REPLACED, BackupReason.RESCUED, *_UNVERIFIED)


class Backup(NamedTuple):
    at: datetime
    number: int
    """Tells apart those of one second."""
    reason: BackupReason
    path: Path


def _listed(folder: Path) -> list[Backup]:
    found = []
    with suppress(OSError):
        for path in folder.iterdir():
            with suppress(ValueError):
                if name := _NAME.fullmatch(path.name):
                    at = datetime.strptime(name[1], _STAMP)
                    found.append(Backup(at, int(name[2]), BackupReason(name[3]), path))
    return sorted(found, reverse=True)


def _thin(folder: Path, newest: Path) -> None:
    backups = [each for each in _listed(folder) if each.reason not in _NEVER_THINNED]
    kept = backup_retention.kept([each.at for each in backups])
    with suppress(OSError):
        for place, each in enumerate(backups):
            if place not in kept and each.path.name != newest.name:
                each.path.unlink()
        for scratch in folder.glob(f".*{LIBRARY_ENDING}*"):
            if scratch.stat().st_mtime < time.time() - _ABANDONED_SECONDS:
                scratch.unlink()


class Backups:
    def __init__(self, library: Path, clock: Clock) -> None:
        self.library, self.folder, self._clock = library, backup_folder(library), clock

    @property
    def second_folder(self) -> Path | None:
        with suppress(OSError, ValueError):
            text = (self.folder / _SECOND_FOLDER).read_text(encoding="utf-8").strip()
            return Path(text) if text else None
        return None

    def set_second_folder(self, folder: Path | None) -> None:
        if folder and not folder.is_dir():
            raise InputError("folder_missing", path=str(folder))
        self._make(self.folder)
        with replacing(self.folder / _SECOND_FOLDER) as scratch:
            scratch.write_text(str(folder.absolute()) if folder else "", encoding="utf-8")

    def all(self) -> list[Backup]:
        """Of both folders, the newest first."""
        second = self.second_folder
        others = _listed(second / self.folder.name) if second else []
        return sorted(
            dict.fromkeys(_listed(self.folder) + others), key=lambda b: b[:2], reverse=True
        )

    def latest(self) -> Backup | None:
        return next((each for each in _listed(self.folder) if each.reason not in _UNVERIFIED), None)

    def good(self) -> Iterator[Backup]:
        for each in self.all():
            with suppress(InputError):
                verify(each.path)
                if each.reason not in _UNVERIFIED:
                    yield each

    def is_behind(self) -> bool:
        """Whether the library holds anything that the latest backup lacks."""
        if latest := self.latest():
            with suppress(InputError):
                return mark_of(latest.path) != mark_of(self.library)
        return holds_work(self.library)

    def take(self, reason: BackupReason, progress: Progress = unwatched) -> Path:
        copy_library(self.library, path := self._new_path(reason), progress)
        _thin(self.folder, path)
        return path

    def take_before(self, reason: BackupReason, progress: Progress = unwatched) -> None:
        """If it fails, the work that it was to protect against does not start."""
        try:
            if self.is_behind():
                self.take(reason, progress)
        except InputError as error:
            if error.finding.code == "library_damaged":
                raise
            raise InputError("no_backup_first", problem=error.finding) from error

    def send_to_second_folder(self, progress: Progress = unwatched) -> None:
        second, latest = self.second_folder, self.latest()
        if second and latest and not (second / self.folder.name / latest.path.name).exists():
            if not second.is_dir():
                raise InputError("second_folder_missing", path=str(second))
            self._make(folder := second / self.folder.name)
            copy_library(latest.path, folder / latest.path.name, progress)
            _thin(folder, latest.path)

    def restore(self, source: Path, progress: Progress = unwatched) -> Path | None:
        """Returns where the library that it replaced is kept. `source` has been verified."""
        if self.library.exists() and source.samefile(self.library):
            raise InputError("file_is_library", path=str(source))
        if not self.library.exists():
            self._put_in_place(source, progress)
            return None
        copy_library(self.library, kept := self._new_path(BackupReason.REPLACED), progress)
        copy_database(source, self.library, progress)
        return kept

    def restore_over_damaged(self, source: Path, progress: Progress = unwatched) -> Path:
        """No connection to the library may be open."""
        file = self.library.resolve()
        ready = file.with_name(f"{file.name}.restored")
        copy_library(source, ready, progress)
        kept = self._new_path(BackupReason.DAMAGED)
        with explained(self.library):
            for ending in ("", "-wal", "-shm"):
                with suppress(FileNotFoundError):
                    Path(f"{file}{ending}").replace(f"{kept}{ending}")
            ready.replace(file)
        return kept

    def rescue(self, held: sqlite3.Connection) -> Path:
        """Keeps what a connection still reads of a library whose files have gone from the disk."""
        if not self.folder.parent.is_dir():
            raise InputError("folder_missing", path=str(self.folder.parent))
        copy_from(held, self.library, path := self._new_path(BackupReason.RESCUED))
        return path

    def keep_as_it_is(self) -> None:
        """Unverified, for a library that is about to be repaired."""
        with replacing(self._new_path(BackupReason.REPAIR)) as scratch:
            copy_database(self.library, scratch)

    def _put_in_place(self, source: Path, progress: Progress) -> None:
        self._make(self.library.parent)
        copy_library(source, self.library, progress)

    def _new_path(self, reason: BackupReason) -> Path:
        self._make(self.folder)
        now = self._clock()
        number = max((each.number for each in _listed(self.folder) if each.at == now), default=0)
        return self.folder / f"{now:{_STAMP}}-{number + 1}-{reason}{LIBRARY_ENDING}"

    @staticmethod
    def _make(folder: Path) -> None:
        with explained(folder):
            folder.mkdir(parents=True, exist_ok=True)
