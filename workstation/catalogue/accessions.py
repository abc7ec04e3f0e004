"""When each copy entered the catalogue, as the history of its record tells."""

from datetime import date

from workstation.catalogue.service import Catalogue
from workstation.marc.holdings import Copy, copies_of
from workstation.store.records import StoredRecord
from workstation.text.identifiers import identifier_key


def _marks(copy: Copy, place: int) -> list[tuple[str, object]]:
    numbers: list[tuple[str, object]] = [
        ("barcode", identifier_key(copy.barcode)),
        ("accession", identifier_key(copy.accession)),
    ]
    return [each for each in numbers if each[1]] or [("place", place)]


def accessions(catalogue: Catalogue, stored: StoredRecord) -> list[tuple[Copy, date]]:
    first_seen: dict[tuple[str, object], date] = {}
    for version in catalogue.history(stored.id):
        for place, copy in enumerate(copies_of(version.record)):
            for mark in _marks(copy, place):
                first_seen.setdefault(mark, version.at.date())
    return [
        (copy, min(first_seen[mark] for mark in _marks(copy, place)))
        for place, copy in enumerate(copies_of(stored.record))
    ]


def last_acquired(catalogue: Catalogue, stored: StoredRecord) -> date:
    """The day of its newest copy, or for a record without one the day it was made."""
    days = [day for _, day in accessions(catalogue, stored)]
    return max(days) if days else catalogue.history(stored.id)[0].at.date()
