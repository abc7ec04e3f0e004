"""A row for each copy, so that a barcode can be looked up and is held by one copy only."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from workstation.marc.holdings import Copy
from workstation.store.connection import Connection, placeholders

_COLUMNS = ", ".join(Copy._fields)
_VALUES = placeholders(len(Copy._fields))


class CopyRow(NamedTuple):
    id: int | None
    record_id: int
    holds_barcode: bool
    """False if the copy has no barcode, another copy had it first, or the record is trashed."""
    copy: Copy


class CopyTable:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def of_record(self, record_id: int) -> list[CopyRow]:
        rows = self._connection.rows(
            f"SELECT id, holds_barcode, {_COLUMNS} FROM copies WHERE record_id = ? ORDER BY id",
            [record_id],
        )
        return [CopyRow(row[0], record_id, bool(row[1]), Copy(*row[2:])) for row in rows]

    def holders(self, barcodes: Sequence[str]) -> dict[str, int]:
        """The record that holds each of these barcodes, by the barcode in lower case."""
        rows = self._connection.rows(
            "SELECT barcode, record_id FROM json_each(?) CROSS JOIN copies "
            "ON barcode = value AND holds_barcode",
            [json.dumps(list(barcodes))],
        )
        return {barcode.lower(): record_id for barcode, record_id in rows}

    def on_loan(self, rows: Sequence[CopyRow]) -> list[CopyRow]:
        sql = "SELECT 1 FROM loans WHERE copy_id = ? AND returned IS NULL"
        return [row for row in rows if self._connection.value(sql, [row.id])]

    def are_reserved(self, record_id: int) -> bool:
        sql = "SELECT 1 FROM reservations WHERE record_id = ? AND ending IS NULL"
        return bool(self._connection.value(sql, [record_id]))

    def release_barcodes(self, record_id: int) -> None:
        self._connection.run("UPDATE copies SET holds_barcode = 0 WHERE record_id = ?", [record_id])

    def put(self, rows: Sequence[CopyRow]) -> None:
        """Adds the rows that have no id and updates the others."""
        self._connection.run_many(
            f"INSERT INTO copies (id, record_id, holds_barcode, {_COLUMNS}) "
            f"VALUES (?, ?, ?, {_VALUES}) ON CONFLICT (id) DO UPDATE SET "
            + ", ".join(f"{name} = excluded.{name}" for name in ("holds_barcode", *Copy._fields)),
            [(*row[:3], *row.copy) for row in rows],
        )

    def delete(self, rows: Sequence[CopyRow]) -> None:
        self._connection.run_many("DELETE FROM copies WHERE id = ?", [[row.id] for row in rows])
