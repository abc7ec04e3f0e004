"""The queries behind the checks of a library, and the repairs that need no record read."""

import json
import sqlite3
from collections.abc import Sequence

from workstation.errors import InputError
from workstation.store.sql import IN_JSON_LIST
from workstation.store.sqlite.connect import page_faults
from workstation.store.sqlite.connection import Connection
from workstation.store.sqlite.fts_index import (
    RANKED_HEADINGS,
    WORD_TABLES,
    batch_id_range,
    heading_id_range,
    heading_rows,
    record_of_heading,
)
from workstation.store.types import FIELD_MARK, IndexBatch

_MAX_FAULTS = 100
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
    """Finds faults in the file, its references, its indexes and its loans, and repairs them."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def faults(self) -> list[str]:
        """Returns what SQLite's own integrity check reports."""
        with self._connection.explain_errors():
            return page_faults(self._connection.raw, _MAX_FAULTS)

    def rebuild_indexes(self) -> None:
        self._connection.run("REINDEX")

    def broken_references(self) -> list[str]:
        """Returns the table and id of each row that refers to nothing, or lacks its content."""
        broken = self._connection.rows("PRAGMA foreign_key_check")
        places = [f"{table} {id}" for table, id, *_ in broken]
        return places + [f"marc {id}" for id in self._connection.column(_WITHOUT_CONTENT)]

    def repair_references(self, empty_content: tuple[str, str]) -> None:
        """Makes every reference lead somewhere.

        `empty_content` is the format and packed form for a record of which nothing is left.
        """
        self._connection.run("PRAGMA defer_foreign_keys = ON")
        self._add_missing_actions()
        self._add_missing_records()
        self._add_missing_content(empty_content)
        self._cut_broken_links()

    def _add_missing_actions(self) -> None:
        self._connection.run(
            "INSERT INTO actions (id, name, at) SELECT id, 'repair', datetime() FROM "
            "(SELECT created_by AS id FROM records UNION SELECT replaced_by FROM earlier_versions) "
            "WHERE id NOT IN (SELECT id FROM actions)"
        )

    def _add_missing_records(self) -> None:
        """Gives content that has lost its record a row with an empty summary."""
        self._connection.run(
            "INSERT INTO records SELECT record_id, 1 + coalesce((SELECT max(revision) FROM "
            "earlier_versions AS e WHERE e.record_id = marc.record_id), 0), 0, 0, "
            "(SELECT max(id) FROM actions), '', '', '', 0, 0, '', '', '', '', '', '', '' "
            "FROM marc WHERE record_id NOT IN (SELECT id FROM records)"
        )

    def _add_missing_content(self, empty_content: tuple[str, str]) -> None:
        """Gives a record that has lost its content that of its latest earlier version."""
        sql = "SELECT format, packed FROM earlier_versions WHERE record_id = ? ORDER BY -revision"
        for id in self._connection.column(_WITHOUT_CONTENT):
            versions = self._connection.rows(sql, [id])
            format, packed = versions[0] if versions else empty_content
            with self._connection.table("marc") as marc:
                marc.insert({"record_id": id, "format": format, "packed": packed})

    def _cut_broken_links(self) -> None:
        """Empties each broken reference, and deletes the row if it cannot stand without it."""
        run = self._connection.run
        for table, id, _parent, key_id in self._connection.rows("PRAGMA foreign_key_check"):
            column = self._connection.value(
                'SELECT "from" FROM pragma_foreign_key_list(?) WHERE id = ?', (table, key_id)
            )
            assignments = f"{column} = NULL"
            if table == "loans":
                assignments += ", returned = coalesce(returned, due)"
            elif table == "reservations" and column == "member_id":
                assignments += ", ending = coalesce(ending, 'cancelled')"
            try:
                run(f"UPDATE {table} SET {assignments} WHERE rowid = ?", [id])
            except sqlite3.IntegrityError:
                run(f"DELETE FROM {table} WHERE rowid = ?", [id])

    def wrongly_indexed(self, batch: IndexBatch) -> set[int]:
        """Returns the records of a batch, which is in order, whose words or weights differ."""
        first, last = batch_id_range(batch)
        stored_words = self._connection.rows(
            "SELECT rowid, * FROM record_words WHERE rowid BETWEEN ? AND ?", (first, last)
        )
        expected_words = {(id, *indexed.words) for id, indexed in batch}
        wrong_ids = {id for id, *_ in set(stored_words) ^ expected_words}
        stored_headings = self._connection.rows(
            "SELECT * FROM headings WHERE id BETWEEN ? AND ?", heading_id_range(first, last)
        )
        wrong_headings = set(stored_headings) ^ set(heading_rows(batch))
        return wrong_ids | {record_of_heading(id) for id, *_ in wrong_headings}

    def counts(self) -> tuple[int, int]:
        """Returns how many records and how many headings are indexed."""
        with (
            self._connection.table("record_words") as records,
            self._connection.table("headings") as headings,
        ):
            return records.count, headings.count

    def are_ranks_intact(self) -> bool:
        """Whether the index of headings has exactly the rowids that the headings' weights give."""
        stored_sql = (
            f"SELECT rowid FROM heading_words WHERE heading_words MATCH 'whole: \"{FIELD_MARK}\"*'"
        )
        expected_sql = f"WITH wanted (id, a, b, c) AS ({RANKED_HEADINGS}) SELECT id FROM wanted"
        all_ids = (0, 1 << 62)
        return sorted(self._connection.column(expected_sql, all_ids)) == self._connection.column(
            stored_sql
        )

    def are_words_intact(self) -> bool:
        """Runs FTS5's own check. That needs the write lock, and is skipped if it is not free."""
        try:
            for table in WORD_TABLES:
                with self._connection.transaction(noticed=False, wait=False):
                    self._connection.run(
                        f"INSERT INTO {table} ({table}) VALUES ('integrity-check')"
                    )
        except InputError as error:
            return error.finding.code != "library_damaged"
        return True

    def empty_word_indexes(self) -> None:
        """Resets the full-text indexes from below, as FTS5 cannot open a badly damaged one."""
        for table in WORD_TABLES:
            self._connection.run(f"DELETE FROM {table}_idx")
            self._connection.run(f"DELETE FROM {table}_data")
            self._connection.run_many(f"INSERT INTO {table}_data VALUES (?, ?)", _EMPTY_FTS5_INDEX)

    def access_points(self) -> dict[tuple[str, str], int]:
        """Returns the stored number of records for each kind and key."""
        rows = self._connection.rows("SELECT kind, key, records FROM access_points")
        return {(kind, key): records for kind, key, records in rows}

    def bad_loans(self) -> list[str]:
        """Returns the barcodes of the copies whose loan or hold contradicts their other data."""
        barcodes = []
        for table, bad_ids in (("loans", _BAD_LOANS), ("reservations", _BAD_HOLDS)):
            copy_ids = f"SELECT copy_id FROM {table} WHERE id IN ({bad_ids})"
            barcodes += self._connection.column(
                f"SELECT barcode FROM copies WHERE id IN ({copy_ids})"
            )
        return barcodes

    def repair_loans(self) -> Sequence[int]:
        """Makes copies and holds agree with the open loans, which are taken to be right.

        Returns the records that must come out of the trash because a copy is on loan.
        """
        run = self._connection.run
        ids = json.dumps(self._connection.column(_BAD_LOANS))
        bad = f"id {IN_JSON_LIST}"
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
