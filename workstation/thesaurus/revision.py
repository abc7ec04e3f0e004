"""One change to the thesauri and to the records that follow it: one transaction, one undo step."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from workstation.base.clock import Clock
from workstation.base.progress import Progress
from workstation.catalogue.changes import Change, Changes, UndoStep
from workstation.catalogue.service import Catalogue
from workstation.catalogue.writer import RecordWriter
from workstation.errors import RuleError
from workstation.store import Store
from workstation.subjects.concepts import Concept, Thesaurus

_Head = tuple[Thesaurus, str] | None


class Revision:
    """Remembers each concept and thesaurus as it was found, which is all that undo needs."""

    def __init__(self, store: Store, writer: RecordWriter, today: str) -> None:
        self.table, self._settings = store.concepts, store.settings
        self.writer, self.today = writer, today
        self._found: dict[int, Concept | None] = {}
        self._left: dict[int, int] = {}
        self._found_heads: dict[int, _Head] = {}
        self._found_rules = ""

    @property
    def concept_ids(self) -> list[int] | None:
        return list(self._found) if self._found or self._found_heads or self._found_rules else None

    def concept(self, id: int) -> Concept:
        if (concept := self.table.get(id)) is None:
            raise RuleError("concept_gone")
        return concept

    def thesaurus(self, id: int) -> Thesaurus:
        for each in self.table.thesauri():
            if each.id == id:
                return each
        raise RuleError("no_thesaurus")

    def _remember(self, ids: Sequence[int]) -> None:
        new = [id for id in ids if id not in self._found]
        self._found |= dict.fromkeys(new) | self.table.get_many(new)

    def put(self, *concepts: Concept) -> None:
        self._remember([concept.id for concept in concepts])
        self._left |= {concept.id: hash(concept) for concept in concepts}
        self.table.put(concepts)

    def numbered(self, thesaurus_id: int, concepts: Sequence[Concept]) -> list[Concept]:
        """New concepts with the ids, numbers and dates that `put` must give them next."""
        id, number = self.table.next_id("concepts"), self.table.next_number(thesaurus_id)
        return [
            each._replace(
                id=id + place,
                number=number + place,
                thesaurus_id=thesaurus_id,
                added=each.added or self.today,
                status_since=each.status_since or self.today,
            )
            for place, each in enumerate(concepts)
        ]

    def add(self, thesaurus_id: int, concept: Concept) -> Concept:
        self.put(new := self.numbered(thesaurus_id, [concept])[0])
        return new

    def delete(self, *ids: int) -> None:
        self._remember(ids)
        self._left |= dict.fromkeys(ids, hash(None))
        self.table.delete(ids)

    def _remember_head(self, id: int) -> None:
        found = [each for each in self.table.thesauri() if each.id == id]
        self._found_heads.setdefault(id, (found[0], self.table.kept_triples(id)) if found else None)

    def put_thesaurus(self, thesaurus: Thesaurus, kept: str | None = None) -> Thesaurus:
        thesaurus = thesaurus._replace(id=thesaurus.id or self.table.next_id("thesauri"))
        self._remember_head(thesaurus.id)
        self.table.put_thesaurus(
            thesaurus, self.table.kept_triples(thesaurus.id) if kept is None else kept
        )
        return thesaurus

    def delete_thesaurus(self, id: int) -> None:
        self._remember_head(id)
        self.table.delete_thesaurus(id)

    def set_place_rules(self, rules: str) -> None:
        self._found_rules = self.writer.settings.place_rules
        self._settings.put({"place_rules": rules})

    def take_back(self, done: "Revision") -> None:
        """Refuses if another window has changed one of the concepts since, or built on it."""
        now = self.table.get_many(done._left)
        gone = [id for id, concept in done._found.items() if concept is None]
        back = [concept for concept in done._found.values() if concept]
        self.delete(*gone)
        self.put(*back)
        for id, head in done._found_heads.items():
            if head:
                self.put_thesaurus(*head)
            else:
                self.delete_thesaurus(id)
        if done._found_rules:
            self.set_place_rules(done._found_rules)
        targets = {link.target for concept in back for link in concept.links}
        if (
            any(hash(now.get(id)) != left for id, left in done._left.items())
            or self.table.are_linked_to(gone)
            or len(self.table.get_many(targets)) < len(targets)
            or any(self.table.count(id) for id, head in done._found_heads.items() if not head)
        ):
            raise RuleError("thesaurus_changed_since")


class Revisions:
    def __init__(self, store: Store, catalogue: Catalogue, changes: Changes, clock: Clock) -> None:
        self.store, self.table, self.catalogue = store, store.concepts, catalogue
        self._changes, self._clock = changes, clock

    @contextmanager
    def _writing(self, name: str, subject: str) -> Iterator[Revision]:
        with self.catalogue.writing(name, subject) as writer:
            yield Revision(self.store, writer, self._clock().date().isoformat())

    @contextmanager
    def revise(self, name: str, subject: str = "") -> Iterator[Revision]:
        with self._writing(name, subject) as revision:
            yield revision
        if revision.concept_ids is not None or revision.writer.record_ids:
            self._changes.push(self._step(name, subject, revision))
            self._announce(name, revision)

    def _announce(self, name: str, revision: Revision) -> None:
        self._changes.announce(Change(name, revision.writer.record_ids, revision.concept_ids))

    def _step(self, name: str, subject: str, done: Revision) -> UndoStep:
        def revert(as_name: str, progress: Progress) -> UndoStep:
            with self._writing(as_name, subject) as revision:
                revision.take_back(done)
                self.catalogue.revert(done.writer, revision.writer, progress)
            self._announce(as_name, revision)
            return self._step(name, subject, revision)

        return UndoStep(name, subject, len(done.writer.record_ids), revert)
