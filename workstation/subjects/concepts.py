"""A concept of a thesaurus (ISO 2788), with its terms, notes and relations."""

import re
from enum import StrEnum
from typing import NamedTuple

from workstation.text.folding import compact

PREFERRED, ALTERNATIVE, COMPOUND, HIDDEN = "preferred", "alternative", "compound", "hidden"
"""A compound term stands on each of the concepts that together replace it."""

BROADER, GENERIC, PARTITIVE, RELATED = "broader", "generic", "partitive", "related"
HIERARCHY = (BROADER, GENERIC, PARTITIVE)

CANDIDATE, ACCEPTED, WITHDRAWN = STATUSES = ("candidate", "accepted", "withdrawn")

_QUALIFIED = re.compile(r"(.+?)\s*\(([^()]+)\)")


class ConceptType(StrEnum):
    TOPIC = "topic"
    SUBDIVISION = "subdivision"
    """Never stands first in a heading."""
    REGION = "region"
    COUNTRY = "country"
    PROVINCE = "province"
    LOCALITY = "locality"
    PERSON = "person"
    CORPORATE = "corporate"


PLACES = (ConceptType.REGION, ConceptType.COUNTRY, ConceptType.PROVINCE, ConceptType.LOCALITY)
NAMES = (ConceptType.PERSON, ConceptType.CORPORATE)
SHELVES = ("subjects", "subdivisions", "places", "names")
_SHELVES: dict[str, str] = {
    ConceptType.SUBDIVISION: "subdivisions",
    **dict.fromkeys(PLACES, "places"),
    **dict.fromkeys(NAMES, "names"),
}


class ConceptLabel(NamedTuple):
    text: str
    role: str = PREFERRED
    language: str = ""
    """Empty for the thesaurus's own."""


class Note(NamedTuple):
    kind: str
    text: str
    language: str = ""


class Link(NamedTuple):
    """Kept on the narrower concept, or on either of two related ones. The way back is read."""

    kind: str
    target: int


class Concept(NamedTuple):
    labels: tuple[ConceptLabel, ...]
    """The descriptor first."""
    notes: tuple[Note, ...] = ()
    links: tuple[Link, ...] = ()
    sort: str = ConceptType.TOPIC.value
    status: str = ACCEPTED
    takes_place: bool = True
    """As a main heading, it may be subdivided by place."""
    subdivides: str = ""
    """The type of subdivision that it can be: topic, form or period."""
    place_follows: bool = False
    """As a subdivision, it may be subdivided by place."""
    notation: str = ""
    groups: tuple[str, ...] = ()
    added: str = ""
    status_since: str = ""
    """Both are ISO dates."""
    uri: str = ""
    kept: tuple[str, ...] = ()
    """What a SKOS file said of it beyond all this: each a predicate and object in N-Triples."""
    in_loop: bool = False
    """It was imported as its own ancestor, so it may have no top term to be reached from."""
    number: int = 0
    thesaurus_id: int = 0
    id: int = 0

    @property
    def descriptor(self) -> str:
        return self.labels[0].text

    @property
    def terms(self) -> list[ConceptLabel]:
        """The descriptor and the non-descriptors, without the equivalents in other languages."""
        return [self.labels[0], *(label for label in self.labels[1:] if not label.language)]

    @property
    def parents(self) -> list[int]:
        return [link.target for link in self.links if link.kind in HIERARCHY]

    @property
    def shelf(self) -> str:
        """Places, names and mere subdivisions are listed apart from subjects."""
        return _SHELVES.get(self.sort, "subjects")

    def texts(self, role: str, language: str = "") -> list[str]:
        return [label.text for label in self.labels if label[1:] == (role, language)]

    def joined_by(self, other: "Concept") -> "Concept":
        """With the other's terms, notes and groups. A second preferred term is not preferred."""
        labels = list(self.labels)
        keys = {(term_key(label.text), label.language) for label in labels}
        for label in other.labels:
            if (term_key(label.text), label.language) not in keys:
                is_second = label.role == PREFERRED and self.texts(PREFERRED, label.language)
                labels.append(label._replace(role=ALTERNATIVE) if is_second else label)
        return self._replace(
            labels=tuple(labels),
            notes=tuple(dict.fromkeys(self.notes + other.notes)),
            groups=tuple(dict.fromkeys(self.groups + other.groups)),
            notation=self.notation or other.notation,
        )


def new_concept(descriptor: str, sort: str = ConceptType.TOPIC, status: str = ACCEPTED) -> Concept:
    return Concept(
        (ConceptLabel(descriptor),),
        sort=str(sort),
        status=status,
        takes_place=sort == ConceptType.TOPIC,
    )


class Thesaurus(NamedTuple):
    name: str
    language: str = "fa"
    introduction: str = ""
    any_term: bool = False
    """Non-descriptors may stand in headings too."""
    relations: tuple[tuple[str, str], ...] = ()
    """The library's own, each a symbol and its reciprocal. The first is the kind of its links."""
    uri: str = ""
    id: int = 0

    @property
    def is_rtl(self) -> bool:
        return self.language.partition("-")[0] in ("fa", "ar", "ur", "ps", "ckb", "prs")


class TermMatch(NamedTuple):
    """A term that was looked up, and its concept."""

    label: ConceptLabel
    concept: Concept

    @property
    def is_descriptor(self) -> bool:
        return self.label == self.concept.labels[0]

    @property
    def is_own(self) -> bool:
        """In the thesaurus's language."""
        return self.is_descriptor or not self.label.language


def term_key(text: str) -> str:
    """Terms with one key are one term, and a heading links to the term with its key."""
    return compact(text) or text.strip()


def split_qualifier(term: str) -> tuple[str, str]:
    found = _QUALIFIED.fullmatch(term)
    return (found[1], found[2]) if found else (term, "")
