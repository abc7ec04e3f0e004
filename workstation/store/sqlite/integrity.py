"""The questions that `check` puts to the file, and the mending that needs no record read."""

import json
import sqlite3
from collections.abc import Sequence

from workstation.errors import InputError
from workstation.store.sqlite.connect import page_faults
from workstation.store.sqlite.connection import Connection
from workstation.store.sqlite.fts_index import RANKED, heading_rows, span
from workstation.store.types import FIELD_MARK, IndexBatch

_MOST_FAULTS = 100
_EMPTY_FTS5_INDEX = ((1, b""), (10, bytes(7)))
"""The rows of its averages and of its structure, which lists no segments."""
_BAD_LOANS = """
    SELECT loans.id FROM loans JOIN copies ON copies.id = copy_id
    JOIN records ON records.id = copies.record_id
    WHERE returned IS NULL AND (loans.record_id != copies.record_id OR trashed
        OR copy_id IN (SELECT copy_id FROM conditions))
"""
_BAD_HOLDS = """
    SELECT reservations.id FROM reservations JOIN copies ON copies.id = copy_id
    WHERE ending IS NULL AND (reservations.record_id != copies.record_id
        OR copy_id IN (SELECT copy_id FROM loans WHERE returned IS NULL)
        OR copy_id IN (SELECT copy_id FROM conditions))
"""
_WITHOUT_CONTENT = "SELECT id FROM records WHERE id NOT IN (SELECT record_id FROM marc)"


class IntegrityQueries:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def faults(self) -> list[str]:
        with self._connection.explained():
            return page_faults(self._connection.raw, _MOST_FAULTS)

    def rebuild_indexes(self) -> None:
        self._connection.run("REINDEX")

    def dangling(self) -> list[str]:
        found = [
            f"{table} {id}" for table, id, *_ in self._connection.rows("PRAGMA foreign_key_check")
        ]
        return found + [f"marc {id}" for id in self._connection.column(_WITHOUT_CONTENT)]

    def mend_references(self, empty: tuple[str, str]) -> None:
        """What can stand alone loses only its link. `empty` is the content of a lost record."""
        run, rows = self._connection.run, self._connection.rows
        run("PRAGMA defer_foreign_keys = ON")
        run(
            "INSERT INTO actions (id, name, at) SELECT id, 'repair', datetime() FROM "
            "(SELECT created_by AS id FROM records UNION SELECT replaced_by FROM earlier_versions) "
            "WHERE id NOT IN (SELECT id FROM actions)"
        )
        run(
            "INSERT INTO records SELECT record_id, 1 + coalesce((SELECT max(revision) FROM "
            "earlier_versions AS e WHERE e.record_id = marc.record_id), 0), 0, 0, "
            "(SELECT max(id) FROM actions), '', '', '', 0, 0, '', '', '', '', '', '', '' "
            "FROM marc WHERE record_id NOT IN (SELECT id FROM records)"
        )
        for id in self._connection.column(_WITHOUT_CONTENT):
            sql = (
                "SELECT format, packed FROM earlier_versions WHERE record_id = ? ORDER BY -revision"
            )
            run("INSERT INTO marc VALUES (?, ?, ?)", (id, *[*rows(sql, [id]), empty][0]))
        for table, id, _, key in rows("PRAGMA foreign_key_check"):
            column = self._connection.value(
                'SELECT "from" FROM pragma_foreign_key_list(?) WHERE id = ?', (table, key)
            )
            closing = {"loans": ", returned = coalesce(returned, due)"}.get(table, "")
            if table == "reservations" and column == "member_id":
                closing = ", ending = coalesce(ending, 'cancelled')"
            try:
                run(f"UPDATE {table} SET {column} = NULL{closing} WHERE rowid = ?", [id])
            except sqlite3.IntegrityError:
                run(f"DELETE FROM {table} WHERE rowid = ?", [id])

    def wrongly_indexed(self, batch: IndexBatch) -> set[int]:
        """The records of a batch, which is in order, whose words or weights are not these."""
        first, last = batch[0][0], batch[-1][0]
        words = self._connection.rows(
            "SELECT rowid, * FROM record_words WHERE rowid BETWEEN ? AND ?", (first, last)
        )
        wrong = {row[0] for row in set(words) ^ {(id, *each.words) for id, each in batch}}
        held = self._connection.rows(
            "SELECT * FROM headings WHERE id BETWEEN ? AND ?", span(first, last)
        )
        size = span(0, 0)[1] + 1
        return wrong | {row[0] // size for row in set(held) ^ set(heading_rows(batch))}

    def counts(self) -> tuple[int, int]:
        """Of the records and the headings that are indexed."""
        sql = "SELECT (SELECT count(*) FROM record_words), (SELECT count(*) FROM headings)"
        return tuple(self._connection.rows(sql)[0])

    def are_ranks_whole(self) -> bool:
        held = (
            f"SELECT rowid FROM heading_words WHERE heading_words MATCH 'whole: \"{FIELD_MARK}\"*'"
        )
        sql = f"WITH wanted (id, a, b, c) AS ({RANKED}) SELECT id FROM wanted"
        everything = (0, 1 << 62)
        return sorted(self._connection.column(sql, everything)) == self._connection.column(held)

    def are_words_whole(self) -> bool:
        """FTS5's own check, which needs the write lock. It is passed over if that is not free."""
        try:
            for table in ("record_words", "heading_words"):
                with self._connection.transaction(noticed=False, wait=False):
                    self._connection.run(
                        f"INSERT INTO {table} ({table}) VALUES ('integrity-check')"
                    )
        except InputError as error:
            return error.finding.code != "library_damaged"
        return True

    def empty_word_indexes(self) -> None:
        """Resets the full-text indexes from below, as FTS5 cannot open a badly damaged one."""
        for table in ("record_words", "heading_words"):
            self._connection.run(f"DELETE FROM {table}_idx")
            self._connection.run(f"DELETE FROM {table}_data")
            self._connection.run_many(f"INSERT INTO {table}_data VALUES (?, ?)", _EMPTY_FTS5_INDEX)

    def access_points(self) -> dict[tuple[str, str], int]:
        rows = self._connection.rows("SELECT kind, key, records FROM access_points")
        return {(kind, key): records for kind, key, records in rows}

    def bad_loans(self) -> list[str]:
        sql = "SELECT barcode FROM copies WHERE id IN (SELECT copy_id FROM {} WHERE id IN ({}))"
        pairs = (("loans", _BAD_LOANS), ("reservations", _BAD_HOLDS))
        return [code for pair in pairs for code in self._connection.column(sql.format(*pair))]

    def mend_loans(self) -> Sequence[int]:
        """An open loan is believed. Returns the records that must come out of the trash for one."""
        run, ids = self._connection.run, json.dumps(self._connection.column(_BAD_LOANS))
        bad = "id IN (SELECT value FROM json_each(?))"
        run(
            "UPDATE loans SET record_id = (SELECT record_id FROM copies WHERE id = copy_id) "
            f"WHERE {bad}",
            [ids],
        )
        run(
            f"DELETE FROM conditions WHERE copy_id IN (SELECT copy_id FROM loans WHERE {bad})",
            [ids],
        )
        run(f"UPDATE reservations SET copy_id = NULL, held_until = NULL WHERE id IN ({_BAD_HOLDS})")
        return self._connection.column(
            "SELECT id FROM records WHERE trashed "
            f"AND id IN (SELECT record_id FROM loans WHERE {bad})",
            [ids],
        )
