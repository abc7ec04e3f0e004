"""Writes rows of the circulation tables, and remembers enough to take every write back."""

import sqlite3
from typing import Any, NamedTuple

from workstation.store.sqlite.connection import Connection, placeholders

Values = dict[str, Any]


class _RowChange(NamedTuple):
    table: str
    id: int
    before: Values | None
    after: Values | None


class UndoLog:
    """The names of tables and columns come from the program, never from a user."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._made: list[_RowChange] = []

    def add(self, table: str, **values: object) -> int:
        self._insert(table, values)
        id = int(self._connection.value("SELECT last_insert_rowid()"))
        self._made.append(_RowChange(table, id, None, self._read(table, id)))
        return id

    def change(self, table: str, id: int, /, **values: object) -> None:
        before = self._read(table, id)
        self._update(table, id, values)
        self._made.append(_RowChange(table, id, before, self._read(table, id)))

    def change_all(self, table: str, column: str, old: object, new: object) -> None:
        for id in self._connection.column(f"SELECT rowid FROM {table} WHERE {column} = ?", [old]):
            self.change(table, id, **{column: new})

    def remove(self, table: str, id: int) -> None:
        self._made.append(_RowChange(table, id, self._read(table, id), None))
        self._delete(table, id)

    def touched(self, table: str, column: str) -> set[int]:
        """The ids of the rows of `table` that were written, or that `column` of any row names."""
        rows = [row for edit in self._made for row in (edit.before, edit.after) if row]
        named = {row[column] for row in rows if row.get(column)}
        return named | {edit.id for edit in self._made if edit.table == table}

    def values_put_back(self, table: str, column: str) -> list[tuple[int, str]]:
        """Returns each row whose text in `column` an undo changes, with the text that returns."""
        return [
            (edit.id, edit.before[column])
            for edit in self._made
            if edit.table == table and edit.before and edit.before[column]
            if edit.after is None or edit.after[column] != edit.before[column]
        ]

    def undo(self) -> bool:
        """False if a row has changed since. The transaction must then be rolled back."""
        try:
            for table, id, before, after in reversed(self._made):
                if self._read(table, id) != after:
                    return False
                if before is None:
                    self._delete(table, id)
                elif after is None:
                    self._insert(table, before)
                else:
                    self._update(table, id, before)
        except sqlite3.IntegrityError:
            return False
        return True

    def inverse(self) -> "UndoLog":
        """The writes that `undo` makes, so that they can be taken back in their turn."""
        edits = UndoLog(self._connection)
        edits._made = [e._replace(before=e.after, after=e.before) for e in reversed(self._made)]
        return edits

    def _read(self, table: str, id: int) -> Values | None:
        with self._connection.explained():
            cursor = self._connection.raw.execute(f"SELECT * FROM {table} WHERE rowid = ?", [id])
            rows = cursor.fetchall()
        names = [column[0] for column in cursor.description]
        return dict(zip(names, rows[0], strict=True)) if rows else None

    def _insert(self, table: str, values: Values) -> None:
        sql = f"INSERT INTO {table} ({', '.join(values)}) VALUES ({placeholders(len(values))})"
        self._connection.run(sql, list(values.values()))

    def _update(self, table: str, id: int, values: Values) -> None:
        settings = ", ".join(f"{column} = ?" for column in values)
        sql = f"UPDATE {table} SET {settings} WHERE rowid = ?"
        self._connection.run(sql, [*values.values(), id])

    def _delete(self, table: str, id: int) -> None:
        self._connection.run(f"DELETE FROM {table} WHERE rowid = ?", [id])
