"""Hands the copies, loans and reservations of one record to another, and back."""

import json
from typing import NamedTuple

from workstation.store.sqlite.connection import Connection

_LISTED = "IN (SELECT value FROM json_each(?))"
_MOVED = ("copies", "loans", "reservations")
_SECOND_PLACES = """
    SELECT id FROM (
        SELECT id, row_number() OVER (PARTITION BY member_id ORDER BY copy_id IS NULL, id) AS place
        FROM reservations WHERE record_id IN (?, ?) AND ending IS NULL
    ) WHERE place > 1
"""


class MovedRows(NamedTuple):
    source: int
    target: int
    rows: dict[str, list[int]]
    cancelled: list[int]
    """Reservations of members who stood in both queues."""


def hand_over(connection: Connection, source: int, target: int) -> MovedRows:
    cancelled = connection.column(_SECOND_PLACES, (source, target))
    connection.run(
        "UPDATE reservations SET ending = 'cancelled', copy_id = NULL, held_until = NULL "
        f"WHERE id {_LISTED}",
        [json.dumps(cancelled)],
    )
    sql = "UPDATE {} SET record_id = ? WHERE record_id = ? RETURNING id"
    rows = {table: connection.column(sql.format(table), (target, source)) for table in _MOVED}
    # A later import of the source's content must not bring it back from the trash.
    connection.run("UPDATE fingerprints SET record_id = ? WHERE record_id = ?", (target, source))
    return MovedRows(source, target, rows, cancelled)


def hand_back(connection: Connection, handed: MovedRows) -> None:
    """A loan made meanwhile goes with its copy. A hold on a copy that leaves waits again."""
    run, source = connection.run, handed.source
    for table, ids in handed.rows.items():
        run(f"UPDATE {table} SET record_id = ? WHERE id {_LISTED}", (source, json.dumps(ids)))
    copies = json.dumps(handed.rows["copies"])
    run(f"UPDATE loans SET record_id = ? WHERE copy_id {_LISTED}", (source, copies))
    run(
        "UPDATE reservations SET copy_id = NULL, held_until = NULL "
        "WHERE ending IS NULL AND record_id IN (?, ?) "
        "AND record_id != (SELECT record_id FROM copies WHERE id = copy_id)",
        (source, handed.target),
    )
    run(
        f"UPDATE OR IGNORE reservations SET ending = NULL WHERE member_id AND id {_LISTED}",
        [json.dumps(handed.cancelled)],
    )
