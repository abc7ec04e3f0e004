"""The "see" and "see also" cards that the thesauri give the headings and names of some records."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from workstation.cards.card import (
    DICTIONARY_CATALOGUE,
    REFERENCE_RANK,
    Card,
    CardParagraph,
    CardStyle,
)
from workstation.cards.kinds import CardKind
from workstation.i18n import tr_in_language
from workstation.marc.record import Record
from workstation.subjects.concepts import COMPOUND, HIDDEN, Concept, term_key
from workstation.subjects.term_fields import concept_type_of, main_term
from workstation.subjects.twins import find_twins
from workstation.text.direction import has_arabic, isolate_text
from workstation.text.filing import FilingOrder, filing_key
from workstation.thesaurus.service import Thesauri


class CrossReference(NamedTuple):
    """Leads a reader from a term to the headings to use instead, or as well."""

    term: str
    kind: str
    """Either "see" or "see_also"."""
    targets: list[str]


def terms_of(record: Record, *, with_twins: bool = True) -> Iterator[str]:
    """Yields the main term of each subject and name in a record. An 880 is always among them."""
    twins = {} if with_twins else find_twins(record.fields, record.format)
    return (
        main_term(field, record.format)
        for position, field in enumerate(record.fields)
        if concept_type_of(field, record.format) and (position not in twins or field.tag == "880")
    )


def references_for(thesauri: Thesauri, terms: Iterable[str]) -> Iterator[CrossReference]:
    """Returns the references of the descriptors among these terms, without repeats."""
    matches = (match for term in terms for match in thesauri.concepts.matching(term))
    concepts = {match.concept.id: match.concept for match in matches if match.is_descriptor}
    references = {}
    for concept in concepts.values():
        for reference in _references(thesauri, concept):
            references[reference.term, reference.kind] = reference
    return iter(references.values())


def reference_cards(thesauri: Thesauri, terms: Iterable[str], order: FilingOrder) -> list[Card]:
    """Returns the reference cards for these terms. None leads to a heading that is not in use."""
    references = list(references_for(thesauri, terms))
    used = thesauri.usage.counts(main_only=True) if references else {}
    cards = []
    for reference in references:
        if targets := [target for target in reference.targets if term_key(target) in used]:
            cards.append(_card(reference._replace(targets=targets), order))
    return cards


def _references(thesauri: Thesauri, concept: Concept) -> Iterator[CrossReference]:
    """Yields "see" from each non-descriptor, and "see also" to narrower and related terms."""
    for label in concept.terms[1:]:
        if label.role != HIDDEN:
            owners = [
                match.concept.descriptor
                for match in thesauri.concepts.matching(label.text)
                if match.is_in_main_language
            ]
            targets = owners if label.role == COMPOUND else [concept.descriptor]
            yield CrossReference(label.text, "see", targets)
    statements = thesauri.statements(concept)
    further = [
        statement.text
        for statement in statements
        if statement.target and not statement.symbol.startswith("BT")
    ]
    yield CrossReference(concept.descriptor, "see_also", further)


def _card(reference: CrossReference, order: FilingOrder) -> Card:
    rtl = has_arabic(reference.term)
    body = [CardParagraph(tr_in_language(f"card.{reference.kind}", persian=rtl))]
    for index, target in enumerate(reference.targets):
        body.append(CardParagraph(isolate_text(target), CardStyle.MAIN_ENTRY, spaced=index == 0))
    return Card(
        kind=CardKind.REFERENCE,
        rtl=rtl,
        call_number=(),
        heading=CardParagraph(isolate_text(reference.term), CardStyle.SUBJECT),
        body=tuple(body),
        short_entry=isolate_text(reference.term),
        key=(DICTIONARY_CATALOGUE, filing_key(reference.term, order), REFERENCE_RANK),
    )
