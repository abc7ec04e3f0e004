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
ROLES = {"UF": ALTERNATIVE, "UFC": COMPOUND, "HL": HIDDEN, "EQ": PREFERRED}
NOTES = {"SN": "scope", "DEF": "definition", "SRC": "source", "HN": "history", "NOTE": "note"}
UPWARD = {"BT": BROADER, "BTG": GENERIC, "BTP": PARTITIVE}
DOWNWARD = {"NT": BROADER, "NTG": GENERIC, "NTP": PARTITIVE}
GROUP = "GR"

PERSIAN = {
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

_ORDER = {symbol: place for place, symbol in enumerate(PERSIAN)}


class Statement(NamedTuple):
    symbol: str
    text: str
    language: str = ""
    target: int = 0
    """The concept that a relation leads to."""


class Neighbours(Protocol):
    def get(self, id: int) -> Concept | None: ...
    def incoming(self, id: int) -> list[Link]: ...


def relation_symbols(thesaurus: Thesaurus) -> dict[str, tuple[str, bool]]:
    """The kind of link for each, and whether the concept that it is said of holds that link."""
    return {
        **{symbol: (kind, True) for symbol, kind in UPWARD.items()},
        **{symbol: (kind, False) for symbol, kind in DOWNWARD.items()},
        "RT": (RELATED, True),
        **{back: (symbol, False) for symbol, back in thesaurus.relations},
        **{symbol: (symbol, True) for symbol, _ in thesaurus.relations},
    }


def statements(
    concept: Concept,
    thesaurus: Thesaurus,
    neighbours: Neighbours,
    order: FilingOrder = FilingOrder.LETTER,
) -> list[Statement]:
    roles, notes = ({kind: s for s, kind in table.items()} for table in (ROLES, NOTES))
    said = [Statement(roles[role], text, language) for text, role, language in concept.labels[1:]]
    said += [
        Statement(notes.get(kind, "NOTE"), text, tongue) for kind, text, tongue in concept.notes
    ]
    said += [Statement(GROUP, group) for group in concept.groups]
    said += _relations(concept, thesaurus, neighbours)

    def place(each: Statement) -> tuple[object, ...]:
        filed = "" if each.symbol in NOTES else filing_key(each.text, order)
        return _ORDER.get(each.symbol, len(_ORDER)), each.symbol, each.language, filed

    return sorted(dict.fromkeys(said), key=place)


def _relations(concept: Concept, thesaurus: Thesaurus, others: Neighbours) -> Iterator[Statement]:
    symbols = {meaning: symbol for symbol, meaning in relation_symbols(thesaurus).items()}
    for links, held in ((concept.links, True), (others.incoming(concept.id), False)):
        for kind, id in links:
            if other := others.get(id):
                symbol = symbols.get((kind, held)) or symbols.get((kind, True), kind)
                yield Statement(symbol, other.descriptor, target=id)


def with_text(concept: Concept, statement: Statement) -> Concept:
    """Adds a term, a note or a group."""
    symbol, text, language, _ = statement
    if symbol in ROLES:
        labels = dict.fromkeys([*concept.labels, ConceptLabel(text, ROLES[symbol], language)])
        return concept._replace(labels=tuple(labels))
    if symbol in NOTES:
        notes = dict.fromkeys([*concept.notes, Note(NOTES[symbol], text, language)])
        return concept._replace(notes=tuple(notes))
    return concept._replace(groups=tuple(dict.fromkeys([*concept.groups, text])))


def without_text(concept: Concept, statement: Statement) -> Concept:
    symbol, text, language, _ = statement
    label = (text, ROLES.get(symbol), language)
    return concept._replace(
        labels=(concept.labels[0], *(each for each in concept.labels[1:] if each != label)),
        notes=tuple(n for n in concept.notes if symbol not in NOTES or n[1:] != (text, language)),
        groups=tuple(group for group in concept.groups if (symbol, text) != (GROUP, group)),
    )
