"""The checks of a library file, each with its repair. A new check is a row of `CHECKS`."""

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
from workstation.store.types import AccessPointKind, IndexedRecord

_BATCH_SIZE = 2_000


class CheckContext(NamedTuple):
    """What a check or a repair works on."""

    store: Store
    catalogue: Catalogue
    integrity: IntegrityQueries
    progress: Progress

    def batches(self) -> Iterator[list[StoredRecord]]:
        """Yields all records outside the trash, a batch at a time, and reports progress."""
        ids = self.catalogue.ids()
        for start in range(0, len(ids), _BATCH_SIZE):
            self.progress(start, len(ids))
            if batch := list(self.catalogue.iterate(ids[start : start + _BATCH_SIZE])):
                yield batch


class Check(NamedTuple):
    """One thing that can be wrong with a library: how to find it, and how to repair it."""

    name: str
    find: Callable[[CheckContext], Sequence[object]]
    """Gives the place of each fault, such as a record's id or a barcode."""
    repair: Callable[[CheckContext, RecordWriter], object]


def _find_page_faults(context: CheckContext) -> list[str]:
    return context.integrity.faults()


def _rebuild_indexes(context: CheckContext, writer: RecordWriter) -> None:
    context.integrity.rebuild_indexes()


def _find_broken_references(context: CheckContext) -> list[str]:
    return context.integrity.broken_references()


def _repair_references(context: CheckContext, writer: RecordWriter) -> None:
    context.integrity.repair_references((MarcFormat.UNIMARC, default_leader(MarcFormat.UNIMARC)))


def _find_damaged_words(context: CheckContext) -> list[str]:
    if context.integrity.are_words_intact():
        return []
    return ["fts5"]


def _find_wrongly_indexed(context: CheckContext) -> Sequence[object]:
    """Derives every record's index entries afresh, and compares them with those stored.

    Returns the ids of the records that differ or, if none does, the tables whose totals do.
    """
    settings = context.catalogue.settings
    integrity = context.integrity
    wrong_ids: set[int] = set()
    access_points: Counter[tuple[str, str]] = Counter()
    record_count = 0
    heading_count = 0
    for batch in context.batches():
        summaries = context.catalogue.summaries([stored.id for stored in batch])
        index_batch = []
        for stored in batch:
            derived = derive(stored.record, settings)
            if derived.summary != summaries[stored.id]:
                wrong_ids.add(stored.id)
            index_batch.append((stored.id, derived.indexed))
            record_count += 1
            heading_count += len(derived.indexed.headings)
            access_points.update(_access_point_keys(derived.indexed))
        wrong_ids |= integrity.wrongly_indexed(index_batch)
    is_intact = {
        "record_words": integrity.counts() == (record_count, heading_count),
        "heading_words": integrity.are_ranks_intact(),
        "access_points": integrity.access_points() == dict(access_points),
    }
    if wrong_ids:
        return sorted(wrong_ids)
    return [table for table, intact in is_intact.items() if not intact]


def _access_point_keys(indexed: IndexedRecord) -> list[tuple[str, str]]:
    """Returns the kind and key of each access point that a record counts towards."""
    headings = [(AccessPointKind.HEADING.value, key) for key in indexed.heading_keys() if key]
    return headings + [(kind, key) for kind, key, _text, _tag in indexed.access_points]


def _find_wrong_concepts(context: CheckContext) -> list[int]:
    return sorted(context.store.concepts.wrongly_indexed())


def _reindex_concepts(context: CheckContext, writer: RecordWriter) -> None:
    context.store.concepts.reindex()


def _find_wrong_copies(context: CheckContext) -> list[int]:
    """Returns the records whose rows in `copies` are not the copies that they list."""
    wrong_ids = []
    for batch in context.batches():
        for stored in batch:
            rows = context.store.copies.of_record(stored.id)
            if sorted(row.copy for row in rows) != sorted(copies_of(stored.record)):
                wrong_ids.append(stored.id)
    return wrong_ids


def _repair_copies(context: CheckContext, writer: RecordWriter) -> None:
    for stored in context.catalogue.iterate(_find_wrong_copies(context)):
        writer.mirror_copies(stored)


def _find_bad_loans(context: CheckContext) -> list[str]:
    return context.integrity.bad_loans()


def _repair_loans(context: CheckContext, writer: RecordWriter) -> None:
    """Repairs loans and holds, and brings a record that is on loan out of the trash."""
    for stored in context.catalogue.iterate(context.integrity.repair_loans()):
        writer.replace(stored, stored.record)


def _reindex(context: CheckContext, writer: RecordWriter) -> None:
    context.catalogue.reindex(context.progress)


def _rebuild_words(context: CheckContext, writer: RecordWriter) -> None:
    context.integrity.empty_word_indexes()
    _reindex(context, writer)


FILE_CHECK = Check("integrity", _find_page_faults, _rebuild_indexes)
WORDS_CHECK = Check("words", _find_damaged_words, _rebuild_words)
CHECKS = (
    FILE_CHECK,
    Check("references", _find_broken_references, _repair_references),
    WORDS_CHECK,
    Check("index", _find_wrongly_indexed, _reindex),
    Check("thesaurus", _find_wrong_concepts, _reindex_concepts),
    Check("copies", _find_wrong_copies, _repair_copies),
    Check("loans", _find_bad_loans, _repair_loans),
)
"""Each relies on those before it."""
