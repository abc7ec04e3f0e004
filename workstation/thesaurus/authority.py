"""Holds the headings and names of records to the thesauri."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from workstation.errors import Finding, RuleError, notice
from workstation.marc.description import Description
from workstation.marc.record import Field, MarcFormat, Record
from workstation.store.records import StoredRecord
from workstation.store.types import AccessPointKind
from workstation.subjects.concepts import (
    ACCEPTED,
    CANDIDATE,
    COMPOUND,
    HIDDEN,
    NAMES,
    WITHDRAWN,
    Concept,
    ConceptType,
    TermMatch,
    Thesaurus,
    new_concept,
    term_key,
)
from workstation.subjects.headings import SEPARATOR
from workstation.subjects.term_fields import concept_type_of, main_term, with_main_term
from workstation.text.direction import has_arabic
from workstation.text.filing import plain
from workstation.thesaurus.editor import LONGEST_TERM
from workstation.thesaurus.revision import Revision, Revisions

_OFFERED, _SCANNED = 10, 40
_SORTS_BY_TAG = {
    "600": ConceptType.PERSON,
    "601": ConceptType.CORPORATE,
    "607": ConceptType.LOCALITY,
    "651": ConceptType.LOCALITY,
}


class TermStatus(StrEnum):
    FREE = "free"
    """No thesaurus is concerned with it."""
    LINKED = "linked"
    NEW = "new"
    CANDIDATE = "candidate"
    WITHDRAWN = "withdrawn"
    REFERRED = "referred"


class TermVerdict(NamedTuple):
    standing: TermStatus
    term: str = ""
    concepts: Sequence[Concept] = ()
    together: bool = False
    """The term is replaced by all the concepts, and not by one of them."""

    @property
    def finding(self) -> Finding | None:
        names = (" + " if self.together else " / ").join(c.descriptor for c in self.concepts)
        return {
            TermStatus.NEW: notice("becomes_candidate", term=self.term),
            TermStatus.WITHDRAWN: notice("term_withdrawn", term=self.term),
            TermStatus.REFERRED: notice("use_instead", term=self.term, descriptor=names),
        }.get(self.standing)

    def replacements(self, field: Field, format: MarcFormat) -> list[Field]:
        """Nothing if the field may stay, or if a cataloguer has to choose."""
        if self.standing is not TermStatus.REFERRED or not (
            self.together or len(self.concepts) == 1
        ):
            return []
        return [with_main_term(field, format, concept.descriptor) for concept in self.concepts]


class Authority:
    def __init__(self, revisions: Revisions) -> None:
        self._revise, self._table = revisions.revise, revisions.table
        self._catalogue, self._index = revisions.catalogue, revisions.store.index

    def _home(self, term: str) -> Thesaurus | None:
        """The thesaurus that takes a new term: the first in its script."""
        return next((t for t in self._table.thesauri() if t.is_rtl == has_arabic(term)), None)

    def judge(self, field: Field, format: MarcFormat) -> TermVerdict:
        term = main_term(field, format) if concept_type_of(field, format) else ""
        if not term or len(term) > LONGEST_TERM:
            return TermVerdict(TermStatus.FREE)
        found = self._table.matching(term)
        if own := sorted((m.concept for m in found if m.is_descriptor), key=_soundness):
            standings = {CANDIDATE: TermStatus.CANDIDATE, WITHDRAWN: TermStatus.WITHDRAWN}
            return TermVerdict(standings.get(own[0].status, TermStatus.LINKED), term, own[:1])
        if references := [match for match in found if match.is_own]:
            home = references[0].concept.thesaurus_id
            references = [match for match in references if match.concept.thesaurus_id == home]
            together = all(match.label.role == COMPOUND for match in references)
            allowed = not together and any(
                t.any_term for t in self._table.thesauri() if t.id == home
            )
            standing = TermStatus.LINKED if allowed else TermStatus.REFERRED
            return TermVerdict(standing, term, [match.concept for match in references], together)
        if found:
            return TermVerdict(TermStatus.LINKED, term, [found[0].concept])
        return TermVerdict(TermStatus.NEW if self._home(term) else TermStatus.FREE, term)

    def complete(self, typed: str, shelves: Sequence[str] = (), within: int = 0) -> list[TermMatch]:
        """Terms that begin so, the shortest first; then terms with a later word that does."""
        if not term_key(typed):
            return []
        found: dict[tuple[int, str], TermMatch] = {}
        for inner in (False, True):
            matches = self._table.starting_with(
                typed, _SCANNED, inner=inner, shelves=shelves, within=within
            )
            for match in sorted(matches, key=lambda m: (not m.is_own, len(m.label.text))):
                found.setdefault((match.concept.id, match.label.text), match)
        return list(found.values())

    def offers(
        self, typed: str, sorts: Sequence[str] = (), *, subdivision: bool = False
    ) -> list[TermMatch]:
        """What a box of the worksheet completes to."""
        shelves = ["names"] if sorts and set(sorts) <= set(NAMES) else []
        offers = [
            match
            for match in self.complete(typed, shelves)
            if match.concept.status != WITHDRAWN and match.label.role != HIDDEN
            if not sorts or match.concept.sort in sorts
            if (
                bool(match.concept.subdivides)
                if subdivision
                else match.concept.sort != ConceptType.SUBDIVISION
            )
        ]
        return offers[:_OFFERED]

    def save(self, record: Record, opened: StoredRecord | None = None) -> StoredRecord:
        """Saves a record, and makes a candidate of each new term that was typed into it."""
        title = plain(Description(record).title)
        with self._revise("save" if opened else "create", title) as revision:
            id = self._catalogue.save_with(revision.writer, record, opened)
            format, before = record.format, opened.record.fields if opened else ()
            known = {main_term(field, format) for field in before if concept_type_of(field, format)}
            for field in record.fields:
                verdict, sort = self.judge(field, format), concept_type_of(field, format)
                is_new = verdict.standing is TermStatus.NEW and verdict.term not in known
                if is_new and sort and (home := self._home(verdict.term)):
                    revision.add(home.id, new_concept(verdict.term, sort, CANDIDATE))
        return self._catalogue.get(id)

    def adopt(self, thesaurus: Thesaurus, *, names: bool) -> int:
        """Makes a descriptor of each main heading of the catalogue that no thesaurus has."""
        terms = [
            (text.partition(SEPARATOR)[0], _SORTS_BY_TAG.get(tag, ConceptType.TOPIC))
            for text, tag, _ in self._index.access_point_counts(AccessPointKind.HEADING)
        ]
        terms += [
            (text, ConceptType.CORPORATE if tag[1] == "1" else ConceptType.PERSON)
            for text, tag, _ in self._index.access_point_counts(AccessPointKind.NAME)
        ]
        wanted = {
            term_key(term): new_concept(term, sort)
            for term, sort in reversed(terms)
            if (names or sort not in NAMES) and len(term) <= LONGEST_TERM
            if has_arabic(term) == thesaurus.is_rtl
        }
        with self._revise("adopt", thesaurus.name) as revision:
            new = [c for c in reversed(wanted.values()) if not self._table.matching(c.descriptor)]
            if not new:
                raise RuleError("nothing_to_adopt")
            revision.put(*revision.numbered(_stored(revision, thesaurus), new))
        return len(new)


def _stored(revision: Revision, thesaurus: Thesaurus) -> int:
    return thesaurus.id or revision.put_thesaurus(thesaurus).id


def _soundness(concept: Concept) -> int:
    return (ACCEPTED, CANDIDATE, WITHDRAWN).index(concept.status)
