"""Finds places by any of their names, with the larger places that contain them."""

from collections.abc import Callable, Iterator, Sequence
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
    without_qualifier,
)
from workstation.text.direction import has_arabic

_MAX_NAMESAKES = 60


class TermSource(Protocol):
    """Somewhere to look terms up: the library's thesauri, or the starter."""

    def get(self, id: int) -> Concept | None: ...
    def matching(self, text: str) -> list[TermMatch]: ...
    def starting_with(
        self, text: str, limit: int, *, shelves: Sequence[str] = ()
    ) -> list[TermMatch]: ...


class Place(NamedTuple):
    """A geographic place with the places that contain it."""

    chain: tuple[Concept, ...]
    """The place itself, then all that contains it."""

    @property
    def concept(self) -> Concept:
        return self.chain[0]

    def enclosing(self, concept_type: ConceptType) -> Concept | None:
        """Returns the nearest place of a type, such as the country. It may be this place itself."""
        return next((concept for concept in self.chain if concept.sort == concept_type), None)

    def lies_in(self, name: str) -> bool:
        return any(is_called(container, name) for container in self.chain[1:])


def qualifier_parts(qualifier: str) -> list[str]:
    """Splits a qualifier such as "Fars, Iran" at its Latin or Persian commas."""
    return qualifier.replace("،", ",").split(",")


def is_called(place: Concept, name: str) -> bool:
    """Checks whether a name is one of a place's terms, with its qualifier or without."""
    key = term_key(name)
    return any(
        term_key(label.text) == key or term_key(without_qualifier(label.text)) == key
        for label in place.labels
    )


def name_of(concept: Concept, *, persian: bool) -> str:
    """Returns a concept's preferred term in the script asked for, or else its first."""
    labels = [label for label in concept.labels if label.role == PREFERRED]
    labels.sort(key=lambda label: label.language not in ("", "fa", "en"))
    for label in labels:
        if has_arabic(label.text) == persian:
            return label.text
    return labels[0].text


class Gazetteer:
    """Looks places up in the library's own thesauri, and in the starter for what they lack."""

    def __init__(self, library_terms: TermSource, load_starter: Callable[[], TermSource]) -> None:
        self._library_terms = library_terms
        self._load_starter = load_starter

    def _sources(self) -> Iterator[TermSource]:
        """Yields the sources in order, so that the starter is loaded only if it is reached."""
        yield self._library_terms
        yield self._load_starter()

    def concept(self, term: str, is_wanted: Callable[[Concept], object]) -> Concept | None:
        """Returns a concept of any type that has a term and passes a test.

        One that has it as a preferred term goes before the others.
        """
        for source in self._sources():
            if matches := [match for match in source.matching(term) if is_wanted(match.concept)]:
                return _preferred_if_any(matches)[0].concept
        return None

    def find(self, name: str) -> list[Place]:
        """Returns the places that a name may mean, which are several if towns share it.

        A qualifier picks one out, or says where a new one lies.
        """
        if exact := self._named(name):
            return exact
        bare_name, qualifier = split_qualifier(name.strip())
        namesakes = self._named(bare_name, ignore_qualifiers=True)
        if not qualifier:
            return namesakes
        container = qualifier_parts(qualifier)[-1].strip()
        inside = [place for place in namesakes if place.lies_in(container)]
        return inside or self.unlisted(bare_name, container)

    def unlisted(self, name: str, container_name: str) -> list[Place]:
        """Returns a place that no thesaurus has, inside one that some thesaurus does.

        The list is empty if the container is unknown too.
        """
        containers = self.namesakes(container_name)
        if not containers:
            return []
        # A province goes before the town of the same name.
        container = min(containers, key=lambda place: place.concept.sort == ConceptType.LOCALITY)
        return [Place((new_concept(name, ConceptType.LOCALITY), *container.chain))]

    def namesakes(self, name: str) -> list[Place]:
        """Returns all the places of a name, whatever their qualifiers.

        Unlike `find`, it gives a province beside its town, since both may be called so.
        """
        return self._named(name, ignore_qualifiers=True) or self._named(name)

    def _named(self, name: str, *, ignore_qualifiers: bool = False) -> list[Place]:
        """Returns the places of a name from the first source that has any."""
        key = term_key(name)
        if not key:
            return []
        for source in self._sources():
            matches = []
            for match in source.starting_with(name, _MAX_NAMESAKES, shelves=["places"]):
                text = match.label.text
                if term_key(without_qualifier(text) if ignore_qualifiers else text) == key:
                    matches.append(match)
            if matches:
                concepts = {match.concept.id: match.concept for match in _preferred_if_any(matches)}
                return [_with_chain(concept, source) for concept in concepts.values()]
        return []

    def complete(self, typed: str, limit: int) -> list[Place]:
        """Returns the places with a name that begins with a text, the library's own first."""
        if not term_key(typed):
            return []
        places: dict[str, Place] = {}
        for source in self._sources():
            for match in source.starting_with(typed, limit, shelves=["places"]):
                key = term_key(match.concept.descriptor)
                if key not in places:
                    places[key] = _with_chain(match.concept, source)
        return list(places.values())[:limit]


def _preferred_if_any(matches: list[TermMatch]) -> list[TermMatch]:
    return [match for match in matches if match.label.role == PREFERRED] or matches


def _with_chain(concept: Concept, source: TermSource) -> Place:
    """Returns a place with all that contains it, by way of the first broader place of each."""
    chain = {concept.id: concept}
    while True:
        parents = map(source.get, concept.parents)
        container = next((parent for parent in parents if parent and parent.sort in PLACES), None)
        if container is None or container.id in chain:
            return Place(tuple(chain.values()))
        concept = container
        chain[concept.id] = concept
