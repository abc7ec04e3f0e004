"""The "see" and "see also" cards that the thesauri give the headings and names of some records."""

from collections.abc import Iterable, Iterator

from workstation.cards.content import Card, CardKind, CardParagraph, CardStyle
from workstation.i18n import in_script
from workstation.marc.record import Record
from workstation.subjects.concepts import COMPOUND, HIDDEN, Concept, term_key
from workstation.subjects.term_fields import main_term, sort_of
from workstation.text.direction import embedded, has_arabic
from workstation.text.filing import FilingOrder, filing_key
from workstation.thesaurus.service import Thesauri

_BEFORE_ITS_BOOKS = -1


def terms_of(record: Record) -> Iterator[str]:
    return (main_term(f, record.format) for f in record.fields if sort_of(f, record.format))


def references_for(
    thesauri: Thesauri, terms: Iterable[str]
) -> Iterator[tuple[str, str, list[str]]]:
    """Each once: a term, "see" or "see_also", and where it leads."""
    matches = (match for term in terms for match in thesauri.concepts.matching(term))
    concepts = {match.concept.id: match.concept for match in matches if match.is_descriptor}
    found = (each for concept in concepts.values() for each in _references(thesauri, concept))
    return iter({each[:2]: each for each in found}.values())


def reference_cards(thesauri: Thesauri, terms: Iterable[str], order: FilingOrder) -> list[Card]:
    """No card leads to a heading that the catalogue lacks."""
    references = list(references_for(thesauri, terms))
    used = thesauri.usage.counts(main_only=True) if references else {}
    return [
        _card(term, word, known, order)
        for term, word, targets in references
        if (known := [each for each in targets if term_key(each) in used])
    ]


def _references(thesauri: Thesauri, concept: Concept) -> Iterator[tuple[str, str, list[str]]]:
    for label in concept.terms[1:]:
        if label.role != HIDDEN:
            owners = [
                m.concept.descriptor for m in thesauri.concepts.matching(label.text) if m.is_own
            ]
            yield label.text, "see", owners if label.role == COMPOUND else [concept.descriptor]
    said = thesauri.statements(concept)
    further = [each.text for each in said if each.target and not each.symbol.startswith("BT")]
    yield concept.descriptor, "see_also", further


def _card(term: str, word: str, targets: list[str], order: FilingOrder) -> Card:
    rtl = has_arabic(term)
    body = [CardParagraph(in_script(f"card.{word}", persian=rtl))]
    body += [
        CardParagraph(embedded(each), CardStyle.MAIN_ENTRY, spaced=not i)
        for i, each in enumerate(targets)
    ]
    heading, key = (
        CardParagraph(embedded(term), CardStyle.SUBJECT),
        (0, filing_key(term, order), _BEFORE_ITS_BOOKS),
    )
    return Card(CardKind.REFERENCE, rtl, (), heading, tuple(body), embedded(term), key)
