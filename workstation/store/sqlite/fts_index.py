"""The search index and the access points. Both are derived, and can be rebuilt from the records.

Ranking is done when a record is written. Each heading is one FTS5 row whose rowid packs, from the
top bit down, its rank, its count, the book's shortness, the record's id and the heading's place on
the record. FTS5 returns matches in rowid order, which is therefore the weighted order.
"""

from collections import Counter
from collections.abc import Callable
from itertools import chain, repeat
from operator import itemgetter
from typing import Any

from workstation.store.sqlite.connection import Connection
from workstation.store.types import (
    FIELD_MARK,
    MOST_RECORDS,
    AccessPointKind,
    IndexBatch,
    IndexedRecord,
    IndexTerm,
)

_PLACE_BITS, _PAGES_BITS, _WEIGHT_BITS = 10, 13, 7
_RECORD_BITS = MOST_RECORDS.bit_length()
_WORD_TABLES = ("record_words", "heading_words")
_BULK, _MERGED_A_STEP = 5_000, 2_000
_MOST_PAGES = (1 << _PAGES_BITS) - 1
_MOST_WEIGHT = (1 << _WEIGHT_BITS) - 1
RECORD_OF_HEADING = f"((heading_words.rowid >> {_PLACE_BITS}) & {MOST_RECORDS})"
HEADING_BITS = (1 << _RECORD_BITS + _PLACE_BITS) - 1
"""The low bits of a rowid, record and place, are the heading's id in the table of headings."""

FIRST_HEADING = f"record_id << {_PLACE_BITS}"

RANKED = f"""
    SELECT (min(rank, {_MOST_WEIGHT}) << {_WEIGHT_BITS + _PAGES_BITS + _RECORD_BITS + _PLACE_BITS})
        | (min(among, {_MOST_WEIGHT}) << {_PAGES_BITS + _RECORD_BITS + _PLACE_BITS})
        | (({_MOST_PAGES} - pages) << {_RECORD_BITS + _PLACE_BITS})
        | id,
        first_part, words, replace(words, ' ', '') || ' {FIELD_MARK}' || tag
    FROM headings WHERE id BETWEEN ? AND ?
"""
"""What `heading_words` indexes of a heading. The last column has it whole, as one word."""

_COUNTED = "ON CONFLICT DO UPDATE SET records = records + excluded.records"
_COUNT_HEADINGS = f"""
    INSERT OR FAIL INTO access_points SELECT 'heading', key, text, tag, records FROM (
        SELECT key, text, tag, min(id), count(DISTINCT id >> {_PLACE_BITS}) AS records
        FROM headings WHERE id BETWEEN ? AND ? AND key != '' GROUP BY key
    ) WHERE true {_COUNTED}
"""


def heading_rows(batch: IndexBatch) -> list[tuple[Any, ...]]:
    return [
        (id << _PLACE_BITS | place, min(indexed.pages, _MOST_PAGES), *heading)
        for id, indexed in batch
        for place, heading in enumerate(indexed.headings)
    ]


def _uses(batch: IndexBatch) -> list[tuple[object, ...]]:
    """Each access point with its number of records, in the order of keys, which writes faster."""
    counts = Counter([point for _, indexed in batch for point in indexed.access_points])
    return sorted([(*point, count) for point, count in counts.items()], key=itemgetter(1))


def span(first: int, last: int) -> tuple[int, int]:
    """The ids of all headings that the records between these ids can have."""
    return first << _PLACE_BITS, (last + 1 << _PLACE_BITS) - 1


