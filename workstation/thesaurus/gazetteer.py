"""Knows places by any of their names, and what contains each."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from workstation.subjects.concepts import (
    PLACES,
    PREFERRED,
    Concept,
    ConceptType,
    TermMatch,
    new_concept,
    split_qualifier,
    term_key,
)
from workstation.text.direction import has_arabic

_MOST_NAMESAKES = 60


class TermSource(Protocol):
    def get(self, id: int) -> Concept | None: ...
    def matching(self, text: str) -> list[TermMatch]: ...
    def starting(
        self, text: str, limit: int, *, shelves: Sequence[str] = ()
    ) -> list[TermMatch]: ...


class Place(NamedTuple):
    chain: tuple[Concept, ...]
    """The place itself, then all that contains it."""

    def above(self, sort: ConceptType) -> Concept | None:
        return next((each for each in self.chain if each.sort == sort), None)

    def lies_in(self, name: str) -> bool:
        return any(is_called(each, name) for each in self.chain[1:])


def is_called(place: Concept, name: str) -> bool:
    names = [n for label in place.labels for n in (label.text, split_qualifier(label.text)[0])]
    return term_key(name) in map(term_key, names)


def name_of(concept: Concept, *, persian: bool) -> str:
    """Its preferred term in the script asked for, if it has one."""
    labels = [label for label in concept.labels if label.role == PREFERRED]
    labels.sort(key=lambda label: label.language not in ("", "fa", "en"))
    return next((each.text for each in labels if has_arabic(each.text) == persian), labels[0].text)


class Gazetteer:
    """Asks the library's own thesauri first, and the starter only for what they lack."""

    def __init__(self, own: TermSource, starter: Callable[[], TermSource]) -> None:
        self._sources: tuple[Callable[[], TermSource], ...] = (lambda: own, starter)

    def concept(self, term: str, wanted: Callable[[Concept], object]) -> Concept | None:
        for source in self._sources:
            found = [match for match in source().matching(term) if wanted(match.concept)]
            for match in sorted(found, key=lambda match: match.label.role != PREFERRED):
                return match.concept
        return None

    def find(self, name: str) -> list[Place]:
        """Several for a name that towns share. A qualifier picks one out, or places a new one."""
        bare, qualifier = split_qualifier(name.strip())
        if exact := self._called(name, lambda text: text):
            return exact
        namesakes = self._called(bare, lambda text: split_qualifier(text)[0])
        if not qualifier:
            return namesakes
        within = qualifier.replace("،", ",").split(",")[-1].strip()
        return [place for place in namesakes if place.lies_in(within)] or self.new(bare, within)

    def new(self, name: str, within: str) -> list[Place]:
        """A place that no thesaurus has, inside one that some thesaurus does."""
        outer = sorted(
            self.larger(within), key=lambda place: place.chain[0].sort == ConceptType.LOCALITY
        )
        return [
            Place((new_concept(name, ConceptType.LOCALITY), *place.chain)) for place in outer[:1]
        ]

    def larger(self, name: str) -> list[Place]:
        """Also the province that a town's name stands for, since both may be called so."""
        return self._called(name, lambda text: split_qualifier(text)[0]) or self._called(name, str)

    def _called(self, name: str, part: Callable[[str], str]) -> list[Place]:
        key = term_key(name)
        for source in self._sources if key else ():
            terms = source()
            found = terms.starting_with(name, _MOST_NAMESAKES, shelves=["places"])
            found = [match for match in found if term_key(part(match.label.text)) == key]
            found = [match for match in found if match.label.role == PREFERRED] or found
            if found:
                concepts = {match.concept.id: match.concept for match in found}
                return [_with_chain(concept, terms) for concept in concepts.values()]
        return []

    def complete(self, typed: str, limit: int) -> list[Place]:
        places: dict[str, Place] = {}
        for source in self._sources if term_key(typed) else ():
            terms = source()
            for match in terms.starting_with(typed, limit, shelves=["places"]):
                places.setdefault(
                    term_key(match.concept.descriptor), _with_chain(match.concept, terms)
                )
        return list(places.values())[:limit]


def _with_chain(place: Concept, terms: TermSource) -> Place:
    """The place with all that contains it, by way of the first broader place of each."""
    chain = {place.id: place}
    while True:
        parents = [each for each in map(terms.get, place.parents) if each and each.sort in PLACES]
        if not parents or parents[0].id in chain:
            return Place(tuple(chain.values()))
        place = parents[0]
        chain[place.id] = place
