"""The cards that the cataloguer has left out of each record's set."""

import json
from collections.abc import Collection, Sequence

from workstation.store.sql import IN_JSON_LIST
from workstation.store.sqlite.connection import Connection


class OmittedCardTable:
    """Reads and writes the names of the cards that are not to be printed."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def by_record(self, ids: Sequence[int]) -> dict[int, set[str]]:
        """Returns the omitted cards of those among these records that have any."""
        names: dict[int, set[str]] = {}
        for record_id, name in self._connection.rows(
            f"SELECT record_id, card FROM omitted_cards WHERE record_id {IN_JSON_LIST}",
            [json.dumps(list(ids))],
        ):
            names.setdefault(record_id, set()).add(name)
        return names

    def add(self, record_id: int, names: Collection[str]) -> None:
        self._connection.run_many(
            "INSERT OR IGNORE INTO omitted_cards VALUES (?, ?)",
            [(record_id, name) for name in names],
        )

    def remove(self, record_id: int, name: str) -> None:
        """Puts a card back, which makes its record one whose cards are still to be printed."""
        run = self._connection.run
        run("DELETE FROM omitted_cards WHERE record_id = ? AND card = ?", (record_id, name))
        run("UPDATE records SET printed = 0 WHERE id = ?", (record_id,))
