"""Writes SKOS, with each relation from both its ends."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from urllib.parse import quote

from pyoxigraph import Literal, NamedNode, Quad, RdfFormat, Triple, parse, serialize

from workstation.errors import Finding
from workstation.exchange.thesauri import skos_terms as terms
from workstation.subjects.concepts import BROADER, HIERARCHY, RELATED, Concept
from workstation.thesaurus.builder import properties
from workstation.thesaurus.graph import ConceptGraph


def _predicates_by_name(names_by_iri: Mapping[str, str]) -> dict[str, NamedNode]:
    return {name: NamedNode(iri) for iri, name in names_by_iri.items()}


_LABELS = _predicates_by_name(terms.LABELS)
_NOTES = _predicates_by_name(terms.NOTES)
_UPWARD = _predicates_by_name(terms.UPWARD)
_DOWNWARD = _predicates_by_name(terms.DOWNWARD)
_TYPE = NamedNode(terms.TYPE)
_IN_SCHEME = NamedNode(terms.SKOS + "inScheme")


def write(format: RdfFormat, graph: ConceptGraph, warnings: list[Finding]) -> bytes:
    """Returns a thesaurus in one of the syntaxes of RDF, sorted by subject."""
    triples = sorted(
        dict.fromkeys(_SkosWriter(graph).triples()), key=lambda triple: str(triple.subject)
    )
    return serialize(triples, format=format, prefixes=terms.PREFIXES) or b""


def _parse_ntriples(text: str) -> list[Quad]:
    return list(parse(text, RdfFormat.N_TRIPLES))


class _SkosWriter:
    """Turns a thesaurus into triples, together with those that its import kept."""

    def __init__(self, graph: ConceptGraph) -> None:
        self._graph = graph
        self._thesaurus = graph.thesaurus
        self._scheme = NamedNode(
            self._thesaurus.uri or f"urn:bargedan:thesaurus:{quote(self._thesaurus.name)}"
        )
        self._nodes = {
            concept.id: NamedNode(
                concept.uri or f"{self._scheme.value.rstrip('/#')}/bargedan-{concept.number}"
            )
            for concept in graph
        }
        self._kept_by_subject: dict[object, list[Quad]] = defaultdict(list)
        for quad in _parse_ntriples(graph.kept_triples):
            self._kept_by_subject[quad.subject].append(quad)

    def _literal(self, text: str, language: str = "") -> Literal:
        return Literal(text, language=language or self._thesaurus.language)

    def triples(self) -> Iterator[Triple]:
        yield from (quad.triple for quads in self._kept_by_subject.values() for quad in quads)
        yield from self._scheme_triples()
        yield from self._group_triples()
        for concept in self._graph:
            yield from self._concept_triples(concept)
            yield from self._link_triples(concept)

    def _scheme_triples(self) -> Iterator[Triple]:
        """Yields the name, introduction, settings and custom relations of the thesaurus."""
        thesaurus = self._thesaurus
        scheme = self._scheme
        yield Triple(scheme, _TYPE, NamedNode(terms.SCHEME))
        kept_texts = {
            quad.object.value
            for quad in self._kept_by_subject[scheme]
            if isinstance(quad.object, Literal)
        }
        for predicate, text in (
            (terms.PREF_LABEL, thesaurus.name),
            (terms.DCT + "description", thesaurus.introduction),
        ):
            if text and text not in kept_texts:
                yield Triple(scheme, NamedNode(predicate), self._literal(text))
        if thesaurus.any_term:
            yield Triple(scheme, NamedNode(terms.ANY_TERM), Literal("yes"))
        for symbol, reciprocal in thesaurus.relations:
            yield Triple(_custom_relation(symbol), NamedNode(terms.RECIPROCAL), Literal(reciprocal))

    def _group_triples(self) -> Iterator[Triple]:
        known = {
            terms.group_name(quads, self._thesaurus.language): quads[0].subject
            for node, quads in self._kept_by_subject.items()
            if quads and node != self._scheme
        }
        for concept in self._graph:
            for name in concept.groups:
                group = known.get(name) or NamedNode(f"{self._scheme.value}/group-{quote(name)}")
                if name not in known:
                    yield Triple(group, _TYPE, NamedNode(terms.COLLECTION))
                    yield Triple(group, NamedNode(terms.PREF_LABEL), self._literal(name))
                yield Triple(group, NamedNode(terms.MEMBER), self._nodes[concept.id])

    def _concept_triples(self, concept: Concept) -> Iterator[Triple]:
        """Yields the labels, notes and properties of a concept, and its kept triples."""
        node = self._nodes[concept.id]
        kept = _parse_ntriples(
            "".join(f"{node} {predicate_and_object} .\n" for predicate_and_object in concept.kept)
        )
        yield Triple(node, _TYPE, NamedNode(terms.CONCEPT))
        yield Triple(node, _IN_SCHEME, self._scheme)
        for text, role, language in concept.labels:
            yield Triple(node, _LABELS[role], self._literal(text, language))
        for kind, text, language in concept.notes:
            yield Triple(node, _NOTES[kind], self._literal(text, language))
        if terms.in_language(kept, [terms.NOTATION], "") != concept.notation:
            kept = [quad for quad in kept if quad.predicate.value != terms.NOTATION]
            if concept.notation:
                yield Triple(node, NamedNode(terms.NOTATION), Literal(concept.notation))
        for statement in properties(concept._replace(notation="")):
            yield Triple(
                node, NamedNode(terms.BARGEDAN + statement.symbol), Literal(statement.text)
            )
        yield from (quad.triple for quad in kept)

    def _link_triples(self, concept: Concept) -> Iterator[Triple]:
        """Yields each link from both ends. A generic or partitive link is also a plain broader."""
        node = self._nodes[concept.id]
        if not concept.parents:
            yield Triple(node, NamedNode(terms.TOP_CONCEPT_OF), self._scheme)
            yield Triple(self._scheme, NamedNode(terms.HAS_TOP_CONCEPT), node)
        for kind, id in concept.links:
            other = self._nodes[id]
            for written_kind in dict.fromkeys([BROADER, kind] if kind in HIERARCHY else [kind]):
                yield Triple(
                    node, _UPWARD.get(written_kind) or _custom_relation(written_kind), other
                )
                reciprocal = (
                    _UPWARD[RELATED] if written_kind == RELATED else _DOWNWARD.get(written_kind)
                )
                if reciprocal:
                    yield Triple(other, reciprocal, node)


def _custom_relation(symbol: str) -> NamedNode:
    """Returns the predicate of a relation that a library defined.

    The symbol is in hexadecimal, since RDF/XML needs a predicate to end in an XML name.
    """
    return NamedNode(terms.RELATION + symbol.encode().hex())