class FtsIndex:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def add(self, batch: IndexBatch) -> None:
        """The batch is in the order of its ids, and no indexed record lies between them.

        `count_headings` must follow, for one batch or for many at once.
        """
        if not batch:
            return
        insert = self._connection.insert
        # FTS5 writes out a segment after each statement of several rows, so these go one by one.
        self._connection.run_many(
            "INSERT INTO record_words (rowid, title, author, subject, other, private, code) "
            "VALUES (?, ?, ?, ?, ?, ?, ?)",
            [(id, *indexed.words) for id, indexed in batch],
        )
        insert("headings", heading_rows(batch))
        # FTS5 writes out a segment whenever a rowid is lower than the one before it.
        self._connection.run(
            f"INSERT INTO heading_words (rowid, first_part, words, whole) {RANKED} ORDER BY 1",
            span(batch[0][0], batch[-1][0]),
        )
        insert("access_points", _uses(batch), _COUNTED)
        self._merge_a_little()

    def count_headings(self, first: int, last: int) -> None:
        """Enters the headings of these records as access points. One sort beats a seek for each."""
        run = self._connection.run_sorting if last - first > _BULK else self._connection.run
        run(_COUNT_HEADINGS, span(first, last))

    def _merge_a_little(self) -> None:
        for table in _WORD_TABLES:
            self._connection.run(f"INSERT INTO {table} ({table}, rank) VALUES ('merge', 4)")

    def settle(self, written: int, between: Callable[[], None] = lambda: None) -> None:
        """Makes one segment of all that a bulk write left, so that no later save has to.

        The small merge that `add` has begun makes FTS5 put it three levels up. On the first level,
        where it would otherwise go, it is merged again after some two hundred saves.
        """
        raw = self._connection.raw
        for table in _WORD_TABLES if written >= _BULK else ():
            # A negative number starts a merge of everything, and a positive one goes on with it.
            for pages in chain([-_MERGED_A_STEP], repeat(_MERGED_A_STEP)):
                between()
                before = raw.total_changes
                self._connection.run(
                    f"INSERT INTO {table} ({table}, rank) VALUES ('merge', {pages})"
                )
                if raw.total_changes - before < 2:
                    break

    def remove(self, id: int, indexed: IndexedRecord) -> None:
        run = self._connection.run
        run("DELETE FROM record_words WHERE rowid = ?", [id])
        run(
            "INSERT INTO heading_words (heading_words, rowid, first_part, words, whole) "
            f"SELECT 'delete', * FROM ({RANKED})",
            span(id, id),
        )
        run("DELETE FROM headings WHERE id BETWEEN ? AND ?", span(id, id))
        where = "WHERE kind = ? AND key = ?"
        headings = {(AccessPointKind.HEADING.value, heading[4]) for heading in indexed.headings}
        for kind, key in headings | {point[:2] for point in indexed.access_points}:
            run(f"UPDATE access_points SET records = records - 1 {where}", (kind, key))
            run(f"DELETE FROM access_points {where} AND records <= 0", (kind, key))
        self._merge_a_little()

    def clear(self) -> None:
        self._connection.run("INSERT INTO heading_words (heading_words) VALUES ('delete-all')")
        self._connection.run("DELETE FROM record_words_content")
        self._connection.run("INSERT INTO record_words (record_words) VALUES ('rebuild')")
        for table in ("headings", "access_points"):
            self._connection.run(f"DELETE FROM {table}")

    def uses(self, kind: AccessPointKind) -> list[tuple[str, str, int]]:
        """Every access point of a kind: its text, its tag and its number of records."""
        sql = "SELECT text, tag, records FROM access_points WHERE kind = ?"
        return self._connection.rows(sql, [kind])

    def terms(
        self, kind: AccessPointKind, start: str, *, limit: int, backwards: bool = False
    ) -> list[IndexTerm]:
        """The access points from the key `start` on, or before it."""
        rest = "< ? ORDER BY key DESC" if backwards else ">= ? ORDER BY key"
        rows = self._connection.rows(
            "SELECT key, text, tag, records FROM access_points "
            f"WHERE kind = ? AND key {rest} LIMIT ?",
            (kind, start, limit),
        )
        return list(map(IndexTerm._make, rows))
