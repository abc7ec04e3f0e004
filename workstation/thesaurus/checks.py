"""Checks a whole thesaurus for faults, and advises on the form of its terms and relations."""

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
    ConceptType,
    TermMatch,
    split_qualifier,
    term_key,
    without_qualifier,
)
from workstation.text.direction import has_arabic
from workstation.thesaurus.graph import ConceptGraph, ancestors

FAULTS = ("cycle", "self_relation", "related_and_hierarchical", "term_clash")
"""Editing refuses these, so only an import brings them. All other codes are advice."""

_INVERSION = re.compile(r"\w[,،] \w")  # As in "Chemistry, Organic".
_ABBREVIATION = re.compile(
    r"""
    [A-Z]{2,6}                  # "UNESCO"
    | (?:\w\.\s?){2,} \w?       # "U.S.A" or "U. N."
    """,
    re.VERBOSE,
)
_PUNCTUATION = re.compile(
    r"[^\w\s"  # Anything, such as the slash of "Input/output", but letters, digits and spaces,
    r"\u200c\u064b-\u0655"  # the half-space and the Arabic vowel marks,
    r"()\-'’+#]"  # and the signs that belong to terms such as "X-rays" and "C++".
)
_PERSIAN_HOMOPHONES = str.maketrans("طصثذضظغح", "تسسزززقه")
_PERSIAN_PLURAL = re.compile("(?<=...)های?$")  # The ending of «کتابها», after three letters.
_OPTIONAL_ENGLISH_LETTER = re.compile(
    r"""
    (?<=o) u (?=r)      # the u of "colour"
    | (?<=...) s $      # the s of "books", after at least three letters
    """,
    re.VERBOSE,
)
_DOUBLED_LETTER = re.compile(r"(.)\1")


class ThesaurusProblem(NamedTuple):
    """One fault or piece of advice, with the terms that it concerns."""

    code: str
    terms: list[str]
    id: int
    """The concept to open in order to put it right."""


def faults(graph: ConceptGraph) -> list[ThesaurusProblem]:
    """Returns the problems whose codes are among the FAULTS."""
    loops = [_problem("cycle", *(graph.concepts[id] for id in loop)) for loop in graph.loops()]
    return [*loops, *_relation_faults(graph), *_term_clashes(graph)]


def check(graph: ConceptGraph) -> list[ThesaurusProblem]:
    """Returns all the problems of a thesaurus: first the faults, then the advice."""
    advice = [problem for concept in graph for problem in _advice_on(concept, graph)]
    return [*faults(graph), *advice, *_unqualified_homographs(graph), *_similar_terms(graph)]


def _problem(code: str, *concepts: Concept) -> ThesaurusProblem:
    return ThesaurusProblem(code, [concept.descriptor for concept in concepts], concepts[0].id)


def _relation_faults(graph: ConceptGraph) -> Iterator[ThesaurusProblem]:
    """Yields each link of a concept to itself, and each RT to one of its own ancestors."""
    for concept in graph:
        if any(link.target == concept.id for link in concept.links):
            yield _problem("cycle" if concept.id in concept.parents else "self_relation", concept)
        links = (*concept.links, *graph.incoming(concept.id))
        related_ids = {link.target for link in links if link.kind == RELATED} - {concept.id}
        if related_ids:
            for id in sorted(related_ids & ancestors(concept.id, graph.parents)):
                yield _problem("related_and_hierarchical", concept, graph.concepts[id])


def _groups_with_same_key(
    terms: Iterable[TermMatch], key: Callable[[str], str]
) -> list[list[TermMatch]]:
    """Returns each group of two or more terms whose texts have the same key."""
    groups: dict[str, list[TermMatch]] = defaultdict(list)
    for term in terms:
        groups[key(term.label.text)].append(term)
    return [group for group in groups.values() if len(group) > 1]


def _term_clashes(graph: ConceptGraph) -> Iterator[ThesaurusProblem]:
    """Yields each term that belongs to several concepts, or twice to one."""
    terms = (
        TermMatch(label, concept)
        for concept in graph
        for label in concept.terms
        if label.role != HIDDEN
    )
    for group in _groups_with_same_key(terms, term_key):
        owners = list({term.concept.id: term.concept for term in group}.values())
        spellings = {term.label.text for term in group}
        are_spelling_variants = len(owners) == 1 and len(spellings) == len(group)
        if are_spelling_variants or all(term.label.role == COMPOUND for term in group):
            continue
        texts = dict.fromkeys([group[0].label.text, *(owner.descriptor for owner in owners)])
        yield ThesaurusProblem("term_clash", list(texts), owners[0].id)


def _advice_on(concept: Concept, graph: ConceptGraph) -> Iterator[ThesaurusProblem]:
    """Yields the advice on the form of one concept's descriptor and on its relations.

    Names and subdivisions have forms of their own, so the rules for terms pass them by.
    """
    term = without_qualifier(concept.descriptor)
    if concept.sort == ConceptType.TOPIC and "--" not in term:
        if _INVERSION.search(term):
            yield _problem("inverted", concept)
        elif _ABBREVIATION.fullmatch(term):
            if not concept.notes and len(concept.terms) == 1:
                yield _problem("abbreviation", concept)
        elif _PUNCTUATION.search(term):
            yield _problem("punctuation", concept)
        if concept.status == ACCEPTED and not concept.links and not graph.incoming(concept.id):
            yield _problem("orphan", concept)
    if not concept.in_loop:
        for parent_id in graph.redundant_parents(concept.id):
            yield _problem("redundant_broader", concept, graph.concepts[parent_id])


def _topic_descriptors(graph: ConceptGraph) -> list[TermMatch]:
    topics = (concept for concept in graph if concept.sort == ConceptType.TOPIC)
    return [TermMatch(concept.labels[0], concept) for concept in topics]


def _has_qualifier(concept: Concept) -> bool:
    _, qualifier = split_qualifier(concept.descriptor)
    return bool(qualifier)


def _homograph_key(term: str) -> str:
    return term_key(without_qualifier(term))


def _unqualified_homographs(graph: ConceptGraph) -> Iterator[ThesaurusProblem]:
    """Yields each descriptor without a qualifier that also stands with one."""
    descriptors = _topic_descriptors(graph)
    for group in _groups_with_same_key(descriptors, _homograph_key):
        concepts = sorted((term.concept for term in group), key=_has_qualifier)
        if not _has_qualifier(concepts[0]) and _has_qualifier(concepts[-1]):
            yield _problem("homograph", *concepts)


def _phonetic_key(term: str) -> str:
    """Returns a key that is the same for plurals, and for spellings that sound alike."""
    key = term_key(term)
    if has_arabic(key):
        return _PERSIAN_PLURAL.sub("", key).translate(_PERSIAN_HOMOPHONES)
    key = _OPTIONAL_ENGLISH_LETTER.sub("", key)
    return _DOUBLED_LETTER.sub(r"\1", key).replace("z", "s")


def _similar_terms(graph: ConceptGraph) -> Iterator[ThesaurusProblem]:
    """Yields the descriptors that may be one term entered twice."""
    for group in _groups_with_same_key(_topic_descriptors(graph), _phonetic_key):
        if len({term_key(term.label.text) for term in group}) > 1:
            yield _problem("twins", *(term.concept for term in group))
