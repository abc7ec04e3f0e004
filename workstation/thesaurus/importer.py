"""Brings a thesaurus that was read from a file into the library."""

from typing import NamedTuple

from workstation.errors import InputError, RuleError
from workstation.subjects.concepts import CANDIDATE, Concept, Link, Thesaurus, term_key
from workstation.thesaurus.builder import with_link
from workstation.thesaurus.checks import ThesaurusProblem, faults
from workstation.thesaurus.graph import MOST_LEVELS, ConceptGraph
from workstation.thesaurus.revision import Revision, Revisions


class ThesaurusImportResult(NamedTuple):
    thesaurus: Thesaurus
    concepts: int
    """In the file."""
    added: int
    faults: list[ThesaurusProblem]


def load(
    revisions: Revisions, incoming: ConceptGraph, into: Thesaurus | None = None
) -> ThesaurusImportResult:
    """Into the thesaurus given, or else the one with the same URI or name, or else a new one.

    A concept that is already there gains what the file adds to it, and loses nothing.
    """
    with revisions.revise("import_thesaurus", (into or incoming.thesaurus).name) as revision:
        thesaurus = _destination(revision, incoming, into)
        concepts = {each.id: each for each in revision.table.of_thesaurus(thesaurus.id)}
        before, known = dict(concepts), _known(incoming, list(concepts.values()))
        fresh = [concept for concept in incoming if concept.id not in known]
        added = revision.numbered(thesaurus.id, [each._replace(links=()) for each in fresh])
        ids = known | {old.id: new.id for old, new in zip(fresh, added, strict=True)}
        concepts |= {each.id: each for each in added}
        for each in incoming:
            own = concepts[id := ids[each.id]]
            own = concepts[id] = _enriched(own, each) if each.id in known else own
            for kind, target in each.links:
                own = concepts[id] = with_link(own, Link(kind, ids[target]), concepts[ids[target]])
        graph = ConceptGraph(thesaurus, concepts.values())
        if graph.depth() > MOST_LEVELS:
            raise InputError("hierarchy_too_deep", limit=MOST_LEVELS)
        looping = {id for loop in graph.loops() for id in loop}
        marked = (c._replace(in_loop=c.id in looping or c.id in c.parents) for c in graph)
        revision.put(*(concept for concept in marked if concept != before.get(concept.id)))
    return ThesaurusImportResult(thesaurus, len(incoming.concepts), len(added), faults(graph))


def _destination(revision: Revision, incoming: ConceptGraph, into: Thesaurus | None) -> Thesaurus:
    head = incoming.thesaurus
    same = [
        each
        for each in revision.table.thesauri()
        if (each.uri and each.uri == head.uri) or term_key(each.name) == term_key(head.name)
    ]
    if (old := into or next(iter(same), None)) is None:
        return revision.put_thesaurus(head, incoming.kept)
    if old.is_rtl != head.is_rtl or (old.uri and head.uri and old.language != head.language):
        raise RuleError("other_language", name=old.name, language=old.language)
    relations = tuple((dict(head.relations) | dict(old.relations)).items())
    kept = dict.fromkeys(
        (revision.table.kept_triples(old.id) + incoming.kept).splitlines(keepends=True)
    )
    return revision.put_thesaurus(old._replace(relations=relations), "".join(kept))


def _known(incoming: ConceptGraph, existing: list[Concept]) -> dict[int, int]:
    """The library's id for each incoming concept that it has: by URI, or else by descriptor."""
    by_uri = {concept.uri: concept.id for concept in existing if concept.uri}
    by_term = {term_key(concept.descriptor): concept.id for concept in reversed(existing)}
    pairs = ((c.id, by_uri.get(c.uri) or by_term.get(term_key(c.descriptor))) for c in incoming)
    return {own: id for own, id in pairs if id}


def _enriched(old: Concept, new: Concept) -> Concept:
    return old.merged_with(new)._replace(
        kept=tuple(dict.fromkeys(old.kept + new.kept)),
        uri=old.uri or new.uri,
        status=new.status if old.status == CANDIDATE else old.status,
    )
