"""Keeps which cards of a record are left out of printing.

The choice is about the drawers and not about the book, so it is no part of the MARC record.
"""

from collections.abc import Collection, Sequence

from workstation.base.permissions import Right
from workstation.store import Store
from workstation.store.omitted_cards import OmittedCardTable


class OmittedCards:
    """Leaves cards out and puts them back. A card is known by its `Card.name`."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._table = OmittedCardTable(store.connection)

    def by_record(self, ids: Sequence[int]) -> dict[int, set[str]]:
        """Returns the omitted cards of those among these records that have any."""
        return self._table.by_record(ids)

    def leave_out(self, record_id: int, names: Collection[str]) -> None:
        with self._store.change(Right.CATALOGUE, "omit_card", str(record_id)):
            self._table.add(record_id, names)

    def put_back(self, record_id: int, name: str) -> None:
        with self._store.change(Right.CATALOGUE, "restore_card", str(record_id)):
            self._table.remove(record_id, name)
