"""Breaks a card into as many faces as its text needs. Nothing is ever cut."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

from workstation.cards.content import Card, CardParagraph, CardStyle
from workstation.i18n import in_script
from workstation.text.digits import numeral

Line = TypeVar("Line")

_BODY_ROW = 2
_MOST_REPEATED_ROWS = 3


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
    """`wrap` breaks a paragraph into lines, right to left or not. A face has `rows` lines."""

    def lines_of(paragraph: CardParagraph) -> list[Line]:
        return list(wrap(paragraph, card.rtl))

    top = lines_of(card.heading) if card.heading else []
    corner = [line for paragraph in card.call_number for line in lines_of(paragraph)]
    paragraphs = list(card.body)
    if len(top) > _MOST_REPEATED_ROWS and card.heading:
        paragraphs, top = [card.heading, *paragraphs], []
    if len(corner) > rows - _BODY_ROW:
        paragraphs.append(CardParagraph(" ".join(paragraph.text for paragraph in card.call_number)))
    fixed = [*enumerate(top), *zip(range(_BODY_ROW, rows), corner, strict=False)]
    start = max(_BODY_ROW, len(top))
    body = _flow(paragraphs, lines_of, rows - start)
    faces: list[CardFace[Line]] = []
    placed = 0
    while placed < len(body) or not faces:
        number = len(faces) + 1
        opening = lines_of(_continued(card, number))[:2] if faces else []
        room = rows - start - len(opening)
        shown = [*opening, *body[placed : placed + room]]
        placed += room
        lines = [(row, line) for row, line in enumerate(shown, start) if line is not None]
        footer = in_script("card.continued", persian=card.rtl) if placed < len(body) else ""
        faces.append(CardFace(card, number, fixed + lines, footer))
    return faces


def _flow(
    paragraphs: list[CardParagraph], lines_of: Callable[[CardParagraph], list[Line]], room: int
) -> list[Line | None]:
    """The lines of the body. None is an empty one, which is kept only if it costs no card."""
    wrapped = [(paragraph.spaced, lines_of(paragraph)) for paragraph in paragraphs]
    roomy = sum(spaced + len(lines) for spaced, lines in wrapped) <= room
    return [line for spaced, lines in wrapped for line in [None] * (spaced and roomy) + [*lines]]


def _continued(card: Card, number: int) -> CardParagraph:
    label = f"{in_script('card.card', persian=card.rtl)}\u00a0{numeral(number, persian=card.rtl)}"
    return CardParagraph(f"{card.short_entry} ({label})", CardStyle.MAIN_ENTRY)
