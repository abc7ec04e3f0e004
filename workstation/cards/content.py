"""What each card of a record's set says. Text carries the isolates that keep it readable."""

from collections.abc import Iterator
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from workstation.catalogue.indexing import call_number
from workstation.catalogue.settings import LETTERINGS, Settings
from workstation.display.isbd import IsbdWording
from workstation.marc.description import Description
from workstation.marc.holdings import copies_of
from workstation.marc.honorifics import without_honorifics
from workstation.marc.privacy import public_part
from workstation.marc.record import Record
from workstation.subjects.weights import WeightedHeading, in_original_script, weigh
from workstation.text.callnumbers import shelf_key, stacked
from workstation.text.digits import numeral
from workstation.text.direction import is_rtl
from workstation.text.filing import filing_key, heading_key

MOST_REPEATED_TRACINGS = 25
"""Each tracing has a card, so a list that every card repeats makes the set grow as its square."""

_ROMAN = tuple(
    zip(
        (1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1),
        ("M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I"),
        strict=True,
    )
)


class CardKind(StrEnum):
    MAIN = "main"
    SUBJECT = "subject"
    TITLE = "title"
    ADDED = "added"
    SERIES = "series"
    SHELF = "shelf"
    REFERENCE = "reference"
    """See and see also. These belong to no one record."""


class CardStyle(Enum):
    CALL_NUMBER = auto()
    HEADING = auto()
    SUBJECT = auto()
    MAIN_ENTRY = auto()
    HANGING = auto()
    """The description of a book that is entered under its title."""
    PARAGRAPH = auto()


class CardParagraph(NamedTuple):
    text: str
    style: CardStyle = CardStyle.PARAGRAPH
    spaced: bool = False
    """Set off by an empty line where the card has room."""


class Card(NamedTuple):
    kind: CardKind
    rtl: bool
    call_number: tuple[CardParagraph, ...]
    heading: CardParagraph | None
    body: tuple[CardParagraph, ...]
    short_entry: str
    """Names the book on a continuation card."""
    key: tuple[object, ...]
    """Its place in the drawer."""

    @property
    def is_under_title(self) -> bool:
        return any(paragraph.style is CardStyle.HANGING for paragraph in self.body)


class _Tracing(NamedTuple):
    kind: CardKind
    heading: str
    label: str


def card_set(record: Record, settings: Settings, *, default_rtl: bool = True) -> list[Card]:
    """Main, subject, title, added-entry, series and shelf-list cards, in that order."""
    record = without_honorifics(record) if settings.omit_honorifics else record
    described = Description(public_part(record))
    title, author, copies = described.title, described.main_entry, copies_of(record)
    words = IsbdWording(described, rtl=is_rtl(title or author, default=default_rtl))
    subjects = in_original_script(weigh(record))
    tracings = list(_tracings(described, words))
    call, order = call_number(described, copies, settings), settings.filing_order
    opening = _opening(words, author)
    isbns = [CardParagraph(text) for text in words.standard_numbers()]
    description = (*opening, *map(CardParagraph, words.notes()), *isbns)
    body = list(description)
    if traced := _traced(subjects, tracings, words, settings):
        body.append(CardParagraph(traced, spaced=True))
    book = (filing_key(author or title, order), filing_key(title, order))
    corner = tuple(CardParagraph(words.code(line), CardStyle.CALL_NUMBER) for line in stacked(call))
    main = Card(
        CardKind.MAIN,
        words.rtl,
        corner,
        None,
        tuple(body),
        words.short_entry(),
        (0, book[0], 0, book[1]),
    )
    cards, added = [main], main
    if len(subjects) + len(tracings) > MOST_REPEATED_TRACINGS:
        pointer = CardParagraph(words.word("tracings_on_main"), spaced=True)
        added = main._replace(body=(*description, pointer))
    for subject in subjects:
        top = CardParagraph(words.subject(subject, settings.mark_first_part), CardStyle.SUBJECT)
        place = (
            0,
            heading_key(subject.heading.elements, order),
            1,
            subject.weight,
            -described.pages,
        )
        cards.append(added._replace(kind=CardKind.SUBJECT, heading=top, key=(*place, book)))
    for kind, heading, _ in sorted(tracings, key=lambda each: list(CardKind).index(each.kind)):
        top = CardParagraph(words.phrase(heading), CardStyle.HEADING)
        cards.append(
            added._replace(kind=kind, heading=top, key=(0, filing_key(heading, order), 0, book[1]))
        )
    held = [CardParagraph(text, spaced=not i) for i, text in enumerate(words.copies(copies))]
    shelf = (*opening, *isbns, *held)
    return [
        *cards,
        main._replace(kind=CardKind.SHELF, body=shelf, key=(1, shelf_key(call) or "~", book)),
    ]


def _opening(words: IsbdWording, author: str) -> list[CardParagraph]:
    paragraphs = [
        CardParagraph(words.phrase(author), CardStyle.MAIN_ENTRY),
        CardParagraph(words.uniform_title()),
        CardParagraph(words.description(), CardStyle.PARAGRAPH if author else CardStyle.HANGING),
        CardParagraph(words.collation()),
    ]
    return [paragraph for paragraph in paragraphs if paragraph.text]


def _tracings(described: Description, words: IsbdWording) -> Iterator[_Tracing]:
    """The added entries in the order of tracing: names, titles, series."""
    dialect = described.dialect
    for field in described.fields(dialect.added_entries):
        if name := described.heading(field):
            yield _Tracing(CardKind.ADDED, name, words.with_role(name, field))
    if described.main_entry and described.title:
        yield _Tracing(CardKind.TITLE, described.title, words.word("title"))
    for kind, label, fields in (
        (CardKind.TITLE, "title", described.fields(dialect.other_titles)),
        (CardKind.SERIES, "series", described.series_entries),
    ):
        for heading in dict.fromkeys(filter(None, map(described.heading, fields))):
            if heading != described.title:
                yield _Tracing(kind, heading, f"{words.word(label)}: {words.phrase(heading)}")


def _traced(
    subjects: list[WeightedHeading],
    tracings: list[_Tracing],
    words: IsbdWording,
    settings: Settings,
) -> str:
    numbered = [
        (numeral(place, persian=words.rtl), words.subject(subject, settings.mark_first_part))
        for place, subject in enumerate(subjects, 1)
    ]
    letters = LETTERINGS[settings.lettering].split()
    lettered = [
        (_letter(place, letters) if words.rtl else _roman(place + 1), tracing.label)
        for place, tracing in enumerate(tracings)
    ]
    # The no-break space keeps a number from being left at the end of a line.
    return "  ".join(f"{mark}.\u00a0{words.ended(text)}" for mark, text in numbered + lettered)


def _letter(place: int, letters: list[str]) -> str:
    turn, at = divmod(place, len(letters))
    return letters[at] + (numeral(turn + 1, persian=True) if turn else "")


def _roman(number: int) -> str:
    text = ""
    for value, sign in _ROMAN:
        times, number = divmod(number, value)
        text += sign * times
    return text
