"""Notices what other windows and programs have changed in the file."""

from workstation.catalogue.changes import ELSEWHERE, RESTORED_ELSEWHERE, Change, Changes
from workstation.store import Store


class ChangePoller:
    """Compares the file's count of changes with those that this connection made."""

    def __init__(self, store: Store, changes: Changes) -> None:
        self._store = store
        self._changes = changes
        self._change_count = store.journal.change_count()
        self._position = store.journal.position()
        self._checkpointed_count: int | None = None

    @property
    def mark(self) -> int:
        """A number that differs after any change to the catalogue. Lending leaves it as it is."""
        return self._store.journal.catalogue_mark()

    def poll(self) -> None:
        """Announces others' changes, and raises if the library's files have gone from the disk.

        In a quiet moment it runs a checkpoint, after which the file needs no write-ahead log.
        """
        connection = self._store.connection
        connection.check_files()
        previous = self._change_count
        current = self._store.journal.change_count()
        self._change_count = current
        was_restored = current < previous or not self._store.journal.has_reached(self._position)
        self._position = self._store.journal.position()
        if was_restored:
            # The count of changes has gone back, so those noted as ours will be used again.
            connection.own_changes.clear()
            self._checkpointed_count = None
            self._changes.announce(Change(RESTORED_ELSEWHERE))
            self._changes.announce(Change(ELSEWHERE))
        elif current == previous:
            if current != self._checkpointed_count and connection.checkpoint():
                self._checkpointed_count = current
                connection.files.refresh_standby()
        else:
            own_changes = set(connection.own_changes.copy())
            if not own_changes.issuperset(range(previous + 1, current + 1)):
                self._changes.announce(Change(ELSEWHERE))
