"""Finds duplicates, and merges two records with their copies, loans and reservations."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from workstation.base.clock import Clock
from workstation.base.permissions import Right
from workstation.base.progress import Progress, unwatched
from workstation.catalogue.changes import UndoHook
from workstation.catalogue.service import Catalogue, StaleSaveError
from workstation.duplicates.candidates import DuplicatePair, pairs_among
from workstation.duplicates.comparison import ComparisonLine, compared, merged
from workstation.errors import RuleError
from workstation.exchange.conversion import Converter
from workstation.marc.coded import stamp
from workstation.marc.description import Description
from workstation.marc.holdings import copy_in, field_for, holding_tags
from workstation.marc.record import Record
from workstation.store import Store
from workstation.store.record_merge import MovedRows, hand_back, hand_over
from workstation.store.records import StoredRecord
from workstation.text.filing import plain
from workstation.text.identifiers import identifier_key

_DISTINCT = "distinct_records"


class MergePlan(NamedTuple):
    kept: StoredRecord
    other: StoredRecord
    lines: list[ComparisonLine]

    @property
    def record(self) -> Record:
        return merged(self.kept.record, self.lines)

    def remaining(self, pairs: Sequence[DuplicatePair]) -> list[DuplicatePair]:
        """What was like the record that goes is now like the one that stays."""
        now = {self.other.id: self.kept.id}
        left = (DuplicatePair(now.get(a, a), now.get(b, b), reason) for a, b, reason in pairs)
        return list({frozenset(p[:2]): p for p in left if p.first != p.second}.values())


class Duplicates:
    def __init__(self, store: Store, clock: Clock, catalogue: Catalogue) -> None:
        self._store, self._clock, self._catalogue = store, clock, catalogue

    def find(self, progress: Progress = unwatched) -> list[DuplicatePair]:
        ids, distinct = self._catalogue.ids(), set(map(tuple, self._distinct()))
        pairs = pairs_among(self._catalogue.each(ids), len(ids), progress)
        return [pair for pair in pairs if pair[:2] not in distinct]

    def _distinct(self) -> list[Sequence[int]]:
        return self._store.settings.get(_DISTINCT) or []

    def tell_apart(self, one: int, other: int) -> None:
        """The pair is not offered again."""
        with self._store.change(Right.CATALOGUE, "tell_apart"):
            self._store.settings.put({_DISTINCT: [*self._distinct(), sorted([one, other])]})

    def compare(self, kept_id: int, other_id: int) -> MergePlan:
        kept, other = self._catalogue.get(kept_id), self._catalogue.get(other_id)
        alike = Converter(kept.record.format, self._clock())(other.record)
        return MergePlan(kept, other, compared(kept.record, alike))

    def merge(self, merger: MergePlan) -> None:
        """The other record goes to the trash, without its copies."""
        kept, other, _ = merger
        title = plain(Description(merger.record).title)
        if not title:
            raise RuleError("title_empty")
        with self._catalogue.action("merge_records", title) as writer:
            for stored in (kept, other):
                if (current := self._catalogue.get(stored.id)).revision != stored.revision:
                    raise StaleSaveError(current)
                if stored.trashed:
                    raise RuleError("record_in_trash", id=stored.id)
            record = self._with_copies(merger.record, other)
            writer.undo_hooks.append(self._hand_over(other.id, kept.id))
            tags = holding_tags(other.record.format)
            bare = other.record.with_fields(f for f in other.record.fields if f.tag not in tags)
            writer.replace(other, bare, trashed=True)
            writer.replace(kept, stamp(record, kept.record, self._clock()))

    def _with_copies(self, record: Record, other: StoredRecord) -> Record:
        """A barcode that both records name is one copy, described as its holder has it."""
        format, theirs = record.format, other.record
        rows = self._store.copies.of_record(other.id)
        held = {identifier_key(row.copy.barcode) for row in rows if row.holds_barcode}
        tags = holding_tags(format)
        fields = [
            field
            for field in record.fields
            if field.tag not in tags or identifier_key(copy_in(field, format).barcode) not in held
        ]
        own = {
            identifier_key(copy_in(field, format).barcode) for field in fields if field.tag in tags
        }
        for field in theirs.tagged(*holding_tags(theirs.format)):
            copy = copy_in(field, theirs.format)
            if identifier_key(copy.barcode) not in own - {""}:
                fields.append(field if theirs.format is format else field_for(copy, format))
        return record.with_fields(fields)

    def _hand_over(self, source: int, target: int) -> UndoHook:
        return partial(self._hand_back, hand_over(self._store.connection, source, target))

    def _hand_back(self, handed: MovedRows) -> UndoHook:
        hand_back(self._store.connection, handed)
        return partial(self._hand_over, handed.source, handed.target)
