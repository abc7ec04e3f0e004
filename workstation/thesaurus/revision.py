"""One change to the thesauri and to the records that follow it: one transaction, one undo step."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from workstation.base.clock import Clock
from workstation.base.progress import Progress
from workstation.catalogue.changes import Change, Changes, UndoStep
from workstation.catalogue.service import Catalogue
from workstation.catalogue.writer import RecordWriter
from workstation.errors import RuleError
from workstation.store import Store
from workstation.subjects.concepts import Concept, Thesaurus


class _ThesaurusSnapshot(NamedTuple):
    """A thesaurus as it was stored, without its concepts."""

    thesaurus: Thesaurus
    kept: str


class Revision:
    """Writes concepts and thesauri within one transaction.

    It remembers each as it was found, which is all that undo needs.
    """

    def __init__(self, store: Store, writer: RecordWriter, today: str) -> None:
        self.table = store.concepts
        self.writer = writer
        self.today = today
        self._settings = store.settings
        # In these two, None stands for one that did not exist.
        self._concepts_before: dict[int, Concept | None] = {}
        self._thesauri_before: dict[int, _ThesaurusSnapshot | None] = {}
        self._place_rules_before = ""
        self._hashes_after: dict[int, int] = {}

    @property
    def concept_ids(self) -> list[int] | None:
        """Returns the ids of the concepts written, or None if nothing about thesauri changed."""
        if self._concepts_before or self._thesauri_before or self._place_rules_before:
            return list(self._concepts_before)
        return None

    def concept(self, id: int) -> Concept:
        """Returns a stored concept, or refuses if it has been deleted."""
        concept = self.table.get(id)
        if concept is None:
            raise RuleError("concept_gone")
        return concept

    def thesaurus(self, id: int) -> Thesaurus:
        """Returns a stored thesaurus, or refuses if it has been deleted."""
        for thesaurus in self.table.thesauri():
            if thesaurus.id == id:
                return thesaurus
        raise RuleError("no_thesaurus")

    def _remember_concepts(self, ids: Sequence[int]) -> None:
        new_ids = [id for id in ids if id not in self._concepts_before]
        stored = self.table.get_many(new_ids)
        for id in new_ids:
            self._concepts_before[id] = stored.get(id)

    def put(self, *concepts: Concept) -> None:
        """Stores concepts, each in the place of any that has its id."""
        self._remember_concepts([concept.id for concept in concepts])
        self._hashes_after |= {concept.id: hash(concept) for concept in concepts}
        self.table.put(concepts)

    def numbered(self, thesaurus_id: int, concepts: Sequence[Concept]) -> list[Concept]:
        """Returns new concepts with the next ids and numbers, and dates. `put` must follow."""
        first_id = self.table.next_id("concepts")
        first_number = self.table.next_number(thesaurus_id)
        return [
            concept._replace(
                id=first_id + index,
                number=first_number + index,
                thesaurus_id=thesaurus_id,
                added=concept.added or self.today,
                status_since=concept.status_since or self.today,
            )
            for index, concept in enumerate(concepts)
        ]

    def add(self, thesaurus_id: int, concept: Concept) -> Concept:
        """Numbers and stores one new concept, and returns it."""
        (numbered,) = self.numbered(thesaurus_id, [concept])
        self.put(numbered)
        return numbered

    def delete(self, *ids: int) -> None:
        self._remember_concepts(ids)
        self._hashes_after |= dict.fromkeys(ids, hash(None))
        self.table.delete(ids)

    def _remember_thesaurus(self, id: int) -> None:
        snapshot = None
        for thesaurus in self.table.thesauri():
            if thesaurus.id == id:
                snapshot = _ThesaurusSnapshot(thesaurus, self.table.kept_triples(id))
        self._thesauri_before.setdefault(id, snapshot)

    def put_thesaurus(self, thesaurus: Thesaurus, kept: str | None = None) -> Thesaurus:
        """Stores a thesaurus and returns it with its id. With no `kept`, its SKOS triples stay."""
        thesaurus = thesaurus._replace(id=thesaurus.id or self.table.next_id("thesauri"))
        self._remember_thesaurus(thesaurus.id)
        if kept is None:
            kept = self.table.kept_triples(thesaurus.id)
        self.table.put_thesaurus(thesaurus, kept)
        return thesaurus

    def delete_thesaurus(self, id: int) -> None:
        self._remember_thesaurus(id)
        self.table.delete_thesaurus(id)

    def set_place_rules(self, rules: str) -> None:
        self._place_rules_before = self.writer.settings.place_rules
        self._settings.put({"place_rules": rules})

    def undo(self, earlier: "Revision") -> None:
        """Restores all that an earlier revision found.

        Refuses if another window has changed one of the concepts since, or built on it.
        """
        current = self.table.get_many(earlier._hashes_after)
        was_edited_since = any(
            hash(current.get(id)) != expected for id, expected in earlier._hashes_after.items()
        )
        added_ids = [id for id, concept in earlier._concepts_before.items() if concept is None]
        restored = [concept for concept in earlier._concepts_before.values() if concept]
        self.delete(*added_ids)
        self.put(*restored)
        added_thesaurus_ids = []
        for id, snapshot in earlier._thesauri_before.items():
            if snapshot:
                self.put_thesaurus(snapshot.thesaurus, snapshot.kept)
            else:
                self.delete_thesaurus(id)
                added_thesaurus_ids.append(id)
        if earlier._place_rules_before:
            self.set_place_rules(earlier._place_rules_before)

        # A refusal rolls all of the above back.
        target_ids = {link.target for concept in restored for link in concept.links}
        if (
            was_edited_since
            or self.table.are_linked_to(added_ids)
            or len(self.table.get_many(target_ids)) < len(target_ids)
            or any(self.table.count(id) for id in added_thesaurus_ids)
        ):
            raise RuleError("thesaurus_changed_since")


class Revisions:
    """Opens revisions, and puts each finished one on the undo stack."""

    def __init__(self, store: Store, catalogue: Catalogue, changes: Changes, clock: Clock) -> None:
        self.store = store
        self.table = store.concepts
        self.catalogue = catalogue
        self._changes = changes
        self._clock = clock

    def descriptor_of(self, id: int) -> str:
        """Returns the subject for a revision of one concept. It is empty if the concept is gone."""
        concept = self.table.get(id)
        return concept.descriptor if concept else ""

    @contextmanager
    def _transaction(self, action: str, subject: str) -> Iterator[Revision]:
        with self.catalogue.writing(action, subject) as writer:
            yield Revision(self.store, writer, self._clock().date().isoformat())

    @contextmanager
    def revise(self, action: str, subject: str = "") -> Iterator[Revision]:
        """Runs a block as one revision, which is announced and undoable if it changed anything."""
        with self._transaction(action, subject) as revision:
            yield revision
        if revision.concept_ids is not None or revision.writer.record_ids:
            self._changes.push(self._undo_step(action, subject, revision))
            self._announce(action, revision)

    def _announce(self, action: str, revision: Revision) -> None:
        self._changes.announce(Change(action, revision.writer.record_ids, revision.concept_ids))

    def _undo_step(self, action: str, subject: str, finished: Revision) -> UndoStep:
        """Returns the step that reverts a revision. Running it returns the step that redoes it."""

        def revert(reverting_action: str, progress: Progress) -> UndoStep:
            with self._transaction(reverting_action, subject) as revision:
                revision.undo(finished)
                self.catalogue.revert(finished.writer, revision.writer, progress)
            self._announce(reverting_action, revision)
            return self._undo_step(action, subject, revision)

        return UndoStep(action, subject, len(finished.writer.record_ids), revert)
