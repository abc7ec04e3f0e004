"""The headings, names, publishers and series that the catalogue already uses."""

from typing import NamedTuple

from workstation.catalogue.settings import Settings
from workstation.marc.record import Field, Format, field_from_body
from workstation.store import Store
from workstation.store.index import Access, AccessPoint
from workstation.subjects.headings import DASHES
from workstation.text.filing import filing_key, heading_key

_SCANNED = 200
_OFFERED = 10


class Term(NamedTuple):
    text: str
    records: int
    key: str
    source: str

    @property
    def tag(self) -> str:
        return self.source.partition(" ")[2][:3]

    def field(self, format: Format) -> Field | None:
        """A field that spells the term, if one is known in this format."""
        own, _, packed = self.source.partition(" ")
        return field_from_body(packed[:3], packed[3:]) if own == format else None


def _term(point: AccessPoint, records: int) -> Term:
    return Term(point.text, records, point.key, point.source)


class Vocabulary:
    def __init__(self, store: Store) -> None:
        self._store = store

    def key(self, kind: Access, text: str) -> str:
        order = Settings.from_values(self._store.settings.all()).filing_order
        if kind is Access.HEADING:
            return heading_key(DASHES.split(text), order)
        return filing_key(text, order)

    def browse(self, kind: Access, start: str = "", *, limit: int) -> list[Term]:
        """Terms in filing order, from where `start` would file."""
        found = self._store.index.access_points(kind, self.key(kind, start), limit=limit)
        return [_term(*each) for each in found]

    def complete(self, kind: Access, typed: str) -> list[Term]:
        """The most used terms that begin with what was typed."""
        key = self.key(kind, typed)
        if not key:
            return []
        found = self._store.index.access_points(kind, key, limit=_SCANNED)
        terms = [_term(point, records) for point, records in found if point.key.startswith(key)]
        return sorted(terms, key=lambda term: -term.records)[:_OFFERED]
