"""The table of named checks, each with its repair."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from workstation.base.progress import Progress
from workstation.catalogue.indexing import derive
from workstation.catalogue.service import Catalogue
from workstation.catalogue.writer import RecordWriter
from workstation.marc.holdings import copies_of
from workstation.marc.record import MarcFormat, default_leader
from workstation.store import Store
from workstation.store.records import StoredRecord
from workstation.store.sqlite.integrity import IntegrityQueries
from workstation.store.types import AccessPointKind

_BATCH = 2_000


class CheckContext(NamedTuple):
    store: Store
    catalogue: Catalogue
    health: IntegrityQueries
    progress: Progress

    def batches(self) -> Iterator[list[StoredRecord]]:
        ids = self.catalogue.ids()
        for start in range(0, len(ids), _BATCH):
            self.progress(start, len(ids))
            if batch := list(self.catalogue.each(ids[start : start + _BATCH])):
                yield batch


class Check(NamedTuple):
    name: str
    find: Callable[[CheckContext], Sequence[object]]
    """Gives the place of each fault, such as a record's id or a barcode."""
    repair: Callable[[CheckContext, RecordWriter], object]


def _mend_references(patient: CheckContext, writer: RecordWriter) -> None:
    patient.health.mend_references((MarcFormat.UNIMARC, default_leader(MarcFormat.UNIMARC)))


def _wrongly_indexed(patient: CheckContext) -> list[object]:
    settings, health = patient.catalogue.settings, patient.health
    wrong: set[int] = set()
    points, records, headings = Counter[tuple[str, str]](), 0, 0
    for batch in patient.batches():
        derived = {stored.id: derive(stored.record, settings) for stored in batch}
        summaries = patient.catalogue.summaries(list(derived))
        wrong |= {id for id, own in derived.items() if own.summary != summaries[id]}
        wrong |= health.wrongly_indexed([(id, own.indexed) for id, own in derived.items()])
        for own in derived.values():
            records, headings = records + 1, headings + len(own.indexed.headings)
            points.update(
                {
                    (AccessPointKind.HEADING.value, each[4])
                    for each in own.indexed.headings
                    if each[4]
                }
            )
            points.update(point[:2] for point in own.indexed.access_points)
    is_whole = {
        "record_words": health.counts() == (records, headings),
        "heading_words": health.are_ranks_whole(),
        "access_points": health.access_points() == dict(points),
    }
    return [*sorted(wrong)] or [table for table, whole in is_whole.items() if not whole]


def _wrongly_mirrored(patient: CheckContext) -> list[int]:
    rows = patient.store.copies.of_record
    return [
        stored.id
        for batch in patient.batches()
        for stored in batch
        if sorted(row.copy for row in rows(stored.id)) != sorted(copies_of(stored.record))
    ]


def _mirror(patient: CheckContext, writer: RecordWriter) -> None:
    for stored in patient.catalogue.each(_wrongly_mirrored(patient)):
        writer.mirror_copies(stored)


def _mend_loans(patient: CheckContext, writer: RecordWriter) -> None:
    for stored in patient.catalogue.each(patient.health.mend_loans()):
        writer.replace(stored, stored.record)


def _reindex(patient: CheckContext, writer: RecordWriter) -> None:
    patient.catalogue.reindex(patient.progress)


def _rebuild_words(patient: CheckContext, writer: RecordWriter) -> None:
    patient.health.empty_word_indexes()
    _reindex(patient, writer)


FILE = Check("integrity", lambda p: p.health.faults(), lambda p, _: p.health.rebuild_indexes())
WORDS = Check("words", lambda p: ["fts5"] * (not p.health.are_words_whole()), _rebuild_words)
CHECKS = (
    FILE,
    Check("references", lambda p: p.health.dangling(), _mend_references),
    WORDS,
    Check("index", _wrongly_indexed, _reindex),
    Check(
        "thesaurus",
        lambda p: sorted(p.store.concepts.wrongly_indexed()),
        lambda p, _: p.store.concepts.reindex(),
    ),
    Check("copies", _wrongly_mirrored, _mirror),
    Check("loans", lambda p: p.health.bad_loans(), _mend_loans),
)
"""Each relies on those before it."""
