"""Reads SKOS. Whatever the model has no place for is kept as triples, and written out again."""

import re
from collections import Counter, defaultdict
from pathlib import Path
from urllib.parse import unquote

from pyoxigraph import Literal, NamedNode, Quad

from workstation.errors import Finding, InputError, notice
from workstation.exchange.thesauri import skos_terms as terms
from workstation.exchange.thesauri.rdf import triples
from workstation.exchange.thesauri.reader_base import ParsedThesaurus
from workstation.subjects.concepts import PREFERRED, Concept, ConceptLabel, Link, Note, Thesaurus
from workstation.text.direction import has_arabic
from workstation.thesaurus.builder import PROPERTIES, with_link, with_property
from workstation.thesaurus.graph import ConceptGraph

_FAVOURED = ("fa", "ar", "en")
_LINKS = {**terms.UPWARD, **terms.DOWNWARD}
_XL_LABELS = {terms.XL + iri.removeprefix(terms.SKOS): role for iri, role in terms.LABELS.items()}
_OWN_RELATION = re.compile(f"{terms.RELATION}((?:[0-9a-f]{{2}})+)")
_NAMING = (terms.PREF_LABEL, terms.XL + "prefLabel")
_TITLES = (terms.PREF_LABEL, terms.DCT + "title", "http://purl.org/dc/elements/1.1/title")


def read(path: Path, language: str, *, xml: bool) -> ParsedThesaurus:
    return _Reader(path, triples(path, xml=xml)).read(language.lower())


def _symbol(iri: str) -> str:
    """That of one of a library's own relations, or nothing."""
    found = _OWN_RELATION.fullmatch(iri)
    return bytes.fromhex(found[1]).decode(errors="replace") if found else ""


