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
    """One check of the shelves. It is still going on while `finished` is None."""

    id: int
    started: date
    finished: date | None
    shelves: Shelves


class Sighting(NamedTuple):
    """A barcode that was scanned in a stocktaking. `copy_id` is None if no copy had it."""

    code: str
    copy_id: int | None
    still_on_loan: bool
    """The copy was on loan when it was seen on the shelf, and that loan is still open."""


class StocktakingTable:
    """Reads stocktakings and their sightings."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def all(self) -> list[Stocktaking]:
        """Returns every stocktaking, the newest first."""
        with self._connection.table("stocktakings") as table:
            rows = list(table.rows_where(order_by="id DESC"))
        stocktakings = []
        for row in rows:
            shelves = Shelves._make(row[column] for column in Shelves._fields)
            stocktakings.append(Stocktaking(row["id"], row["started"], row["finished"], shelves))
        return stocktakings

    def has_seen(self, stocktaking_id: int, code: str) -> bool:
        sql = "SELECT 1 FROM sightings WHERE stocktaking_id = ? AND code = ?"
        return bool(self._connection.value(sql, (stocktaking_id, code)))

    def count(self, stocktaking_id: int) -> int:
        """Returns how many barcodes have been seen in a stocktaking."""
        sql = "SELECT count(*) FROM sightings WHERE stocktaking_id = ?"
        return int(self._connection.value(sql, [stocktaking_id]))

    def sightings(self, stocktaking_id: int) -> list[Sighting]:
        """Returns a stocktaking's sightings in the order of scanning."""
        rows = self._connection.rows(
            "SELECT code, sightings.copy_id, loans.id IS NOT NULL FROM sightings "
            "LEFT JOIN loans ON loans.id = loan_id AND returned IS NULL "
            "WHERE stocktaking_id = ? ORDER BY sightings.id",
            [stocktaking_id],
        )
        return list(map(Sighting._make, rows))

    def returned_since(self, day: date) -> set[int]:
        """Returns the ids of the copies that came back on that day or later."""
        sql = "SELECT copy_id FROM loans WHERE returned >= ?"
        return set(self._connection.column(sql, [day]))
