"""A concept as statements of the form `UF: a term`, which displays, files and editing share."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from workstation.subjects.concepts import (
    ALTERNATIVE,
    BROADER,
    COMPOUND,
    GENERIC,
    HIDDEN,
    PARTITIVE,
    PREFERRED,
    RELATED,
    Concept,
    ConceptLabel,
    Link,
    Note,
    Thesaurus,
)
from workstation.text.filing import FilingOrder, filing_key

USE = "USE"
# What each symbol stands for: the role of a term, the kind of a note, or the kind of a link.
ROLES = {"UF": ALTERNATIVE, "UFC": COMPOUND, "HL": HIDDEN, "EQ": PREFERRED}
NOTES = {"SN": "scope", "DEF": "definition", "SRC": "source", "HN": "history", "NOTE": "note"}
_BROADER_SYMBOLS = {"BT": BROADER, "BTG": GENERIC, "BTP": PARTITIVE}
_NARROWER_SYMBOLS = {"NT": BROADER, "NTG": GENERIC, "NTP": PARTITIVE}
GROUP = "GR"

PERSIAN_SYMBOLS = {
    USE: "بکار برید",
    "UF": "بکار برید بجای",
    "UFC": "در ترکیب بکار برید بجای",
    "HL": "صورت پنهان",
    "EQ": "برابر",
    "SN": "ی.د",
    "DEF": "تعریف",
    "SRC": "منبع",
    "HN": "تاریخچه",
    "NOTE": "یادداشت",
    GROUP: "گروه",
    "BT": "ا.ع",
    "BTG": "ا.ع.ج",
    "BTP": "ا.ع.جز",
    "NT": "ا.خ",
    "NTG": "ا.خ.ج",
    "NTP": "ا.خ.جز",
    "RT": "ا.ه",
}
"""Every standard symbol with its Persian form, in the order of an entry."""

_POSITION_IN_ENTRY = {symbol: position for position, symbol in enumerate(PERSIAN_SYMBOLS)}
_SYMBOL_BY_ROLE = {role: symbol for symbol, role in ROLES.items()}
_SYMBOL_BY_NOTE_KIND = {kind: symbol for symbol, kind in NOTES.items()}


class Statement(NamedTuple):
    """One line of a concept's entry: a term, a note, a group, a relation or a property."""

    symbol: str
    text: str
    language: str = ""
    target: int = 0
    """The concept that a relation leads to."""


class Neighbours(Protocol):
    """Finds the concepts around a concept: the table of concepts, or a graph in memory."""

    def get(self, id: int) -> Concept | None: ...
    def incoming(self, id: int) -> list[Link]: ...


class RelationMeaning(NamedTuple):
    """The link that a relation's symbol stands for."""

    kind: str
    is_outgoing: bool
    """The concept that it is said of holds the link, as with BT and unlike NT."""

    def ends(self, concept: Concept, other: Concept) -> tuple[Concept, Concept]:
        """Returns the holder and the target of the link, when it is said of `concept`."""
        if self.is_outgoing:
            return concept, other
        return other, concept


_STANDARD_RELATIONS = {
    **{symbol: RelationMeaning(kind, True) for symbol, kind in _BROADER_SYMBOLS.items()},
    **{symbol: RelationMeaning(kind, False) for symbol, kind in _NARROWER_SYMBOLS.items()},
    "RT": RelationMeaning(RELATED, True),
}


def relation_symbols(thesaurus: Thesaurus) -> dict[str, RelationMeaning]:
    """Returns the meaning of each relation's symbol, the thesaurus's own ones included."""
    meanings = dict(_STANDARD_RELATIONS)
    for symbol, reciprocal in thesaurus.relations:
        meanings[reciprocal] = RelationMeaning(symbol, is_outgoing=False)
    # These come second, so that a symbol that is its own reciprocal is outgoing.
    for symbol, _ in thesaurus.relations:
        meanings[symbol] = RelationMeaning(symbol, is_outgoing=True)
    return meanings


def statements(
    concept: Concept,
    thesaurus: Thesaurus,
    neighbours: Neighbours,
    order: FilingOrder = FilingOrder.LETTER,
) -> list[Statement]:
    """Returns the terms, notes, groups and relations of a concept, in the order of an entry."""
    entry = []
    for text, role, language in concept.labels[1:]:
        entry.append(Statement(_SYMBOL_BY_ROLE[role], text, language))
    for kind, text, language in concept.notes:
        entry.append(Statement(_SYMBOL_BY_NOTE_KIND.get(kind, "NOTE"), text, language))
    for group in concept.groups:
        entry.append(Statement(GROUP, group))
    entry.extend(_relations(concept, thesaurus, neighbours))

    def sort_key(statement: Statement) -> tuple[object, ...]:
        position = _POSITION_IN_ENTRY.get(statement.symbol, len(_POSITION_IN_ENTRY))
        # Notes stay in the order in which they were written.
        text_key = "" if statement.symbol in NOTES else filing_key(statement.text, order)
        return position, statement.symbol, statement.language, text_key

    return sorted(dict.fromkeys(entry), key=sort_key)


def _relations(
    concept: Concept, thesaurus: Thesaurus, neighbours: Neighbours
) -> Iterator[Statement]:
    """Yields a statement for each link that a concept holds, and for each link to it."""
    # Keyed by plain tuples, which are quicker to make: displays and export run this for each link.
    symbols: dict[tuple[str, bool], str] = {
        meaning: symbol for symbol, meaning in relation_symbols(thesaurus).items()
    }
    for links, is_outgoing in ((concept.links, True), (neighbours.incoming(concept.id), False)):
        for kind, id in links:
            if other := neighbours.get(id):
                # A symmetrical relation, such as RT, has only its outgoing symbol.
                symbol = symbols.get((kind, is_outgoing)) or symbols.get((kind, True), kind)
                yield Statement(symbol, other.descriptor, target=id)


def with_text(concept: Concept, statement: Statement) -> Concept:
    """Returns a concept with a term, a note or a group added."""
    symbol, text, language, _ = statement
    if symbol in ROLES:
        labels = dict.fromkeys([*concept.labels, ConceptLabel(text, ROLES[symbol], language)])
        return concept._replace(labels=tuple(labels))
    if symbol in NOTES:
        notes = dict.fromkeys([*concept.notes, Note(NOTES[symbol], text, language)])
        return concept._replace(notes=tuple(notes))
    return concept._replace(groups=tuple(dict.fromkeys([*concept.groups, text])))


def without_text(concept: Concept, statement: Statement) -> Concept:
    """Returns a concept without a term, a note or a group. Its descriptor always stays."""
    symbol, text, language, _ = statement
    if symbol in ROLES:
        removed = ConceptLabel(text, ROLES[symbol], language)
        descriptor, *labels = concept.labels
        labels = [label for label in labels if label != removed]
        return concept._replace(labels=(descriptor, *labels))
    if symbol in NOTES:
        # The kind is not compared, since a note of an unknown kind is shown as NOTE.
        notes = [note for note in concept.notes if (note.text, note.language) != (text, language)]
        return concept._replace(notes=tuple(notes))
    if symbol == GROUP:
        return concept._replace(groups=tuple(group for group in concept.groups if group != text))
    return concept
