"""Notices what other windows and programs have changed in the file."""

from workstation.catalogue.changes import ELSEWHERE, Change, Changes
from workstation.store import Store


class ChangePoller:
    def __init__(self, store: Store, changes: Changes) -> None:
        self._store, self._changes = store, changes
        self._seen = store.journal.change_count()
        self._checkpointed: int | None = None

    @property
    def mark(self) -> int:
        """Another number after any change to the catalogue. Lending leaves it as it is."""
        return self._store.journal.catalogue_mark()

    def look(self) -> None:
        """Announces others' changes, and raises if the library's files have gone from the disk.

        In a quiet moment the log is copied into the file, which then holds everything by itself.
        """
        connection = self._store.connection
        connection.check_files()
        before, self._seen = self._seen, self._store.journal.change_count()
        if before == self._seen != self._checkpointed and connection.checkpoint():
            self._checkpointed = self._seen
        own = set(self._store.connection.own_changes.copy()) if self._seen != before else set()
        if self._seen < before or not own.issuperset(range(before + 1, self._seen + 1)):
            if self._seen < before:
                # The file was restored, and will count these numbers again.
                self._store.connection.own_changes.clear()
            self._changes.announce(Change(ELSEWHERE))
