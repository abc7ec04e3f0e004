"""The headings, names, publishers and series that the catalogue already uses."""

from workstation.catalogue.settings import Settings
from workstation.marc.description import Description
from workstation.marc.record import Field, MarcFormat, Record
from workstation.store import Store
from workstation.store.sqlite.fts_query import FtsTable, phrase
from workstation.store.types import AccessPointKind, IndexTerm, SearchLimits
from workstation.subjects.headings import DASHES
from workstation.subjects.weights import weigh
from workstation.text.filing import filing_key, heading_key, plain
from workstation.text.folding import fold

_SCANNED = 200
_OFFERED = 10


class Vocabulary:
    def __init__(self, store: Store) -> None:
        self._store = store

    def key(self, kind: AccessPointKind, text: str) -> str:
        order = Settings.from_values(self._store.settings.all()).filing_order
        if kind is AccessPointKind.HEADING:
            return heading_key(DASHES.split(text), order)
        return filing_key(text, order)

    def browse(self, kind: AccessPointKind, start: str = "", *, limit: int) -> list[IndexTerm]:
        """Terms in filing order, from where `start` would file."""
        return self._store.index.terms(kind, self.key(kind, start), limit=limit)

    def complete(self, kind: AccessPointKind, typed: str) -> list[IndexTerm]:
        """The most used terms that begin with what was typed."""
        key = self.key(kind, typed)
        if not key:
            return []
        found = self._store.index.terms(kind, key, limit=_SCANNED)
        terms = [term for term in found if term.key.startswith(key)]
        return sorted(terms, key=lambda term: -term.records)[:_OFFERED]

    def spelling(self, kind: AccessPointKind, term: IndexTerm, format: MarcFormat) -> Field | None:
        """A field in this format that spells a heading or a name, from a record that uses it."""
        if kind not in (AccessPointKind.HEADING, AccessPointKind.NAME):
            return None
        column = "subject" if kind is AccessPointKind.HEADING else "author"
        words = [word for part in DASHES.split(term.text) for word in fold(part).split()]
        match = phrase(FtsTable.RECORDS, column, words)
        found = (
            self._store.finder.page(match, SearchLimits(), after=0, size=_SCANNED) if words else []
        )
        for stored in self._store.records.each([each.record_id for _, each in found]):
            if stored.record.format is format:
                for text, field in _spelled(kind, stored.record):
                    if text == term.text:
                        return field._replace(tag=field.linked_tag)
        return None


def _spelled(kind: AccessPointKind, record: Record) -> list[tuple[str, Field]]:
    if kind is AccessPointKind.HEADING:
        return [(each.heading.text, each.heading.field) for each in weigh(record)]
    described = Description(record)
    names = described.fields(described.dialect.main_entries + described.dialect.added_entries)
    return [(plain(described.heading(field)), field) for field in names]
