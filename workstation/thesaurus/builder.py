"""Builds a thesaurus from statements about terms, however a file happens to lay them out."""

import re
from typing import NamedTuple

from workstation.errors import BargedanError, InputError
from workstation.subjects.concepts import (
    BROADER,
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
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import (
    PERSIAN_SYMBOLS,
    USE,
    Statement,
    relation_symbols,
    with_text,
)
from workstation.thesaurus.validation import LANGUAGE_TAG, clean_statement_text, clean_text

PROPERTIES = ("CC", "TYPE", "STATUS", "GEO", "SUBDIV", "SUBGEO")
"""The symbols by which files state what is neither a term, a note nor a relation."""

_BOOLEANS = {"yes": True, "no": False}
_CONCEPT_TYPES = {concept_type.value for concept_type in ConceptType}
_SUBDIVISION_TYPES = ("topic", "form", "period")
_OTHER_SPELLINGS = {
    USE: ("see", "به کار برید", "نگاه کنید به", "ب.ک"),
    "UF": ("used for", "بجای", "به جای", "ب.ج", "مترادف", "اصطلاح نامرجح"),
    "BT": ("broader", "broader term", "اعم", "اصطلاح اعم"),
    "NT": ("narrower", "narrower term", "اخص", "اصطلاح اخص"),
    "RT": ("related", "related term", "وابسته", "مرتبط", "همبسته", "اصطلاح وابسته", "ا.و"),
    "SN": ("scope note", "یادداشت دامنه"),
    "DEF": ("definition",),
    "SRC": ("source",),
    "HN": ("history note",),
    "GR": ("group", "MT"),
    "CC": ("notation", "نشانه"),
}
_LANGUAGE_NAMES = {"english": "en", "انگلیسی": "en", "لاتین": "en", "عربی": "ar", "فارسی": "fa"}
_COMMON_LANGUAGES = ("en", "fa", "ar", "fr", "de", "es", "ru", "tr")
_COMPOUND_SEPARATOR = re.compile(r"\s+\+\s+")  # As in "USE Coal + Mining".


def _symbols_by_spelling() -> dict[str, str]:
    """Returns the standard symbol for the compact form of each way that files write one."""
    symbols = {}
    for symbol, persian in PERSIAN_SYMBOLS.items():
        symbols[compact(symbol)] = symbol
        symbols[compact(persian)] = symbol
    for symbol in PROPERTIES:
        symbols[compact(symbol)] = symbol
    for symbol, spellings in _OTHER_SPELLINGS.items():
        for spelling in spellings:
            symbols[compact(spelling)] = symbol
    return symbols


_SYMBOLS_BY_SPELLING = _symbols_by_spelling()


class ParsedSymbol(NamedTuple):
    """What a tag or a column heading of a thesaurus file means."""

    symbol: str
    language: str


def properties(concept: Concept) -> list[Statement]:
    """Returns the properties in which a concept differs from a new one, as statements."""
    default = new_concept("", concept.sort)
    statements = []
    if concept.notation:
        statements.append(Statement("CC", concept.notation))
    if concept.sort != ConceptType.TOPIC:
        statements.append(Statement("TYPE", concept.sort))
    if concept.status != default.status:
        statements.append(Statement("STATUS", concept.status))
    if concept.takes_place != default.takes_place:
        statements.append(Statement("GEO", "yes" if concept.takes_place else "no"))
    if concept.subdivides:
        statements.append(Statement("SUBDIV", concept.subdivides))
    if concept.place_follows:
        statements.append(Statement("SUBGEO", "yes"))
    return statements


def with_property(concept: Concept, symbol: str, text: str) -> Concept:
    """Returns a concept with one of the PROPERTIES set from its text. Refuses an unknown value."""
    if symbol == "CC":
        return concept._replace(notation=text)
    value = text.lower()
    if symbol == "TYPE" and value in _CONCEPT_TYPES:
        return concept._replace(sort=value, takes_place=value == ConceptType.TOPIC)
    if symbol == "STATUS" and value in STATUSES:
        return concept._replace(status=value)
    if symbol == "GEO" and value in _BOOLEANS:
        return concept._replace(takes_place=_BOOLEANS[value])
    if symbol == "SUBDIV" and value in _SUBDIVISION_TYPES:
        return concept._replace(subdivides=value)
    if symbol == "SUBGEO" and value in _BOOLEANS:
        return concept._replace(place_follows=_BOOLEANS[value])
    raise InputError("value_unknown", symbol=symbol, text=text[:60])


def with_link(concept: Concept, link: Link, target: Concept) -> Concept:
    """Returns a concept with a link to `target` added, unless the two are so related already.

    Files state most relations from both ends, and a plain BT beside a more exact one, which
    takes its place.
    """
    if link in concept.links:
        return concept
    if link.kind == RELATED and Link(RELATED, concept.id) in target.links:
        return concept
    if link.kind in HIERARCHY and link.target in concept.parents:
        plain_link = Link(BROADER, link.target)
        links = tuple(link if old == plain_link else old for old in concept.links)
        return concept._replace(links=links)
    return concept._replace(links=(*concept.links, link))


class ThesaurusBuilder:
    """Collects the statements of a file into a ConceptGraph.

    Concepts get ids from 1, in the order in which their terms are met.
    """

    def __init__(self, name: str, path: str) -> None:
        self._thesaurus = Thesaurus(name)
        self._path = path
        self._concepts: dict[int, Concept] = {}
        self._ids_by_key: dict[str, int] = {}
        self._relations = relation_symbols(self._thesaurus)

    def define_relation(self, symbol: str, reciprocal: str) -> None:
        """Adds a relation of the thesaurus's own. With no reciprocal it is symmetrical."""
        relations = dict.fromkeys([*self._thesaurus.relations, (symbol, reciprocal or symbol)])
        self._thesaurus = self._thesaurus._replace(relations=tuple(relations))
        self._relations = relation_symbols(self._thesaurus)

    def parse_symbol(self, text: str) -> ParsedSymbol | None:
        """Returns the standard symbol and language of a tag such as `ا.ع`, `EN` or `UF@en`."""
        name, _, language = text.strip().partition("@")
        if name in self._relations:
            return ParsedSymbol(name, "")
        key = compact(name)
        if key in _COMMON_LANGUAGES or key in _LANGUAGE_NAMES:
            return ParsedSymbol("EQ", _LANGUAGE_NAMES.get(key, key))
        if language and not LANGUAGE_TAG.fullmatch(language):
            return None
        symbol = _SYMBOLS_BY_SPELLING.get(key)
        if symbol is None or (symbol == "EQ" and not language):
            return None
        return ParsedSymbol(symbol, language)

    def concept(self, term: str) -> Concept:
        """Returns the concept that has this descriptor, and adds it if there is none."""
        term = clean_text(term)
        id = self._ids_by_key.setdefault(term_key(term), len(self._ids_by_key) + 1)
        return self._concepts.setdefault(id, new_concept(term)._replace(id=id))

    def add_statement(self, term: str, statement: Statement | None, line: int) -> None:
        """Adds a statement about a term, and names the file and line if it is refused.

        With no statement, the term is entered as a descriptor.
        """
        try:
            if statement:
                self._apply(term, statement)
            else:
                self.concept(term)
        except BargedanError as error:
            raise InputError(
                "broken_at", path=self._path, line=line, problem=error.finding
            ) from None

    def _apply(self, term: str, statement: Statement) -> None:
        symbol = statement.symbol
        text = clean_statement_text(statement)
        if symbol == USE:
            # "A USE B" is kept as "B UF A".
            descriptors = _COMPOUND_SEPARATOR.split(text)
            used_for = Statement("UFC" if len(descriptors) > 1 else "UF", term)
            for descriptor in descriptors:
                self._apply(descriptor, used_for)
            return
        concept = self.concept(term)
        if relation := self._relations.get(symbol):
            source, target = relation.ends(concept, self.concept(text))
            changed = with_link(source, Link(relation.kind, target.id), target)
        elif symbol in PROPERTIES:
            changed = with_property(concept, symbol, text)
        else:
            changed = with_text(concept, statement._replace(text=text))
        self._concepts[changed.id] = changed

    def graph(self, language: str = "") -> ConceptGraph:
        """Returns the thesaurus built. With no language, the script of most descriptors decides."""
        concepts = self._concepts.values()
        if not language:
            in_arabic_script = [concept for concept in concepts if has_arabic(concept.descriptor)]
            language = "fa" if 2 * len(in_arabic_script) >= len(concepts) else "en"
        return ConceptGraph(self._thesaurus._replace(language=language), concepts)
