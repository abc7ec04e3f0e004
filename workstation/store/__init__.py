"""The SQLite file. All SQL is in this package."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from workstation.access import Access, Right
from workstation.clock import Clock
from workstation.store.connection import Connection
from workstation.store.copies import CopyTable
from workstation.store.file_guard import rescue_into_backups
from workstation.store.finder import Finder
from workstation.store.index import Index
from workstation.store.journal import Journal
from workstation.store.records import RecordTable
from workstation.store.schema import prepare
from workstation.store.searches import SavedSearches
from workstation.store.settings import SettingTable
from workstation.store.staff import StaffTable

if TYPE_CHECKING:
    from workstation.store.backups import Backups
    from workstation.store.concepts import ConceptTable


class Store:
    """One library file and its tables."""

    def __init__(
        self, path: Path, clock: Clock, *, create: bool, stand_in: Path | None = None
    ) -> None:
        self._clock = clock
        self.connection = Connection(path, create=create, stand_in=stand_in)
        self.connection.files.rescue = partial(rescue_into_backups, path, clock)
        try:
            prepare(self.connection, clock)
            self.connection.watch_files()
        except BaseException:
            self.connection.close()
            raise
        self.staff = StaffTable(self.connection)
        self.access = Access(self.staff.role_of)
        self.records = RecordTable(self.connection)
        self.copies = CopyTable(self.connection)
        self.index = Index(self.connection)
        self.finder = Finder(self.connection)
        self.journal = Journal(self.connection, self.access, clock)
        self.searches = SavedSearches(self.connection)
        self.settings = SettingTable(self.connection)

    @cached_property
    def concepts(self) -> "ConceptTable":
        from workstation.store.concepts import ConceptTable

        return ConceptTable(self.connection)

    @cached_property
    def backups(self) -> "Backups":
        from workstation.store.backups import Backups

        return Backups(self.connection.path, self._clock)

    @contextmanager
    def change(self, right: Right, name: str, subject: str = "") -> Iterator[int]:
        """A transaction that needs a right and is entered in the log. Gives the entry's id."""
        self.access.require(right)
        with self.connection.transaction():
            yield self.journal.begin(name, subject)
