"""Brings a thesaurus that was read from a file into the library."""

from typing import NamedTuple

from workstation.errors import InputError, RuleError
from workstation.subjects.concepts import CANDIDATE, Concept, Link, Thesaurus, term_key
from workstation.thesaurus.builder import with_link
from workstation.thesaurus.checks import ThesaurusProblem, faults
from workstation.thesaurus.graph import MAX_DEPTH, ConceptGraph
from workstation.thesaurus.revision import Revision, Revisions


class ThesaurusImportResult(NamedTuple):
    """Where an import went, how much it brought, and the faults that the thesaurus now has."""

    thesaurus: Thesaurus
    concepts: int
    """How many the file has."""
    added: int
    faults: list[ThesaurusProblem]


def import_thesaurus(
    revisions: Revisions, incoming: ConceptGraph, into: Thesaurus | None = None
) -> ThesaurusImportResult:
    """Stores concepts in `into`, or else the thesaurus of the same URI or name, or else a new one.

    A concept that is already there gains what the file adds to it, and loses nothing.
    """
    with revisions.revise("import_thesaurus", (into or incoming.thesaurus).name) as revision:
        thesaurus = _store_destination(revision, incoming, into)
        existing = {concept.id: concept for concept in revision.table.of_thesaurus(thesaurus.id)}
        graph = _merged_graph(revision, thesaurus, existing, incoming)
        if graph.depth() > MAX_DEPTH:
            raise InputError("hierarchy_too_deep", limit=MAX_DEPTH)
        marked = _with_loop_marks(graph)
        revision.put(*(concept for concept in marked if concept != existing.get(concept.id)))
    added = len(graph.concepts) - len(existing)
    return ThesaurusImportResult(thesaurus, len(incoming.concepts), added, faults(graph))


def _store_destination(
    revision: Revision, incoming: ConceptGraph, into: Thesaurus | None
) -> Thesaurus:
    """Adds or updates the thesaurus that takes the concepts, and returns it."""
    new = incoming.thesaurus
    old = into or _same_thesaurus(revision, new)
    if old is None:
        return revision.put_thesaurus(new, incoming.kept_triples)
    if old.is_rtl != new.is_rtl or (old.uri and new.uri and old.language != new.language):
        raise RuleError("other_language", name=old.name, language=old.language)
    relations = dict(new.relations) | dict(old.relations)
    triples = (revision.table.kept_triples(old.id) + incoming.kept_triples).splitlines(
        keepends=True
    )
    updated = old._replace(relations=tuple(relations.items()))
    return revision.put_thesaurus(updated, "".join(dict.fromkeys(triples)))


def _same_thesaurus(revision: Revision, new: Thesaurus) -> Thesaurus | None:
    for old in revision.table.thesauri():
        if (old.uri and old.uri == new.uri) or term_key(old.name) == term_key(new.name):
            return old
    return None


def _merged_graph(
    revision: Revision, thesaurus: Thesaurus, existing: dict[int, Concept], incoming: ConceptGraph
) -> ConceptGraph:
    """Returns the existing concepts together with the incoming ones, all with the library's ids."""
    matched_ids = _matched_ids(incoming, list(existing.values()))
    unmatched = [concept for concept in incoming if concept.id not in matched_ids]
    # Links hold the file's ids, so they are added once every concept has the library's.
    added = revision.numbered(thesaurus.id, [concept._replace(links=()) for concept in unmatched])
    library_ids = matched_ids | {old.id: new.id for old, new in zip(unmatched, added, strict=True)}
    concepts = existing | {concept.id: concept for concept in added}
    for concept in incoming:
        id = library_ids[concept.id]
        if concept.id in matched_ids:
            concepts[id] = _enriched(concepts[id], concept)
        for link in concept.links:
            target = concepts[library_ids[link.target]]
            concepts[id] = with_link(concepts[id], Link(link.kind, target.id), target)
    return ConceptGraph(thesaurus, concepts.values())


def _matched_ids(incoming: ConceptGraph, existing: list[Concept]) -> dict[int, int]:
    """Returns the library's id for each incoming concept that it has: by URI, or by descriptor."""
    by_uri = {concept.uri: concept.id for concept in existing if concept.uri}
    by_term = {term_key(concept.descriptor): concept.id for concept in reversed(existing)}
    library_ids = {}
    for concept in incoming:
        if library_id := by_uri.get(concept.uri) or by_term.get(term_key(concept.descriptor)):
            library_ids[concept.id] = library_id
    return library_ids


def _enriched(old: Concept, new: Concept) -> Concept:
    """Returns a stored concept with what the file adds. Only a candidate takes its status."""
    return old.merged_with(new)._replace(
        kept=tuple(dict.fromkeys(old.kept + new.kept)),
        uri=old.uri or new.uri,
        status=new.status if old.status == CANDIDATE else old.status,
    )


def _with_loop_marks(graph: ConceptGraph) -> list[Concept]:
    """Returns all the concepts, with `in_loop` set on those that are their own ancestors."""
    looping_ids = {id for loop in graph.loops() for id in loop}
    return [
        concept._replace(in_loop=concept.id in looping_ids or concept.id in concept.parents)
        for concept in graph
    ]
