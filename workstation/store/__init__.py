"""The SQLite file. All SQL is in this package."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from workstation.store.connection import Connection
from workstation.store.copies import CopyTable
from workstation.store.finder import Finder
from workstation.store.index import Index
from workstation.store.journal import Journal
from workstation.store.records import RecordTable
from workstation.store.schema import prepare
from workstation.store.searches import SavedSearches
from workstation.store.settings import SettingTable

if TYPE_CHECKING:
    from workstation.store.concepts import ConceptTable


class Store:
    """One library file and its tables."""

    def __init__(self, path: Path, *, create: bool) -> None:
        self.connection = Connection(path, create=create)
        try:
            prepare(self.connection)
        except BaseException:
            self.connection.close()
            raise
        self.records = RecordTable(self.connection)
        self.copies = CopyTable(self.connection)
        self.index = Index(self.connection)
        self.finder = Finder(self.connection)
        self.journal = Journal(self.connection)
        self.searches = SavedSearches(self.connection)
        self.settings = SettingTable(self.connection)

    @cached_property
    def concepts(self) -> "ConceptTable":
        from workstation.store.concepts import ConceptTable

        return ConceptTable(self.connection)
