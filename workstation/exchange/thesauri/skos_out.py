"""Writes SKOS, with each relation from both its ends."""

from collections import defaultdict
from collections.abc import Iterator
from urllib.parse import quote

from pyoxigraph import Literal, NamedNode, Quad, RdfFormat, Triple, parse, serialize

from workstation.errors import Finding
from workstation.exchange.thesauri import skos_terms as terms
from workstation.subjects.concepts import BROADER, HIERARCHY, RELATED, Concept
from workstation.thesaurus.builder import properties
from workstation.thesaurus.graph import ConceptGraph

_LABELS, _NOTES, _UPWARD, _DOWNWARD = (
    {name: NamedNode(iri) for iri, name in table.items()}
    for table in (terms.LABELS, terms.NOTES, terms.UPWARD, terms.DOWNWARD)
)
_TYPE, _IN_SCHEME = NamedNode(terms.TYPE), NamedNode(terms.SKOS + "inScheme")


def write(format: RdfFormat, graph: ConceptGraph, warnings: list[Finding]) -> bytes:
    triples = sorted(dict.fromkeys(_Writer(graph).triples()), key=lambda each: str(each.subject))
    return serialize(triples, format=format, prefixes=terms.PREFIXES) or b""


def _parsed(text: str) -> list[Quad]:
    return list(parse(text, RdfFormat.N_TRIPLES))


class _Writer:
    def __init__(self, graph: ConceptGraph) -> None:
        self._graph, self._head = graph, graph.thesaurus
        self._scheme = NamedNode(
            self._head.uri or f"urn:bargedan:thesaurus:{quote(self._head.name)}"
        )
        self._nodes = {
            each.id: NamedNode(
                each.uri or f"{self._scheme.value.rstrip('/#')}/bargedan-{each.number}"
            )
            for each in graph
        }
        self._about: dict[object, list[Quad]] = defaultdict(list)
        for quad in _parsed(graph.kept):
            self._about[quad.subject].append(quad)

    def _text(self, text: str, language: str = "") -> Literal:
        return Literal(text, language=language or self._head.language)

    def triples(self) -> Iterator[Triple]:
        yield from (quad.triple for quads in self._about.values() for quad in quads)
        yield from self._of_scheme()
        yield from self._of_groups()
        for concept in self._graph:
            yield from self._of_concept(concept)
            yield from self._of_links(concept)

    def _of_scheme(self) -> Iterator[Triple]:
        head, scheme = self._head, self._scheme
        yield Triple(scheme, _TYPE, NamedNode(terms.SCHEME))
        said = {
            quad.object.value for quad in self._about[scheme] if isinstance(quad.object, Literal)
        }
        for predicate, text in (
            (terms.PREF_LABEL, head.name),
            (terms.DCT + "description", head.introduction),
        ):
            if text and text not in said:
                yield Triple(scheme, NamedNode(predicate), self._text(text))
        if head.any_term:
            yield Triple(scheme, NamedNode(terms.ANY_TERM), Literal("yes"))
        for symbol, back in head.relations:
            yield Triple(_relation(symbol), NamedNode(terms.RECIPROCAL), Literal(back))

    def _of_groups(self) -> Iterator[Triple]:
        known = {
            terms.group_name(quads, self._head.language): quads[0].subject
            for node, quads in self._about.items()
            if quads and node != self._scheme
        }
        for concept in self._graph:
            for name in concept.groups:
                group = known.get(name) or NamedNode(f"{self._scheme.value}/group-{quote(name)}")
                if name not in known:
                    yield Triple(group, _TYPE, NamedNode(terms.COLLECTION))
                    yield Triple(group, NamedNode(terms.PREF_LABEL), self._text(name))
                yield Triple(group, NamedNode(terms.MEMBER), self._nodes[concept.id])

    def _of_concept(self, concept: Concept) -> Iterator[Triple]:
        node = self._nodes[concept.id]
        kept = _parsed("".join(f"{node} {each} .\n" for each in concept.kept))
        yield Triple(node, _TYPE, NamedNode(terms.CONCEPT))
        yield Triple(node, _IN_SCHEME, self._scheme)
        for text, role, language in concept.labels:
            yield Triple(node, _LABELS[role], self._text(text, language))
        for kind, text, language in concept.notes:
            yield Triple(node, _NOTES[kind], self._text(text, language))
        if terms.in_language(kept, [terms.NOTATION], "") != concept.notation:
            kept = [quad for quad in kept if quad.predicate.value != terms.NOTATION]
            yield from [Triple(node, NamedNode(terms.NOTATION), Literal(concept.notation))] * bool(
                concept.notation
            )
        for said in properties(concept._replace(notation="")):
            yield Triple(node, NamedNode(terms.OWN + said.symbol), Literal(said.text))
        yield from (quad.triple for quad in kept)

    def _of_links(self, concept: Concept) -> Iterator[Triple]:
        node = self._nodes[concept.id]
        if not concept.parents:
            yield Triple(node, NamedNode(terms.DERIVED[0]), self._scheme)
            yield Triple(self._scheme, NamedNode(terms.DERIVED[1]), node)
        for kind, id in concept.links:
            other = self._nodes[id]
            for each in dict.fromkeys([BROADER, kind] if kind in HIERARCHY else [kind]):
                yield Triple(node, _UPWARD.get(each) or _relation(each), other)
                if back := _UPWARD[each] if each == RELATED else _DOWNWARD.get(each):
                    yield Triple(other, back, node)


def _relation(symbol: str) -> NamedNode:
    """In hexadecimal, since RDF/XML needs a predicate to end in an XML name."""
    return NamedNode(terms.RELATION + symbol.encode().hex())
