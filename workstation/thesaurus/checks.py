"""What is wrong with a thesaurus, and what could be better."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from workstation.subjects.concepts import (
    ACCEPTED,
    COMPOUND,
    HIDDEN,
    RELATED,
    Concept,
    ConceptLabel,
    ConceptType,
    split_qualifier,
    term_key,
)
from workstation.text.direction import has_arabic
from workstation.thesaurus.graph import ConceptGraph, ancestors

FAULTS = ("cycle", "self_relation", "related_and_hierarchical", "term_clash")
"""Editing refuses these, so only an import brings them. All other codes are advice."""

_SAME_SOUND = str.maketrans("طصثذضظغح", "تسسزززقه")
_PUNCTUATION = re.compile(r"[^\w\s()\-\u200c\u064b-\u0655'’+#]")
_ABBREVIATION = re.compile(r"[A-Z]{2,6}|(?:\w\.\s?){2,}\w?")


class ThesaurusProblem(NamedTuple):
    code: str
    terms: list[str]
    id: int
    """The concept to open in order to put it right."""


def _problem(code: str, *concepts: Concept) -> ThesaurusProblem:
    return ThesaurusProblem(code, [concept.descriptor for concept in concepts], concepts[0].id)


def faults(graph: ConceptGraph) -> list[ThesaurusProblem]:
    loops = [_problem("cycle", *(graph.concepts[id] for id in loop)) for loop in graph.loops()]
    return [*loops, *_of_relations(graph), *_clashes(graph)]


def check(graph: ConceptGraph) -> list[ThesaurusProblem]:
    advice = [problem for concept in graph for problem in _advice_on(concept, graph)]
    return [*faults(graph), *advice, *_homographs(graph), *_twins(graph)]


def _of_relations(graph: ConceptGraph) -> Iterator[ThesaurusProblem]:
    for concept in graph:
        if any(target == concept.id for _, target in concept.links):
            yield _problem("cycle" if concept.id in concept.parents else "self_relation", concept)
        links = (*concept.links, *graph.incoming(concept.id))
        related = {id for kind, id in links if kind == RELATED} - {concept.id}
        for id in sorted(related & ancestors(concept.id, graph.parents)) if related else ():
            yield _problem("related_and_hierarchical", concept, graph.concepts[id])


def _grouped(
    entries: Iterable[tuple[ConceptLabel, Concept]], key: Callable[[str], str]
) -> Iterator[list[tuple[ConceptLabel, Concept]]]:
    groups: dict[str, list[tuple[ConceptLabel, Concept]]] = defaultdict(list)
    for label, concept in entries:
        groups[key(label.text)].append((label, concept))
    return (group for group in groups.values() if len(group) > 1)


def _clashes(graph: ConceptGraph) -> Iterator[ThesaurusProblem]:
    terms = ((label, c) for c in graph for label in c.terms if label.role != HIDDEN)
    for group in _grouped(terms, term_key):
        owners = list({concept.id: concept for _, concept in group}.values())
        is_spelling = len(owners) == 1 and len({label.text for label, _ in group}) == len(group)
        if not is_spelling and any(label.role != COMPOUND for label, _ in group):
            names = dict.fromkeys([group[0][0].text, *(each.descriptor for each in owners)])
            yield ThesaurusProblem("term_clash", list(names), owners[0].id)


def _advice_on(concept: Concept, graph: ConceptGraph) -> Iterator[ThesaurusProblem]:
    """Names and subdivisions have forms of their own, so the rules for terms pass them by."""
    term = split_qualifier(concept.descriptor)[0]
    if concept.sort == ConceptType.TOPIC and "--" not in term:
        if re.search(r"\w[,،] \w", term):
            yield _problem("inverted", concept)
        elif _ABBREVIATION.fullmatch(term):
            if not concept.notes and len(concept.terms) == 1:
                yield _problem("abbreviation", concept)
        elif _PUNCTUATION.search(term):
            yield _problem("punctuation", concept)
        if concept.status == ACCEPTED and not concept.links and not graph.incoming(concept.id):
            yield _problem("orphan", concept)
    if not concept.in_loop:
        for parent in graph.redundant_parents(concept.id):
            yield _problem("redundant_broader", concept, graph.concepts[parent])


def _topics(graph: ConceptGraph) -> list[tuple[ConceptLabel, Concept]]:
    return [(concept.labels[0], concept) for concept in graph if concept.sort == ConceptType.TOPIC]


def _homographs(graph: ConceptGraph) -> Iterator[ThesaurusProblem]:
    for group in _grouped(_topics(graph), lambda term: term_key(split_qualifier(term)[0])):
        concepts = sorted(
            (c for _, c in group), key=lambda c: bool(split_qualifier(c.descriptor)[1])
        )
        if (
            not split_qualifier(concepts[0].descriptor)[1]
            and split_qualifier(concepts[-1].descriptor)[1]
        ):
            yield _problem("homograph", *concepts)


def _by_sound(term: str) -> str:
    key = term_key(term)
    if has_arabic(key):
        return re.sub("(?<=...)های?$", "", key).translate(_SAME_SOUND)
    return re.sub(r"(.)\1", r"\1", re.sub("(?<=o)u(?=r)|(?<=...)s$", "", key)).replace("z", "s")


def _twins(graph: ConceptGraph) -> Iterator[ThesaurusProblem]:
    for group in _grouped(_topics(graph), _by_sound):
        if len({term_key(label.text) for label, _ in group}) > 1:
            yield _problem("twins", *(concept for _, concept in group))
