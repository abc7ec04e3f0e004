"""What was done and when, with every version that an action replaced."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

from workstation.base.clock import Clock
from workstation.base.permissions import Permissions
from workstation.marc.record import Record, unpack
from workstation.store.records import StoredRecord
from workstation.store.sqlite.connection import Connection

_LONGEST_SUBJECT = 200
_ENTRIES = """
    SELECT at, staff, 0, name, subject,
        (SELECT count(*) FROM records WHERE created_by = actions.id)
            + (SELECT count(*) FROM earlier_versions WHERE replaced_by = actions.id),
        id
    FROM actions WHERE at >= ?1 AND at < ?2
    UNION ALL
    SELECT at, staff, 1, deed, coalesce(title || ' | ' || name, title, name, ''),
        0, desk_log.id
    FROM desk_log LEFT JOIN members ON members.id = member_id
    LEFT JOIN records ON records.id = record_id WHERE at >= ?1 AND at < ?2
    ORDER BY 1 DESC, 7 DESC
"""


class JournalEntry(NamedTuple):
    at: datetime
    staff: str
    is_at_desk: bool
    name: str
    subject: str
    records: int


class RecordVersion(NamedTuple):
    revision: int
    action: str
    """The name of the action that made this version."""
    at: datetime
    record: Record
    staff: str


class Journal:
    def __init__(self, connection: Connection, access: Permissions, clock: Clock) -> None:
        self._connection, self._permissions, self._clock = connection, access, clock

    def begin(self, name: str, subject: str = "") -> int:
        sql = "INSERT INTO actions (name, at, staff, subject) VALUES (?, ?, ?, ?) RETURNING id"
        values = name, self._clock().isoformat(), self._permissions.name, subject[:_LONGEST_SUBJECT]
        return int(self._connection.value(sql, values))

    def entry(self, action: int) -> list[object]:
        return self._connection.rows("SELECT * FROM actions WHERE id = ?", [action])

    def change_count(self) -> int:
        return int(self._connection.value("SELECT beats FROM pulse"))

    def catalogue_mark(self) -> int:
        sql = "SELECT id, at, (SELECT max(id) FROM records) FROM actions ORDER BY id DESC LIMIT 1"
        return hash(tuple(self._connection.rows(sql)))

    def made_in(self, first: date, last: date) -> list[JournalEntry]:
        """In the catalogue, the settings and at the desk, the latest first."""
        rows = self._connection.rows(_ENTRIES, (first, last + timedelta(days=1)))
        return [JournalEntry(datetime.fromisoformat(at), *rest) for at, *rest, _ in rows]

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

    def before(self, record_id: int, action: int) -> StoredRecord | None:
        """The record as `action` found it, or None if the action created it."""
        return self._earliest(record_id, "replaced_by = ?", action)

    def after(self, record_id: int, action: int) -> StoredRecord | None:
        """The record as `action` left it, or None if nothing has changed it since."""
        return self._earliest(record_id, "replaced_by > ?", action)

    def _earliest(self, record_id: int, condition: str, action: int) -> StoredRecord | None:
        for revision, trashed, format, packed in self._connection.rows(
            "SELECT revision, trashed, format, packed FROM earlier_versions "
            f"WHERE record_id = ? AND +{condition} ORDER BY revision LIMIT 1",
            (record_id, action),
        ):
            return StoredRecord(record_id, revision, bool(trashed), unpack(format, packed))
        return None

    def versions(self, record_id: int) -> list[RecordVersion]:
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
            SELECT revision, name, at, format, packed, staff
            FROM made JOIN content USING (revision) JOIN actions ON actions.id = action
            ORDER BY revision
            """,
            [record_id],
        )
        return [
            RecordVersion(revision, name, datetime.fromisoformat(at), unpack(format, packed), staff)
            for revision, name, at, format, packed, staff in rows
        ]
