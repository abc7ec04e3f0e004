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


class Paginator(Generic[Line]):
    """Breaks cards into faces of at most `rows` lines.

    `wrap` breaks a paragraph into lines, for a card that runs from right to left or not.
    """

    def __init__(self, wrap: Callable[[CardParagraph, bool], Sequence[Line]], rows: int) -> None:
        self._wrap = wrap
        self._rows = rows
        # The cards of a set differ only in their headings, so what lies below is laid out once.
        self._unheaded_faces = lru_cache(maxsize=32)(self._lay_out)

    def faces(self, card: Card) -> list[CardFace[Line]]:
        """Returns the faces of a card, each with the card's heading on top."""
        heading_lines = self._wrap(card.heading, card.rtl) if card.heading else []
        opening: tuple[CardParagraph, ...] = ()
        if len(heading_lines) > _MOST_REPEATED_ROWS and card.heading:
            opening = (card.heading,)
            heading_lines = []
        first_body_row = max(_BODY_ROW, len(heading_lines))
        layouts = []
        for body in (card.body, *card.shorter_bodies):
            layout = self._unheaded_faces(
                opening + body, card.call_number, card.short_entry, card.rtl, first_body_row
            )
            layouts.append(layout)
            if len(layout) == 1:
                break
        unheaded = min(layouts, key=len)
        return [
            CardFace(card, number, [*enumerate(heading_lines), *lines], footer)
            for number, (lines, footer) in enumerate(unheaded, 1)
        ]

    def _lay_out(
        self,
        body: tuple[CardParagraph, ...],
        call_number: tuple[CardParagraph, ...],
        short_entry: str,
        rtl: bool,
        first_body_row: int,
    ) -> list[tuple[list[tuple[int, Line]], str]]:
        """Returns the lines and the footer of each face, apart from the heading."""

        def lines_of(paragraph: CardParagraph) -> list[Line]:
            return list(self._wrap(paragraph, rtl))

        call_number_lines = [line for paragraph in call_number for line in lines_of(paragraph)]
        paragraphs = list(body)
        if len(call_number_lines) > self._rows - _BODY_ROW:
            paragraphs.append(CardParagraph(" ".join(line.text for line in call_number)))
        corner = list(zip(range(_BODY_ROW, self._rows), call_number_lines, strict=False))
        flow = _flow(paragraphs, lines_of, self._rows - first_body_row)
        faces: list[tuple[list[tuple[int, Line]], str]] = []
        placed = 0
        while placed < len(flow) or not faces:
            opening: list[Line] = []
            if faces:
                heading = _continuation_heading(short_entry, len(faces) + 1, rtl)
                opening = lines_of(heading)[:_MOST_CONTINUATION_ROWS]
            room = self._rows - first_body_row - len(opening)
            shown = enumerate([*opening, *flow[placed : placed + room]], first_body_row)
            placed += room
            lines = [(row, line) for row, line in shown if line is not None]
            footer = tr_in_language("card.continued", persian=rtl) if placed < len(flow) else ""
            faces.append((corner + lines, footer))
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


def _continuation_heading(short_entry: str, number: int, rtl: bool) -> CardParagraph:
    """Returns the paragraph that opens a continuation card: the book and the card's number."""
    label = f"{tr_in_language('card.card', persian=rtl)}\u00a0{numeral(number, persian=rtl)}"
    return CardParagraph(f"{short_entry} ({label})", CardStyle.MAIN_ENTRY)
