"""What has changed in a thesaurus since its last edition."""

from datetime import date
from hashlib import blake2b
from typing import NamedTuple

from workstation.store.concepts import ConceptTable
from workstation.subjects.concepts import ACCEPTED, Concept, term_key
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import statements


class Supplement(NamedTuple):
    since: date | None
    """None before the first edition, when everything is new."""
    added: list[Concept]
    changed: list[Concept]
    dropped: list[tuple[str, Concept | None]]
    """Former descriptors, each with the concept that now has it as a non-descriptor, if any."""


def _entries(graph: ConceptGraph) -> dict[str, list[str]]:
    """By id, each accepted descriptor and a digest of its entry."""
    return {
        str(concept.id): [concept.descriptor, blake2b(entry.encode(), digest_size=8).hexdigest()]
        for concept in graph
        if concept.status == ACCEPTED
        for said in [statements(concept, graph.thesaurus, graph)]
        for entry in ["\n".join(sorted([concept.notation, *("\t".join(s[:3]) for s in said)]))]
    }


def close_edition(table: ConceptTable, graph: ConceptGraph, day: date) -> None:
    table.put_edition(graph.thesaurus.id, day, _entries(graph))


def supplement(table: ConceptTable, graph: ConceptGraph) -> Supplement:
    since, then = table.edition(graph.thesaurus.id) or (None, {})
    now = _entries(graph)
    owners = {term_key(label.text): concept for concept in graph for label in concept.terms[1:]}
    stayed = {id for id in now if id in then and then[id][0] == now[id][0]}
    return Supplement(
        since,
        [graph.concepts[int(id)] for id in now if id not in stayed],
        [graph.concepts[int(id)] for id in now if id in stayed and then[id] != now[id]],
        [(term, owners.get(term_key(term))) for id, (term, _) in then.items() if id not in stayed],
    )
