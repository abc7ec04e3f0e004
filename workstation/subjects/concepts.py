"""A concept of a thesaurus (ISO 2788), with its terms, notes and relations."""

import re
from enum import StrEnum
from typing import NamedTuple

from workstation.text.folding import compact

# The roles of a label.
PREFERRED = "preferred"
ALTERNATIVE = "alternative"
HIDDEN = "hidden"
COMPOUND = "compound"
"""A compound term stands on each of the concepts that together replace it."""

# The kinds of a link.
BROADER = "broader"
GENERIC = "generic"
PARTITIVE = "partitive"
RELATED = "related"
HIERARCHY = (BROADER, GENERIC, PARTITIVE)

# The statuses of a concept.
CANDIDATE = "candidate"
ACCEPTED = "accepted"
WITHDRAWN = "withdrawn"
STATUSES = (CANDIDATE, ACCEPTED, WITHDRAWN)

_QUALIFIED = re.compile(
    r"""
    (?P<term> .+? ) \s*                 # Mercury
    \( (?P<qualifier> [^()]+ ) \)       # (Planet)
    """,
    re.VERBOSE,
)


class ConceptType(StrEnum):
    """What a concept names, which decides where it may stand in a heading."""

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
_SHELF_OF_TYPE: dict[str, str] = {
    ConceptType.SUBDIVISION: "subdivisions",
    **dict.fromkeys(PLACES, "places"),
    **dict.fromkeys(NAMES, "names"),
}


class ConceptLabel(NamedTuple):
    """One term of a concept, in one role and language."""

    text: str
    role: str = PREFERRED
    language: str = ""
    """Empty for the thesaurus's own."""


class Note(NamedTuple):
    """A note on a concept, such as its scope or its history."""

    kind: str
    text: str
    language: str = ""


class Link(NamedTuple):
    """A relation from one concept to another.

    Kept on the narrower concept, or on either of two related ones. The way back is read.
    """

    kind: str
    target: int


class Concept(NamedTuple):
    """One concept of a thesaurus, with all its terms, notes and relations."""

    labels: tuple[ConceptLabel, ...]
    """The descriptor first."""
    notes: tuple[Note, ...] = ()
    links: tuple[Link, ...] = ()
    sort: str = ConceptType.TOPIC.value
    """The value of its `ConceptType`."""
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
        """The ids of the broader concepts."""
        return [link.target for link in self.links if link.kind in HIERARCHY]

    @property
    def shelf(self) -> str:
        """The list that shows it. Places, names and mere subdivisions are apart from subjects."""
        return _SHELF_OF_TYPE.get(self.sort, "subjects")

    def texts(self, role: str, language: str = "") -> list[str]:
        """Returns the terms that have this role and language."""
        return [
            label.text for label in self.labels if label.role == role and label.language == language
        ]

    def merged_with(self, other: "Concept") -> "Concept":
        """Returns the concept with another's terms, notes and groups added.

        A second preferred term in a language becomes an alternative one.
        """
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
    """Returns a concept that has only a descriptor. A topic may be subdivided by place."""
    return Concept(
        (ConceptLabel(descriptor),),
        sort=str(sort),
        status=status,
        takes_place=sort == ConceptType.TOPIC,
    )


class Thesaurus(NamedTuple):
    """The name, language and rules of one thesaurus."""

    name: str
    language: str = "fa"
    introduction: str = ""
    any_term: bool = False
    """Non-descriptors may stand in headings too."""
    relations: tuple[tuple[str, str], ...] = ()
    """The library's own, each a symbol and its reciprocal. The first is the kind of its links."""
    uri: str = ""
    id: int = 0
    code: str = ""
    """The code of the published list that it is, such as `nli`. Its headings carry it in $2."""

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
    def is_in_main_language(self) -> bool:
        """Whether the term is in the thesaurus's language."""
        return self.is_descriptor or not self.label.language


def term_key(text: str) -> str:
    """Returns the key by which terms are compared.

    Terms with one key are one term, and a heading links to the term with its key.
    """
    return compact(text) or text.strip()


def split_qualifier(term: str) -> tuple[str, str]:
    """Splits `Mercury (Planet)` into the term and its qualifier, which may be empty."""
    found = _QUALIFIED.fullmatch(term)
    return (found["term"], found["qualifier"]) if found else (term, "")


def without_qualifier(term: str) -> str:
    """Returns "Paris" for "Paris (France)"."""
    bare_term, _ = split_qualifier(term)
    return bare_term
