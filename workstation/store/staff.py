"""The staff, and the wrong guesses at their passwords."""

from datetime import datetime
from typing import NamedTuple

from workstation.base.permissions import Role
from workstation.store.sqlite.connection import Connection


class StaffAccount(NamedTuple):
    id: int
    name: str
    key: str
    role: str
    password_hash: str


class StaffTable:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def role_of(self, id: int) -> Role:
        """Without staff everybody is an administrator. With staff a stranger is a reader."""
        role = self._connection.value(
            "SELECT iif(id = ?1, role, 'reader') FROM staff ORDER BY id != ?1 LIMIT 1", [id]
        )
        return Role(role or Role.ADMINISTRATOR)

    def all(self) -> list[StaffAccount]:
        return list(
            map(StaffAccount._make, self._connection.rows("SELECT * FROM staff ORDER BY key"))
        )

    def put(self, staffer: StaffAccount) -> int:
        sql = "REPLACE INTO staff VALUES (nullif(?, 0), ?, ?, ?, ?) RETURNING id"
        return int(self._connection.value(sql, staffer))

    def delete(self, id: int) -> None:
        self._connection.run("DELETE FROM staff WHERE id = ?", [id])

    def wrong_guesses(self, key: str) -> tuple[int, datetime]:
        """How many there were in a row, and when the last was."""
        rows = self._connection.rows("SELECT times, at FROM wrong_guesses WHERE key = ?", [key])
        return (rows[0][0], datetime.fromisoformat(rows[0][1])) if rows else (0, datetime.min)

    def count_guess(self, key: str, at: datetime) -> None:
        self._connection.run(
            "INSERT INTO wrong_guesses VALUES (?, 1, ?) "
            "ON CONFLICT DO UPDATE SET times = times + 1, at = excluded.at",
            (key, at.isoformat()),
        )

    def forget_guesses(self, key: str) -> None:
        self._connection.run("DELETE FROM wrong_guesses WHERE key = ?", [key])
