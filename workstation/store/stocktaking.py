"""Stocktakings, and the barcodes seen in each."""

from datetime import date
from typing import NamedTuple

from workstation.store.sqlite.connection import Connection


class Shelves(NamedTuple):
    """What a stocktaking covers. An empty value sets no bound."""

    branch: str = ""
    location: str = ""
    first_class: str = ""
    last_class: str = ""
    in_order: bool = False
    """The books are scanned as they stand, so one out of sequence is misshelved."""


class Stocktaking(NamedTuple):
    id: int
    started: date
    finished: date | None
    shelves: Shelves


class Sighting(NamedTuple):
    code: str
    copy_id: int | None
    still_on_loan: bool
    """The copy was on loan when it was seen on the shelf, and that loan is still open."""


class StocktakingTable:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def all(self) -> list[Stocktaking]:
        """The newest first."""
        rows = self._connection.rows(
            f"SELECT id, started, finished, {', '.join(Shelves._fields)} "
            "FROM stocktakings ORDER BY id DESC"
        )
        return [Stocktaking(row[0], row[1], row[2], Shelves(*row[3:])) for row in rows]

    def has_seen(self, stocktaking_id: int, code: str) -> bool:
        sql = "SELECT 1 FROM sightings WHERE stocktaking_id = ? AND code = ?"
        return bool(self._connection.value(sql, (stocktaking_id, code)))

    def count(self, stocktaking_id: int) -> int:
        sql = "SELECT count(*) FROM sightings WHERE stocktaking_id = ?"
        return int(self._connection.value(sql, [stocktaking_id]))

    def sightings(self, stocktaking_id: int) -> list[Sighting]:
        """In the order of scanning."""
        rows = self._connection.rows(
            "SELECT code, sightings.copy_id, loans.id IS NOT NULL FROM sightings "
            "LEFT JOIN loans ON loans.id = loan_id AND returned IS NULL "
            "WHERE stocktaking_id = ? ORDER BY sightings.id",
            [stocktaking_id],
        )
        return list(map(Sighting._make, rows))

    def returned_since(self, day: date) -> set[int]:
        sql = "SELECT copy_id FROM loans WHERE returned >= ?"
        return set(self._connection.column(sql, [day]))
