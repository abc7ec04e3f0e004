"""The cards of many records, in the order of the drawers."""

from collections.abc import Collection, Sequence

from workstation.cards.content import Card, CardKind, card_set
from workstation.catalogue.service import Catalogue
from workstation.findings import Refused
from workstation.progress import Progress, unwatched


def deck(
    catalogue: Catalogue,
    ids: Sequence[int],
    kinds: Collection[CardKind] = tuple(CardKind),
    progress: Progress = unwatched,
) -> list[Card]:
    """One dictionary sequence, with each heading's cards by weight; then the shelf list."""
    settings = catalogue.settings
    cards: list[Card] = []
    for done, stored in enumerate(catalogue.each(ids)):
        progress(done, len(ids))
        cards += chosen(card_set(stored.record, settings), kinds)
    if not cards:
        raise Refused("no_cards")
    return sorted(cards, key=lambda card: card.key)


def chosen(cards: list[Card], kinds: Collection[CardKind]) -> list[Card]:
    """A book entered under its title has no title card: the main card serves for one."""
    main = cards[0]
    serves = CardKind.TITLE in kinds and main.is_under_title
    return [card for card in cards if card.kind in kinds or (serves and card is main)]
