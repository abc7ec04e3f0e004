"""Edits concepts, and refuses whatever would make a thesaurus contradict itself."""

import re
from collections.abc import Sequence

from workstation.errors import InputError, RuleError
from workstation.subjects.concepts import (
    COMPOUND,
    HIERARCHY,
    PARTITIVE,
    PLACES,
    PREFERRED,
    RELATED,
    Concept,
    ConceptLabel,
    ConceptType,
    Link,
    Thesaurus,
    new_concept,
    term_key,
)
from workstation.text.direction import strip_controls
from workstation.text.folding import compact
from workstation.thesaurus.graph import ancestors
from workstation.thesaurus.revision import Revision, Revisions
from workstation.thesaurus.statements import (
    NOTES,
    PERSIAN,
    ROLES,
    Statement,
    relation_symbols,
    with_text,
    without_text,
)

LONGEST_TERM, LONGEST_NOTE = 500, 50_000
LANGUAGE = re.compile(r"[a-z]{2,3}(?:-[a-z0-9]{2,8})*")


def tidy(text: str, longest: int = LONGEST_TERM) -> str:
    text = " ".join(re.sub("[\x00-\x1f\x7f]", " ", strip_controls(text)).split())
    if not text:
        raise InputError("term_empty")
    if len(text) > longest:
        raise InputError("term_too_long", limit=longest)
    return text


def holders(revision: Revision, thesaurus_id: int, text: str) -> list[tuple[ConceptLabel, Concept]]:
    found = revision.table.matching(text)
    return [m for m in found if m.is_own and m.concept.thesaurus_id == thesaurus_id]


def check_free(revision: Revision, thesaurus_id: int, label: ConceptLabel, owner: int = 0) -> None:
    """A term belongs to one concept, in one role. Only the parts of a compound share one."""
    for other, concept in holders(revision, thesaurus_id, label.text):
        if other.role == label.role == COMPOUND and concept.id != owner:
            continue
        if other == concept.labels[0]:
            raise RuleError("term_is_descriptor", term=other.text)
        raise RuleError("term_is_non_descriptor", term=other.text, descriptor=concept.descriptor)


def ancestors_of(revision: Revision, id: int) -> set[int]:
    return ancestors(id, lambda each: revision.concept(each).parents)


def links_between(one: Concept, other: Concept) -> list[str]:
    pairs = ((one, other), (other, one))
    return [kind for source, to in pairs for kind, target in source.links if target == to.id]


def unlink(revision: Revision, one: int, other: int, kinds: Sequence[str]) -> None:
    for source, target in ((one, other), (other, one)):
        concept = revision.concept(source)
        links = tuple(k for k in concept.links if k.target != target or k.kind not in kinds)
        if links != concept.links:
            revision.put(concept._replace(links=links))
    for id in (one, other):
        settle_loops(revision, id)


def settle_loops(revision: Revision, id: int) -> None:
    """Once an imported loop is cut, its concepts need no place at the top of the tree."""
    for each in revision.table.get_many({id, *ancestors_of(revision, id)}).values():
        if each.in_loop and each.id not in ancestors_of(revision, each.id):
            revision.put(each._replace(in_loop=False))


def related_across(revision: Revision, lower: int, uppers: set[int]) -> list[tuple[int, int]]:
    """The RT pairs that join one of `uppers` to `lower` or to a concept below it."""
    pairs = []
    for upper in revision.table.get_many(uppers).values():
        for kind, id in (*upper.links, *revision.table.incoming(upper.id)):
            if kind == RELATED and (id == lower or lower in ancestors_of(revision, id)):
                pairs.append((id, upper.id))
    return pairs


def _link(revision: Revision, source: Concept, kind: str, target: Concept) -> None:
    terms = {"term": source.descriptor, "other": target.descriptor}
    if source.id == target.id:
        raise RuleError("relation_to_itself", term=source.descriptor)
    above_target = ancestors_of(revision, target.id)
    if kind in HIERARCHY:
        if source.id in above_target:
            raise RuleError("relation_loops", **terms)
        for pair in related_across(revision, source.id, above_target | {target.id}):
            one, other = (revision.concept(id).descriptor for id in pair)
            raise RuleError("related_and_hierarchical", term=one, other=other)
    elif kind == RELATED:
        if source.id in above_target or target.id in ancestors_of(revision, source.id):
            raise RuleError("related_and_hierarchical", **terms)
        if RELATED in links_between(source, target):
            return
    same = HIERARCHY if kind in HIERARCHY else (kind,)
    links = [each for each in source.links if each.target != target.id or each.kind not in same]
    revision.put(source._replace(links=(*links, Link(kind, target.id))))


