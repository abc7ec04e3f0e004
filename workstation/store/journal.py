"""What was done and when, with every version that an action replaced."""

from datetime import datetime
from typing import NamedTuple

from workstation.marc.record import Record, unpack
from workstation.store.connection import Connection
from workstation.store.records import Stored


class Version(NamedTuple):
    revision: int
    action: str
    """The name of the action that made this version."""
    at: datetime
    record: Record


class Journal:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def begin(self, name: str, at: datetime) -> int:
        self._connection.run("INSERT INTO actions (name, at) VALUES (?, ?)", (name, at.isoformat()))
        return int(self._connection.value("SELECT last_insert_rowid()"))

    def keep(self, record_id: int, action: int) -> None:
        """Keeps a record as it stands, before `action` replaces it."""
        self._connection.run(
            "INSERT INTO earlier_versions SELECT id, revision, ?, trashed, format, packed "
            "FROM records JOIN marc ON record_id = id WHERE id = ?",
            (action, record_id),
        )

    def touched_by(self, action: int) -> list[int]:
        return self._connection.column(
            "SELECT id FROM records WHERE created_by = ?1 "
            "UNION SELECT record_id FROM earlier_versions WHERE replaced_by = ?1",
            [action],
        )

    def before(self, record_id: int, action: int) -> Stored | None:
        """The record as `action` found it, or None if the action created it."""
        return self._earliest(record_id, "replaced_by = ?", action)

    def after(self, record_id: int, action: int) -> Stored | None:
        """The record as `action` left it, or None if nothing has changed it since."""
        return self._earliest(record_id, "replaced_by > ?", action)

    def _earliest(self, record_id: int, condition: str, action: int) -> Stored | None:
        for revision, trashed, format, packed in self._connection.rows(
            "SELECT revision, trashed, format, packed FROM earlier_versions "
            f"WHERE record_id = ? AND +{condition} ORDER BY revision LIMIT 1",
            (record_id, action),
        ):
            return Stored(record_id, revision, bool(trashed), unpack(format, packed))
        return None

    def versions(self, record_id: int) -> list[Version]:
        """Every version of a record, the first one first."""
        rows = self._connection.rows(
            """
            WITH made (revision, action) AS (
                SELECT 1, created_by FROM records WHERE id = ?1
                UNION ALL
                SELECT revision + 1, replaced_by FROM earlier_versions WHERE record_id = ?1
            ), content AS (
                SELECT revision, format, packed FROM earlier_versions WHERE record_id = ?1
                UNION ALL
                SELECT revision, format, packed FROM records JOIN marc ON record_id = id
                WHERE id = ?1
            )
            SELECT revision, name, at, format, packed
            FROM made JOIN content USING (revision) JOIN actions ON actions.id = action
            ORDER BY revision
            """,
            [record_id],
        )
        return [
            Version(revision, name, datetime.fromisoformat(at), unpack(format, packed))
            for revision, name, at, format, packed in rows
        ]
