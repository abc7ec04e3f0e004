"""The kinds of catalogue card.

To add one, name it here, make its cards in `content.card_set`, and give it a caption under
`[card_kind]` in resources/translations. The print dialog and the `cards` command offer every kind.
"""

from enum import StrEnum


class CardKind(StrEnum):
    """What a card is filed under. A record's added entries are made in this order."""

    MAIN = "main"
    SUBJECT = "subject"
    TITLE = "title"
    ADDED = "added"
    SERIES = "series"
    SHELF = "shelf"
    REFERENCE = "reference"
    """See and see also. These belong to no one record."""
