"""Builds a thesaurus from statements about terms, however a file happens to lay them out."""

import re
from collections.abc import Callable
from typing import Any

from workstation.errors import BargedanError, InputError
from workstation.subjects.concepts import (
    HIERARCHY,
    RELATED,
    STATUSES,
    Concept,
    ConceptType,
    Link,
    Thesaurus,
    new_concept,
    term_key,
)
from workstation.text.direction import has_arabic
from workstation.text.folding import compact
from workstation.thesaurus.editor import LANGUAGE, LONGEST_NOTE, LONGEST_TERM, tidy
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import (
    NOTES,
    PERSIAN,
    USE,
    Statement,
    relation_symbols,
    with_text,
)

_YES = {"yes": True, "no": False}
_SUBDIVISIONS = ("topic", "form", "period")
PROPERTIES: dict[str, tuple[str, Callable[[str], object]]] = {
    "CC": ("notation", str),
    "TYPE": ("sort", lambda text: ConceptType(text).value),
    "STATUS": ("status", lambda text: STATUSES[STATUSES.index(text)]),
    "GEO": ("takes_place", _YES.__getitem__),
    "SUBDIV": ("subdivides", lambda text: _SUBDIVISIONS[_SUBDIVISIONS.index(text)]),
    "SUBGEO": ("place_follows", _YES.__getitem__),
}
_SPELLINGS = {
    **{compact(text): symbol for symbol, persian in PERSIAN.items() for text in (symbol, persian)},
    **{compact(symbol): symbol for symbol in PROPERTIES},
    **{
        compact(text): symbol
        for symbol, texts in {
            USE: "see|به کار برید|نگاه کنید به|ب.ک",
            "UF": "used for|بجای|به جای|ب.ج|مترادف|اصطلاح نامرجح",
            "BT": "broader|broader term|اعم|اصطلاح اعم",
            "NT": "narrower|narrower term|اخص|اصطلاح اخص",
            "RT": "related|related term|وابسته|مرتبط|همبسته|اصطلاح وابسته|ا.و",
            "SN": "scope note|یادداشت دامنه",
            "DEF": "definition",
            "SRC": "source",
            "HN": "history note",
            "GR": "group|MT",
            "CC": "notation|نشانه",
        }.items()
        for text in texts.split("|")
    },
}
_LANGUAGE_NAMES = {"english": "en", "انگلیسی": "en", "لاتین": "en", "عربی": "ar", "فارسی": "fa"}
_COMMON_LANGUAGES = ("en", "fa", "ar", "fr", "de", "es", "ru", "tr")


def properties(concept: Concept) -> list[Statement]:
    """Those that differ from what a new concept of its sort has."""
    usual = new_concept("", concept.sort)._replace(sort=ConceptType.TOPIC)
    return [
        Statement(symbol, ("no", "yes")[value] if isinstance(value, bool) else value)
        for symbol, (name, _) in PROPERTIES.items()
        if (value := getattr(concept, name)) != getattr(usual, name)
    ]


def with_property(concept: Concept, symbol: str, text: str) -> Concept:
    name, read = PROPERTIES[symbol]
    try:
        values: dict[str, Any] = {name: read(text if symbol == "CC" else text.lower())}
    except (KeyError, ValueError):
        raise InputError("value_unknown", symbol=symbol, text=text[:60]) from None
    if symbol == "TYPE":
        values["takes_place"] = values[name] == ConceptType.TOPIC
    return concept._replace(**values)


def with_link(concept: Concept, link: Link, back: Concept) -> Concept:
    """Files state most relations from both ends, and a plain BT beside a more exact one."""
    if link in concept.links or (link.kind == RELATED and Link(RELATED, concept.id) in back.links):
        return concept
    if link.kind in HIERARCHY and link.target in concept.parents:
        plain = Link(HIERARCHY[0], link.target)
        return concept._replace(links=tuple(link if k == plain else k for k in concept.links))
    return concept._replace(links=(*concept.links, link))


class ThesaurusBuilder:
    """Concepts get ids from 1, in the order in which their terms are met."""

    def __init__(self, name: str, path: str) -> None:
        self._thesaurus, self._path = Thesaurus(name), path
        self._concepts: dict[int, Concept] = {}
        self._ids: dict[str, int] = {}
        self._relations = relation_symbols(self._thesaurus)

    def define(self, symbol: str, back: str) -> None:
        relations = dict.fromkeys([*self._thesaurus.relations, (symbol, back or symbol)])
        self._thesaurus = self._thesaurus._replace(relations=tuple(relations))
        self._relations = relation_symbols(self._thesaurus)

    def symbol(self, text: str) -> tuple[str, str] | None:
        """The standard symbol and the language that a tag such as `ا.ع`, `EN` or `UF@en` means."""
        name, _, language = text.strip().partition("@")
        if name in self._relations:
            return name, ""
        if (key := compact(name)) in _COMMON_LANGUAGES or key in _LANGUAGE_NAMES:
            return "EQ", _LANGUAGE_NAMES.get(key, key)
        known = _SPELLINGS.get(key) if not language or LANGUAGE.fullmatch(language) else None
        return (known, language) if known and (known != "EQ" or language) else None

    def concept(self, term: str) -> Concept:
        term = tidy(term)
        id = self._ids.setdefault(term_key(term), len(self._ids) + 1)
        return self._concepts.setdefault(id, new_concept(term)._replace(id=id))

    def take(self, term: str, said: Statement | None, line: int) -> None:
        """With no statement, the term is entered as a descriptor."""
        try:
            self._take(term, said) if said else self.concept(term)
        except BargedanError as error:
            raise InputError(
                "broken_at", path=self._path, line=line, problem=error.finding
            ) from None

    def _take(self, term: str, said: Statement) -> None:
        symbol = said.symbol
        text = tidy(said.text, LONGEST_NOTE if symbol in NOTES else LONGEST_TERM)
        if symbol == USE:
            parts = re.split(r"\s+\+\s+", text)
            for part in parts:
                self._take(part, Statement("UFC" if len(parts) > 1 else "UF", term))
            return
        concept = self.concept(term)
        if symbol in self._relations:
            kind, held = self._relations[symbol]
            other = self.concept(text)
            concept, other = (concept, other) if held else (other, concept)
            concept = with_link(concept, Link(kind, other.id), other)
        elif symbol in PROPERTIES:
            concept = with_property(concept, symbol, text)
        else:
            concept = with_text(concept, said._replace(text=text))
        self._concepts[concept.id] = concept

    def graph(self, language: str = "") -> ConceptGraph:
        concepts = self._concepts.values()
        persian = 2 * sum(has_arabic(concept.descriptor) for concept in concepts) >= len(concepts)
        language = language or ("fa" if persian else "en")
        return ConceptGraph(self._thesaurus._replace(language=language), concepts)
