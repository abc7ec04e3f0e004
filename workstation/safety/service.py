"""Runs the checks and their repairs, and decides when a backup is due."""

from collections.abc import Sequence
from contextlib import nullcontext
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from workstation.base.clock import Clock
from workstation.base.permissions import Right
from workstation.base.progress import Progress, part_of, unwatched
from workstation.catalogue.changes import Change, Changes
from workstation.catalogue.service import Catalogue
from workstation.catalogue.writer import RecordWriter
from workstation.errors import InputError
from workstation.safety.checks import CHECKS, FILE, WORDS, Check, CheckContext
from workstation.store import Store
from workstation.store.sqlite.backup_access import ready_to_restore
from workstation.store.sqlite.backup_copy import copy_from, copy_library
from workstation.store.sqlite.backups import Backup, BackupReason
from workstation.store.sqlite.connect import is_read_only
from workstation.store.sqlite.integrity import IntegrityQueries
from workstation.store.staff_accounts import mark_as_in_use


class CheckResult(NamedTuple):
    check: str
    places: Sequence[object]
    was_repaired: bool = False

    @property
    def is_well(self) -> bool:
        return self.was_repaired or not self.places


class Safety:
    def __init__(self, store: Store, clock: Clock, changes: Changes, catalogue: Catalogue) -> None:
        self._store, self._clock, self._changes = store, clock, changes
        self._catalogue, self._backups = catalogue, store.backups

    def _require(self) -> None:
        self._store.connection.files.require_attached()
        self._store.permissions.require(Right.ADMINISTER)

    def check(self, progress: Progress = unwatched, *, repair: bool = False) -> list[CheckResult]:
        """In a file that SQLite itself finds damaged, the later checks are not run."""
        self._require()
        verdicts: list[CheckResult] = []
        for place, check in enumerate(CHECKS):
            report = part_of(progress, place / len(CHECKS), (place + 1) / len(CHECKS))
            report(0, 1)
            patient = CheckContext(
                self._store, self._catalogue, IntegrityQueries(self._store.connection), report
            )
            places, is_mended = self._find(check, patient), False
            if places and repair:
                is_mended = self._repair(
                    check, patient, is_first=not any(v.places for v in verdicts)
                )
            verdicts.append(CheckResult(check.name, places, is_mended))
            if check is FILE and not verdicts[-1].is_well:
                break
        if any(each.was_repaired for each in verdicts):
            self._changes.announce(Change("repair"))
        return verdicts

    def _find(self, check: Check, patient: CheckContext) -> Sequence[object]:
        try:
            with nullcontext() if check is WORDS else self._store.connection.snapshot():
                return check.find(patient)
        except InputError as error:
            if error.finding.code != "library_damaged":
                raise
            return [str(error.__cause__)]

    def _repair(self, check: Check, patient: CheckContext, *, is_first: bool) -> bool:
        try:
            if is_first:
                self._backups.keep_as_it_is()
            with self._store.change(Right.ADMINISTER, "repair", check.name) as action:
                check.repair(patient, RecordWriter(self._store, self._catalogue.settings, action))
        except InputError as error:
            if error.finding.code != "library_damaged":
                raise
        return not self._find(check, patient)

    def backups(self) -> list[Backup]:
        self._require()
        return self._backups.all()

    @property
    def second_folder(self) -> Path | None:
        return self._backups.second_folder

    def set_second_folder(self, folder: Path | None, progress: Progress = unwatched) -> None:
        self._require()
        self._backups.set_second_folder(folder)
        self.back_up_if_due(timedelta(0), progress)

    def back_up(self, to: Path | None = None, progress: Progress = unwatched) -> None:
        self._require()
        if to:
            copy_library(self._backups.library, to, progress)
            return
        self._backups.take(BackupReason.MANUAL, progress)
        self._backups.send_to_second_folder(progress)

    def is_due(self, every: timedelta) -> bool:
        latest = self._backups.latest()
        is_recent = latest and timedelta(0) <= self._clock() - latest.at < every
        return (
            not is_recent and not is_read_only(self._backups.library) and self._backups.is_behind()
        )

    def back_up_if_due(self, every: timedelta, progress: Progress = unwatched) -> None:
        """Whoever is signed in, since it only writes where an administrator said."""
        self._store.connection.files.require_attached()
        if self.is_due(every):
            self._backups.take(BackupReason.AUTOMATIC, progress)
        self._backups.send_to_second_folder(progress)

    @property
    def rescued(self) -> Path | None:
        """The copy that was made on finding that the library's files had gone from the disk."""
        return self._store.connection.files.rescued

    def save_held(self, to: Path, progress: Progress = unwatched) -> None:
        """Writes what is still open of a library whose files have gone from the disk."""
        library = self._backups.library
        self._store.connection.files.copy_held(lambda held: copy_from(held, library, to, progress))
        mark_as_in_use(to)

    def restore(self, source: Path, progress: Progress = unwatched) -> Path | None:
        """Returns where the replaced library is kept. This one must be opened afresh."""
        self._require()
        with ready_to_restore(source, self._backups.library) as ready:
            return self._backups.restore(ready, progress)