class ConceptEditor:
    def __init__(self, revisions: Revisions) -> None:
        self._revise, self._table = revisions.revise, revisions.table

    def _name(self, id: int) -> str:
        return concept.descriptor if (concept := self._table.get(id)) else ""

    def add(self, thesaurus_id: int, concept: Concept, parent: int = 0) -> Concept:
        concept = concept._replace(labels=(ConceptLabel(tidy(concept.descriptor)),))
        with self._revise("add_concept", concept.descriptor) as revision:
            check_free(revision, revision.thesaurus(thesaurus_id).id, concept.labels[0])
            if parent:
                kind = PARTITIVE if revision.concept(parent).sort in PLACES else HIERARCHY[0]
                concept = concept._replace(links=(Link(kind, parent),))
            return revision.add(thesaurus_id, concept)

    def describe(self, wanted: Concept) -> None:
        """Takes over all but its terms, notes and relations."""
        with self._revise("edit_concept", wanted.descriptor) as revision:
            old = revision.concept(wanted.id)
            new = wanted._replace(
                labels=old.labels,
                notes=old.notes,
                links=old.links,
                groups=old.groups,
                notation=wanted.notation.strip()[:LONGEST_TERM],
                status_since=old.status_since if old.status == wanted.status else revision.today,
            )
            if new != old:
                revision.put(new)

    def set_status(self, ids: Sequence[int], status: str) -> None:
        with self._revise("edit_concept", self._name(ids[0]) if len(ids) == 1 else "") as revision:
            concepts = revision.table.get_many(ids).values()
            revision.put(
                *(c._replace(status=status, status_since=revision.today) for c in concepts)
            )

    def state(self, id: int, new: Statement | None, old: Statement | None = None) -> None:
        """Adds a statement, takes one away, or puts one in the place of another.

        A relation to a term that the thesaurus lacks makes that term a descriptor.
        """
        with self._revise("edit_concept", self._name(id)) as revision:
            if old:
                self._retract(revision, revision.concept(id), old)
            if new:
                self._assert(revision, revision.concept(id), new)

    def _retract(self, revision: Revision, concept: Concept, old: Statement) -> None:
        if old.target:
            kind, _ = relation_symbols(revision.thesaurus(concept.thesaurus_id))[old.symbol]
            unlink(revision, concept.id, old.target, [kind])
        else:
            revision.put(without_text(concept, old))

    def _assert(self, revision: Revision, concept: Concept, new: Statement) -> None:
        thesaurus = revision.thesaurus(concept.thesaurus_id)
        text = tidy(new.text, LONGEST_NOTE if new.symbol in NOTES else LONGEST_TERM)
        language = "" if new.language == thesaurus.language else new.language
        if relation := relation_symbols(thesaurus).get(new.symbol):
            other = self._descriptor(revision, concept, text, relation[0])
            source, target = (concept, other) if relation[1] else (other, concept)
            _link(revision, source, relation[0], target)
            return
        if new.symbol == "EQ":
            if not LANGUAGE.fullmatch(language):
                raise InputError("language_needed")
            for earlier in concept.texts(PREFERRED, language):
                concept = without_text(concept, Statement("EQ", earlier, language))
        elif new.symbol in ROLES and not language:
            check_free(revision, thesaurus.id, ConceptLabel(text, ROLES[new.symbol]), concept.id)
        revision.put(with_text(concept, Statement(new.symbol, text, language)))

    def _descriptor(self, revision: Revision, beside: Concept, text: str, kind: str) -> Concept:
        found = holders(revision, beside.thesaurus_id, text)
        for label, concept in sorted(found, key=lambda each: each[0] != each[1].labels[0]):
            if label.role == COMPOUND:
                raise RuleError("term_is_non_descriptor", term=text, descriptor=concept.descriptor)
            return concept
        sort = (
            ConceptType.LOCALITY
            if beside.sort in PLACES and kind in HIERARCHY
            else ConceptType.TOPIC
        )
        return revision.add(beside.thesaurus_id, new_concept(text, sort))

    def put_thesaurus(self, wanted: Thesaurus) -> Thesaurus:
        wanted = wanted._replace(name=tidy(wanted.name), language=wanted.language.strip().lower())
        if not LANGUAGE.fullmatch(wanted.language):
            raise InputError("language_needed")
        symbols = [term_key(symbol) for pair in wanted.relations for symbol in set(pair)]
        standard = {compact(each) for pair in PERSIAN.items() for each in pair}
        if len(set(symbols) - standard - {""}) < len(symbols):
            raise InputError("symbol_taken")
        with self._revise("edit_thesaurus", wanted.name) as revision:
            for other in revision.table.thesauri():
                if other.id != wanted.id and term_key(other.name) == term_key(wanted.name):
                    raise RuleError("thesaurus_name_taken", name=other.name)
            if wanted.id:
                self._check_relations_kept(revision, wanted)
            return revision.put_thesaurus(wanted)

    def _check_relations_kept(self, revision: Revision, wanted: Thesaurus) -> None:
        dropped = dict(revision.thesaurus(wanted.id).relations).keys() - dict(wanted.relations)
        for concept in revision.table.of_thesaurus(wanted.id) if dropped else ():
            for kind in dropped & {link.kind for link in concept.links}:
                raise RuleError("relation_in_use", symbol=kind, term=concept.descriptor)

    def delete_thesaurus(self, thesaurus: Thesaurus) -> None:
        """The headings of records stay as they are."""
        with self._revise("delete_thesaurus", thesaurus.name) as revision:
            revision.delete(*(concept.id for concept in revision.table.of_thesaurus(thesaurus.id)))
            revision.delete_thesaurus(thesaurus.id)
