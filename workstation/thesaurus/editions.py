"""Records the editions of a thesaurus, and works out what has changed since the last one."""

from datetime import date
from hashlib import blake2b
from typing import NamedTuple

from workstation.store.concepts import ConceptTable
from workstation.subjects.concepts import ACCEPTED, Concept, term_key
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import statements


class Supplement(NamedTuple):
    """The differences between a thesaurus and its last edition."""

    since: date | None
    """None before the first edition, when everything is new."""
    added: list[Concept]
    changed: list[Concept]
    dropped: list[tuple[str, Concept | None]]
    """Former descriptors, each with the concept that now has it as a non-descriptor, if any."""


class _EditionEntry(NamedTuple):
    """What an edition keeps of a concept. It is stored as a JSON array, in this order."""

    descriptor: str
    digest: str


def _digest(concept: Concept, graph: ConceptGraph) -> str:
    """Returns a hash of the notation and the statements of a concept.

    Library files hold these digests, so the text that is hashed must never change.
    """
    lines = [concept.notation]
    for statement in statements(concept, graph.thesaurus, graph):
        lines.append(f"{statement.symbol}\t{statement.text}\t{statement.language}")
    return blake2b("\n".join(sorted(lines)).encode(), digest_size=8).hexdigest()


def _entries(graph: ConceptGraph) -> dict[int, _EditionEntry]:
    """Returns the entry of each accepted concept, by its id."""
    return {
        concept.id: _EditionEntry(concept.descriptor, _digest(concept, graph))
        for concept in graph
        if concept.status == ACCEPTED
    }


def close_edition(table: ConceptTable, graph: ConceptGraph, day: date) -> None:
    """Stores the present state of a thesaurus as the edition that supplements start from."""
    entries = {str(id): list(entry) for id, entry in _entries(graph).items()}
    table.put_edition(graph.thesaurus.id, day, entries)


def supplement(table: ConceptTable, graph: ConceptGraph) -> Supplement:
    """Compares a thesaurus with its last edition. A renamed concept is both dropped and added."""
    since, stored = table.edition(graph.thesaurus.id) or (None, {})
    old = {int(id): _EditionEntry(*entry) for id, entry in stored.items()}
    new = _entries(graph)
    retained = {id for id in new if id in old and old[id].descriptor == new[id].descriptor}
    by_non_descriptor = {
        term_key(label.text): concept for concept in graph for label in concept.terms[1:]
    }
    dropped = [entry.descriptor for id, entry in old.items() if id not in retained]
    return Supplement(
        since,
        added=[graph.concepts[id] for id in new if id not in retained],
        changed=[graph.concepts[id] for id in new if id in retained and old[id] != new[id]],
        dropped=[(term, by_non_descriptor.get(term_key(term))) for term in dropped],
    )
