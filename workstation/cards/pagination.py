"""Breaks a card into as many faces as its text needs. Nothing is ever cut."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from workstation.cards.card import Card, CardParagraph, CardStyle
from workstation.i18n import tr_in_language
from workstation.text.digits import numeral

Line = TypeVar("Line")

_BODY_ROW = 2
_MOST_REPEATED_ROWS = 3
"""A longer heading flows with the body, and is not repeated on continuation cards."""
_MOST_CONTINUATION_ROWS = 2


class CardFace(NamedTuple, Generic[Line]):
    """One piece of card stock: its lines, each with the row that it stands on."""

    card: Card
    number: int
    lines: list[tuple[int, Line]]
    footer: str
    """Says that another card follows, or is empty."""


def paginate(
    card: Card, wrap: Callable[[CardParagraph, bool], Sequence[Line]], rows: int
) -> list[CardFace[Line]]:
    """Returns the faces of a card, each of at most `rows` lines.

    `wrap` breaks a paragraph into lines, right to left or not.
    """

    def lines_of(paragraph: CardParagraph) -> list[Line]:
        return list(wrap(paragraph, card.rtl))

    heading_lines = lines_of(card.heading) if card.heading else []
    call_number_lines = [line for paragraph in card.call_number for line in lines_of(paragraph)]
    paragraphs = list(card.body)
    if len(heading_lines) > _MOST_REPEATED_ROWS and card.heading:
        paragraphs.insert(0, card.heading)
        heading_lines = []
    if len(call_number_lines) > rows - _BODY_ROW:
        paragraphs.append(CardParagraph(" ".join(paragraph.text for paragraph in card.call_number)))
    repeated = [
        *enumerate(heading_lines),
        *zip(range(_BODY_ROW, rows), call_number_lines, strict=False),
    ]
    first_body_row = max(_BODY_ROW, len(heading_lines))
    body = _flow(paragraphs, lines_of, rows - first_body_row)
    faces: list[CardFace[Line]] = []
    placed = 0
    while placed < len(body) or not faces:
        number = len(faces) + 1
        opening: list[Line] = []
        if faces:
            heading = _continuation_heading(card.short_entry, number, card.rtl)
            opening = lines_of(heading)[:_MOST_CONTINUATION_ROWS]
        room = rows - first_body_row - len(opening)
        shown = [*opening, *body[placed : placed + room]]
        placed += room
        lines = [(row, line) for row, line in enumerate(shown, first_body_row) if line is not None]
        footer = tr_in_language("card.continued", persian=card.rtl) if placed < len(body) else ""
        faces.append(CardFace(card, number, repeated + lines, footer))
    return faces


def _flow(
    paragraphs: list[CardParagraph], lines_of: Callable[[CardParagraph], list[Line]], room: int
) -> list[Line | None]:
    """Returns the lines of the body. None is an empty one, kept only if it costs no card."""
    spaced: list[Line | None] = []
    for paragraph in paragraphs:
        if paragraph.spaced:
            spaced.append(None)
        spaced += lines_of(paragraph)
    if len(spaced) <= room:
        return spaced
    return [line for line in spaced if line is not None]


@lru_cache(maxsize=64)
def _continuation_heading(short_entry: str, number: int, rtl: bool) -> CardParagraph:
    """Returns the paragraph that opens a continuation card: the book and the card's number."""
    label = f"{tr_in_language('card.card', persian=rtl)}\u00a0{numeral(number, persian=rtl)}"
    return CardParagraph(f"{short_entry} ({label})", CardStyle.MAIN_ENTRY)