class _Reader:
    def __init__(self, path: Path, quads: list[Quad]) -> None:
        self._path = path
        self._about: dict[object, list[Quad]] = defaultdict(list)
        self._typed: dict[str, list[object]] = defaultdict(list)
        linked: dict[object, None] = {}
        for quad in dict.fromkeys(quads):
            self._about[quad.subject].append(quad)
            if (predicate := quad.predicate.value) == terms.TYPE:
                self._typed[str(quad.object)[1:-1]].append(quad.subject)
            elif predicate in _LINKS:
                linked |= {quad.subject: None, quad.object: None}
        named = [
            n for n in linked if any(q.predicate.value in _NAMING for q in self._about.get(n, ()))
        ]
        nodes = dict.fromkeys([*self._typed[terms.CONCEPT], *named])
        self._ids = {node: id for id, node in enumerate(nodes, 1)}
        self._warnings: list[Finding] = []
        self._language = ""

    def _literal(self, quad: Quad) -> Literal | None:
        """The text itself, or that of the resource which stands for it, as in SKOS-XL."""
        if isinstance(quad.object, Literal):
            return quad.object
        for inner in self._about.get(quad.object, ()):
            holds_text = inner.predicate.value in (terms.XL + "literalForm", terms.VALUE)
            if holds_text and isinstance(inner.object, Literal):
                return inner.object
        return None

    def _languages(self) -> list[str]:
        """The likeliest first. Text without a language is listed under the empty one."""
        quads = (q for node in self._ids for q in self._about[node] if q.predicate.value in _NAMING)
        counts = Counter(text.language or "" for text in filter(None, map(self._literal, quads)))
        most = max(counts.values(), default=0)

        def unlikeliness(tag: str) -> tuple[bool, int, int]:
            place = (*_FAVOURED, base := tag.partition("-")[0]).index(base)
            return 2 * counts[tag] < most, place, -counts[tag]

        return sorted(counts, key=unlikeliness)

    def read(self, wanted: str) -> ParsedThesaurus:
        languages = self._languages()
        chosen = [tag for tag in languages if wanted in ("", tag, tag.partition("-")[0])]
        if not chosen and languages and "" not in languages:
            listed = " ".join(languages)
            raise InputError(
                "language_absent", path=str(self._path), language=wanted, languages=listed
            )
        self._language = chosen[0] if chosen else ""
        concepts = {id: self._concept(node, id) for node, id in self._ids.items()}
        self._relate(concepts)
        kept = "".join(self._rest(concepts))
        persian = any(has_arabic(concept.descriptor) for concept in concepts.values())
        head = self._head(self._language or wanted or ("fa" if persian else "en"))
        return ParsedThesaurus(
            ConceptGraph(head, concepts.values(), kept), self._warnings, [*filter(None, languages)]
        )

    def _head(self, language: str) -> Thesaurus:
        scheme = next(iter(self._typed[terms.SCHEME]), None)
        quads = self._about.get(scheme, [])
        relations = [
            (symbol, back)
            for node, about in self._about.items()
            if (symbol := _symbol(str(node)[1:-1]))
            and (back := terms.in_language(about, [terms.RECIPROCAL], ""))
        ]
        return Thesaurus(
            " ".join(terms.in_language(quads, _TITLES, language).split())[:200] or self._path.stem,
            language,
            terms.in_language(quads, [terms.DCT + "description"], language),
            bool(terms.in_language(quads, [terms.ANY_TERM], "")),
            tuple(relations),
            scheme.value if isinstance(scheme, NamedNode) else "",
        )

    def _concept(self, node: object, id: int) -> Concept:
        labels, notes, kept, properties = [], [], [], {}
        for quad in self._about[node]:
            predicate = quad.predicate.value
            role = terms.LABELS.get(predicate) or _XL_LABELS.get(predicate)
            text = self._literal(quad) if role or predicate in terms.NOTES else None
            if text and text.value.strip():
                language = "" if text.language in (None, self._language) else str(text.language)
                if role:
                    labels.append(ConceptLabel(text.value, role, language))
                else:
                    notes.append(Note(terms.NOTES[predicate], text.value, language))
            elif predicate.removeprefix(terms.OWN) in PROPERTIES:
                properties[predicate.removeprefix(terms.OWN)] = terms.in_language(
                    [quad], [predicate], ""
                )
            elif not self._is_modelled(quad):
                kept.append(f"{quad.predicate} {quad.object}")
        uri = node.value if isinstance(node, NamedNode) else ""
        labels.sort(
            key=lambda label: (
                label.role != PREFERRED,
                bool(label.language),
                label.language != "en",
            )
        )
        if not labels or labels[0].role != PREFERRED:
            self._warnings.append(notice("concept_unnamed", uri=uri or str(node)))
            labels.insert(
                0, ConceptLabel(unquote(re.split("[/#:]", uri.rstrip("/#"))[-1]) or str(id))
            )
        notation = terms.in_language(self._about[node], [terms.NOTATION], "")
        concept = Concept(
            tuple(dict.fromkeys(labels)),
            tuple(notes),
            notation=notation,
            uri=uri,
            kept=tuple(kept),
            id=id,
        )
        for symbol in filter(properties.__contains__, PROPERTIES):
            concept = with_property(concept, symbol, properties[symbol])
        return concept

    def _is_modelled(self, quad: Quad) -> bool:
        predicate = quad.predicate.value
        if predicate in _LINKS or _symbol(predicate):
            if quad.object not in self._ids:
                self._warnings.append(notice("link_leads_outside", uri=str(quad.object)))
            return quad.object in self._ids
        is_type = predicate == terms.TYPE and quad.object == NamedNode(terms.CONCEPT)
        return is_type or predicate in terms.DERIVED

    def _relate(self, concepts: dict[int, Concept]) -> None:
        for node, id in self._ids.items():
            for quad in self._about[node]:
                predicate, other = quad.predicate.value, self._ids.get(quad.object)
                kind = _LINKS.get(predicate) or _symbol(predicate)
                if kind and other:
                    source, target = (other, id) if predicate in terms.DOWNWARD else (id, other)
                    concepts[source] = with_link(
                        concepts[source], Link(kind, target), concepts[target]
                    )

    def _rest(self, concepts: dict[int, Concept]) -> list[str]:
        """The triples about all else. A collection's concepts get it as their group."""
        lines = []
        for node, quads in self._about.items():
            name = terms.group_name(quads, self._language) if node not in self._ids else ""
            for quad in quads if node not in self._ids else ():
                predicate, id = quad.predicate.value, self._ids.get(quad.object)
                if predicate == terms.MEMBER and id and name:
                    concepts[id] = concepts[id]._replace(groups=(*concepts[id].groups, name))
                elif predicate not in terms.DERIVED and not predicate.startswith(terms.OWN):
                    lines.append(f"{quad.triple} .\n")
        return lines
